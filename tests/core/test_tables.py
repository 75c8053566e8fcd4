"""How a table's parts get their roles, and what a run makes of them."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import coterie
from coterie import CoterieWarning, InputError
from support import cluster_sets, sets

PEARSON = {"measure": "pearson", "graph": "knn", "partition": "leiden"}


@pytest.fixture
def frame():
    rng = np.random.default_rng(0)
    signals = {group: rng.normal(size=120) for group in "bac"}
    noise = {"1": 0.1, "2": 0.5, "3": 0.5, "4": 0.5}
    return pd.DataFrame(
        {g + n: s + rng.normal(0, sd, 120) for n, sd in noise.items() for g, s in signals.items()}
    )


GROUPS = sets("a1 a2 a3 a4", "b1 b2 b3 b4", "c1 c2 c3 c4")


def test_the_result_names_every_node_and_the_most_central_members(frame, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = coterie.run(PEARSON, frame)
    assert list(result.labels) == list(frame.columns) == result.graph.vs["name"]
    assert cluster_sets(result) == GROUPS
    assert result.representatives == ["a1", "b1", "c1"]
    assert result.graph["a1", "a2"] and not list(tmp_path.iterdir())


def test_every_kind_of_data_gives_the_same_clusters(frame):
    expected = list(coterie.run(PEARSON, frame).labels.values())
    assert (
        list(coterie.run(PEARSON, pl.DataFrame(frame.to_dict("list"))).labels.values()) == expected
    )
    assert list(coterie.run(PEARSON, frame.astype("Float64")).labels.values()) == expected
    values = frame.to_numpy()
    for data in (
        values,
        values.astype("float32"),
        values.astype(object),
        values.tolist(),
        sparse.coo_matrix(values),
    ):
        result = coterie.run(PEARSON, data)
        assert list(result.labels) == [str(i) for i in range(12)]
        assert cluster_sets(result) == sets("0 3 6 9", "1 4 7 10", "2 5 8 11")


def test_missing_text_and_booleans_in_frames():
    cells = {"t": ["x", "y", None] * 10, "b": [True, False, None] * 10, "n": [1, 2, 3] * 10}
    for data in (
        pd.DataFrame(cells),
        pd.DataFrame(cells).convert_dtypes(),
        pd.DataFrame(cells).astype("category"),
        pl.DataFrame(cells),
        pd.DataFrame(cells).convert_dtypes().to_numpy(),
    ):
        assert coterie.similarity(data, "mutual_information")[2] == pytest.approx(np.log([2, 2, 3]))


@pytest.mark.parametrize("data", [np.ones(3), "a.csv", {"a": [1]}, np.ones((0, 3))])
def test_what_is_no_table_is_refused(data):
    with pytest.raises(InputError, match="table"):
        coterie.run({}, data)


@pytest.mark.parametrize("graph", ["spanning_tree", "knn"])
def test_column_order_and_thread_count_change_nothing(graph):
    rng = np.random.default_rng(0)
    ties = pd.DataFrame(rng.integers(0, 2, (8, 300))).add_prefix("g")
    first = coterie.run({"graph": graph, "threads": 1, "memory": "2MB"}, ties)
    second = coterie.run({"graph": graph, "threads": 4}, ties[rng.permutation(ties.columns)])
    assert (first.labels, first.representatives) == (second.labels, second.representatives)


def test_a_target_is_never_a_node_and_picks_the_representatives(frame):
    frame["Class"] = frame.a3 + frame.b4
    result = coterie.run(PEARSON | {"input": {"target": "class", "exclude": ["c2"]}}, frame)
    assert "Class" not in result.labels and "c2" not in result.labels
    assert {"a3", "b4"} < set(result.representatives)


@pytest.mark.parametrize(("cutoff", "kept"), [({"top": 3}, 3), ({"min": 0.5}, 4), ("auto", 12)])
def test_relevance_leaves_the_rest_unassigned_with_a_note(frame, cutoff, kept):
    config = PEARSON | {"input": {"target": "y"}, "relevance": cutoff}
    result = coterie.run(config, frame.assign(y=frame.a1))
    assert len(result.labels) - len(result.unassigned) == kept
    assert all("relevance" in result.notes[name] for name in result.unassigned)
    assert result.labels["a1"] is not None


def test_the_rank_threshold_is_fasts():
    values = np.random.default_rng(0).normal(size=(20, 257))
    result = coterie.run({"input": {"target": "256"}, "relevance": "auto"}, values)
    assert len(result.unassigned) == 256 - 16 * 8


def test_an_identifier_is_never_a_hub(frame):
    frame["patient"] = [f"p{max(i, 1)}" for i in range(120)]
    with pytest.warns(CoterieWarning, match="identifiers.*patient"):
        assert "identifier" in coterie.run({}, frame).notes["patient"]
    assert "patient" not in coterie.run({"input": {"id": "patient"}}, frame).labels


def test_repeated_and_date_like_names_are_kept_apart_with_a_warning(frame):
    frame.columns = ["x", "x", "x (2)", "2-Mar", *frame.columns[4:]]
    result = coterie.run({}, frame)
    assert list(result.labels)[:4] == ["x", "x (3)", "x (2)", "2-Mar"]
    assert "2-Mar" in result.warnings[0] and "repeated" in result.warnings[1]


def test_rows_as_nodes_with_annotation_columns(frame):
    genes = frame.T.reset_index(names="gene").assign(family=list("bac") * 4, lab="north")
    source = {"nodes": "rows", "truth": "family"}
    result = coterie.run(PEARSON | {"input": source, "evaluate": "ari"}, genes)
    assert cluster_sets(result) == GROUPS and result.scores == {"ari": 1}
    assert "lab" in result.warnings[0]


def test_rows_of_categories_are_compared_by_their_values():
    animals = pd.DataFrame(
        {"legs": ["four", "four", "two", "two"], "skin": ["fur", "fur", "fur", "down"]}
    )
    assert coterie.similarity(animals, "jaccard", nodes="rows")[0] == pytest.approx(
        [1, 1, 1 / 3, 0]
    )


def test_labels_along_the_wrong_axis_are_explained(frame):
    with pytest.raises(InputError, match="nodes: rows"):
        coterie.run({"input": {"truth": "a1"}}, frame)


def test_infinity_is_named(frame):
    frame.loc[7, "b2"] = np.inf
    with pytest.raises(InputError, match=r"'b2'.*'7'"):
        coterie.run({}, frame)


def test_a_matrix_past_the_budget_is_refused(frame):
    values = np.random.default_rng(0).normal(size=(5, 1000))
    method = {"name": "k_medoids", "k": 2, "exact": True, "max_nodes": 1000}
    with pytest.raises(InputError, match=r"full matrix.*8\.0 MB.*budget is 4\.0 MB"):
        coterie.run({"partition": method, "memory": "4MB"}, values)
