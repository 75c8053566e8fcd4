"""Kernels that turn columns into level codes 0, 1, ..., with -1 for missing.

Each takes a block with a row for each column. No level is left empty.
"""

from __future__ import annotations

import math

import numpy as np

from coterie import Array, Floats, Ints, kernel

_FEW_CUTS = 24  # beyond this, a binary search beats a vectorised pass for each cut


@kernel
def code_small_whole_numbers(values: Array, most: Ints, codes: Array, levels: Ints) -> None:
    """Code, with no sort, the columns of at most `most` whole numbers from -127 to 127.

    `levels` is set to -1 for the others.
    """
    code_of = np.empty(256, np.int32)
    for column in range(len(values)):
        cells, coded = values[column], codes[column]
        levels[column] = -1
        strays = 0
        for row in range(len(cells)):
            value = cells[row]
            small = np.int32(value) if abs(value) < 128 else np.int32(-128)
            strays += (small != value) & (value == value) | (value == -128)
            coded[row] = small + 128
        if strays:
            continue
        for slot in range(256):
            code_of[slot] = -1
        for row in range(len(cells)):
            code_of[np.uint8(coded[row])] = 0
        code_of[0] = -1
        count = 0
        for slot in range(1, 256):
            if code_of[slot] == 0:
                code_of[slot] = count
                count += 1
        if count <= most[column]:
            levels[column] = count
            for row in range(len(cells)):
                coded[row] = code_of[np.uint8(coded[row])]


@kernel
def code_by_cuts(cells: Floats, cuts: Floats, count: int, coded: Array) -> None:
    """A cell's code is the number of the first `count` cuts that lie below it."""
    for row in range(len(cells)):
        coded[row] = 0 if cells[row] == cells[row] else -1
    if count <= _FEW_CUTS:
        for position in range(count):
            cut = cuts[position]
            for row in range(len(cells)):
                coded[row] += cells[row] > cut
        return
    for row in range(len(cells)):
        low, high = 0, count
        while low < high:
            middle = (low + high) // 2
            if cuts[middle] < cells[row]:
                low = middle + 1
            else:
                high = middle
        coded[row] += low


@kernel
def _equal_frequency(ordered: Floats, present: int, bins: int, cuts: Floats) -> int:
    """Quantile cuts. One that falls among equal values moves to the nearer end of their run."""
    count = last = start = done = 0
    for bin_ in range(1, bins):
        wanted = start + (present - start - 1) * (bin_ - done) // (bins - done) + 1
        low = high = max(wanted, last + 1)
        if high >= present:
            break
        while low > last and ordered[low - 1] == ordered[low]:
            low -= 1
        while high < present and ordered[high - 1] == ordered[high]:
            high += 1
        if low == last and high == present:
            break
        last = low if high == present or (low > last and wanted - low < high - wanted) else high
        cuts[count] = ordered[last - 1]
        count += 1
        if last != wanted:  # share what is left evenly among the remaining bins
            start, done = last, bin_
    return count


@kernel
def count_distinct(ordered: Floats, present: int) -> int:
    distinct = 1
    for row in range(1, present):
        distinct += ordered[row] != ordered[row - 1]
    return distinct


@kernel
def find_cuts(
    ordered: Floats, present: int, most: int, bins: int, by_width: bool, cuts: Floats
) -> int:
    """Cut between all values if there are at most `most`, and else into bins. Returns how often."""
    count = 0
    if count_distinct(ordered, present) <= most:
        for row in range(1, present):
            cuts[count] = ordered[row - 1]
            count += ordered[row] != ordered[row - 1]
    elif by_width:
        width, edge = ordered[present - 1] / bins - ordered[0] / bins, 1
        for row in range(1, present):
            before = edge
            while edge < bins and ordered[row] >= ordered[0] + edge * width:
                edge += 1
            cuts[count] = ordered[row - 1]
            count += edge != before and ordered[row] != ordered[row - 1]
    else:
        count = _equal_frequency(ordered, present, bins, cuts)
    return count


@kernel
def code_sorted(
    values: Floats, ordered: Floats, most: Ints, bins: int, by_width: bool, codes: Array
) -> Ints:
    """Code columns of at most `most` values as they are, and bin the rest. Returns the levels."""
    levels = np.empty(len(values), np.int64)
    cuts = np.empty(values.shape[1])
    for column in range(len(values)):
        cells = ordered[column]
        present = len(cells)
        while present and cells[present - 1] != cells[present - 1]:
            present -= 1
        count = find_cuts(cells, present, most[column], bins, by_width, cuts)
        code_by_cuts(values[column], cuts, count, codes[column])
        levels[column] = count + 1 if present else 0
    return levels


@kernel
def _entropy(counts: Ints, n_log_n: Floats) -> tuple[float, int]:
    """A sample's entropy in nats times its size, and the number of classes in it."""
    total, size, classes = 0.0, 0, 0
    for count in counts:
        total += n_log_n[count]
        size += count
        classes += count > 0
    return n_log_n[size] - total, classes


@kernel
def _mdl_boundaries(cells: Floats, classes: Array, class_count: int, n_log_n: Floats) -> Array:
    """Fayyad and Irani: cut where the entropy falls most, while that pays for the cut's cost."""
    is_boundary = np.zeros(len(cells), np.bool_)
    left, right = np.empty(class_count, np.int64), np.empty(class_count, np.int64)
    pending = [(0, len(cells))]
    while pending:
        start, stop = pending.pop()
        left[:] = 0
        right[:] = 0
        for row in range(start, stop):
            right[classes[row]] += 1
        whole, k = _entropy(right, n_log_n)
        best, least, cost = 0, whole, 0.0
        for row in range(start + 1, stop):
            left[classes[row - 1]] += 1
            right[classes[row - 1]] -= 1
            if cells[row] != cells[row - 1]:
                low, k_low = _entropy(left, n_log_n)
                high, k_high = _entropy(right, n_log_n)
                if low + high < least - 1e-9:
                    best, least = row, low + high
                    cost = k_low * low / (row - start) + k_high * high / (stop - row)
        if best:
            size = stop - start
            labellings = k * math.log(3.0) + math.log1p(-2.0 * 3.0**-k)
            if whole - least > math.log(size - 1) + labellings - k * whole / size + cost:
                is_boundary[best] = True
                pending.append((start, best))
                pending.append((best, stop))
    return is_boundary


@kernel
def code_by_mdl(values: Floats, order: Ints, target: Array, class_count: int, codes: Array) -> Ints:
    """Bin columns by the cuts that predict `target`. `order` sorts each. Returns the levels."""
    rows = values.shape[1]
    n_log_n = np.zeros(rows + 1)
    for n in range(1, rows + 1):
        n_log_n[n] = n * math.log(n)
    levels = np.empty(len(values), np.int64)
    cells, classes, cuts = np.empty(rows), np.empty(rows, np.int32), np.empty(rows)
    for column in range(len(values)):
        known = 0
        for row in order[column]:
            if target[row] >= 0 and values[column, row] == values[column, row]:
                cells[known], classes[known] = values[column, row], target[row]
                known += 1
        is_boundary = _mdl_boundaries(cells[:known], classes, class_count, n_log_n)
        count = 0
        for row in range(1, known):
            if is_boundary[row]:
                cuts[count] = cells[row - 1]
                count += 1
        code_by_cuts(values[column], cuts, count, codes[column])
        levels[column] = count + 1
    return levels
