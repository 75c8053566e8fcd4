"""One run's whole config, validated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from coterie.config.document import Document, Key
from coterie.config.inputs import InputSpec, input_spec
from coterie.config.presets import preset
from coterie.config.steps import Step, step_at, steps_at
from coterie.errors import InputError
from coterie.messages import warn
from coterie.model.sources import GraphData, TableData
from coterie.plugins.components import (
    Component,
    Evaluator,
    GraphBuilder,
    Measure,
    Partitioner,
    Writer,
)
from coterie.plugins.parameters import Param, Parameter
from coterie.plugins.registry import Registry
from coterie.resources import parse_size

CONFIG_VERSION = 1

SETTINGS = {
    "seed": Parameter("seed", int, 0, Param("Seeds every random choice.", ge=0, lt=2**32)),
    "threads": Parameter("threads", int | None, None, Param("All cores by default.", ge=1)),
    "memory": Parameter("memory", str | None, None, Param("A budget such as 4GB.")),
    "timeout": Parameter("timeout", float | None, None, Param("Seconds for a run.", gt=0)),
}
RELEVANCE = {
    "top": Parameter(
        "top",
        int | Literal["auto"] | None,
        None,
        Param("Keep this many nodes; auto is sqrt(m) log2(m) of m.", ge=1),
    ),
    "min": Parameter("min", float | None, None, Param("Keep the nodes at least this relevant.")),
}
STAGE_KEYS = ("input", "relevance", "measure", "graph", "partition", "evaluate", "write")
RUN_KEYS = ("version", *STAGE_KEYS, *SETTINGS)
COMPARISON_KEYS = ("inputs", "compare", "seeds")


@dataclass(frozen=True)
class Relevance:
    top: int | Literal["auto"] | None
    min: float | None
    where: str

    def resolved(self) -> dict[str, Any]:
        return {key: value for key in RELEVANCE if (value := getattr(self, key)) is not None}


@dataclass(frozen=True)
class Pipeline:
    """`measure` is None for a graph. `write` is None where the default writers apply."""

    input: InputSpec
    relevance: Relevance | None
    measure: Step[Measure] | None
    graph: Step[GraphBuilder] | None
    partition: Sequence[Step[Partitioner]]
    evaluate: Sequence[Step[Evaluator]]
    write: Sequence[Step[Writer]] | None
    seed: int
    threads: int | None
    memory: str | None
    timeout: float | None
    file: Path | None

    @property
    def methods(self) -> list[Step[Component]]:
        steps = [self.measure, self.graph, *self.partition, *self.evaluate]
        return [step for step in steps if step]

    @property
    def memory_bytes(self) -> int | None:
        return parse_size(self.memory) if self.memory else None

    @property
    def files(self) -> list[Path]:
        """Every file that the run reads."""
        return [*self.input.files, *([self.file.absolute()] if self.file else [])]

    def with_seed(self, seed: int) -> Pipeline:
        reading = self.input.reading
        reading = reading and replace(reading, source=replace(reading.source, seed=seed))
        return replace(self, seed=seed, input=replace(self.input, reading=reading))

    def resolved(self) -> dict[str, Any]:
        """The config with every default filled in. Running it gives the same result."""
        data: dict[str, Any] = {"version": CONFIG_VERSION}
        for key in (*STAGE_KEYS, *SETTINGS):
            value = getattr(self, key)
            if isinstance(value, list):
                data[key] = [step.resolved() for step in value]
            elif value is not None:
                data[key] = value.resolved() if key in STAGE_KEYS else value
        return data


def validate(
    document: Document, registry: Registry, data: TableData | GraphData | None = None
) -> Pipeline:
    """Check all that can be, short of reading the input. `data` replaces the config's file."""
    if (version := document.data.get("version", CONFIG_VERSION)) != CONFIG_VERSION:
        cause = f"The config has version {version!r}, and this Coterie reads {CONFIG_VERSION}."
        raise document.error(("version",), cause, f"Upgrade Coterie, or write {CONFIG_VERSION}.")
    document.mapping((), "", (*RUN_KEYS, *COMPARISON_KEYS))
    settings = {key: setting_at(document, (key,), parameter) for key, parameter in SETTINGS.items()}
    if settings["memory"] is not None and not parse_size(settings["memory"]):
        cause = f"'{settings['memory']}' is not a size."
        raise document.error(("memory",), cause, "Write it like 500MB or 4GB.")
    spec = input_spec(document, registry, settings["seed"], data is not None)
    kind: str = "table" if isinstance(data, TableData) else "graph"
    if spec.reading:
        kind = spec.reading.reader.component.gives
    document = preset("defaults").part((kind,)).under(document)
    measure = builder = None
    if kind == "table" or document.data.get("measure") is not None:
        measure = step_at(Measure, document, ("measure",), registry)
    if kind == "table" or document.data.get("graph") is not None:
        builder = step_at(GraphBuilder, document, ("graph",), registry)
    if kind == "graph" and measure:
        warn(f"The input is a graph, so the {measure.component} is skipped.")
        measure = None
    pipeline = Pipeline(
        spec,
        _relevance(document),
        measure,
        builder,
        steps_at(Partitioner, document, "partition", registry),
        steps_at(Evaluator, document, "evaluate", registry),
        steps_at(Writer, document, "write", registry) if "write" in document.data else None,
        file=document.file,
        **settings,
    )
    _check_combination(pipeline, document)
    return pipeline


def setting_at(document: Document, key: Key, parameter: Parameter) -> Any:
    value = document.get(key)
    if value is None or (type(value) is int and value == parameter.default):
        return parameter.default
    try:
        return parameter.validate(value)
    except InputError as error:
        raise document.error(key, error.cause, error.fix) from None


def _relevance(document: Document) -> Relevance | None:
    key = ("relevance",)
    value = document.get(key)
    if value is None or value is False:
        return None
    top = least = None
    if value is not True and value != "auto":
        document.mapping(key, "{top: 500}, {min: 0.05} or auto", tuple(RELEVANCE))
        top, least = (setting_at(document, (*key, k), p) for k, p in RELEVANCE.items())
    return Relevance("auto" if top is None and least is None else top, least, document.where(key))


def _check_combination(pipeline: Pipeline, document: Document) -> None:
    spec, is_graph = pipeline.input, pipeline.measure is None
    if not pipeline.partition:
        raise document.error(("partition",), "There is no partitioner.", "Name at least one.")
    for key in ("target", "id", "nodes") if is_graph else ():
        if getattr(spec, key) is not None:
            fix = "Remove it, or set `format` if the file is a table."
            raise document.error(("input", key), f"The input is a graph: it has no `{key}`.", fix)
    if pipeline.relevance and spec.target is None:
        raise document.error(("relevance",), "Relevance needs a target.", "Set `input.target`.")
    for step in pipeline.methods:
        if "table" in step.component.needs and is_graph:
            raise step.refusal("needs a table, and the input is a graph.", "Choose another.")
        if "target" in step.component.needs and spec.target is None:
            raise step.refusal("needs a target.", "Set `input.target` to the column to predict.")
    first = pipeline.partition[0]
    if "previous" in first.component.needs:
        fix = f"Put one before it, like `partition: [..., {first.name}]`."
        raise first.refusal("refines the clusters of another partitioner.", fix)
    names = [step.name for step in pipeline.evaluate]
    for position, step in enumerate(pipeline.evaluate):
        if step.name in names[:position]:
            raise step.refusal("is listed twice.", "Keep one, or sweep its parameter.")
