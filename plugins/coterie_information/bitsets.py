"""Contingency tables by AND and popcount, for columns of few levels.

The inner loops run across a tile's columns, so that they vectorise. Indices are unsigned, which
spares numba's test for negative ones. Sums of n log n are fixed-point, hence exact in any order.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import uint64
from numba.extending import intrinsic

from coterie import Array, Floats, Ints, kernel

NARROW = 16  # with more levels than this, counting row by row is faster
WORDS_PER_STEP = 4

MUTUAL_INFORMATION, SYMMETRIC_UNCERTAINTY, INTERDEPENDENCE = range(3)


@intrinsic  # type: ignore[untyped-decorator]
def _popcount(_context: Any, word: Any) -> Any:
    def generate(_target: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return word(word), generate


@kernel
def pack(codes: Array, levels: Ints, start: Ints, planes: Array) -> None:
    """Set bit `row` of the plane of each narrow column's level in that row."""
    rows = codes.shape[1]
    for column in range(len(codes)):
        for level in range(levels[column] if levels[column] <= NARROW else 0):
            for word in range((rows + 63) // 64):
                first, bits = uint64(64 * word), uint64(0)
                for bit in range(uint64(min(64, rows - 64 * word))):
                    bits |= uint64(codes[column, first + bit] == level) << bit
                planes[start[column] + level, word] = bits


@kernel
def finish(formula: int, whole: int, cells: int, margins: int, scaled_rows: float) -> float:
    """A similarity from fixed-point sums of n log n: of the total, the cells and both margins."""
    information = max(0, whole + cells - margins)
    if formula == MUTUAL_INFORMATION:
        return information / max(1.0, scaled_rows)
    if formula == SYMMETRIC_UNCERTAINTY:
        return min(1.0, 2 * information / max(1, 2 * whole - margins))
    return min(1.0, information / max(1, whole - cells))


@kernel
def _count(planes: Array, plane: int, bits: Array, counts: Array) -> None:
    """The size of one plane's intersection with each of the planes that `bits` holds by word."""
    for j in range(len(counts)):
        counts[j] = 0
    for step in range(0, planes.shape[1], WORDS_PER_STEP):
        w = uint64(step)
        w1, w2, w3 = w + uint64(1), w + uint64(2), w + uint64(3)
        a, b, c, d = planes[plane, w], planes[plane, w1], planes[plane, w2], planes[plane, w3]
        for j in range(len(counts)):
            counts[j] += (
                _popcount(a & bits[w, j])
                + _popcount(b & bits[w1, j])
                + _popcount(c & bits[w2, j])
                + _popcount(d & bits[w3, j])
            )


@kernel
def _by_word(planes: Array, chosen: Ints) -> Array:
    bits = np.empty((planes.shape[1], len(chosen)), np.uint64)
    for step in range(0, planes.shape[1], WORDS_PER_STEP):
        for j in range(len(chosen)):
            for w in range(step, step + WORDS_PER_STEP):
                bits[uint64(w), j] = planes[uint64(chosen[j]), uint64(w)]
    return bits


# Both tile kernels take the tile's columns sorted by falling levels, so that those with a given
# level are the first `widths[level]`. `chosen` lists their planes level by level, and the j-th
# goes to column `places[j]` of `out`.


@kernel
def complete_tile(
    planes: Array,
    margins: Ints,
    starts: Ints,
    levels: Ints,
    chosen: Ints,
    widths: Array,
    places: Array,
    column_terms: Ints,
    n_log_n: Ints,
    scale: float,
    formula: int,
    out: Floats,
) -> None:
    """With no value missing, a table's last row and last column follow from its margins."""
    bits, size, rows = _by_word(planes, chosen), len(places), len(n_log_n) - 1
    counts, below = np.empty(len(chosen), np.uint64), np.empty(len(chosen), np.uint64)
    totals = np.empty(len(chosen), np.uint64)
    for j in range(len(chosen)):
        totals[j] = margins[chosen[j]]
    rest, cells, values = np.empty(size, np.uint64), np.empty(size, np.int64), np.empty(size)
    for i in range(len(starts)):
        for j in range(len(below)):
            below[j] = totals[j]
        for j in range(size):
            cells[j] = 0
        row_term = 0
        for level in range(levels[i]):
            plane = starts[i] + level
            row_term += n_log_n[margins[plane]]
            if level < levels[i] - 1:
                _count(planes, plane, bits, counts)
                for j in range(len(below)):
                    below[j] -= counts[j]
            else:
                for j in range(len(below)):
                    counts[j] = below[j]
            for j in range(size):
                rest[j] = margins[plane]
            first = uint64(0)
            for width in widths:
                for j in range(width):
                    rest[j] -= counts[first + j]
                for j in range(width):
                    cells[j] += n_log_n[counts[first + j]]
                first += width
            for j in range(size):
                cells[j] += n_log_n[rest[j]]
        whole = n_log_n[rows]
        for j in range(size):
            values[j] = finish(formula, whole, cells[j], row_term + column_terms[j], scale * rows)
        for j in range(size):
            out[i, places[j]] = values[j]


@kernel
def pairwise_tile(
    planes: Array,
    starts: Ints,
    levels: Ints,
    chosen: Ints,
    widths: Array,
    places: Array,
    least_overlap: int,
    n_log_n: Ints,
    scale: float,
    formula: int,
    out: Floats,
) -> None:
    """With values missing, every cell is counted, and each pair has margins of its own."""
    bits, size = _by_word(planes, chosen), len(places)
    counts, down = np.empty(len(chosen), np.uint64), np.empty(len(chosen), np.uint64)
    across, shared = np.empty(size, np.uint64), np.empty(size, np.uint64)
    cells, margins = np.empty(size, np.int64), np.empty(size, np.int64)
    for i in range(len(starts)):
        for j in range(len(down)):
            down[j] = 0
        for j in range(size):
            cells[j] = margins[j] = shared[j] = across[j] = 0
        for level in range(levels[i]):
            _count(planes, starts[i] + level, bits, counts)
            for j in range(len(down)):
                down[j] += counts[j]
            first = uint64(0)
            for width in widths:
                for j in range(width):
                    across[j] += counts[first + j]
                    cells[j] += n_log_n[counts[first + j]]
                first += width
            for j in range(size):
                margins[j] += n_log_n[across[j]]
                shared[j] += across[j]
                across[j] = 0
        first = uint64(0)
        for width in widths:
            for j in range(width):
                margins[j] += n_log_n[down[first + j]]
            first += width
        for j in range(size):
            value = finish(formula, n_log_n[shared[j]], cells[j], margins[j], scale * shared[j])
            out[i, places[j]] = value if np.int64(shared[j]) >= least_overlap else 0.0
