"""Plain readers of clean files."""

from __future__ import annotations

import csv
import io

import igraph
import numpy as np

from coterie import Column, Edges, GraphData, Source, Table, TableData, read_text


def _rows(source: Source) -> list[list[str]]:
    lines = [x for x in read_text(source.path).split("\n") if x and x[0] != "#"]
    delimiter = next((d for d in "\t,;" if d in lines[0]), " ")
    return list(csv.reader(io.StringIO("\n".join(lines)), delimiter=delimiter))


def table(source: Source) -> Table:
    """Delimited text."""
    names, *rows = _rows(source)
    columns = []
    for name, cells in zip(names, zip(*rows, strict=True), strict=True):
        present = [None if cell in ("", "NA") else cell for cell in cells]
        try:
            columns.append(Column(name, np.array(present, float)))
        except ValueError:
            columns.append(Column.of_text(name, present))
    return Table.of_columns(columns)


def edges(source: Source) -> GraphData:
    """An edge list."""
    rows = _rows(source)
    at: dict[str, int] = {}
    ends = [at.setdefault(name, len(at)) for row in rows for name in row[:2]]
    weights = [float(row[2]) for row in rows] if len(rows[0]) > 2 else None
    return GraphData(tuple(at), Edges.of(ends[::2], ends[1::2], weights))


def is_edges(source: Source) -> float:
    return 0.7 if source.suffix == ".txt" and len(_rows(source)[0]) < 4 else 0


def pairs(source: Source) -> dict[str, str]:
    """Nodes and their labels."""
    return {row[0]: row[1] for row in _rows(source)}


def gml(source: Source) -> igraph.Graph:
    """GML."""
    graph = igraph.Graph.Read_GML(source.name)
    graph.vs["name"] = graph.vs["label"]
    return graph


def mat(source: Source) -> TableData:
    """MATLAB's X and Y."""
    from scipy.io import loadmat

    found = loadmat(source.name)
    table = Table(found["X"], tuple(map(str, range(found["X"].shape[1]))))
    return TableData(table, row_labels=(Column("Y", found["Y"].ravel().astype(float)),))
