import random

import numpy as np
import pandas as pd
import pytest
from sklearn import datasets

import coterie
from coterie_datasets.bundled import NAMES, bundled
from support import shared

BIF = """// A comment
network "lawn" { property author = "x y"; }
variable wet { type discrete [ 2 ] { no, yes }; property position = (1, 2); }
variable rain { type discrete [ 3 ] { none, "some rain", 12+ }; }
variable slip { type discrete[2] { no yes }; }
/* two
   lines */
probability ( wet | rain ) { ("some rain") 0.3, 0.7; (none) 0.9, 0.1; default 0, 1; }
probability ( rain ) { table 0.5, 0.3, 2e-1; }
probability ( "slip" "wet" ) { table 1.0 0.6 0.0 0.4; }
"""


def sampled(tmp_path, text=BIF, **options):
    path = tmp_path / "lawn.bif"
    path.write_text(text)
    table = coterie.read(path, **options).table
    return pd.DataFrame({name: table.column(i).texts() for i, name in enumerate(table.columns)})


@pytest.mark.parametrize("name", NAMES)
def test_bundled_sets_are_scikit_learns(name):
    data, bunch = bundled(coterie.Source(name)), getattr(datasets, f"load_{name}")()
    assert np.array_equal(data.table.values, bunch.data)
    assert list(data.table.columns) == list(bunch.feature_names)
    assert np.array_equal(data.row_labels[0].values, bunch.target)


def test_samples_follow_the_networks_probabilities(tmp_path):
    frame = sampled(tmp_path, samples=40_000)
    assert frame.shape == (40_000, 3)
    rain = frame.rain.value_counts(normalize=True).to_dict()
    assert rain == pytest.approx({"none": 0.5, "some rain": 0.3, "12+": 0.2}, abs=0.01)
    wet = (frame.wet == "yes").groupby(frame.rain).mean().to_dict()
    assert wet == pytest.approx({"none": 0.1, "some rain": 0.7, "12+": 1}, abs=0.015)
    slip = (frame.slip == "yes").groupby(frame.wet).mean().to_dict()
    assert slip == pytest.approx({"no": 0, "yes": 0.4}, abs=0.015)


def test_the_runs_seed_draws_the_sample(tmp_path):
    sampled(tmp_path)
    config = {"input": {"path": tmp_path / "lawn.bif", "samples": 200}, "evaluate": "mode_weight"}
    first, again, other = (coterie.run(config | {"seed": seed}).scores for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[ 3 ]", "[ 4 ]", "line 4.*4 different states"),
        ("(none)", "(nil)", "line 8.*not one state"),
        ("0.3, 0.7", "0.3", "line 8.*2 probabilities"),
        ("default 0, 1;", "", "line 8.*absent"),
        ("0.5, 0.3", "0.5, 0.5", "line 9.*sum to 1"),
        ("wet | rain", "wet | rein", "Did you mean 'rain'"),
        ("( rain ) { table", "( rain | slip ) { default", "cycle"),
        ("0.4; }", "0.4", "ends in the middle"),
    ],
)
def test_a_broken_network_is_refused_with_its_line(tmp_path, old, new, message):
    with pytest.raises(coterie.InputError, match=message):
        sampled(tmp_path, BIF.replace(old, new))


def test_mutated_networks_give_a_table_or_a_clean_error(tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(300):
        at = rng.randrange(len(BIF))
        text = BIF[:at] + rng.choice(["", *'{}();|"/*', "-1", "nan"]) + BIF[at + rng.randrange(4) :]
        try:
            assert len(sampled(tmp_path, text, samples=5)) == 5
        except coterie.InputError:
            refused += 1
    assert 100 < refused < 300


@pytest.mark.parametrize(
    ("name", "variables"),
    [("alarm", 37), ("barley", 48), ("hailfinder", 56), ("hepar2", 70), ("pathfinder", 109)],
)
def test_public_networks(name, variables):
    assert coterie.read(shared(f"networks/{name}.bif.gz")).table.shape == (10_000, variables)


def test_a_sample_of_alarm_resembles_the_independent_one():
    ours, theirs = (
        coterie.similarity(coterie.read(shared(name)), "mutual_information")
        for name in ("networks/alarm.bif.gz", "tables/alarm-10000.csv.gz")
    )
    np.testing.assert_allclose(ours, theirs, atol=0.04)
