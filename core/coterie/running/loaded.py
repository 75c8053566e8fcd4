"""The input once it is read and its parts have their roles, and helpers for names and labels."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coterie.config.inputs import Reading
from coterie.errors import InputError, counted, listing, suggest
from coterie.messages import warn
from coterie.model.arrays import Ints
from coterie.model.edges import Edges
from coterie.model.sources import Axis
from coterie.model.table import Column, Observations
from coterie.running.memory_data import column_of

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DATE_LIKE = re.compile(rf"\d\d?-{_MONTH}|{_MONTH}-\d\d", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Loaded:
    """Every input node, in input order: the columns of `observations`, or the ends of `edges`.

    `left_out` says, by position, why a node takes no part.
    """

    names: tuple[str, ...]
    observations: Observations | None = None
    edges: Edges | None = None
    truth: Ints | None = None
    left_out: Mapping[int, str] = field(default_factory=dict)
    axis: Axis | None = None
    digest: str = ""


def distinct_names(names: Sequence[str], noun: str, where: str) -> tuple[str, ...]:
    """Names that tell nodes apart: a repeat gets a number, and nothing is merged."""
    if dates := [name for name in names if "-" in name and _DATE_LIKE.fullmatch(name)]:
        warn(
            f"{where}: these {noun} names look like gene names that a spreadsheet turned into "
            f"dates, and are kept as they are: {listing(dates)}."
        )
    taken = set(names)
    if len(taken) == len(names):
        return tuple(names)
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    repeated = [name for name, count in seen.items() if count > 1]
    warn(
        f"{where}: repeated {noun} names are kept apart by a number, like "
        f"'{repeated[0]} (2)': {listing(repeated)}."
    )
    return tuple(distinct)


def match_name(wanted: str, names: Sequence[str], noun: str, where: str) -> str:
    """`wanted` itself, or the one name that differs from it only in letter case or end spaces."""
    alike = [wanted] * names.count(wanted) or [
        name for name in names if name.strip().casefold() == wanted.strip().casefold()
    ]
    if len(alike) == 1:
        return alike[0]
    if alike:
        cause = f"'{wanted}' could be any of {listing(alike)}."
        raise InputError(cause, "Write it exactly, or rename one of them.", where)
    fix = suggest(wanted, names) if names else "The input has none."
    raise InputError(f"There is no {noun} called '{wanted}'.", fix, where)


def labels_from_file(reading: Reading, names: Sequence[str], noun: str) -> Column:
    """A label for each of `names` from a label file, with a warning for each side's strays."""
    step, path = reading.reader, reading.source.name
    labels = step(replace(reading.source, nodes=tuple(names)))
    if not isinstance(labels, Mapping):
        raise step.fault(f"returned {type(labels).__name__}, not a mapping of names to labels.")
    known = set(names)
    unknown = [name for name in labels if name not in known]
    if len(unknown) == len(labels):
        cause = f"None of its names ({listing(labels, 3)}) is a {noun} ({listing(names, 3)})."
        raise InputError(cause, "Use the same names in both files.", path)
    if unknown:
        warn(f"{path}: {counted(len(unknown), 'name')} not in the input: {listing(unknown, 4)}.")
    cells = [labels.get(name) for name in names]
    return column_of(reading.source.path.stem, cells)


def truth_codes(truth: Column, names: Sequence[str], where: str) -> Ints:
    """Group numbers, with -1 for a node that has no label."""
    known = ~np.isnan(truth.values)
    if not known.any():
        raise InputError(f"'{truth.name}' has no labels.", "Name another.", where)
    if not known.all():
        unlabelled = [names[i] for i in np.flatnonzero(~known).tolist()]
        warn(
            f"No true label for {counted(len(unlabelled), 'node')}, which agreement scores skip: "
            f"{listing(unlabelled, 4)}."
        )
    codes = np.full(len(names), -1)
    codes[known] = np.unique(truth.values[known], return_inverse=True)[1]
    return codes
