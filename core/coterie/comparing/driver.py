"""One comparison from start to end."""

from __future__ import annotations

from contextlib import closing
from pathlib import Path

from coterie.comparing.dask_cluster import DaskCluster
from coterie.comparing.processes import Processes
from coterie.comparing.scheduling import run_entries
from coterie.comparing.store import Store
from coterie.config.grid import Entry, Grid
from coterie.errors import CoterieError, InputError, PluginError
from coterie.messages import Recorder, current_listener, inform, listening, track, warn
from coterie.plugins.registry import Registry
from coterie.results.comparison import Comparison, Run
from coterie.results.result import Result
from coterie.running.worker import TimedOut


def run_grid(
    grid: Grid,
    registry: Registry,
    folder: Path | None,
    jobs: int = 1,
    scheduler: str | None = None,
    keep_edges: bool = True,
) -> Comparison:
    if jobs < 1:
        raise InputError(f"There cannot be {jobs} jobs.", "Ask for 1 or more.", "jobs")
    with listening(Recorder(current_listener())):
        store = Store(folder, grid, registry, keep_edges) if folder else None
        saved = {entry: store.finished(entry) for entry in grid.entries} if store else {}
        runs = {entry: _row(entry, result) for entry, result in saved.items() if result}
        if runs:
            inform(f"Resuming: {len(runs):,} of {len(grid.entries):,} runs are already finished.")
        if waiting := [entry for entry in grid.entries if entry not in runs]:
            place = DaskCluster(scheduler) if scheduler else Processes(min(jobs, len(waiting)))
            with closing(run_entries(waiting, grid.data, place)) as ended:
                for entry, reply in track(ended, len(waiting), "Runs"):
                    runs[entry] = _row(entry, reply.error or _kept(entry, reply.value(), store))
        comparison = Comparison([runs[entry] for entry in grid.entries], grid.config)
        if store:
            store.conclude(comparison)
    return comparison


def _kept(entry: Entry, result: Result, store: Store | None) -> Result | CoterieError:
    for text in result.warnings:
        warn(text)
    try:
        return store.keep(entry, result) if store else result
    except (InputError, PluginError) as error:
        return error


def _row(entry: Entry, ending: Result | CoterieError) -> Run:
    cell = entry.name, entry.input, entry.variant, entry.pipeline.seed, entry.swept
    if isinstance(ending, Result):
        return Run(*cell, "ok", result=ending)
    warn(f"The run {entry.name} did not finish: {ending}")
    return Run(*cell, "timeout" if isinstance(ending, TimedOut) else "failed", str(ending))
