"""Coterie as scikit-learn estimators: a selector of columns and a clusterer of rows."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Self, TypeAlias

import numpy as np
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.feature_selection import SelectorMixin
from sklearn.utils import check_random_state
from sklearn.utils.validation import (
    check_consistent_length,
    check_is_fitted,
    column_or_1d,
    validate_data,
)

from coterie.config.document import Document
from coterie.config.pipeline import validate
from coterie.config.presets import preset
from coterie.errors import InputError
from coterie.model.arrays import Array
from coterie.model.partition import UNASSIGNED
from coterie.model.sources import TableData
from coterie.model.table import Column, Table
from coterie.plugins.registry import default_registry
from coterie.results.result import Result
from coterie.running import runner
from coterie.running.memory_data import from_memory
from coterie.running.reading import load_input
from coterie.selection import selection_preset, stands_for, with_k

__all__ = ["ClusterSelector", "GraphClustering"]

Named: TypeAlias = str | Mapping[str, Any]
Seed: TypeAlias = int | np.random.RandomState | None


def _as_table(data: Any) -> Table:
    found = from_memory(data)
    assert isinstance(found, TableData)
    return found.table


def _library(data: Any) -> str:
    return str(type(data).__module__.partition(".")[0])


def _keeping_types(cells: Any) -> Any:
    """A list that mixes numbers and text as objects, as numpy would make text of them all."""
    if isinstance(cells, list | tuple) and np.asarray(cells).dtype.kind == "U":
        return np.asarray(cells, object)
    return cells


def _target(y: Any, taken: Sequence[str]) -> Column:
    if hasattr(y, "to_frame"):
        table = _as_table(y.to_frame())
    else:
        table = _as_table(column_or_1d(_keeping_types(y), warn=True)[:, None])
    name = "y"
    while name in taken:
        name += "_"
    return replace(table.column(0), name=name)


class _Estimator(BaseEstimator):  # type: ignore[misc]
    k: int | None
    measure: Named | None
    graph: Named | None
    partition: Named | Sequence[Named] | None
    random_state: Seed

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse = tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags

    def _table(self, X: Any) -> Table:
        """A frame is taken as it is: as one array its columns would lose their types."""
        is_frame = _library(X) in ("pandas", "polars") and len(X.shape) > 1
        X = validate_data(
            self,
            _keeping_types(X),
            skip_check_array=is_frame and X.shape[0] > 1,
            accept_sparse=True,
            dtype=None,
            ensure_all_finite=False,
            ensure_min_samples=2,
        )
        names = getattr(self, "feature_names_in_", (f"x{i}" for i in range(self.n_features_in_)))
        return replace(_as_table(X), columns=tuple(names))

    def _run(self, defaults: Mapping[str, Any], data: TableData, **more: Any) -> Result:
        seed = self.random_state
        if not isinstance(seed, numbers.Integral):
            seed = int(check_random_state(seed).randint(2**31))
        given = {"measure": self.measure, "graph": self.graph, "partition": self.partition}
        given = {key: value for key, value in (given | more).items() if value is not None}
        place = type(self).__name__
        document = Document.of(defaults).under(Document.of({**given, "seed": seed}, place))
        k = self.k.item() if isinstance(self.k, np.generic) else self.k
        pipeline = validate(with_k(document, k, place), default_registry(), data)
        loaded = runner.timed(partial(load_input, pipeline.input, data))
        runner.check_against_input(pipeline, loaded.value)
        measured = runner.timed(partial(runner.measure, pipeline, loaded.value))
        edges = runner.timed(partial(runner.needed_edges, pipeline, measured.value))
        # Without the outcome, a fitted estimator holds none of the data and pickles anywhere.
        return replace(runner.finish(pipeline, loaded, measured, edges), outcome=None)


class ClusterSelector(SelectorMixin, _Estimator):  # type: ignore[misc]
    """Selects features, each of which stands for a cluster of others.

    `fit(X, y)` keeps the `k` that best predict `y`, or with no `k` as many as cross-validation
    chooses. `fit(X)` drops redundant columns. `X` may be sparse, or a frame with text and missing
    values. `measure`, `graph`, `partition` and `relevance` take what the config's keys take; None
    is the default of `coterie select`. `k` goes to the last partitioner.

    After fitting, `stands_for_` maps each selected feature, best first, to the others in its
    cluster; `relevance_` has each feature's similarity to the target, NaN where there is none; and
    `result_` is the `Result`, which has no edges if no partitioner needed the graph.
    """

    def __init__(
        self,
        k: int | None = None,
        *,
        measure: Named | None = None,
        graph: Named | None = None,
        partition: Named | Sequence[Named] | None = None,
        relevance: Named | None = None,
        random_state: Seed = 0,
    ) -> None:
        self.k = k
        self.measure = measure
        self.graph = graph
        self.partition = partition
        self.relevance = relevance
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> Self:
        table = self._table(X)
        if isinstance(self.k, numbers.Integral) and int(self.k) > (size := table.shape[1]):
            raise InputError(f"k is {self.k}, but n_features={size}.", f"Choose from 1 to {size}.")
        targets = () if y is None else (_target(y, table.columns),)
        check_consistent_length(table.values, *(target.values for target in targets))
        result = self.result_ = self._run(
            {**selection_preset(y is not None), "evaluate": []},
            TableData(table, row_labels=targets),
            input={"target": targets[0].name if targets else None},
            relevance=self.relevance,
        )
        self.stands_for_ = stands_for(result)
        self.support_ = np.array([name in self.stands_for_ for name in result.labels])
        self.relevance_ = np.array([result.relevance.get(name, np.nan) for name in result.labels])
        return self

    def transform(self, X: Any) -> Any:
        kept = super().transform(X)
        # scikit-learn passes a polars frame through numpy, which loses the columns' types.
        return X[list(kept.columns)] if _library(X) == _library(kept) == "polars" else kept

    def _get_support_mask(self) -> Array:
        check_is_fitted(self)
        return self.support_

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = ["float64", "float32"]
        return tags


class GraphClustering(ClusterMixin, _Estimator):  # type: ignore[misc]
    """Clusters the rows of a table.

    `measure`, `graph` and `partition` take what the config's keys take; None is a default that
    suits dense or sparse input. `k`, the number of clusters, goes to the last partitioner.

    After fitting, `labels_` has each row's cluster, or -1; `representatives_` has the position of
    each cluster's most central row; and `result_` is the `Result`.
    """

    def __init__(
        self,
        k: int | None = None,
        *,
        measure: Named | None = None,
        graph: Named | None = None,
        partition: Named | Sequence[Named] | None = None,
        random_state: Seed = 0,
    ) -> None:
        self.k = k
        self.measure = measure
        self.graph = graph
        self.partition = partition
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> Self:
        table = self._table(X)
        defaults = preset("rows").data["sparse" if table.is_sparse else "dense"]
        result = self.result_ = self._run(defaults, TableData(table), input={"nodes": "rows"})
        labels = result.labels
        self.labels_ = np.array([UNASSIGNED if c is None else c for c in labels.values()], np.int64)
        position = {name: i for i, name in enumerate(labels)}
        self.representatives_ = np.array([position[n] for n in result.representatives], np.int64)
        return self
