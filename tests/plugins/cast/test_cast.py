import itertools
import statistics

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coterie
from coterie import Partitioner
from support import cluster_sets, graph_of, partition, sets, shared

NAMES = "abcdefghij"
# Eighths add up exactly, so ties are real ties.
graphs = st.dictionaries(
    st.sampled_from(list(itertools.combinations(NAMES, 2))), st.integers(-3, 8), max_size=35
).map(lambda weights: graph_of([(*pair, w / 8) for pair, w in weights.items()], NAMES))
thresholds = st.sampled_from([0.125, 0.25, 0.5])


def weights_of(graph):
    return np.array(
        graph.get_adjacency(attribute="weight").data if graph.ecount() else 0 * np.eye(10)
    )


def mean_ari(steps, seeds=range(5), **source):
    config = {"input": {"dataset": "planted", **source}, "partition": steps, "evaluate": "ari"}
    return statistics.mean(coterie.run({**config, "seed": seed}).scores["ari"] for seed in seeds)


def textbook_cast(weights, threshold):
    free, clusters = list(range(len(weights))), []
    while free:
        members = [max(free, key=lambda node: weights[node].sum())]
        while True:
            affinity = weights[:, members].sum(axis=1)
            best = max(set(free) - set(members), key=affinity.__getitem__, default=None)
            worst = min(members, key=affinity.__getitem__)
            if best is not None and affinity[best] >= threshold * len(members):
                members.append(best)
            elif affinity[worst] < threshold * (len(members) - 1):
                members.remove(worst)
            else:
                break
        clusters.append(frozenset(f"{node:02}" for node in members))
        free = [node for node in free if node not in members]
    return set(clusters)


@pytest.mark.parametrize("seed", range(25))
def test_cast_equals_the_textbook_loop_on_a_dense_matrix(seed):
    rng = np.random.default_rng(seed)
    weights = np.triu(rng.uniform(-0.2, 1, (40, 40)) * (rng.random((40, 40)) < 0.5), 1)
    edges = [(f"{a:02}", f"{b:02}", weights[a, b]) for a, b in np.argwhere(weights)]
    result = partition(graph_of(edges), "cast", threshold=0.25, clean=False)
    assert cluster_sets(result) == textbook_cast(weights + weights.T, 0.25)


@given(graph=graphs, threshold=thresholds)
def test_every_member_of_a_cast_cluster_has_high_affinity(graph, threshold):
    result, weights = partition(graph, "cast", threshold=threshold, clean=False), weights_of(graph)
    for members in result.clusters:
        rows = [NAMES.index(name) for name in members]
        assert weights[np.ix_(rows, rows)].sum(axis=1).min() >= threshold * (len(rows) - 1)


@given(graph=graphs, threshold=thresholds, first=st.sampled_from([[], ["cast"], ["crossing"]]))
def test_after_polish_no_node_gains_by_moving(graph, threshold, first):
    result = coterie.run({"partition": [*first, {"name": "polish", "threshold": threshold}]}, graph)
    labels = np.array(list(result.labels.values()))
    gains = (weights_of(graph) - threshold) * (1 - np.eye(10))
    for node in range(10):
        affinity = np.bincount(labels, gains[node])
        assert (affinity[labels[graph.neighbors(node)]] <= affinity[labels[node]]).all()


def polished(registry, graph, labels, order=None):
    def fixed(network):
        return coterie.Partition(np.array(labels), "left out", order=order)

    registry.register(Partitioner(fixed))
    return coterie.run({"partition": ["fixed", "polish"]}, graph, registry=registry)


TWO_CLIQUES = [*itertools.combinations("abcd", 2), *itertools.combinations("efgh", 2), ("d", "e")]


def test_polish_moves_a_stray_and_keeps_clusters_whole_in_the_order(registry):
    result = polished(
        registry, graph_of(TWO_CLIQUES), [0, 0, 0, 1, 1, 1, 1, 1], [0, 1, 2, 7, 6, 3, 5, 4]
    )
    assert cluster_sets(result) == sets("a b c d", "e f g h")
    assert "".join(result.order) == "abcdhgfe"


def test_polish_adopts_only_unassigned_nodes_that_belong(registry):
    graph = graph_of([*TWO_CLIQUES, ("h", "i")])
    result = polished(registry, graph, [-1, 0, 0, 0, 1, 1, 1, 1, -1])
    assert cluster_sets(result) == sets("a b c d", "e f g h")
    assert result.notes == {"i": "left out"}


@pytest.mark.parametrize(("labels", "clusters"), [([-1] * 8, 0), ([0] * 8, 1), (range(8), 2)])
def test_polish_takes_partitions_that_give_nothing_to_fit(registry, labels, clusters):
    assert len(polished(registry, graph_of(TWO_CLIQUES), labels).clusters) == clusters


@pytest.mark.parametrize("method", ["cast", "polish"])
@pytest.mark.parametrize(
    ("source", "least"),
    [
        ({"noise": 0}, 1),
        ({"noise": 0.3}, 0.98),
        ({"noise": 0.35}, 0.9),
        ({"sizes": [20] * 100, "noise_inside": 0.5, "noise_between": 0.001}, 0.98),
    ],
)
def test_the_default_threshold_finds_planted_clusters(method, source, least):
    assert mean_ari(method, **source) >= least


@pytest.mark.parametrize("method", ["cast", "polish"])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-9, 0), (1e6, 0), (0.01, 0.9), (1, -0.5)])
def test_the_default_threshold_follows_the_weights_scale(method, scale, shift):
    rng = np.random.default_rng(0)
    edges = [
        (a, b, shift + scale * ((a % 3 == b % 3) + rng.normal(0, 0.3)))
        for a, b in itertools.combinations(range(45), 2)
    ]
    expected = {frozenset(map(str, range(first, 45, 3))) for first in range(3)}
    assert cluster_sets(partition(graph_of(edges), method)) == expected


def test_cast_takes_thirty_thousand_nodes():
    source = {"sizes": [10] * 3000, "noise_inside": 0.2, "noise_between": 5e-5}
    assert mean_ari("cast", [0], **source) > 0.98


def test_cast_finds_footballs_conferences():
    source = {"path": str(shared("graphs/football.gml")), "truth": "value"}
    config = {"input": source, "partition": "cast", "evaluate": "ari"}
    assert coterie.run(config).scores["ari"] > 0.85
