"""Readers of tables, graphs and labels, and the plain writers."""

from __future__ import annotations

from collections.abc import Iterator

from coterie import Writer, hookimpl
from coterie_formats import writers


@hookimpl
def coterie_writers() -> Iterator[Writer]:
    yield Writer(writers.clusters, files={"clusters.csv"})
    yield Writer(writers.result_json, name="result", files={"result.json"})
    yield Writer(writers.config, files={"config.yaml"})
    yield Writer(writers.graphml, files={"graph.graphml"})
    yield Writer(writers.tables)
    yield Writer(writers.comparison_table, of="comparison", files={"comparison.csv", "config.yaml"})
