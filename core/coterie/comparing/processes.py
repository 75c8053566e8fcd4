"""Runs stages in processes on this machine."""

from __future__ import annotations

import threading

from coterie.comparing.stages import Stage
from coterie.resources import thread_count
from coterie.running.worker import Job, Reply, Worker


class Processes:
    """A worker for each of `slots` calling threads, among which the cores are divided."""

    def __init__(self, slots: int) -> None:
        self.slots, self.cores = slots, thread_count()
        self._workers: dict[int, Worker] = {}

    def run(self, stage: Stage, alone: bool) -> Reply:
        """Run one stage. If it is `alone`, all the others wait for it, and it gets every core."""
        pipeline = stage.pipeline
        cores = pipeline.threads or self.cores
        share = max(1, cores // self.slots)
        worker = self._workers.setdefault(threading.get_ident(), Worker(share))
        job = Job.of(stage.function, pipeline.memory_bytes, cores if alone else share)
        return worker.call(job, stage.shared, stage.time_left)

    def release(self, stage: Stage) -> None:
        """Hear that no run needs this stage's value any more."""

    def close(self) -> None:
        for worker in list(self._workers.values()):
            worker.stop()
