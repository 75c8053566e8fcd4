"""Correlation for columns of any type, from products of their standardised vectors."""

from __future__ import annotations

import numpy as np

from coterie import Column, Floats, Ints, Observations, PreparedMeasure, Table
from coterie_selection.encoding import Encoded, as_dense, as_target, encode


def _spread_left(encoded: Encoded, nodes: Ints, others: Ints) -> Floats:
    """The share of each node's variance that lies in the rows that each other has."""
    gaps, places = encoded.gaps[:, others], encoded.places(nodes)
    if not gaps.nnz:
        return np.ones((len(nodes), len(others)))
    rows = np.unique(gaps.indices)
    cells, centre = encoded.matrix[np.ix_(rows, places)], encoded.centre[places]
    # Expanded, as taking the centre off would fill a sparse matrix.
    lost = as_dense((cells * cells - cells * (2 * centre)).T @ gaps[rows])
    lost = lost + np.outer(centre**2, np.diff(gaps.indptr))
    return np.asarray(1 - encoded.summed(lost, nodes) / encoded.freedom[nodes, None].clip(1))


def shared_rows(encoded: Encoded, rows: Ints, columns: Ints) -> tuple[Floats, Floats]:
    """How many rows each pair has in common, and what scales its squared products to those rows."""
    total = encoded.matrix.shape[0]
    if not encoded.gaps.nnz:
        return np.array(float(total)), np.array(1.0)
    missing = np.diff(encoded.gaps.indptr)
    both = as_dense(encoded.gaps[:, rows].T @ encoded.gaps[:, columns])
    left = _spread_left(encoded, rows, columns) * _spread_left(encoded, columns, rows).T
    return total - missing[rows, None] - missing[columns] + both, (left > 1e-9) / left.clip(1e-9)


def correlation(energy: Floats, freedom: Ints, other: Ints | int, rows: Floats) -> Floats:
    """From the summed squared products of two columns that have `freedom` and `other` dimensions.

    It is 1 only if each determines the other. Each dimension past the first gains 1 / (rows - 1) by
    chance, which is taken off.
    """
    chance = np.maximum(freedom * other - 1, 0) / np.maximum(rows - 1, 1)
    most = np.sqrt(freedom * other) - chance
    squared = np.where(most > 1e-9, (energy - chance) / np.maximum(most, 1e-9), 0)
    return np.asarray(np.sqrt(squared.clip(0, 1)))


class Associations:
    """Tiles of the `association` measure."""

    def __init__(self, table: Table, least_overlap: int) -> None:
        self.encoded, self.least_overlap = encode(table), least_overlap

    def __call__(self, rows: Ints, columns: Ints) -> Floats:
        encoded = self.encoded
        a, b = encoded.places(rows), encoded.places(columns)
        products = as_dense(encoded.matrix[:, a].T @ encoded.matrix[:, b])
        products -= encoded.matrix.shape[0] * np.outer(encoded.centre[a], encoded.centre[b])
        if products.shape == (len(rows), len(columns)) and not encoded.gaps.nnz:
            return np.asarray(np.minimum(np.abs(products, out=products), 1, out=products))
        energy = encoded.summed(encoded.summed(products**2, rows).T, columns).T
        shared, scale = shared_rows(encoded, rows, columns)
        freedom = encoded.freedom
        values = correlation(energy * scale, freedom[rows, None], freedom[columns], shared)
        return np.asarray(values * (shared >= self.least_overlap))


def prepare(observations: Observations, min_overlap: int | None) -> PreparedMeasure:
    table, size = observations.table, observations.table.shape[1]
    target: Column | None = observations.target
    if target:
        table = table.beside(Table.of_columns([as_target(target)]))
    tiles = Associations(table, observations.least_overlap(min_overlap))
    empty = np.diff(tiles.encoded.gaps.indptr) == table.shape[0]
    flat = np.flatnonzero(tiles.encoded.freedom[:size] == 0).tolist()
    unusable = {column: "empty" if empty[column] else "constant" for column in flat}
    return PreparedMeasure(tiles, lambda: tiles(np.array([size]), np.arange(size))[0], unusable)
