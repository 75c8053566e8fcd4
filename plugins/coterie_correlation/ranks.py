"""Kernels for ranks, and for rank correlations in which each pair has rows of its own."""

from __future__ import annotations

import numpy as np
from numba import uint32

from coterie import Array, Floats, Ints, kernel


@kernel
def rank(values: Floats, order: Ints, ranks: Floats, runs: Array) -> None:
    """Each value's mean rank, and the number from 1 of its run of equals; both 0 for NaN.

    `ranks` may be `values` itself.
    """
    length = values.shape[1]
    for node in range(len(values)):
        start = run = 0
        while start < length:
            value, stop = values[node, order[node, start]], start + 1
            while stop < length and values[node, order[node, stop]] == value:
                stop += 1
            run += 1
            for place in range(start, stop):
                row = order[node, place]
                ranks[node, row] = (start + stop + 1) / 2 if value == value else 0.0
                runs[node, row] = run if value == value else 0
            start = stop


@kernel
def _shared_ranks(own: Array, other: Array, ranks: Ints) -> int:
    """Twice each run's centred mean rank among the rows that both have. Returns their number."""
    for run in range(len(ranks)):
        ranks[run] = 0
    shared = 0
    for row in range(len(own)):
        both = (own[row] != 0) & (other[row] != 0)
        ranks[uint32(own[row])] += both
        shared += both
    below = -shared
    for run in range(1, len(ranks)):
        count = ranks[run]
        ranks[run] = below + count
        below += 2 * count
    return shared


@kernel
def rank_correlations(runs_a: Array, runs_b: Array, least_overlap: int, out: Floats) -> None:
    length = runs_a.shape[1]
    ranks_a, ranks_b = np.empty(length + 1, np.int64), np.empty(length + 1, np.int64)
    for i in range(len(runs_a)):
        a = runs_a[i]
        for j in range(len(runs_b)):
            b = runs_b[j]
            shared = _shared_ranks(a, b, ranks_a)
            _shared_ranks(b, a, ranks_b)
            products = squares_a = squares_b = 0.0
            for row in range(length):
                x = float(ranks_a[uint32(a[row])] * (b[row] != 0))
                y = float(ranks_b[uint32(b[row])] * (a[row] != 0))
                products += x * y
                squares_a += x * x
                squares_b += y * y
            defined = shared >= least_overlap and squares_a * squares_b > 0
            out[i, j] = products / np.sqrt(squares_a * squares_b) if defined else 0.0
