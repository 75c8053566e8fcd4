"""Each method against its definition, by brute force or another library."""

import random
from itertools import combinations

import igraph
import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from coterie import InputError
from support import cluster_sets, graph_of, partition, sets

seeds = st.integers(0, 10**6)


def clique(names, weight=1):
    return [(*pair, weight) for pair in combinations(names.split(), 2)]


def random_graph(seed, size=30):
    """Clustered, sparse or regular, with distinct weights, and names in the nodes' order."""
    random.seed(seed)
    graph = random.choice(
        [
            lambda: igraph.Graph.GRG(size, random.uniform(1.1, 2.2) / size**0.5),
            lambda: igraph.Graph.Erdos_Renyi(size, m=int(size * random.uniform(1, 2.5))),
            lambda: igraph.Graph.K_Regular(size // 2, 4) * 2 + [(i, size - 1 - i) for i in (0, 1)],
        ]
    )()
    edges = [(f"{a:02}", f"{b:02}", random.uniform(0.1, 1)) for a, b in graph.get_edgelist()]
    return graph_of(edges, (f"{node:02}" for node in range(size)))


def as_networkx(graph):
    return graph.to_networkx(vertex_attr_hashable="name")


def groups(clusters, least=1):
    return {frozenset(cluster) for cluster in clusters if len(cluster) >= least}


@given(seeds, st.integers(1, 3))
def test_components_equal_networkx(seed, min_size):
    graph = random_graph(seed)
    expected = groups(nx.connected_components(as_networkx(graph)), min_size)
    assert cluster_sets(partition(graph, "components", min_size=min_size)) == expected


@given(seeds, st.integers(0, 6))
def test_wu_leahy_cuts_between_clusters_are_the_smallest(seed, more):
    graph = random_graph(seed, 14)
    k = len(graph.connected_components()) + more
    labels = list(partition(graph, "wu_leahy", k=k).labels.values())
    assert len(set(labels)) == k
    between, within = [0], [float("inf")]
    for a, b in combinations(range(14), 2):
        (within if labels[a] == labels[b] else between).append(graph.maxflow_value(a, b, "weight"))
    assert max(between) <= min(within) + 1e-9


def test_wu_leahy_takes_weights_as_capacities():
    graph = graph_of([*clique("a b c"), *clique("x y z"), ("a", "x", 9), ("z", "p", 5)])
    graph.es.find(_between=([1], [2]))["weight"] = 0.5
    graph.es.find(_between=([0], [1]))["weight"] = 0.25
    assert cluster_sets(partition(graph, "wu_leahy", k=2)) == sets("b", "a c x y z p")


def subgraphs_by_minimum_cuts(graph, k):
    if graph.vcount() < 2:
        return set()
    cut = graph.mincut()
    if cut.value >= k:
        return {frozenset(graph.vs["name"])}
    return set().union(*(subgraphs_by_minimum_cuts(side, k) for side in cut.subgraphs()))


@given(seeds)
def test_matula_equals_repeated_minimum_cuts(seed):
    graph = random_graph(seed, 40)
    found = set()
    for k in range(1, max(graph.coreness()) + 2):
        expected = subgraphs_by_minimum_cuts(graph, k)
        assert cluster_sets(partition(graph, "matula", k=k)) == expected
        found |= expected
    innermost = {cluster for cluster in found if not any(other < cluster for other in found)}
    assert cluster_sets(partition(graph, "matula")) == innermost


def test_matula_counts_no_path_that_leaves_the_subgraph():
    # Three paths join a and b, but no subgraph is 3-edge-connected.
    graph = graph_of([(end, middle) for end in "ab" for middle in "xyz"])
    assert not partition(graph, "matula", k=3).clusters


def test_matula_parts_cliques_whose_link_is_just_below_their_degree():
    graph = igraph.Graph.Full(12) * 2 + [(i, 12 + i) for i in range(7)]
    assert [len(cluster) for cluster in partition(graph, "matula").clusters] == [12, 12]


@given(seeds, st.integers(1, 4))
def test_cliques_are_taken_largest_first(seed, min_size):
    graph = random_graph(seed)
    result, rest, expected = partition(graph, "cliques", min_size=min_size), as_networkx(graph), []
    table = result.tables["cliques"]
    listed = {}
    for number, node in zip(table["clique"], table["node"], strict=True):
        listed.setdefault(number, []).append(node)
    assert groups(listed.values()) == groups(nx.find_cliques(rest), min_size)
    while rest:
        expected.append(min(map(sorted, nx.find_cliques(rest)), key=lambda c: (-len(c), c)))
        rest.remove_nodes_from(expected[-1])
    assert cluster_sets(result) == groups(expected, min_size)


def test_the_table_of_cliques_is_capped_with_a_warning_and_the_clusters_are_not():
    graph = graph_of([*clique("a b"), *clique("x y z")])
    result = partition(graph, "cliques", max_listed=1)
    assert result.tables["cliques"]["node"] == ["x", "y", "z"]
    assert "largest 1 of 2" in result.warnings[0]
    assert cluster_sets(result) == sets("a b", "x y z")


def test_a_small_graph_of_billions_of_cliques_is_refused():
    moon_moser = (igraph.Graph.Full(3) * 20).complementer(loops=False)
    with pytest.raises(InputError, match=r"more than 1,000 maximal cliques.*`hcs`"):
        partition(moon_moser, "cliques", max_cliques=1000)
    assert partition(igraph.Graph.Ring(5), "cliques", max_cliques=5).clusters
    assert partition(igraph.Graph.Ring(5), "cliques", max_cliques=None).clusters


@given(seeds, st.integers(1, 4), st.booleans())
def test_shared_neighbors_equals_intersecting_sets(seed, least, adjacent):
    graph = random_graph(seed)
    whole = as_networkx(graph)
    pairs = whole.edges if adjacent else combinations(whole, 2)
    links = nx.Graph([(a, b) for a, b in pairs if len(set(whole[a]) & set(whole[b])) >= least])
    result = partition(graph, "shared_neighbors", min_shared=least, adjacent=adjacent)
    assert cluster_sets(result) == groups(nx.connected_components(links))


def test_shared_neighbors_chooses_its_threshold_and_says_which():
    graph = graph_of([*clique("a b c d e"), *clique("v w x y z"), "av", "aw"])
    result = partition(graph, "shared_neighbors")
    assert cluster_sets(result) == sets("a b c d e", "v w x y z")
    assert "min_shared = 3" in result.remarks[0]


@given(seeds)
def test_edge_betweenness_equals_girvan_newman_in_networkx(seed):
    graph = random_graph(seed, 16)
    whole = as_networkx(graph)

    def worst(rest):
        scores = nx.edge_betweenness_centrality(rest)
        return max(scores, key=lambda edge: scores[edge] / rest.edges[edge]["weight"])

    levels = [list(nx.connected_components(whole)), *nx.community.girvan_newman(whole, worst)]
    for level in levels[::4]:
        assert cluster_sets(partition(graph, "edge_betweenness", k=len(level))) == groups(level)
    best = max(levels, key=lambda level: nx.community.modularity(whole, level))
    assert cluster_sets(partition(graph, "edge_betweenness")) == groups(best)


@given(seeds)
def test_vertex_betweenness_keeps_apart_what_its_removals_part(seed):
    graph = random_graph(seed, 20)
    whole = as_networkx(graph)
    rest, least = whole.copy(), nx.number_connected_components(whole)

    def length(a, b, edge):
        return 1 / edge["weight"]

    while any((scores := nx.betweenness_centrality(rest, weight=length)).values()):
        rest.remove_node(max(sorted(scores), key=lambda node: round(scores[node], 9)))
        if (k := nx.number_connected_components(rest)) <= least + 3:
            found = cluster_sets(partition(graph, "vertex_betweenness", k=k))
            assert {c & set(rest) for c in found} == groups(nx.connected_components(rest))
            assert all(nx.is_connected(whole.subgraph(cluster)) for cluster in found)


def test_a_removed_node_joins_the_cluster_to_which_it_is_most_tied():
    graph = graph_of([*clique("a b c"), *clique("x y z"), "ma", "mb", ("m", "x", 3), ("m", "y", 3)])
    assert cluster_sets(partition(graph, "vertex_betweenness")) == sets("a b c", "m x y z")


@pytest.mark.parametrize("unit", [1e-300, 1e300])
def test_the_unit_of_weight_does_not_change_which_paths_are_shortest(unit):
    graph, rescaled = random_graph(1), random_graph(1)
    rescaled.es["weight"] = [weight * unit for weight in graph.es["weight"]]
    expected = partition(graph, "vertex_betweenness").labels
    assert partition(rescaled, "vertex_betweenness").labels == expected


def test_vertex_betweenness_meets_every_k_that_it_can_and_names_the_range():
    star = igraph.Graph.Star(6)
    for k in range(1, 6):
        assert len(partition(star, "vertex_betweenness", k=k).clusters) == k
    with pytest.raises(InputError, match="Choose k from 1 to 5"):
        partition(star, "vertex_betweenness", k=6)


@pytest.mark.parametrize("name", ["edge_betweenness", "wu_leahy"])
@pytest.mark.parametrize("unit", [1, 1e-300, 1e300])
def test_heavy_edges_hold_together_in_any_unit(name, unit):
    ring = [(i, (i + 1) % 8, unit * (0.1 if i in (1, 5) else 1)) for i in range(8)]
    result = partition(graph_of(ring), name, k=2)
    assert cluster_sets(result) == sets("2 3 4 5", "6 7 0 1")
