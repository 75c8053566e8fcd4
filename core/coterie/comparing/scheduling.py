"""Walks the tree of stages depth first, keeping every slot busy and few values in memory."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Protocol

from coterie.comparing.stages import Stage, plan
from coterie.config.grid import Entry
from coterie.model.sources import GraphData, TableData
from coterie.resources import limited
from coterie.running.reading import load_input
from coterie.running.runner import timed
from coterie.running.worker import Reply, TimedOut, attempt


class Place(Protocol):
    """Somewhere to run up to `slots` stages at once. `run` blocks, and is called from threads."""

    slots: int

    def run(self, stage: Stage, alone: bool) -> Reply: ...
    def release(self, stage: Stage) -> None: ...
    def close(self) -> None: ...


def run_entries(
    entries: list[Entry], data: TableData | GraphData | None, place: Place
) -> Generator[tuple[Entry, Reply]]:
    """Each run as it ends, with its result or the error of whichever stage stopped it."""
    ready = plan(entries)[::-1]
    running: dict[Future[Reply], Stage] = {}
    threads = ThreadPoolExecutor(place.slots)

    def ended(stage: Stage, reply: Reply) -> Iterator[tuple[Entry, Reply]]:
        if stage.children and not reply.error:
            stage.reply = reply
            ready.extend(reversed(stage.children.values()))
            return
        for entry in stage.entries:
            for ancestor in stage.ancestors():
                ancestor.entries.remove(entry)
                if not ancestor.entries:
                    ancestor.reply = None
                    place.release(ancestor)
            yield entry, reply

    try:
        while ready or running:
            while ready and len(running) < place.slots:
                stage = ready.pop()
                if stage.kind == "read":  # here, so that only this machine needs the files
                    yield from ended(stage, _read(stage, data))
                elif (left := stage.time_left) is not None and left <= 0:
                    yield from ended(stage, Reply(error=TimedOut()))
                else:
                    running[threads.submit(place.run, stage, not (ready or running))] = stage
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield from ended(running.pop(future), future.result())
    finally:
        place.close()
        threads.shutdown(cancel_futures=True)


def _read(stage: Stage, data: TableData | GraphData | None) -> Reply:
    pipeline = stage.pipeline
    with limited(pipeline.threads, pipeline.memory_bytes):
        return attempt(partial(timed, partial(load_input, pipeline.input, data)))
