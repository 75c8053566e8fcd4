"""The tree of stages behind a grid, in which runs that agree so far share a branch."""

from __future__ import annotations

import json
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from coterie.config.grid import Entry
from coterie.config.pipeline import Pipeline
from coterie.model.edges import Edges
from coterie.results.result import Result
from coterie.running import runner
from coterie.running.loaded import Loaded
from coterie.running.measuring import Measured
from coterie.running.runner import Done, timed
from coterie.running.worker import Reply, Shared

# Up to this many nodes (72 MB) a measure's matrix is kept, so that no run computes a pair again.
SHARED_MATRIX_NODES = 3000


def _measure(pipeline: Pipeline, loaded: Done[Loaded]) -> Done[Measured]:
    return timed(partial(runner.measure, pipeline, loaded.value, SHARED_MATRIX_NODES))


def _graph(pipeline: Pipeline, _: Done[Loaded], measured: Done[Measured]) -> Done[Edges]:
    return timed(partial(runner.build_graph, pipeline, measured.value))


def _finish(
    pipeline: Pipeline, loaded: Done[Loaded], measured: Done[Measured], edges: Done[Edges]
) -> Result:
    runner.check_against_input(pipeline, loaded.value)
    return replace(runner.finish(pipeline, loaded, measured, edges), outcome=None, writers=None)


_WORK: dict[str, Callable[..., Any]] = {"measure": _measure, "graph": _graph, "finish": _finish}


@dataclass(eq=False)
class Stage:
    """`kind` is read, measure, graph or finish. `entries` are the runs that wait for it."""

    kind: str
    parent: Stage | None
    entries: list[Entry] = field(default_factory=list)
    children: dict[str, Stage] = field(default_factory=dict)
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    reply: Reply | None = None

    @property
    def pipeline(self) -> Pipeline:
        return self.entries[0].pipeline

    @property
    def function(self) -> Callable[..., Any]:
        return partial(_WORK[self.kind], self.pipeline)

    def ancestors(self) -> Iterator[Stage]:
        if self.parent:
            yield from self.parent.ancestors()
            yield self.parent

    @property
    def shared(self) -> list[Shared]:
        return [(stage.key, stage.reply.packed) for stage in self.ancestors() if stage.reply]

    @property
    def time_left(self) -> float | None:
        """What the most patient of its runs has left, after the stages since reading."""
        limits = [entry.pipeline.timeout for entry in self.entries]
        spent = sum(s.reply.seconds for s in self.ancestors() if s.reply and s.parent)
        return None if None in limits else max(filter(None, limits)) - spent


def plan(entries: Sequence[Entry]) -> list[Stage]:
    """The read stages, each with everything that follows from it."""
    roots: dict[str, Stage] = {}
    for entry in entries:
        config, reading = entry.pipeline.resolved(), entry.pipeline.input.reading
        sampled = reading and "seed" in reading.reader.component.needs
        inputs = {
            "read": [config["input"], config["seed"] if sampled else None, config.get("memory")],
            "measure": [config.get("measure"), config.get("relevance")],
            "graph": config.get("graph"),
            "finish": entry.name,
        }
        level, parent = roots, None
        for kind, identity in inputs.items():
            parent = level.setdefault(json.dumps(identity, sort_keys=True), Stage(kind, parent))
            parent.entries.append(entry)
            level = parent.children
    return list(roots.values())
