"""Codes a whole table a block at a time, into the form that the counting kernels read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coterie import Array, Column, Floats, InputError, Ints, Table, parallel_map, require_memory
from coterie_information import binning as kernels
from coterie_information.bitsets import NARROW, WORDS_PER_STEP, pack

_BLOCK_CELLS = 1 << 18
_FEWEST_COLUMNS = 8  # a narrower block of a row-major table wastes most of each cache line
_CATEGORIES = 16
_EVERY_VALUE = 1 << 62


class Coded(NamedTuple):
    """A column of up to `NARROW` levels has a bit set for each, from `planes[start[column]]`, and
    their sizes in `margins`. One with more has its codes in `codes[start[column]]`."""

    levels: Ints
    has_missing: Array
    is_constant: Array
    start: Ints
    planes: Array
    margins: Ints
    codes: Array


@dataclass(frozen=True)
class Rule:
    bins: int
    categories: int
    binning: str
    missing_is_level: bool

    @classmethod
    def for_rows(cls, rows: int, bins: int | None, binning: str, missing_is_level: bool) -> Rule:
        chosen = min(rows, bins or min(10, max(2, int(np.cbrt(rows)))))
        categories = chosen if bins else max(chosen, min(_CATEGORIES, rows // 2))
        return cls(
            chosen, _EVERY_VALUE if binning == "none" else categories, binning, missing_is_level
        )

    def most_values(self, table: Table) -> Ints:
        """For each column, the most values that it can have and not be binned."""
        most = np.full(table.shape[1], self.categories)
        most[list(table.levels)] = _EVERY_VALUE
        return most


def code_table(table: Table, target: Column | None, rule: Rule) -> Coded:
    """The table's columns and then, if there is one, the target."""
    rows, size = table.shape
    what = f"The bit sets of {size:,} columns"
    require_memory(rows * size * rule.bins / 8 if table.is_sparse else 0, what, "Use fewer bins.")
    most = rule.most_values(table)
    last, classes = [], None
    if target:
        codes, levels = code_target(target, rule)
        last, classes = [_packed(codes, levels, levels < 2, False)], codes[0]
    elif rule.binning == "mdl":
        raise InputError("`binning: mdl` needs a target.", "Set `input.target`, or bin otherwise.")
    width = max(_FEWEST_COLUMNS, _BLOCK_CELLS // rows)

    def block(first: int) -> Coded:
        span = slice(first, first + width)
        values = _by_column(table.dense(span))
        codes, levels = _code(values, most[span], rule)
        is_constant = levels < 2
        if rule.binning == "mdl" and classes is not None:
            _recode_by_mdl(
                values, (most[span] != _EVERY_VALUE) & ~is_constant, classes, codes, levels
            )
        return _packed(codes, levels, is_constant, rule.missing_is_level)

    return _joined([*parallel_map(block, range(0, size, width), 32 * rows * width), *last])


def _by_column(block: Array) -> Floats:
    if not block.flags.f_contiguous:
        block = np.ascontiguousarray(block)  # so that the transposition stays within the cache
    return np.array(block.T, np.float64, order="C")


def _code(values: Floats, most: Ints, rule: Rule) -> tuple[Array, Ints]:
    codes, levels = np.empty(values.shape, np.int32), np.empty(len(values), np.int64)
    kernels.code_small_whole_numbers(values, most, codes, levels)
    if (rest := levels < 0).any():
        values, rest_codes = values[rest], codes[rest]
        by_width = rule.binning == "width"
        levels[rest] = kernels.code_sorted(
            values, np.sort(values), most[rest], rule.bins, by_width, rest_codes
        )
        codes[rest] = rest_codes
    return codes, levels


def code_target(target: Column, rule: Rule) -> tuple[Array, Ints]:
    """Classes stay classes, however few bins the columns get; a numeric target is binned."""
    most = np.array([_EVERY_VALUE if target.holds_classes else rule.categories])
    return _code(_by_column(target.values[:, None]), most, rule)


def _recode_by_mdl(
    values: Floats, chosen: Array, classes: Array, codes: Array, levels: Ints
) -> None:
    values, recoded = values[chosen], codes[chosen]
    class_count = int(classes.max()) + 1
    levels[chosen] = kernels.code_by_mdl(values, np.argsort(values), classes, class_count, recoded)
    codes[chosen] = recoded


def _packed(codes: Array, levels: Ints, is_constant: Array, missing_is_level: bool) -> Coded:
    has_missing = codes.min(axis=1) < 0
    if missing_is_level:
        codes = np.where(codes < 0, levels[:, None], codes).astype(np.int32)
        levels = levels + has_missing
        is_constant = is_constant & (levels < 2)
        has_missing = np.zeros_like(has_missing)
    words = -(-codes.shape[1] // (64 * WORDS_PER_STEP)) * WORDS_PER_STEP
    start = _starts(levels)
    planes = np.zeros((levels[levels <= NARROW].sum(), words), np.uint64)
    pack(codes, levels, start, planes)
    margins = np.bitwise_count(planes).sum(axis=1, dtype=np.int64)
    return Coded(levels, has_missing, is_constant, start, planes, margins, codes[levels > NARROW])


def _starts(levels: Ints) -> Ints:
    wide = levels > NARROW
    planes = np.where(wide, 0, levels)
    return np.where(wide, np.cumsum(wide) - 1, np.cumsum(planes) - planes)


def _joined(blocks: Sequence[Coded]) -> Coded:
    joined = Coded(*map(np.concatenate, zip(*blocks, strict=True)))
    return joined._replace(start=_starts(joined.levels))
