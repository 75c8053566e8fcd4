"""A comparison's folder: each run saved as it ends, and found again after an interruption."""

from __future__ import annotations

import functools
import hashlib
import json
from dataclasses import replace
from pathlib import Path

from coterie.config.grid import Entry, Grid
from coterie.config.presets import preset
from coterie.errors import InputError
from coterie.model.edges import Edges
from coterie.plugins.registry import Registry
from coterie.results.comparison import Comparison
from coterie.results.loading import load
from coterie.results.result import Result
from coterie.results.saving import check_writers, default_writers, save, written_before
from coterie.running.gathering import versions
from coterie.running.reading import data_digest, file_digest


class Store:
    """Without `keep_edges`, the results that it hands back leave their graphs on disk."""

    def __init__(self, folder: Path, grid: Grid, registry: Registry, keep_edges: bool) -> None:
        self.folder, self.keep_edges = folder, keep_edges
        self.sources = list({path for entry in grid.entries for path in entry.pipeline.files})
        defaults, chosen = default_writers(registry), grid.entries[0].pipeline.write
        chosen = [step for step in chosen or () if step.component.of == "comparison"]
        self.writers = chosen or defaults
        spared = preset("defaults").data["not_for_each_run"]
        self.run_writers = [step for step in defaults if step.name not in spared]
        check_writers(folder, "comparison", self.writers, self.sources)
        # Taken now, so that a file which changes during the runs outdates them.
        digest = functools.cache(file_digest)
        in_memory = data_digest(grid.data) if grid.data else ""
        self._fingerprints = {
            entry: _fingerprint(entry, [in_memory, *map(digest, entry.pipeline.input.files)])
            for entry in grid.entries
        }

    def finished(self, entry: Entry) -> Result | None:
        """The saved result of this very run: same input, config and versions."""
        folder = self.folder / "runs" / entry.name
        files = written_before(folder)
        if "result.json" not in files or not all((folder / name).is_file() for name in files):
            return None
        try:
            result = load(folder, edges=self.keep_edges)
        except InputError:
            return None
        return result if result.fingerprint == self._fingerprints[entry] else None

    def keep(self, entry: Entry, result: Result) -> Result:
        result = replace(result, fingerprint=self._fingerprints[entry])
        writers = self.run_writers if entry.pipeline.write is None else entry.pipeline.write
        save(result, "run", self.folder / "runs" / entry.name, writers, self.sources)
        return result if self.keep_edges else replace(result, edges=Edges.of([], []))

    def conclude(self, comparison: Comparison) -> None:
        save(comparison, "comparison", self.folder, self.writers, self.sources)


def _fingerprint(entry: Entry, digests: list[str]) -> str:
    config = entry.pipeline.resolved()
    for limit in ("threads", "memory", "timeout"):  # they can stop a run, but not change it
        config.pop(limit, None)
    identity = json.dumps([config, digests, versions(entry.pipeline)], sort_keys=True)
    return hashlib.sha256(identity.encode()).hexdigest()
