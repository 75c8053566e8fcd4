import random

import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from sklearn.metrics import adjusted_rand_score

import coterie
from support import cluster_sets, graph_of, partition, sets


def forest(seed):
    rng = random.Random(seed)
    return graph_of(
        [(n, rng.randrange(n), rng.random()) for n in range(1, 30) if n != 7], range(30)
    )


def without(graph, edges):
    graph = graph.copy()
    graph.delete_edges(edges)
    return {frozenset(graph.vs[part]["name"]) for part in graph.connected_components()}


def near_weights(graph, edge, depth):
    steps = np.min(graph.distances(edge.tuple), axis=0)
    return [e["weight"] for e in graph.es if e != edge and min(steps[list(e.tuple)]) < depth]


@pytest.mark.parametrize("seed", range(5))
def test_semst_is_single_linkage(seed):
    values = np.random.default_rng(seed).normal(size=(20, 30))
    result = coterie.run({"measure": "pearson", "partition": {"name": "semst", "k": 6}}, values)
    expected = fcluster(linkage(values.T, "single", "correlation"), 6, "maxclust")
    assert adjusted_rand_score(expected, list(result.labels.values())) == 1


@pytest.mark.parametrize("seed", range(5))
def test_cemst_drops_the_highest_routing_costs(seed):
    graph = forest(seed)

    def cost(edge):
        sides = without(graph, [edge.index]) - without(graph, [])
        return edge["weight"] * np.prod([len(side) for side in sides])

    worst = [edge.index for edge in sorted(graph.es, key=cost)[-4:]]
    assert cluster_sets(partition(graph, "cemst", k=6)) == without(graph, worst)


@pytest.mark.parametrize("depth", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_zahn_equals_brute_force(seed, depth):
    graph = forest(seed)
    near = {e.index: w for e in graph.es if (w := near_weights(graph, e, depth))}
    gap = {i: np.mean(w) - graph.es[i]["weight"] for i, w in near.items()}
    cases = [
        ({"k": 6}, sorted(gap, key=gap.get)[-4:]),
        ({"z": 1.1}, [i for i, w in near.items() if len(w) > 1 and gap[i] > 1.1 * np.std(w)]),
        ({}, [i for i, w in near.items() if np.mean(w) > 2 * graph.es[i]["weight"]]),
    ]
    for options, dropped in cases:
        assert cluster_sets(partition(graph, "zahn", depth=depth, **options)) == without(
            graph, dropped
        )


@pytest.mark.parametrize("name", ["semst", "cemst", "zahn"])
def test_k_out_of_range_gives_the_range(name):
    graph = graph_of([("a", "b"), ("c", "d")], ["e"])
    for k in (2, 6):
        with pytest.raises(coterie.InputError, match="from 3 to 5"):
            partition(graph, name, k=k)
    assert cluster_sets(partition(graph, name, k=3)) == sets("a b", "c d", "e")
