"""The second stage: prepare the measure, and keep the nodes that take part, sorted by name."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from coterie.config.pipeline import Relevance
from coterie.config.steps import Step
from coterie.errors import InputError, counted, listing
from coterie.messages import inform, warn
from coterie.model.arrays import Array, Floats, Ints
from coterie.model.similarities import EdgeSimilarities, PreparedMeasure, Similarities
from coterie.model.table import Observations, Table
from coterie.plugins.components import Measure
from coterie.running.loaded import Loaded


@dataclass(frozen=True, eq=False)
class Measured:
    """`positions` are the kept nodes' places in the input. `relevance` covers every input node."""

    positions: Ints
    similarities: Similarities
    relevance: Floats | None
    notes: dict[int, str]


@dataclass(frozen=True, eq=False)
class _CheckedTiles:
    """A measure's tiles, over the kept nodes, with its faults put down to it."""

    step: Step[Measure]
    prepared: PreparedMeasure
    columns: Ints

    def __call__(self, rows: Ints, columns: Ints) -> Floats:
        with self.step.blamed():
            values = np.asarray(
                self.prepared.tile(self.columns[rows], self.columns[columns]), float
            )
        return _checked(self.step, values, (len(rows), len(columns)))


def _checked(step: Step[Measure], values: Floats, shape: tuple[int, ...]) -> Floats:
    if values.shape != shape:
        raise step.fault(f"returned similarities of shape {values.shape}, not {shape}.")
    if not math.isfinite(values.sum()):
        raise step.fault("returned NaN or infinity. Mark such nodes `unusable`, or return 0.")
    return values


def _prepare(step: Step[Measure], observations: Observations) -> PreparedMeasure:
    prepared = step(observations)
    if not isinstance(prepared, PreparedMeasure):
        raise step.fault(f"returned {type(prepared).__name__}, not a PreparedMeasure.")
    return prepared


def _by_name(loaded: Loaded, notes: dict[int, str]) -> Ints:
    """The positions of the nodes without a note, by name: as numbers, if all names are digits."""
    names = loaded.names
    kept = [position for position in range(len(names)) if position not in notes]
    keys: Sequence[str] = names
    if all(map(str.isdecimal, names)):  # a numbered graph keeps its layout in memory, and its speed
        width = max(map(len, names))
        keys = [name.rjust(width) for name in names]
    return np.array(sorted(kept, key=keys.__getitem__), np.int64)


def measure_graph(loaded: Loaded) -> Measured:
    assert loaded.edges is not None
    notes = dict(loaded.left_out)
    positions = _by_name(loaded, notes)
    place = np.full(len(loaded.names), -1)
    place[positions] = np.arange(len(positions))
    in_order = np.array_equal(place, np.arange(len(place)))
    edges = loaded.edges if in_order else loaded.edges.renumbered(place)
    if notes:
        edges = edges[(edges.source >= 0) & (edges.target >= 0)]
    return Measured(positions, EdgeSimilarities(len(positions), edges.simple()), None, notes)


def measure_table(loaded: Loaded, step: Step[Measure], cutoff: Relevance | None) -> Measured:
    observations = loaded.observations
    assert observations is not None
    notes = dict(loaded.left_out)
    offered = np.setdiff1d(np.arange(len(loaded.names)), np.array(list(notes), np.int64))
    table = observations.table.take_columns(offered)
    observations = Observations(table, observations.target, observations.noun)
    prepared = _prepare(step, observations) if len(offered) else None
    if prepared and prepared.unusable:
        notes |= {int(offered[column]): why for column, why in prepared.unusable.items()}
        unusable = listing(
            (f"{table.columns[i]} ({why})" for i, why in prepared.unusable.items()), 5
        )
        count = counted(len(prepared.unusable), observations.noun)
        warn(f"{count} cannot be compared, and left unassigned: {unusable}.")
    positions = _by_name(loaded, notes)
    if not (prepared and len(positions)):
        reasons = listing(dict.fromkeys(notes.values()))
        raise step.refusal(
            f"has no {observations.noun} to compare ({reasons}).", "Check the input."
        )
    relevance = None
    if observations.target:
        relevance = np.full(len(loaded.names), np.nan)
        columns = np.searchsorted(offered, positions)
        relevance[positions] = _to_target(step, prepared, observations, columns)
        if cutoff:
            keep = _relevant(relevance[positions], cutoff)
            notes |= dict.fromkeys(positions[~keep].tolist(), "below the relevance cut-off")
            inform(f"Kept the {np.count_nonzero(keep):,} most relevant of {len(keep):,} nodes.")
            positions = positions[keep]
    tiles = _CheckedTiles(step, prepared, np.searchsorted(offered, positions))
    return Measured(positions, Similarities(len(positions), tiles), relevance, notes)


def full_matrix(loaded: Loaded, step: Step[Measure]) -> Floats:
    """The similarities of all nodes in input order, with 0 for those that cannot be compared."""
    measured = measure_table(loaded, step, None)
    # The first usable node stands in for the others, so that no tile has to be padded.
    place = np.zeros(len(loaded.names), np.int64)
    place[measured.positions] = np.arange(len(measured.positions))
    unusable = np.isin(np.arange(len(place)), list(measured.notes))

    def block(rows: Ints, columns: Ints) -> Floats:
        values = np.require(
            measured.similarities.block(place[rows], place[columns]), None, ("O", "W")
        )
        values[unusable[rows]] = values[:, unusable[columns]] = 0
        return values

    with step.blamed():
        return Similarities(len(place), block).new_matrix()


def _to_target(
    step: Step[Measure], prepared: PreparedMeasure, observations: Observations, columns: Ints
) -> Floats:
    table, target = observations.table, observations.target
    assert target is not None
    size = table.shape[1]
    if prepared.to_target:
        with step.blamed():
            values = np.asarray(prepared.to_target(), float)
        return _checked(step, values[columns] if values.shape == (size,) else values, columns.shape)
    if target.levels is not None and len(target.levels) == 2:
        target = replace(target, levels=None)  # as 0 and 1, which numeric measures take too
    extended = Observations(table.beside(Table.of_columns([target])), None, observations.noun)
    tiles = _CheckedTiles(step, _prepare(step, extended), np.arange(size + 1))
    return tiles(np.array([size]), columns).ravel()


def _relevant(relevance: Floats, cutoff: Relevance) -> Array:
    count, top = len(relevance), cutoff.top
    if top == "auto":
        top = max(1, int(math.sqrt(count) * math.log2(count)))
    keep = np.zeros(count, bool)
    keep[np.argsort(-relevance, kind="stable")[:top]] = True
    if cutoff.min is not None:
        keep &= relevance >= cutoff.min
    if not keep.any():
        cause = (
            f"No node reaches a relevance of {cutoff.min}; the highest is {relevance.max():.4g}."
        )
        raise InputError(cause, "Lower `min`, or use `top`.", cutoff.where)
    return keep
