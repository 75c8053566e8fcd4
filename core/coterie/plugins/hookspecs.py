"""The six hooks. Each yields declarations; the registry finds one by name and calls it."""

from __future__ import annotations

from collections.abc import Iterable

import pluggy

from coterie.plugins.components import (
    Component,
    Evaluator,
    GraphBuilder,
    Measure,
    Partitioner,
    Reader,
    Writer,
)

API_VERSION = 1

hookspec = pluggy.HookspecMarker("coterie")
hookimpl = pluggy.HookimplMarker("coterie")

HOOKS: dict[str, type[Component]] = {
    "coterie_measures": Measure,
    "coterie_builders": GraphBuilder,
    "coterie_partitioners": Partitioner,
    "coterie_evaluators": Evaluator,
    "coterie_readers": Reader,
    "coterie_writers": Writer,
}


@hookspec
def coterie_measures() -> Iterable[Measure]:  # type: ignore[empty-body]
    """Yield measures: ways to tell how alike two nodes of a table are.

    ```python
    from coterie import Measure, PreparedMeasure, hookimpl

    def agreement(observations):
        "The share of rows in which two columns are equal."
        nodes = observations.table.dense().T
        return PreparedMeasure(lambda a, b: (nodes[a, None] == nodes[b]).mean(axis=2))

    @hookimpl
    def coterie_measures():
        yield Measure(agreement)
    ```
    """


@hookspec
def coterie_builders() -> Iterable[GraphBuilder]:  # type: ignore[empty-body]
    """Yield graph builders: ways to choose which pairs of nodes become edges.

    ```python
    from coterie import GraphBuilder, hookimpl

    def positive(similarities):
        "Keep the pairs of positive similarity."
        return similarities.reduce(lambda edges: edges[edges.weight > 0])

    @hookimpl
    def coterie_builders():
        yield GraphBuilder(positive)
    ```
    """


@hookspec
def coterie_partitioners() -> Iterable[Partitioner]:  # type: ignore[empty-body]
    """Yield partitioners: ways to split a graph into clusters.

    ```python
    from coterie import Partitioner, hookimpl

    def strong_ties(network, least: float = 0.5):
        "Group the nodes that strong edges connect."
        edges = network.edges
        return edges[edges.weight >= least].components(network.size)

    @hookimpl
    def coterie_partitioners():
        yield Partitioner(strong_ties)
    ```
    """


@hookspec
def coterie_evaluators() -> Iterable[Evaluator]:  # type: ignore[empty-body]
    """Yield evaluators: ways to score a clustering.

    ```python
    from coterie import Evaluator, hookimpl

    def largest_share(outcome):
        "The share of the nodes that the largest cluster holds."
        return (outcome.labels == 0).mean()

    @hookimpl
    def coterie_evaluators():
        yield Evaluator(largest_share, higher_is_better=False)
    ```
    """


@hookspec
def coterie_readers() -> Iterable[Reader]:  # type: ignore[empty-body]
    """Yield readers of file formats and named data sets.

    ```python
    import json
    import numpy as np
    from coterie import InputError, Reader, Table, hookimpl

    def json_columns(source):
        "A JSON object of lists of numbers."
        try:
            columns = json.loads(source.path.read_bytes())
        except ValueError as error:
            raise InputError(f"This is not JSON: {error}.", "Check the file.") from None
        return Table(np.array(list(columns.values()), float).T, tuple(columns))

    @hookimpl
    def coterie_readers():
        yield Reader(json_columns, suffixes={".json"})
    ```
    """


@hookspec
def coterie_writers() -> Iterable[Writer]:  # type: ignore[empty-body]
    """Yield writers of result files. A config lists the ones to use under `write`.

    ```python
    from coterie import Writer, hookimpl

    def cluster_lines(result, folder):
        "One line of names for each cluster."
        lines = [" ".join(members) for members in result.clusters]
        (folder / "clusters.txt").write_text("\\n".join(lines), encoding="utf-8")

    @hookimpl
    def coterie_writers():
        yield Writer(cluster_lines, files={"clusters.txt"})
    ```
    """
