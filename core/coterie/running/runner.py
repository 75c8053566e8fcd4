"""Runs a pipeline's stages in order, and gathers the result."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from coterie.config.pipeline import Pipeline
from coterie.errors import InputError
from coterie.kernels import work_clock
from coterie.messages import Recorder, current_listener, listening, warn
from coterie.model.arrays import Array
from coterie.model.edges import Edges
from coterie.model.network import Network, Outcome
from coterie.model.sources import GraphData, TableData
from coterie.resources import limited, thread_count
from coterie.results.result import Result
from coterie.running import methods
from coterie.running.gathering import gather
from coterie.running.loaded import Loaded
from coterie.running.measuring import Measured, measure_graph, measure_table
from coterie.running.reading import load_input
from coterie.running.worker import Job, Worker

T = TypeVar("T", covariant=True)

# Up to this many nodes the matrix is a few megabytes, and later stages need not measure again.
_SMALL = 1000


@dataclass(frozen=True)
class Done(Generic[T]):
    """A stage's value, with what it took and said, so that runs can share it."""

    value: T
    seconds: float
    warnings: list[str]
    remarks: list[str]


def timed(work: Callable[[], T]) -> Done[T]:
    recorder, start = Recorder(current_listener()), work_clock()
    with listening(recorder):
        value = work()
    return Done(value, work_clock() - start, recorder.warnings, recorder.remarks)


def run_pipeline(pipeline: Pipeline, data: TableData | GraphData | None = None) -> Result:
    with limited(pipeline.threads, pipeline.memory_bytes):
        loaded = timed(partial(load_input, pipeline.input, data))
        check_against_input(pipeline, loaded.value)
        if pipeline.timeout is None:
            return _after_reading(pipeline, loaded)
        # Only a process of its own can be stopped in the middle of compiled code.
        with Worker(thread_count()) as worker:
            job = Job.of(partial(_after_reading, pipeline, loaded), pipeline.memory_bytes)
            result: Result = worker.call(job, [], pipeline.timeout).value()
        for text in result.warnings[len(loaded.warnings) :]:
            warn(text)
        return result


def _after_reading(pipeline: Pipeline, loaded: Done[Loaded]) -> Result:
    measured = timed(partial(measure, pipeline, loaded.value))
    check_size(pipeline, measured.value)
    edges = timed(partial(build_graph, pipeline, measured.value))
    return finish(pipeline, loaded, measured, edges)


def check_against_input(pipeline: Pipeline, loaded: Loaded) -> None:
    """Refuse what only the input can show to be wrong, before the heavy stages."""
    size = len(loaded.names) - len(loaded.left_out)
    if not size:
        where = pipeline.input.places["exclude"]
        raise InputError("Every node is excluded or an identifier.", "Check the input.", where)
    if pipeline.relevance and isinstance(pipeline.relevance.top, int):
        size = min(size, pipeline.relevance.top)
    for step in pipeline.methods:
        if "truth" in step.component.needs and loaded.truth is None:
            fix = "Set `input.truth` to a file, a column or a node attribute."
            raise step.refusal("needs true labels.", fix)
        for name, parameter in step.component.parameters.items():
            value = step.arguments[name]
            # With a graph nothing heavy comes first, and the method can give its exact range.
            if (
                pipeline.measure
                and parameter.about.at_most_nodes
                and isinstance(value, int)
                and value > size
            ):
                cause = f"has {name} = {value}, but there are only {size:,} nodes."
                raise step.refusal(
                    cause, f"Choose {name} from {parameter.about.ge or 1} to {size}."
                )


def measure(pipeline: Pipeline, loaded: Loaded, keep_matrix_up_to: int = _SMALL) -> Measured:
    if pipeline.measure is None:
        return measure_graph(loaded)
    measured = measure_table(loaded, pipeline.measure, pipeline.relevance)
    if measured.similarities.size <= keep_matrix_up_to:
        measured.similarities.keep_matrix_if_it_fits()
    return measured


