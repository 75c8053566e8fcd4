"""`cast` and `polish`, alone and after `crossing`, on the graphs that trip partitioners up."""

import itertools
import random

import pytest

import coterie
from support import cluster_sets, graph_of, sets

pytestmark = pytest.mark.parametrize(
    "steps", ["cast", "polish", "crossing", ["crossing", "polish"]], ids=str
)

BRIDGED = [*itertools.combinations("abcde", 2), *itertools.combinations("vwxyz", 2), ("e", "v")]


def run(steps, edges, nodes=()):
    return coterie.run({"partition": steps}, graph_of(edges, nodes))


@pytest.mark.parametrize(
    ("edges", "nodes", "expected"),
    [
        ([], "a", ["a"]),
        ([], "abc", ["a", "b", "c"]),
        ([("a", "b")], "", ["a b"]),
        ([("007", "7"), ("3", "1")], ["0"], ["007 7", "1 3", "0"]),
        (list(itertools.combinations("abcde", 2)), "", ["a b c d e"]),
        (BRIDGED, "m", ["a b c d e", "v w x y z", "m"]),
    ],
)
def test_plain_cases_have_the_plain_answer(steps, edges, nodes, expected):
    assert cluster_sets(run(steps, edges, nodes)) == sets(*expected)


@pytest.mark.parametrize("weights", [(0, 0, 0, 0), (-1, -1, -1, -1), (1, 0, -1, 1e300), (1,) * 4])
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_every_node_of_a_path_is_placed_whatever_the_weights(steps, weights):
    result = run(steps, list(zip("abcd", "bcde", weights, strict=True)))
    assert sorted(itertools.chain(*result.clusters)) == list("abcde")


def test_the_order_of_nodes_and_edges_does_not_matter(steps):
    rng = random.Random(0)
    edges = rng.sample(list(itertools.combinations(range(40), 2)), 90)
    shuffled = [edge[::-1] for edge in rng.sample(edges, len(edges))]
    assert cluster_sets(run(steps, edges)) == cluster_sets(run(steps, shuffled))
