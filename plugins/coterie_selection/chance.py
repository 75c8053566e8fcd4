"""What unrelated columns reach by chance."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from scipy.special import bdtrc, betainccinv

from coterie import Array, Floats, Ints

_FALSE_ALARMS = 0.005


@lru_cache(maxsize=1 << 16)
def _critical(freedom: int, other: int, rows: int, tests: int) -> float:
    least, most = sorted((freedom, other))
    if least < 1 or rows - 1 <= most:
        return math.inf
    shape = least * most / 2, least * (rows - 1 - most) / 2
    return least * float(betainccinv(*shape, _FALSE_ALARMS / tests))


def beyond_chance(freedom: Ints, other: int, rows: Array | int, tests: int) -> Floats:
    """For each pair, the summed squared products that noise seldom reaches in that many tests.

    This is Pillai's trace test, which for two numbers is the test of Pearson's r.
    """
    kinds = freedom << 32 | np.asarray(rows, np.int64).clip(0)
    uniform = not len(kinds) or kinds.min() == kinds.max()
    kinds, inverse = (kinds[:1], kinds * 0) if uniform else np.unique(kinds, return_inverse=True)
    levels = [_critical(kind >> 32, other, kind & 0xFFFFFFFF, tests) for kind in kinds.tolist()]
    return np.asarray(np.array(levels)[inverse])


def as_few_as_by_chance(passed: Array) -> bool:
    """Whether no more single tests passed than would in a table of noise."""
    count = np.count_nonzero(passed)
    return not count or bool(bdtrc(count - 1, len(passed), _FALSE_ALARMS) > _FALSE_ALARMS)
