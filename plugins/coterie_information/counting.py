"""Contingency tables by plain counting, for columns of many levels."""

from __future__ import annotations

import numpy as np
from numba import uint32, uint64

from coterie import Array, Floats, Ints, kernel
from coterie_information.bitsets import finish


@kernel
def count_pairs(
    grouped: Ints,
    group_ends: Ints,
    others: Array,
    other_levels: Ints,
    least_overlap: int,
    n_log_n: Ints,
    scale: float,
    formula: int,
    out: Floats,
) -> None:
    """One column against `others`, whose codes count from 1, with 0 for missing.

    `grouped` lists the column's rows level by level, so only one row of a table exists at a time
    and memory stays linear in the levels.
    """
    counts = np.zeros(other_levels.max() + 1, np.uint64)
    down = np.zeros(len(counts), np.uint64)
    for j in range(len(others)):
        levels = other_levels[j]
        cells = margins = shared = start = 0
        for stop in group_ends:
            for position in range(uint64(start), uint64(stop)):
                counts[uint32(others[j, uint64(grouped[position])])] += uint64(1)
            across = stop - start - np.int64(counts[0])
            counts[0] = 0
            # Read the counts off, and clear them, by level or by row, whichever is fewer.
            by_level = levels <= stop - start
            for step in range(levels if by_level else stop - start):
                level = uint32(step + 1 if by_level else others[j, grouped[start + step]])
                cells += n_log_n[counts[level]]
                down[level] += counts[level]
                counts[level] = 0
            margins += n_log_n[across]
            shared += across
            start = stop
        for level in range(1, levels + 1):
            margins += n_log_n[down[level]]
            down[level] = 0
        value = finish(formula, n_log_n[shared], cells, margins, scale * shared)
        out[j] = value if shared >= least_overlap else 0.0
