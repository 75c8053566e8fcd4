"""Readers of tables, graphs and labels, and the plain writers."""

from __future__ import annotations

from collections.abc import Iterator

from coterie import Reader, Writer, hookimpl
from coterie_formats import first, writers


@hookimpl
def coterie_writers() -> Iterator[Writer]:
    yield Writer(writers.clusters, files={"clusters.csv"})
    yield Writer(writers.result_json, name="result", files={"result.json"})
    yield Writer(writers.config, files={"config.yaml"})
    yield Writer(writers.graphml, files={"graph.graphml"})
    yield Writer(writers.tables)
    yield Writer(writers.comparison_table, of="comparison", files={"comparison.csv", "config.yaml"})


@hookimpl
def coterie_readers() -> Iterator[Reader]:
    yield Reader(first.table, suffixes={".csv", ".tsv", ".txt"}, detect=lambda _: 0.5)
    yield Reader(first.edges, gives="graph", suffixes={".txt"}, detect=first.is_edges)
    yield Reader(first.gml, gives="graph", suffixes={".gml"})
    yield Reader(first.mat, suffixes={".mat"})
    yield Reader(first.pairs, gives="labels", detect=lambda _: 0.5)
