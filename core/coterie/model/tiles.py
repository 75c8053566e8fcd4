"""A block of the similarity matrix, and the grid that covers the matrix with blocks."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from coterie.model.arrays import Array, Floats, Ints
from coterie.model.edges import Edges
from coterie.resources import memory_budget

# Small enough for the cache; not a power of two, as such rows collide there when read by column.
LARGEST_SIDE = 704
_SMALLEST_SIDE = 96
_BYTES_PER_CELL = 128  # the tile itself and a measure's temporaries

Span = tuple[slice, slice]


@dataclass(frozen=True, eq=False)
class Tile:
    """`values[i, j]` is the similarity of nodes `rows[i]` and `columns[j]`.

    Either every row comes before every column, or the tile lies on the diagonal and has the same
    nodes both ways. Do not write to `values`.
    """

    rows: Ints
    columns: Ints
    values: Floats

    @property
    def on_diagonal(self) -> bool:
        return bool(self.rows[0] == self.columns[0])

    def edges(self, where: Array | None = None) -> Edges:
        """Each pair of different nodes once, or those pairs for which the mask `where` holds."""
        mask = np.ones(self.values.shape, bool) if where is None else where
        if self.on_diagonal:
            mask = np.triu(mask, 1)
        i, j = np.divmod(np.flatnonzero(mask), len(self.columns))
        return Edges.of(self.rows[i], self.columns[j], self.values[i, j])


def tile_side(size: int) -> int:
    """Nodes along a tile: enough tiles to share among threads, each within the memory budget.

    The thread count plays no part, so it cannot change a result.
    """
    affordable = math.isqrt(memory_budget() // (4 * _BYTES_PER_CELL))
    return max(_SMALLEST_SIDE, min(LARGEST_SIDE, affordable, -(-size // 8)))


def tile_bytes(size: int) -> int:
    return _BYTES_PER_CELL * tile_side(size) ** 2


def upper_triangle(start: int, stop: int, side: int) -> list[Span]:
    """Tiles that hold each pair of the nodes from `start` to `stop`."""
    bands = [slice(first, min(first + side, stop)) for first in range(start, stop, side)]
    return [(rows, columns) for i, rows in enumerate(bands) for columns in bands[i:]]
