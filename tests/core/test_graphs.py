"""Graphs as input, for every registered partitioner."""

import math
import os
import random
import subprocess
import sys
from itertools import combinations

import igraph
import networkx as nx
import pytest

import coterie
from coterie import CoterieWarning, InputError, Partitioner, Registry
from coterie.testing import samples
from support import cluster_sets, graph_of, partition, sets

ON_GRAPHS = [
    c
    for c in Registry.installed().components(Partitioner)
    if not {"target", "table"} & set(c.needs)
]
each_partitioner = pytest.mark.parametrize("method", ON_GRAPHS, ids=lambda method: method.name)


def run(method, graph, k):
    required = {name: k for name, parameter in method.parameters.items() if parameter.required}
    first = ["components"] * ("previous" in method.needs)
    return coterie.run({"partition": [*first, {"name": method.name, **required}]}, graph)


@each_partitioner
def test_every_node_comes_back_once_from_every_degenerate_graph(method):
    for what, data in samples.degenerate_graphs().items():
        components = int(data.edges.components(len(data.names)).max()) + 1
        result = run(method, data, components)
        assert tuple(result.labels) == data.names, what
        members = [name for cluster in result.clusters for name in cluster]
        assert sorted(members + list(result.notes)) == sorted(data.names), what
        assert [result.labels[name] for name in result.representatives] == list(
            range(len(result.clusters))
        )
        assert sorted(map(len, result.clusters), reverse=True) == list(map(len, result.clusters))


@each_partitioner
def test_the_order_of_nodes_and_edges_changes_nothing(method):
    edges = [(f"n{a}", f"n{b}") for a, b in igraph.Graph.Famous("Zachary").get_edgelist()]
    shuffled = [edge[::-1] for edge in random.Random(0).sample(edges, len(edges))]
    first, second = run(method, graph_of(edges), 3), run(method, graph_of(shuffled), 3)
    assert (first.labels, first.representatives) == (second.labels, second.representatives)


@each_partitioner
def test_negative_weights_are_taken_or_refused_with_the_fix(method):
    graph = graph_of([("a", "b", 1), ("b", "c", -1), ("a", "c", 1)])
    if "nonnegative" in method.needs:
        with pytest.raises(InputError, match=r"negative.*'b' and 'c'.*min: 0"):
            run(method, graph, 1)
    else:
        assert list(run(method, graph, 1).labels) == list("abc")


def test_the_hash_seed_changes_nothing():
    code = (
        "import coterie, networkx as nx; print(coterie.run({}, nx.les_miserables_graph()).labels)"
    )
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    }
    assert len(outputs) == 1


def test_directed_repeated_and_self_edges_are_made_simple():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(
        [("a", "b", 1), ("b", "a", 3), ("a", "b", 2), ("a", "a", 9), ("b", "c", 0)]
    )
    with pytest.warns(CoterieWarning, match="directions.*1 self edge.*2 repeated edges.*largest"):
        result = coterie.run({}, graph)
    assert dict(zip(result.graph.get_edgelist(), result.graph.es["weight"], strict=True)) == {
        (0, 1): 3,
        (1, 2): 0,
    }


@pytest.mark.parametrize("weight", [math.nan, None])
def test_an_edge_without_a_weight_is_named(weight):
    graph = graph_of([("a", "b", 1), ("b", "c", weight)])
    for data in (graph, graph.to_networkx(vertex_attr_hashable="name")):
        with pytest.raises(InputError, match="'b' and 'c'"):
            coterie.run({}, data)


def test_names_are_text_and_never_positions():
    graph = nx.Graph([(2, 0), ("007", 7), (40, 1)])
    assert cluster_sets(coterie.run({}, graph)) == sets("2 0", "007 7", "40 1")


def test_a_measure_is_skipped_and_a_target_refused():
    graph = graph_of([("a", "b")])
    assert "skipped" in coterie.run({"measure": "pearson"}, graph).warnings[0]
    with pytest.raises(InputError, match="is a graph"):
        coterie.run({"input": {"target": "y"}}, graph)


def test_a_method_that_cannot_refine_splits_the_clusters_before_it(registry):
    registry.register(Partitioner(lambda network: [0, 0, 0, 1, 1, None], name="halves"))
    graph = graph_of(list(combinations("abcdef", 2)))
    assert len(partition(graph, "leiden").clusters) == 1
    result = coterie.run({"partition": ["halves", "leiden"]}, graph, registry=registry)
    assert cluster_sets(result) == sets("a b c", "d e") and result.unassigned == ["f"]


def test_a_graph_that_is_already_in_order_gives_the_same_and_is_left_alone():
    graph = igraph.Graph.Famous("Zachary").simplify()
    graph.es["colour"] = "red"
    reversed_edges = igraph.Graph(graph.get_edgelist()[::-1])
    first, second = coterie.run({}, graph), coterie.run({}, reversed_edges)
    assert first.labels == second.labels
    assert (graph.vs.attributes(), graph.es.attributes()) == ([], ["colour"])
    graph.delete_edges([0])
    assert first.outcome.network.graph.ecount() == 78
    assert first.outcome.network.graph.es.attributes() == ["weight"]
