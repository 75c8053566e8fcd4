"""Speeds up large files with pyarrow's kernels. Small files never import it."""

from __future__ import annotations

import os
import sys
from typing import Any

import numpy as np

from coterie import Array, Floats

WORTH_IMPORTING = 80_000  # cells; plain Python reads fewer in less time than the import takes
_BLOCK = 1 << 17
_PLAIN = r"^-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$"
_OPENS = np.isin(np.arange(256), list(b"-.0123456789"))
_CLOSES = np.isin(np.arange(256), list(b"0123456789"))


def load() -> Any:
    """The pyarrow module."""
    if sys.platform != "win32":
        import resource

        # Arrow's own allocator reserves 1 GB of addresses, which `ulimit -v` counts as spent.
        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    import pyarrow.compute

    return pyarrow


def _strings(data: bytes, starts: Array, ends: Array, wanted: Array) -> Any:
    """The wanted spans at the even places of an array, uncopied. The gaps between are nulls."""
    pa, size = load(), 2 * len(starts)
    offsets, valid = np.empty(size, np.int64), np.zeros(size, bool)
    offsets[::2], offsets[1::2], valid[::2] = starts, ends, wanted
    buffers = (np.packbits(valid, bitorder="little"), offsets, data)
    return pa.Array.from_buffers(pa.large_binary(), size - 1, list(map(pa.py_buffer, buffers)))


def _at_even_places(array: Any, dtype: type) -> Array:
    # Not `to_numpy`, which imports pandas wherever that is installed.
    return np.frombuffer(array.buffers()[1], dtype, len(array))[::2]


def plain_numbers(data: bytes, starts: Array, ends: Array) -> Floats:
    """The value of each cell that is written like `-1.5e3`, and NaN for any other."""
    pa, view = load(), np.frombuffer(data, np.uint8)
    values = np.empty(len(starts))
    all_plain = True
    for first in range(0, len(starts), _BLOCK):
        block = slice(first, first + _BLOCK)
        start, end, values[block] = starts[block], ends[block], np.nan
        plain = _OPENS[view[start]] & _CLOSES[view[end - 1]] & (end > start)
        while plain.any():
            if not all_plain:
                fits = pa.compute.match_substring_regex(_strings(data, start, end, plain), _PLAIN)
                plain &= _at_even_places(fits.cast(pa.uint8()), np.uint8) > 0
            try:
                numbers = _strings(data, start, end, plain).cast(pa.float64())
                np.copyto(values[block], _at_even_places(numbers, np.float64), where=plain)
                break
            except pa.ArrowInvalid:  # such as a date: from here on, look before casting
                if not all_plain:
                    break
                all_plain = False
    return values


def factorize(data: bytes, starts: Array, ends: Array) -> tuple[Array, list[bytes]]:
    """Each span's position among the distinct ones, and those."""
    encoded = _strings(data, starts, ends, np.ones(len(starts), bool)).dictionary_encode()
    return _at_even_places(encoded.indices, np.int32), encoded.dictionary.to_pylist()