def check_size(pipeline: Pipeline, measured: Measured) -> None:
    for step in pipeline.partition:
        if step.component.check:
            with step.blamed():
                step.component.check(measured.similarities.size, step.arguments)


def build_graph(pipeline: Pipeline, measured: Measured) -> Edges:
    if pipeline.graph:
        return methods.build(pipeline.graph, measured.similarities)
    assert measured.similarities.given is not None
    return measured.similarities.given


def needed_edges(pipeline: Pipeline, measured: Measured) -> Edges:
    """The graph for a run that only wants the clusters: none, if no partitioner looks at it."""
    if all("edges" in step.component.ignores for step in pipeline.partition):
        return Edges.of([], [])
    return build_graph(pipeline, measured)


def network_of(pipeline: Pipeline, loaded: Loaded, measured: Measured, edges: Edges) -> Network:
    positions = measured.positions
    return Network(
        tuple(loaded.names[position] for position in positions.tolist()),
        edges,
        measured.similarities,
        positions,
        None if measured.relevance is None else measured.relevance[positions],
        loaded.observations,
        seed=pipeline.seed,
        remeasure=partial(_remeasure, pipeline, loaded) if loaded.observations else None,
    )


def cluster(pipeline: Pipeline, loaded: Loaded, measured: Measured, edges: Edges) -> Outcome:
    check_size(pipeline, measured)
    network = network_of(pipeline, loaded, measured, edges)
    partition = methods.partition(pipeline.partition, network)
    refit = partial(_refit, pipeline, loaded) if loaded.observations else None
    return Outcome(network, partition, len(loaded.names), loaded.truth, refit)


def _on_rows(pipeline: Pipeline, loaded: Loaded, rows: Array) -> tuple[Loaded, Measured]:
    assert loaded.observations is not None
    loaded = replace(loaded, observations=loaded.observations.take_rows(np.asarray(rows)))
    with listening(Recorder()):
        return loaded, measure(pipeline, loaded, keep_matrix_up_to=0)


def _remeasure(pipeline: Pipeline, loaded: Loaded, rows: Array) -> Network:
    return network_of(pipeline, *_on_rows(pipeline, loaded, rows), Edges.of([], []))


def _refit(pipeline: Pipeline, loaded: Loaded, rows: Array) -> Outcome:
    loaded, measured = _on_rows(pipeline, loaded, rows)
    with listening(Recorder()):
        return cluster(pipeline, loaded, measured, needed_edges(pipeline, measured))


def _score(pipeline: Pipeline, outcome: Outcome) -> tuple[dict[str, float], dict[str, bool]]:
    scores: dict[str, float] = {}
    higher_is_better: dict[str, bool] = {}
    for step in pipeline.evaluate:
        for name, score in methods.evaluate(step, outcome).items():
            name = f"{step.name}.{name}" if name in scores else name
            scores[name], higher_is_better[name] = score, step.component.higher_is_better
    return scores, higher_is_better


def finish(
    pipeline: Pipeline, loaded: Done[Loaded], measured: Done[Measured], edges: Done[Edges]
) -> Result:
    """The stages that runs never share: partition and evaluate."""
    outcome = timed(partial(cluster, pipeline, loaded.value, measured.value, edges.value))
    scored = timed(partial(_score, pipeline, outcome.value))
    stages: dict[str, Done[object]] = {
        "read": loaded,
        "measure": measured,
        "graph": edges,
        "partition": outcome,
        "evaluate": scored,
    }
    scores, higher_is_better = scored.value
    return replace(
        gather(pipeline, loaded.value, measured.value, outcome.value),
        scores=scores,
        higher_is_better=higher_is_better,
        timings={name: round(stage.seconds, 6) for name, stage in stages.items()},
        warnings=list(dict.fromkeys(w for stage in stages.values() for w in stage.warnings)),
        remarks=list(dict.fromkeys(r for stage in stages.values() for r in stage.remarks)),
    )
