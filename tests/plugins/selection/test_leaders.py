import networkx as nx
import pytest

from support import cluster_sets, graph_of, partition, sets


@pytest.mark.parametrize("seed", range(5))
def test_leaders_share_no_edge_and_each_member_joins_its_closest(seed):
    graph = nx.relabel_nodes(nx.gnp_random_graph(40, 0.1, seed), str)
    for i, (a, b) in enumerate(graph.edges):
        graph[a][b]["weight"] = 1 + (i * 37 % 101) / 101
    result = partition(graph, "leaders")
    kept = set(result.representatives)
    assert not graph.subgraph(kept).edges
    for node in set(graph) - kept:
        weights = {other: graph[node][other]["weight"] for other in kept & set(graph[node])}
        assert weights[result.representatives[result.labels[node]]] == max(weights.values())


STARS = graph_of([("a", "b", 0.9), ("a", "c", 0.7), ("a", "d", 0.8), ("x", "y", 0.9)], ["z"])


def test_a_smaller_k_keeps_the_largest_clusters_and_attaches_no_stranger():
    result = partition(STARS, "leaders", k=2)
    assert cluster_sets(result) == sets("a b c d", "x y")
    assert result.unassigned == ["z"]


def test_a_larger_k_also_keeps_the_worst_represented():
    assert cluster_sets(partition(STARS, "leaders", k=4)) == sets("a b d", "c", "x y", "z")
