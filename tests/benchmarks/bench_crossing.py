"""Crossing minimisation and CAST on growing planted graphs."""

from functools import partial

import coterie
from benchmarks.harness import Contest, Peer, workload
from coterie_crossing.planting import planted

SOURCE = coterie.Source("planted")


def sparse(clusters):
    """Clusters of 30 at density 0.5, with 3 outside edges a node."""
    return planted(SOURCE, (30,) * clusters, noise_inside=0.5, noise_between=0.1 / clusters)


def dense(scale):
    return planted(SOURCE, tuple(round(size * scale) for size in (64, 64, 64, 32, 16, 16)))


def growth(method, large, small):
    def agree(*results):
        from sklearn.metrics import adjusted_rand_score

        scores = [
            adjusted_rand_score(data.attributes["planted"], list(result.labels.values()))
            for data, result in zip((large, small), results, strict=True)
        ]
        edges = f"{len(large.edges):,} and {len(small.edges):,} edges"
        return min(scores) > 0.9, f"ARI {scores[0]:.2f} and {scores[1]:.2f} on {edges}"

    on_large, on_small = (
        partial(coterie.run, {"partition": method}, data.edges.graph(data.names))
        for data in (large, small)
    )
    return Contest(on_large, [Peer("a tenth of the edges", on_small, agree, within=15)])


@workload
def crossing_sparse():
    """`crossing` on 100,000 nodes in sparse planted clusters"""
    return growth("crossing", sparse(3330), sparse(333))


@workload
def crossing_dense():
    """`crossing` on the paper's six cliques, grown to 2,560 nodes"""
    return growth("crossing", dense(10), dense(10**0.5))


@workload
def cast_sparse():
    """`cast` on 30,000 nodes in sparse planted clusters"""
    return growth("cast", sparse(1000), sparse(100))
