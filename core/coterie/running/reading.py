"""The first stage: from a file or from Python data to nodes."""

from __future__ import annotations

import hashlib
import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from coterie.config.inputs import InputSpec, Reading
from coterie.model.sources import GraphData, TableData
from coterie.model.table import Table
from coterie.running.graph_input import load_graph
from coterie.running.loaded import Loaded
from coterie.running.memory_data import from_memory
from coterie.running.table_input import load_table


def read(reading: Reading) -> TableData | GraphData:
    import igraph

    step = reading.reader
    data = step(reading.source)
    is_table = step.component.gives == "table"
    if not isinstance(data, (Table, TableData) if is_table else (GraphData, igraph.Graph)):
        raise step.fault(f"returned {type(data).__name__}, not a {step.component.gives}.")
    with step.blamed():
        data = from_memory(data)
    if isinstance(data, TableData) and data.table.shape[1] != len(data.table.columns):
        raise step.fault("returned a table whose names and columns differ in number.")
    return data


def nodes_of(spec: InputSpec, data: TableData | GraphData) -> Loaded:
    where = spec.reading.source.path.name if spec.reading else "data"
    if isinstance(data, TableData):
        return load_table(data, spec, where)
    return load_graph(data, spec, where)


def load_input(spec: InputSpec, data: TableData | GraphData | None = None) -> Loaded:
    """The nodes of `data`, or else of what the config says to read, with the input's hash."""
    reading = spec.reading
    if data is None:
        assert reading is not None
        data = read(reading)
    loaded, on_disk = nodes_of(spec, data), reading and reading.is_file
    return replace(loaded, digest=file_digest(spec.files[0]) if on_disk else data_digest(data))


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def data_digest(data: TableData | GraphData) -> str:
    if isinstance(data, GraphData):
        about: object = data.names
        arrays = [data.edges.source, data.edges.target, data.edges.weight]
    else:
        table, values = data.table, data.table.values
        about = [table.columns, list(table.levels.items()), values.dtype.str]
        arrays = [values.data, values.indices, values.indptr] if table.is_sparse else [values]
    digest = hashlib.sha256(json.dumps(about).encode())
    for array in arrays:
        digest.update(np.ravel(array, "K").data)
    return digest.hexdigest()
