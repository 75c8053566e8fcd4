"""Kernels for ranks, and for correlations in which each pair has rows of its own."""

from __future__ import annotations

import numpy as np
from numba import uint32

from coterie import Array, Floats, Ints, kernel


@kernel
def correlations(
    products: Floats,
    sums_a: Floats,
    sums_b: Floats,
    squares_a: Floats,
    squares_b: Floats,
    shared: Floats,
    flat: float,
) -> None:
    """Turn `products` into correlations, from each pair's sums over its shared rows."""
    for i in range(products.shape[0]):
        for j in range(products.shape[1]):
            n, a, b = shared[i, j], sums_a[i, j], sums_b[i, j]
            raw_a, raw_b = n * squares_a[i, j], n * squares_b[i, j]
            spread_a, spread_b = raw_a - a * a, raw_b - b * b
            value = (n * products[i, j] - a * b) / np.sqrt(spread_a * spread_b)
            products[i, j] = value if (spread_a > flat * raw_a) & (spread_b > flat * raw_b) else 0.0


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
def _shared_ranks(own: Array, other: Array, ranks: Ints) -> None:
    """For each of `own`'s runs, twice its centred mean rank among the rows that `other` has."""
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


@kernel
def rank_correlations(runs_a: Array, runs_b: Array, out: Floats) -> None:
    length = runs_a.shape[1]
    ranks_a, ranks_b = np.empty(length + 1, np.int64), np.empty(length + 1, np.int64)
    for i in range(len(runs_a)):
        a = runs_a[i]
        for j in range(len(runs_b)):
            b = runs_b[j]
            _shared_ranks(a, b, ranks_a)
            _shared_ranks(b, a, ranks_b)
            products = squares_a = squares_b = 0.0
            for row in range(length):
                x = float(ranks_a[uint32(a[row])] * (b[row] != 0))
                y = float(ranks_b[uint32(b[row])] * (a[row] != 0))
                products += x * y
                squares_a += x * x
                squares_b += y * y
            out[i, j] = products / np.sqrt(squares_a * squares_b)
