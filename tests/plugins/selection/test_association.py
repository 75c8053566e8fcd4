import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import coterie


def association(data):
    return coterie.similarity(data, "association")


@pytest.mark.parametrize("stored", [np.asarray, sparse.csr_array])
def test_numbers_give_the_absolute_correlation_at_any_offset_and_scale(stored):
    X = np.random.default_rng(0).integers(4, size=(50, 6)).astype(float)
    expected = np.abs(np.corrcoef(X.T))
    X[:, 2] += 1e9
    X[:, 3:5] *= [1e200, 1e-200]
    assert association(stored(X)) == pytest.approx(expected, abs=1e-7)


def test_text_gives_tschuprows_t_and_the_correlation_ratio_less_chance():
    rng = np.random.default_rng(0)
    a = rng.integers(3, size=201)
    b = np.where(rng.random(201) < 0.5, a, rng.integers(4, size=201))
    number = a + rng.normal(size=201)
    found = association(pd.DataFrame({"a": a.astype(str), "x": number, "b": b.astype(str)}))
    phi = stats.chi2_contingency(pd.crosstab(a, b)).statistic / 201
    assert found[0, 2] ** 2 == pytest.approx((phi - 5 / 200) / (6**0.5 - 5 / 200))
    eta = pd.Series(number).groupby(a).transform("mean").var(ddof=0) / number.var()
    assert found[0, 1] ** 2 == pytest.approx((eta - 1 / 200) / (2**0.5 - 1 / 200))
    assert np.diag(found) == pytest.approx(1)


def test_text_of_many_values_is_not_related_to_everything():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({name: rng.integers(120, size=300).astype(str) for name in "ab"})
    assert association(frame.assign(x=rng.normal(size=300)))[np.triu_indices(3, 1)].max() < 0.4


@pytest.mark.parametrize("stored", [np.asarray, sparse.csr_array])
def test_gaps_do_not_shrink_it_and_no_overlap_gives_zero(stored):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(2000, 1)) + 0.5 * rng.normal(size=(2000, 3)) + 5
    X[:1000, 0] = X[1000:, 1] = X[::3, 2] = np.nan
    found = association(stored(X))
    assert found[0, 1] == 0
    assert found[:2, 2] == pytest.approx(0.8, abs=0.04)


@pytest.mark.parametrize("stored", [np.asarray, sparse.csr_array])
def test_constant_and_empty_columns_are_unassigned(stored):
    X = np.c_[np.full(30, 0.42), np.full(30, np.nan), np.zeros(30), np.arange(30)]
    result = coterie.run({"measure": "association", "partition": "leaders"}, stored(X))
    assert result.notes == {"0": "constant", "1": "empty", "2": "constant"}
