import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import mutual_info_score

import coterie
from coterie_information.coding import Rule, code_table
from coterie_information.prepared import Tiles, fixed_point


def codes(column, bins=None, binning="frequency", target=None):
    column = np.asarray(column, float)
    rule = Rule.for_rows(len(column), bins, binning, False)
    target = None if target is None else coterie.Column("y", np.asarray(target, float))
    coded = code_table(coterie.Table(column[:, None], ("x",)), target, rule)
    return (Tiles(coded, fixed_point(len(column), 0), 1).codes_from_one(0) - 1).tolist()


@given(st.integers(0, 1000), st.integers(2, 40), st.integers(41, 300))
def test_bins_of_distinct_values_are_those_of_pandas_and_numpy(seed, bins, rows):
    x = np.random.default_rng(seed).normal(size=rows)
    if all((rows - 1) * j % bins for j in range(1, bins)):  # else pandas rounds at the cut
        assert codes(x, bins) == pd.qcut(x, bins, labels=False).tolist()
    by_width = np.digitize(x, np.histogram_bin_edges(x, bins)[1:-1])
    assert codes(x, bins, "width") == np.unique(by_width, return_inverse=True)[1].tolist()


@given(
    st.lists(st.sampled_from([0, 0, 0, 0, 1.5, 2, 3, 200, 200, 200]), min_size=4), st.integers(2, 4)
)
def test_equal_values_share_a_bin_and_two_bins_remain(values, bins):
    found = codes(values, bins)
    by_value = sorted(set(zip(values, found, strict=True)))
    assert len(by_value) == len(set(values))
    assert [code for _, code in by_value] == sorted(code for _, code in by_value)
    assert min(2, len(set(values))) <= len(set(found)) == max(found) + 1 <= bins


def test_a_heavy_tie_leaves_the_other_bins_for_the_rest():
    assert codes([0] * 8 + [1, 2], 3) == [0] * 8 + [1, 2]
    assert codes([0] * 8 + [1, 2, 3, 4], 3) == [0] * 8 + [1, 1, 2, 2]


def test_few_repeating_values_are_categories_unless_bins_are_given():
    x = np.arange(100) % 12 * 0.5
    assert len(set(codes(x))) == 12
    assert len(set(codes(x, 3))) == 3


def test_missing_values_get_no_bin():
    assert codes([1.5, np.nan, 2.5, 3.5, 4.5], 2) == [0, -1, 0, 1, 1]


def fayyad_irani(x, y):
    def entropy(part):
        return stats.entropy(np.bincount(part), base=2)

    def after(cut):
        return (
            entropy(y[x <= cut]) * (x <= cut).sum() + entropy(y[x > cut]) * (x > cut).sum()
        ) / len(x)

    if len(set(x)) < 2:
        return []
    cut = min(np.unique(x)[:-1], key=lambda cut: round(after(cut), 11))
    low = x <= cut
    k, k1, k2 = (len(set(part)) for part in (y, y[low], y[~low]))
    delta = math.log2(3**k - 2) - (k * entropy(y) - k1 * entropy(y[low]) - k2 * entropy(y[~low]))
    if entropy(y) - after(cut) <= (math.log2(len(x) - 1) + delta) / len(x):
        return []
    return [*fayyad_irani(x[low], y[low]), cut, *fayyad_irani(x[~low], y[~low])]


@pytest.mark.parametrize("seed", range(12))
def test_mdl_bins_are_fayyad_and_iranis(seed):
    rng = np.random.default_rng(seed)
    y = rng.integers(0, 2 + seed % 3, 120)
    x = (y + rng.normal(0, 0.2 + seed % 4 * 0.5, 120)).round(1)
    assert codes(x, binning="mdl", target=y) == np.searchsorted(fayyad_irani(x, y), x).tolist()


def test_mdl_needs_a_target():
    with pytest.raises(coterie.InputError, match="needs a target"):
        coterie.similarity(np.eye(4), "interdependence", binning="mdl")


def test_classes_of_a_target_are_not_binned_but_its_numbers_are():
    y = np.arange(200) % 10
    config = {"input": {"target": "y"}, "measure": {"name": "mutual_information", "bins": 2}}
    classes = coterie.run(config, pd.DataFrame({"x": y % 2, "y": y}))
    assert classes.relevance["x"] == pytest.approx(mutual_info_score(y % 2, y))
    numbers = coterie.run(config, pd.DataFrame({"x": y % 2, "y": np.linspace(0, 1, 200)}))
    assert numbers.relevance["x"] == pytest.approx(0, abs=1e-12)
