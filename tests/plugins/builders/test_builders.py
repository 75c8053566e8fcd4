import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coterie
from coterie import Edges, InputError, Similarities
from coterie_builders import complete, knn, spanning_tree, threshold
from support import graph_of

matrices = given(st.integers(0, 1000), st.sampled_from([1, 2, 3, 20, 97, 230]), st.booleans())


def symmetric(seed, size, ties):
    values = np.triu(np.random.default_rng(seed).uniform(-0.5, 1, (size, size)), 1)
    return (values + values.T).round(1 if ties else 16) + np.eye(size)


def tiled(matrix):
    return Similarities(len(matrix), lambda a, b: matrix[np.ix_(a, b)])


def pairs(edges):
    edges = edges.simple()
    return dict(
        zip(
            zip(edges.source.tolist(), edges.target.tolist(), strict=True),
            edges.weight,
            strict=True,
        )
    )


def where(matrix, mask):
    return {(i, j): matrix[i, j] for i, j in np.argwhere(np.triu(mask, 1)).tolist()}


@matrices
def test_the_tiled_tree_has_the_weight_of_igraphs_and_breaks_ties_by_name(seed, size, ties):
    matrix = symmetric(seed, size, ties)
    i, j = np.triu_indices(size, 1)
    everything = Edges.of(i, j, matrix[i, j])
    full = igraph.Graph(size, zip(i.tolist(), j.tolist(), strict=True))
    for kind, sign in (("maximum", -1), ("minimum", 1)):
        best = full.spanning_tree((sign * matrix[i, j]).tolist(), return_tree=False)
        tree = spanning_tree(tiled(matrix), kind)
        assert tree.weight.sum() == pytest.approx(matrix[i, j][best].sum())
        assert len(tree) == size - 1 and tree.components(size).max() == 0
    assert pairs(spanning_tree(tiled(matrix))) == pairs(everything.spanning_forest(size))
    assert pairs(complete(tiled(matrix))) == pairs(everything)


@matrices
def test_knn_equals_brute_force(seed, size, ties):
    matrix, k = symmetric(seed, size, ties), 1 + seed % 7
    picks = np.zeros((size, size), bool)
    for node, row in enumerate(matrix):
        ranked = [other for other in np.argsort(-row, kind="stable") if other != node]
        picks[node, ranked[:k]] = True
    assert pairs(knn(tiled(matrix), k, min=None)) == where(matrix, picks | picks.T)
    mutual = picks & picks.T & (matrix >= 0.9)
    assert pairs(knn(tiled(matrix), k, mutual=True, min=0.9)) == where(matrix, mutual)


@matrices
def test_thresholds_equal_brute_force(seed, size, ties):
    matrix = symmetric(seed, max(size, 20), ties)
    values = np.sort(matrix[np.triu_indices(len(matrix), 1)])
    levels = [
        ({"min": 0.3}, 0.3),
        ({"cut": "width"}, (values[0] + values[-1]) / 2),
        ({"cut": "frequency"}, values[-round(len(values) / 2)]),
        ({"density": 0.07}, values[-round(0.07 * len(values))]),
        ({"density": 1}, -1),
    ]
    for options, level in levels:
        assert pairs(threshold(tiled(matrix), **options)) == where(matrix, matrix >= level)


def test_a_density_does_not_drown_in_pairs_that_tie_at_the_bottom():
    matrix = np.eye(50)
    matrix[3, 4] = matrix[4, 3] = 0.5
    assert pairs(threshold(tiled(matrix), density=0.3)) == {(3, 4): 0.5}


def test_a_graph_passes_through_a_builder():
    graph = graph_of([("a", "b", 3), ("b", "c", 2), ("a", "c", 1), ("x", "y", 0)], ["z"])

    def weights(builder):
        return sorted(coterie.run({"graph": builder}, graph).graph.es["weight"])

    assert weights("complete") == [0, 1, 2, 3]
    assert weights("spanning_tree") == [0, 2, 3]
    assert weights({"name": "threshold", "min": 2}) == [2, 3]
    assert weights({"name": "threshold", "density": 0.25}) == [3]
    assert weights({"name": "knn", "k": 1, "mutual": True}) == [0, 3]


def test_two_ways_to_set_the_level_are_refused():
    with pytest.raises(InputError, match="Keep one"):
        threshold(tiled(np.eye(3)), min=0.1, density=0.1)


@pytest.mark.parametrize("builder", [complete, threshold, lambda s: threshold(s, density=0.9)])
def test_a_graph_too_large_for_memory_is_refused_before_the_pairs_are_computed(builder):
    computed = []

    def block(rows, columns):
        computed.append(len(rows) * len(columns))
        return np.ones((len(rows), len(columns)))

    with pytest.raises(InputError, match="edges would need about"):
        builder(Similarities(1_000_000, block))
    assert sum(computed) < 1e6
