"""The calls that Python users make."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from coterie.config.document import Document
from coterie.config.grid import comparison_key, expand
from coterie.config.inputs import input_spec
from coterie.config.pipeline import Pipeline, validate
from coterie.config.yaml_text import read_document
from coterie.errors import InputError
from coterie.model.arrays import Floats
from coterie.model.sources import Axis, GraphData, TableData
from coterie.plugins.registry import Registry, default_registry
from coterie.results.comparison import Comparison
from coterie.results.result import Result
from coterie.running.measuring import full_matrix
from coterie.running.memory_data import from_memory
from coterie.running.reading import nodes_of
from coterie.running.reading import read as read_source
from coterie.running.runner import run_pipeline, timed

Config: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


def as_document(config: Config | Document) -> Document:
    if isinstance(config, Document):
        return config
    return Document.of(config) if isinstance(config, Mapping) else read_document(Path(config))


def _pipeline(
    config: Config | Document, data: TableData | GraphData | None, registry: Registry | None
) -> Pipeline:
    document = as_document(config)
    if key := comparison_key(document):
        raise document.error(key, "This config is a comparison.", "Call coterie.compare.")
    return validate(document, registry or default_registry(), data)


def run(config: Config | Document, data: Any = None, *, registry: Registry | None = None) -> Result:
    """Cluster as a config says: a YAML file's path, or a mapping of the same keys.

    `data` replaces the config's file: a numpy array, a scipy sparse matrix, a pandas or polars
    frame, or an igraph or networkx graph. No result file is written until `Result.save`.
    """
    given = None if data is None else from_memory(data)
    checked = timed(lambda: _pipeline(config, given, registry))
    result = run_pipeline(checked.value, given)
    return replace(result, warnings=[*checked.warnings, *result.warnings])


def compare(
    config: Config | Document,
    data: Any = None,
    *,
    out: str | os.PathLike[str] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    registry: Registry | None = None,
) -> Comparison:
    """Run a grid of variants, sweeps, inputs and seeds, in `jobs` processes or on Dask.

    A run that fails becomes a row with its reason. With `out`, each run is saved as it ends, and
    calling again resumes from those.
    """
    from coterie.comparing.driver import run_grid

    given = None if data is None else from_memory(data)
    registry = registry or default_registry()
    grid = expand(as_document(config), (), registry, given)
    return run_grid(grid, registry, None if out is None else Path(out), jobs, scheduler)


def read(
    path: str | os.PathLike[str], *, registry: Registry | None = None, **options: Any
) -> TableData | GraphData:
    """A file as Coterie reads it. `options` are `format` and the reader's, as under `input`."""
    document = Document.of({"input": {"path": path, **options}})
    reading = input_spec(document, registry or default_registry(), 0, in_memory=False).reading
    assert reading is not None
    return read_source(reading)


def similarity(
    data: Any,
    measure: str | Mapping[str, Any],
    *,
    nodes: Axis | None = None,
    registry: Registry | None = None,
    **parameters: Any,
) -> Floats:
    """The full matrix of a table's columns (or `nodes="rows"`), in their order.

    A node that cannot be compared, such as a constant column, has 0 throughout, with a warning.
    """
    table = from_memory(data)
    if not isinstance(table, TableData):
        raise InputError("A measure compares the nodes of a table.", "Pass a table.", "data")
    named = {"name": measure} if isinstance(measure, str) else measure
    pipeline = _pipeline(
        {"input": {"nodes": nodes}, "measure": {**named, **parameters}}, table, registry
    )
    assert pipeline.measure is not None
    loaded = nodes_of(pipeline.input, table)
    return full_matrix(loaded, pipeline.measure)
