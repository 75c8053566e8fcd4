import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse, stats
from sklearn.metrics import mutual_info_score

import coterie

MEASURES = ("mutual_information", "symmetric_uncertainty", "interdependence")


def reference(x, y):
    """The three measures from scikit-learn and scipy, on the rows that both columns have."""
    both = ~(np.isnan(x) | np.isnan(y))
    if not both.any():
        return 0, 0, 0
    x, y = x[both].astype(int), y[both].astype(int)
    information = mutual_info_score(x, y)
    entropies = sum(stats.entropy(np.bincount(v)) for v in (x, y))
    if entropies == 0:
        return 0, 0, 0
    return information, 2 * information / entropies, information / (entropies - information)


@pytest.mark.filterwarnings("ignore::UserWarning")
@settings(max_examples=60)
@given(
    rows=st.sampled_from([2, 5, 63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 513, 1025]),
    levels=st.lists(st.integers(1, 18) | st.integers(1, 300), min_size=2, max_size=5),
    missing=st.sampled_from([0, 0, 0.05, 0.6]),
    seed=st.integers(0, 1000),
)
def test_measures_agree_with_scikit_learn(rows, levels, missing, seed):
    rng = np.random.default_rng(seed)
    common = rng.integers(0, 300, rows)
    values = np.array(
        [np.where(rng.random(rows) < 0.5, common % n, rng.integers(0, n, rows)) for n in levels],
        float,
    ).T
    values[:, 1:][rng.random((rows, len(levels) - 1)) < missing] = np.nan
    values = np.c_[values, np.arange(rows) % 2]
    expected = np.array([[reference(x, y) for y in values.T] for x in values.T])
    for i, name in enumerate(MEASURES):
        found = coterie.similarity(values, name, binning="none", min_overlap=1)
        np.testing.assert_allclose(found, expected[:, :, i], atol=1e-9, rtol=0)
        assert i == 0 or ((found >= 0) & (found <= 1)).all()


def test_a_value_is_the_same_bit_for_bit_in_any_order_and_tile():
    rng = np.random.default_rng(0)
    values = np.array([rng.integers(0, n, 150) for n in rng.integers(2, 30, 260)], float).T
    values[rng.random(150) < 0.1, :20] = np.nan
    whole = coterie.similarity(values, "interdependence", binning="none")
    order = rng.permutation(260)
    shuffled = coterie.similarity(values[:, order], "interdependence", binning="none")
    assert np.array_equal(shuffled, whole[np.ix_(order, order)])
    pair = coterie.similarity(values[:, [259, 100]], "interdependence", binning="none")
    assert pair[0, 1] == whole[100, 259]


def test_many_rows_are_counted_in_several_passes_over_the_columns():
    values = np.random.default_rng(0).integers(0, 4, (70_000, 70))
    found = coterie.similarity(values, "mutual_information")
    for a, b in ((0, 69), (33, 34), (68, 5)):
        assert found[a, b] == pytest.approx(
            mutual_info_score(values[:, a], values[:, b]), abs=1e-12
        )


def test_text_and_numbers_share_a_table():
    frame = pd.DataFrame({"size": np.arange(100) / 7, "word": ["small"] * 50 + ["large"] * 50})
    assert coterie.similarity(frame, "interdependence", bins=2)[0, 1] == 1


@pytest.mark.parametrize(
    "options", [{}, {"bins": 3}, {"bins": 4, "binning": "width"}, {"binning": "none"}]
)
@pytest.mark.parametrize("share", [0.008, 0.2])
def test_sparse_equals_dense_bit_for_bit(share, options):
    rng = np.random.default_rng(0)
    filled = rng.random((1500, 200)) < share * (rng.random((1500, 1)) < 0.1) * rng.uniform(
        0, 20, 200
    )
    values = filled * (rng.normal(size=filled.shape) * rng.choice([1, 20], 200)).round()
    values[:, 0], values[:, 1], values[:, 2] = 0, 7, rng.integers(1, 4, 1500)
    measure = {"name": "symmetric_uncertainty", **options}
    forms = values, sparse.csr_array(values)
    assert np.array_equal(*(coterie.similarity(form, measure) for form in forms))
    dense, stored = (
        coterie.run({"input": {"target": 2}, "measure": measure}, form) for form in forms
    )
    assert (dense.relevance, dense.notes, dense.labels) == (
        stored.relevance,
        stored.notes,
        stored.labels,
    )


def test_unrelated_floats_are_not_dependent():
    values = np.random.default_rng(0).normal(size=(500, 2))
    assert coterie.similarity(values, "interdependence")[0, 1] < 0.03


def test_missing_as_a_category():
    x = np.tile([1, np.nan], 20)
    values = np.c_[x, np.tile([3, 4], 20)]
    assert coterie.similarity(values, "interdependence")[0, 1] == 0
    assert coterie.similarity(values, "interdependence", missing="category")[0, 1] == 1


@pytest.mark.parametrize("levels", [2, 20])
def test_a_pair_with_too_few_shared_rows_gets_zero(levels):
    values = np.tile(np.arange(100.0)[:, None] % levels, 2)
    values[52:, 0] = values[:48, 1] = np.nan
    assert coterie.similarity(values, "interdependence", binning="none")[0, 1] == 0
    assert coterie.similarity(values, "interdependence", binning="none", min_overlap=4)[0, 1] == 1
