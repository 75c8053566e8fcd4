import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse, stats
from scipy.spatial import distance
from sklearn.metrics.pairwise import nan_euclidean_distances

import coterie

MEASURES = ("pearson", "spearman", "cosine", "jaccard", "gaussian")


def table(seed, missing, columns=6):
    rng = np.random.default_rng(seed)
    values = (rng.normal(size=(40, columns)) + rng.normal(size=(40, 1))).round(1).clip(0)
    values[rng.random(values.shape) < missing] = np.nan
    return values


def pair_by_pair(values, function):
    def one(x, y):
        both = ~(np.isnan(x) | np.isnan(y))
        return function(x[both], y[both]) if both.sum() >= 10 else 0

    return np.nan_to_num([[one(x, y) for y in values.T] for x in values.T])


tables = given(st.integers(0, 1000), st.sampled_from([0, 0.1, 0.45]))


@tables
def test_correlations_agree_with_pandas(seed, missing):
    values = table(seed, missing)
    for name in ("pearson", "spearman"):
        expected = pd.DataFrame(values).corr(name, min_periods=10).fillna(0).to_numpy()
        np.testing.assert_allclose(coterie.similarity(values, name), expected, atol=1e-12)
        absolute = coterie.similarity(values, name, sign="absolute")
        np.testing.assert_allclose(absolute, np.abs(expected), atol=1e-12)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@tables
def test_cosine_and_jaccard_agree_with_scipy(seed, missing):
    values = table(seed, missing)
    cosine = pair_by_pair(values, lambda x, y: 1 - distance.cosine(x, y))
    jaccard = pair_by_pair(
        values, lambda x, y: (x + y).any() * (1 - distance.jaccard(x > 0, y > 0))
    )
    np.testing.assert_allclose(coterie.similarity(values, "cosine"), cosine, atol=1e-12)
    np.testing.assert_allclose(coterie.similarity(values, "jaccard"), jaccard, atol=1e-12)


@tables
def test_gaussian_agrees_with_scikit_learn(seed, missing):
    values = table(seed, missing)
    distances = nan_euclidean_distances(values.T)
    expected = np.exp(-(distances**2) / (2 * np.median(distances[np.triu_indices(6, 1)]) ** 2))
    found = coterie.similarity(values, "gaussian", min_overlap=1)
    np.testing.assert_allclose(found, expected, atol=1e-9)


def test_standardised_rows_do_not_depend_on_units():
    values = table(0, 0)
    scores = stats.zscore(values)
    expected = np.exp(-distance.squareform(distance.pdist(scores, "sqeuclidean")) / 8)
    found = coterie.similarity(
        values * [1, 1e6, 1, 1, 1e-3, 1], "gaussian", nodes="rows", standardize=True, sigma=2
    )
    np.testing.assert_allclose(found, expected, atol=1e-9)


@pytest.mark.parametrize("name", MEASURES)
def test_sparse_equals_dense_across_tiles(name):
    values = table(0, 0, columns=210)
    dense = coterie.similarity(values, name)
    np.testing.assert_allclose(coterie.similarity(sparse.csr_array(values), name), dense, atol=1e-9)
    assert np.array_equal(dense, dense.T)


@pytest.mark.parametrize("missing", [0, 0.1])
@pytest.mark.parametrize("name", MEASURES)
def test_swapped_arguments_give_the_same_bits(name, missing):
    values = table(1, missing, columns=2)
    assert coterie.similarity(values, name)[0, 1] == coterie.similarity(values[:, ::-1], name)[0, 1]


@pytest.mark.parametrize("name", ["pearson", "spearman", "cosine"])
def test_multiples_stay_within_bounds(name):
    x = np.random.default_rng(0).normal(size=77)
    found = coterie.similarity(np.c_[x, 3 * x, -x, x * 1e200, x * 1e-200], name)
    assert np.abs(found).max() <= 1
    assert found[0] == pytest.approx([1, 1, -1, 1, 1], abs=1e-14)


@pytest.mark.parametrize("missing", [0, 0.2])
def test_values_near_a_billion_correlate_as_when_centred(missing):
    values = table(0, missing).round()
    found = coterie.similarity(values + 1e9, "pearson")
    np.testing.assert_allclose(found, coterie.similarity(values, "pearson"), atol=1e-12)


@pytest.mark.parametrize("name", [*MEASURES, "interdependence"])
def test_constant_and_empty_columns_are_unassigned(name):
    frame = pd.DataFrame(table(0, 0), columns=list("abcdef")).assign(a=0.42, c=0.1, e=np.nan)
    result = coterie.run({"measure": name}, frame)
    assert result.notes == {"a": "constant", "c": "constant", "e": "empty"}
    assert list(result.labels) == list("abcdef")
    matrix = coterie.similarity(frame, name)
    assert not matrix[::2].any()
    np.testing.assert_allclose(matrix[1::2, 1::2], coterie.similarity(frame[list("bdf")], name))


def test_a_pair_that_is_constant_where_it_overlaps_gets_zero():
    x, y = np.r_[[0.1] * 15, np.arange(15.0)], np.r_[[0.42] * 15, [np.nan] * 14, 1]
    x[-1] = np.nan
    assert coterie.similarity(np.c_[x, y], "pearson")[0, 1] == 0


def test_text_is_refused_by_name():
    frame = pd.DataFrame({"x": [1, 2, 3, 5], "colour": list("abab")})
    with pytest.raises(coterie.InputError, match=r"text: colour.*exclude"):
        coterie.run({"measure": "pearson"}, frame)


def test_relevance_is_absolute_correlation_or_the_correlation_ratio():
    frame = pd.DataFrame(table(0, 0.1), columns=list("abcdey"))
    config = {"input": {"target": "y"}, "measure": "pearson"}
    expected = frame.corr()["y"].abs().drop("y").to_dict()
    assert coterie.run(config, frame.assign(y=-frame.y)).relevance == pytest.approx(expected)
    frame["y"] = list("pqrs") * 10
    groups = [group.dropna() for _, group in frame.a.groupby(frame.y)]
    f, rest = stats.f_oneway(*groups).statistic, frame.a.count() - 4
    assert coterie.run(config, frame).relevance["a"] == pytest.approx(
        (3 * f / (3 * f + rest)) ** 0.5
    )


def test_a_huge_value_in_a_row_that_the_other_lacks_does_no_harm():
    values = table(0, 0.1, columns=150)
    values[0] = np.nan
    values[0, 0] = 1e8
    expected = pd.DataFrame(values).corr().to_numpy()
    np.testing.assert_allclose(coterie.similarity(values, "pearson"), expected, atol=1e-8)
