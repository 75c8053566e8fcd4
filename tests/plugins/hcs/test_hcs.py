import random
from collections import Counter
from itertools import combinations

import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coterie import Edges, InputError
from coterie_hcs import adopt_singletons
from support import cluster_sets, graph_of, partition, sets, shared

FIG_3 = {"iterate": True, "adopt": True, "degrees": [6, 4, 2]}


def clique(names):
    return list(combinations(names.split(), 2))


def geometric(seed, size=70, radius=0.2):
    random.seed(seed)
    return graph_of(igraph.Graph.GRG(size, radius).get_edgelist(), range(size))


def assert_highly_connected(graph, result):
    for members in result.clusters:
        cluster = graph.induced_subgraph(list(members))
        assert cluster.mincut_value() > len(members) / 2
        assert cluster.diameter() <= 2


@given(st.integers(0, 10**6), st.floats(0.15, 0.6), st.booleans(), st.sampled_from([[], [5, 2]]))
def test_clusters_are_highly_connected_and_of_diameter_two(seed, radius, iterate, degrees):
    graph = geometric(seed, radius=radius)
    result = partition(graph, "hcs", iterate=iterate, degrees=degrees)
    assert result.clusters
    assert_highly_connected(graph, result)


def test_clusters_of_proteins_are_highly_connected():
    graph = igraph.Graph.Read_Ncol(str(shared("graphs/collins2007.txt")), directed=False)
    result = partition(graph, "hcs")
    assert len(result.clusters) > 50
    assert_highly_connected(graph, result)


def test_two_cliques_and_a_bridge_with_a_pendant():
    graph = graph_of([*clique("a b c d e"), *clique("v w x y z"), ("a", "v"), ("a", "p")])
    result = partition(graph, "hcs")
    assert cluster_sets(result) == sets("a b c d e", "v w x y z")
    assert result.labels["p"] is None


@pytest.mark.parametrize(
    "graph",
    [igraph.Graph(1), igraph.Graph(4), igraph.Graph.Full(2), igraph.Graph.Ring(4)],
    ids=["one node", "no edges", "one edge", "connectivity of exactly half"],
)
@pytest.mark.parametrize("options", [{}, FIG_3])
def test_no_cluster(graph, options):
    assert list(partition(graph, "hcs", **options).labels.values()) == [None] * graph.vcount()


def test_any_weight_is_an_edge_and_the_result_says_so():
    result = partition(graph_of([("a", "b", 0), ("b", "c", -1), ("a", "c", 9)], ["z"]), "hcs")
    assert cluster_sets(result) == sets("a b c")
    assert any("ignores edge weights" in remark for remark in result.remarks)


def test_thousands_of_nested_cuts_need_no_recursion():
    graph = igraph.Graph.Full(4) + 5000 + [(i, i + 1) for i in range(3, 5003)]
    assert cluster_sets(partition(graph, "hcs")) == sets("0 1 2 3")


def test_iteration_adds_clusters_until_the_singletons_hold_none():
    gained = 0
    for seed in range(10):
        graph = geometric(seed)
        plain, iterated = partition(graph, "hcs"), partition(graph, "hcs", iterate=True)
        assert cluster_sets(plain) <= cluster_sets(iterated)
        gained += len(iterated.clusters) - len(plain.clusters)
        singletons = [name for name, label in iterated.labels.items() if label is None]
        assert not partition(graph.induced_subgraph(singletons), "hcs").clusters
    assert gained


def test_adoption_needs_enough_neighbours_and_follows_earlier_adoptions():
    graph = graph_of(
        [*clique("a b c d e f"), *(("p", n) for n in "abcq"), ("q", "d"), ("r", "e")],
    )

    def adopted(**options):
        (cluster,) = partition(graph, "hcs", adopt=True, **options).clusters
        return set(cluster) - set("abcdef")

    assert adopted() == {"p", "q"}
    assert adopted(adopt_rounds=1) == adopted(adopt_neighbors=3) == {"p"}
    assert adopted(adopt_neighbors=1) == {"p", "q", "r"}


@given(st.integers(0, 10**6), st.integers(1, 3))
def test_adoption_equals_counting_by_hand(seed, least):
    graph = geometric(seed, 40, 0.25)
    labels = np.random.default_rng(seed).integers(-1, 3, 40)
    expected = labels.copy()
    for node in np.flatnonzero(labels < 0):
        counts = Counter(labels[graph.neighbors(node)])
        best = max(range(-1, 3), key=counts.__getitem__)
        expected[node] = best if counts[best] >= least else -1
    adopt_singletons(Edges.of_graph(graph), labels, least, 1)
    assert labels.tolist() == expected.tolist()


def test_degrees_set_nodes_aside_repeatedly_and_later_passes_take_them_up():
    # x, y and z have degree 3 only until their pendants are gone.
    pendants = [(n, n.upper()) for n in "xyz"]
    graph = graph_of([*clique("a b c d"), *clique("x y z"), *pendants])
    assert cluster_sets(partition(graph, "hcs", degrees=[3])) == sets("a b c d")
    assert cluster_sets(partition(graph, "hcs", degrees=[3, 2])) == sets("a b c d", "x y z")


@pytest.mark.parametrize("degrees", [[2, 5], [3, 3], [3, -1]])
def test_degrees_must_fall(degrees):
    with pytest.raises(InputError, match="numbers that fall"):
        partition(igraph.Graph.Full(4), "hcs", degrees=degrees)


@pytest.mark.parametrize("options", [{}, FIG_3])
def test_the_order_of_the_input_does_not_matter(options):
    graph = geometric(3)
    shuffled = graph.permute_vertices(random.Random(0).sample(range(70), 70))
    assert partition(shuffled, "hcs", **options).labels == partition(graph, "hcs", **options).labels
