"""Degenerate graphs, bad parameters and the size limits, for all the methods."""

import random

import igraph
import pytest

from coterie import InputError
from support import cluster_sets, graph_of, partition, sets

WEIGHTED = ["wu_leahy", "edge_betweenness", "vertex_betweenness"]
UNWEIGHTED = ["components", "matula", "cliques", "shared_neighbors"]

GRAPHS = {
    "one node": graph_of([], "a"),
    "no edges": graph_of([], "abc"),
    "one edge": graph_of(["ab"]),
    "isolated nodes": graph_of(["ab", "bc", "ac", "xy"], ["007", "7"]),
    "a zero weight": graph_of([("a", "b", 0), ("b", "c", 1), ("c", "d", 2), ("b", "d", 1)]),
    "only zero weights": graph_of([("a", "b", 0), ("b", "c", 0), ("a", "c", 0), ("c", "d", 0)]),
}


def by_default(graph, name):
    k = min(len(graph.connected_components()) + 1, graph.vcount())
    return partition(graph, name, **({"k": k} if name == "wu_leahy" else {}))


@pytest.mark.parametrize("name", WEIGHTED + UNWEIGHTED)
@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_every_node_is_returned_and_no_cluster_spans_components(name, graph):
    result = by_default(graph, name)
    assert list(result.labels) == graph.vs["name"]
    assert all(graph.induced_subgraph(list(c)).is_connected() for c in result.clusters)


@pytest.mark.parametrize("name", [*WEIGHTED, "matula", "cliques", "shared_neighbors"])
@pytest.mark.parametrize("bridge", [0, 1])
def test_two_cliques_and_a_bridge(name, bridge):
    graph = graph_of([*(igraph.Graph.Full(5) * 2).get_edgelist(), (0, 5, bridge)])
    assert cluster_sets(by_default(graph, name)) == sets("0 1 2 3 4", "5 6 7 8 9")


@pytest.mark.parametrize("name", [*WEIGHTED, "components"])
def test_a_weight_of_zero_is_an_edge(name):
    options = {"k": 1} if name in WEIGHTED else {}
    assert cluster_sets(partition(GRAPHS["a zero weight"], name, **options)) == sets("a b c d")


@pytest.mark.parametrize("name", WEIGHTED + UNWEIGHTED)
def test_ties_break_by_name(name):
    graph = graph_of(igraph.Graph.Triangular_Lattice([5, 5]).get_edgelist())
    shuffled = graph.permute_vertices(random.Random(0).sample(range(25), 25))
    assert by_default(graph, name).labels == by_default(shuffled, name).labels


NEGATIVE = graph_of([("a", "b", -1), ("b", "c", 1), ("a", "c", 1)])


@pytest.mark.parametrize("name", WEIGHTED)
def test_negative_weights_are_refused(name):
    with pytest.raises(InputError, match="negative weights"):
        by_default(NEGATIVE, name)


@pytest.mark.parametrize("name", UNWEIGHTED)
def test_negative_weights_are_ignored_with_a_remark(name):
    result = by_default(NEGATIVE, name)
    assert cluster_sets(result) == sets("a b c")
    assert "ignores edge weights" in result.remarks[0]


@pytest.mark.parametrize("name", WEIGHTED)
@pytest.mark.parametrize("k", [3, 8])
def test_k_out_of_range_gives_the_range(name, k):
    with pytest.raises(InputError, match="Choose k from 4 to 7"):
        partition(GRAPHS["isolated nodes"], name, k=k)


@pytest.mark.parametrize("name", [*WEIGHTED, "cliques"])
def test_a_large_graph_is_refused_with_an_alternative(name):
    with pytest.raises(InputError, match=r"has 101,025.*Use `(hcs|leiden)`.*`max_edges`"):
        by_default(igraph.Graph.Full(450), name)


@pytest.mark.parametrize("name", [*WEIGHTED, "cliques"])
def test_the_limit_can_be_moved_or_lifted(name):
    ring, options = igraph.Graph.Ring(6), {"k": 2} if name in WEIGHTED else {}
    with pytest.raises(InputError, match="past 5 edges"):
        partition(ring, name, max_edges=5, **options)
    for limit in (6, None):
        assert partition(ring, name, max_edges=limit, **options).clusters
