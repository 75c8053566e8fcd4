"""The numbers behind the page of a comparison."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

from coterie import Comparison, Edges, Result, Run
from coterie_report.agreement import MOST_SETTINGS
from coterie_report.comparison_page import comparison_page


def run(variant, score=None, *, seed=0, on="x", labels=(0,), up=True, graph=1.0, **swept):
    labels = labels if isinstance(labels, dict) else {str(i): c for i, c in enumerate(labels)}
    clusters = max((c + 1 for c in labels.values() if c is not None), default=0)
    scores = {} if score is None else {"q": score}
    result = Result(
        labels=labels,
        representatives=["0"] * clusters,
        edges=Edges.of([], []),
        scores=scores,
        higher_is_better=dict.fromkeys(scores, up),
        timings={"measure": 2.0, "graph": graph, "partition": 0.5},
    )
    return Run("name", on, variant, seed, swept, "ok", result=result)


def page(*runs):
    return comparison_page(Comparison(list(runs)))


def standings(data):
    labels = [setting["label"] for setting in data["settings"]]
    return [(s["rank"], labels[s["setting"]], s["mean"]) for s in data["metrics"][0]["rankings"][0]]


def test_settings_rank_by_their_mean_over_seeds():
    found = page(run("a", 1), run("a", 5, seed=1), run("b", 4), run("b", 4, seed=1), run("c"))
    assert standings(found.data) == [(1, "b", 4), (2, "a", 3)]
    assert "b ranks first, with a mean of 4" in found.summary
    assert "overlaps that of a" in found.summary


def test_lower_can_be_better_and_equal_means_share_a_rank():
    scores = {"a": 0.5, "b": 0.1 + 0.2, "c": 0.3}
    found = page(*(run(name, score, up=False) for name, score in scores.items()))
    assert [row[:2] for row in standings(found.data)] == [(1, "b"), (1, "c"), (3, "a")]
    assert "(lower is better), b, c share first place" in found.summary


def test_inputs_are_pooled_by_rank_and_a_failure_comes_last():
    failed = Run("name", "z", "a", 0, {}, "timeout", "too slow")
    found = page(
        *(run("a", 1000, on="x"), run("a", 1, on="y"), failed),
        *(run("b", 1, on="x"), run("b", 2, on="y"), run("b", 0, on="z")),
    )
    assert found.data["metrics"][0]["overall"] == [(1, 4 / 3), (0, 5 / 3)]
    assert "5 finished, 1 ran out of time" in found.summary


def test_with_no_score_the_fastest_comes_first():
    found = page(run("slow", graph=5), run("quick", graph=1))
    assert standings(found.data) == [(1, "quick", 3.5), (2, "slow", 7.5)]
    assert "No run has a score" in found.summary


def test_time_is_shared_only_where_every_run_has_the_same_graph():
    found = page(run("a"), run("b"), run("a", on="y"), run("b", on="y", graph=2))
    assert found.data["shared"] == [3, 0]


def test_swept_keys_are_shortened_unless_they_would_clash():
    swept = {"graph.k": 5, "partition.k": 2, "measure.bins": float("inf")}
    (setting,) = page(run("a", **swept)).data["settings"]
    assert setting["label"] == "a (graph.k=5, partition.k=2, bins=inf)"
    assert setting["swept"][2] == ["measure.bins", "inf"]


label = st.none() | st.integers(0, 3)


@given(st.lists(st.tuples(label, label), min_size=1, max_size=30))
def test_agreement_is_scikit_learns_index_with_unassigned_nodes_alone(pairs):
    a, b = zip(*pairs, strict=True)
    alone = [[10 + i if c is None else c for i, c in enumerate(labels)] for labels in (a, b)]
    matrix = page(run("a", labels=a), run("b", labels=b)).data["agreement"][0]["matrix"]
    assert matrix[0][1] == matrix[1][0] == pytest.approx(adjusted_rand_score(*alone), abs=1e-4)


def test_agreement_does_not_overflow_on_many_nodes():
    a, b = np.arange(120_000) // 60_000, np.arange(120_000) // 50_000
    data = page(run("a", labels=a.tolist()), run("b", labels=b.tolist())).data
    assert data["agreement"][0]["matrix"][0][1] == round(adjusted_rand_score(a, b), 4)


def test_agreement_pairs_runs_of_one_seed_and_nodes_of_one_name():
    halves, stripes = (0, 0, 1, 1), (0, 1, 0, 1)
    data = page(
        *(run("a", labels=halves), run("a", labels=stripes, seed=1)),
        *(run("b", labels=stripes, seed=1), run("b", labels=halves)),
        run("reordered", labels={"0": 0, "2": 1, "1": 0, "3": 1, "more": 1}),
        run("other seed", labels=halves, seed=7),
        run("other nodes", labels={"p": 0, "q": 0}),
    ).data
    assert data["agreement"][0]["matrix"][0] == [1, 1, 1, None, None]


def test_of_many_settings_every_variant_keeps_its_best():
    data = page(*(run("swept", k, k=k) for k in range(40)), run("weak", -1)).data
    assert data["agreement"][0]["settings"] == list(range(41 - MOST_SETTINGS, 41))
    assert data["agreement"][0]["of"] == 41


def test_runs_on_different_data_are_not_compared():
    clean, noisy = run("a", noise=0), run("a", noise=0.4)
    noisy = replace(noisy, result=replace(noisy.result, input_hash="another"))
    assert page(clean, noisy).data["agreement"][0]["matrix"] == [[1, None], [None, 1]]
