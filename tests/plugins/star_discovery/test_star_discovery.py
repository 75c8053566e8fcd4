import json
import random

import igraph
import numpy as np
import pytest

import coterie
from support import cluster_sets, graph_of, partition, sets, shared


def figure_one(tree):
    """The paper's algorithm over sets, with the text's rule that a taken centre is skipped."""
    stars = []
    for centre in tree.vs:
        leaves = [v for near in centre.neighbors() for v in near.neighbors() if v.degree() == 1]
        star = tree.subgraph({v.index for v in (centre, *centre.neighbors(), *leaves)})
        stars.append((-round(sum(star.es["weight"]), 9), centre["name"], set(star.vs["name"])))
    taken, clusters = set(), set()
    for _, centre, members in sorted(stars):
        if centre not in taken:
            clusters.add(frozenset(members - taken))
            taken |= members
    return clusters


@pytest.mark.parametrize("seed", range(25))
def test_equals_the_papers_figure_on_random_forests(seed):
    rng = random.Random(seed)
    edges = [(n, rng.randrange(n), rng.random()) for n in range(1, 40) if rng.random() < 0.9]
    forest = graph_of(edges, range(40))
    assert cluster_sets(partition(forest, "star_discovery")) == figure_one(forest)


def test_star_weight_is_the_sum_of_the_stars():
    edges = [
        ("o", "a", 5),
        ("o", "b", 4),
        ("a", "leaf", 3),
        ("b", "c", 1),
        ("c", "d", 2),
        ("d", "e", 2),
    ]
    result = coterie.run(
        {"partition": "star_discovery", "evaluate": "star_weight"}, graph_of(edges)
    )
    assert cluster_sets(result) == sets("o a b leaf", "c d e")
    assert result.scores == {"star_weight": 16}


def test_a_graph_with_cycles_is_taken_as_its_maximum_spanning_forest():
    graph = igraph.Graph.Famous("Zachary")
    graph.vs["name"] = [str(i) for i in range(34)]
    graph.es["weight"] = np.random.default_rng(0).random(graph.ecount()).tolist()
    tree = graph.spanning_tree([-weight for weight in graph.es["weight"]])
    assert cluster_sets(partition(graph, "star_discovery")) == figure_one(tree)


@pytest.mark.parametrize("name", ["alarm-10000.csv.gz", "barley-10000.csv.gz"])
def test_reference_figures(name):
    expected = json.loads(shared("tables/expected.json").read_text())[name]
    table = coterie.read(shared(f"tables/{name}"))
    matrix = coterie.similarity(table, "interdependence")
    assert np.triu(matrix, 1).sum() == pytest.approx(
        expected["interdependence_sum_over_pairs"], abs=1e-6
    )
    methods = {
        "star_discovery": "star_discovery",
        # The reference counts Barley's constant column as one of the eight clusters.
        "semst_k8": {"name": "semst", "k": 8 - np.count_nonzero(matrix.diagonal() == 0)},
        "cemst_k8": {"name": "cemst", "k": 8},
        "optimum_k2": {"name": "k_medoids", "k": 2, "exact": True},
        "optimum_k8": {"name": "k_medoids", "k": 8, "exact": True},
    }
    for key, figure in expected["mode_weight"].items():
        result = coterie.run({"partition": methods[key], "evaluate": "mode_weight"}, table)
        assert result.scores["mode_weight"] == pytest.approx(figure, abs=1e-6), key
    result = coterie.run({}, table)
    assert sum(result.graph.es["weight"]) == pytest.approx(
        expected["maximum_tree_weight"], abs=1e-6
    )
    assert set(result.notes.values()) <= {"constant"}
    stars = {members - set(result.notes) for members in sets(*expected["star_discovery_clusters"])}
    assert cluster_sets(result) == stars
