"""Turns a run's arrays, which cover only the kept nodes, into a result over all input nodes."""

from __future__ import annotations

import hashlib
import inspect
import platform
from collections.abc import Callable

import numpy as np

from coterie.config.pipeline import Pipeline
from coterie.model.network import Outcome
from coterie.results.result import Method, Result
from coterie.running.loaded import Loaded
from coterie.running.measuring import Measured
from coterie.version import __version__


def gather(pipeline: Pipeline, loaded: Loaded, measured: Measured, outcome: Outcome) -> Result:
    names, positions, partition = loaded.names, measured.positions, outcome.partition
    why = partition.note or f"left unassigned by {pipeline.partition[-1].name}"
    notes = measured.notes | dict.fromkeys(positions[partition.labels < 0].tolist(), why)
    order = [] if partition.order is None else positions[np.asarray(partition.order)].tolist()
    relevance = [] if measured.relevance is None else measured.relevance.tolist()
    config = pipeline.resolved()
    if loaded.axis:
        config["input"]["nodes"] = loaded.axis
    return Result(
        labels={
            name: label if label >= 0 else None
            for name, label in zip(names, outcome.labels.tolist(), strict=True)
        },
        representatives=[names[position] for position in outcome.selected.tolist()],
        edges=outcome.network.edges.renumbered(positions),
        notes={names[position]: notes[position] for position in sorted(notes)},
        relevance={names[i]: value for i, value in enumerate(relevance) if value == value},
        order=[names[position] for position in order],
        tables=partition.tables,
        config=config,
        methods=[
            Method(step.component.kind, step.name, step.component.summary, step.component.citation)
            for step in pipeline.methods
        ],
        versions=versions(pipeline),
        input_hash=f"sha256:{loaded.digest}",
        outcome=outcome,
        sources=pipeline.files,
        writers=pipeline.write,
    )


def versions(pipeline: Pipeline) -> dict[str, str]:
    """The versions of all that shaped a result: the base libraries and each plugin used."""
    import igraph

    found = {
        "coterie": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "igraph": igraph.__version__,
    }
    for step in [*(reading.reader for reading in pipeline.input.readings), *pipeline.methods]:
        provider = step.component.provider
        if provider.distribution:
            found[provider.distribution] = provider.version
        else:  # registered from Python: its code stands in for a version
            found[step.name] = hashlib.sha256(_code(step.component.function)).hexdigest()[:8]
    return found


def _code(function: Callable[..., object]) -> bytes:
    try:
        return inspect.getsource(function).encode()
    except (OSError, TypeError):
        return repr(function).encode()
