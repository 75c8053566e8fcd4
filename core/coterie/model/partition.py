"""What a partitioner returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from coterie.model.arrays import Array, Floats, Ints

UNASSIGNED = -1

Cell: TypeAlias = str | int | float | bool | None
ExtraTable: TypeAlias = Mapping[str, Sequence[Cell]]


@dataclass(frozen=True, eq=False)
class Partition:
    """A cluster number, or `UNASSIGNED`, for each node of the network.

    `note` tells the user why nodes are unassigned. `representatives` are positions of nodes, at
    most one from a cluster; the core picks for the rest. `order` lists every position once.
    Each of `tables` maps column names to cells, and is saved as NAME.csv.
    """

    labels: Ints
    note: str = ""
    representatives: Sequence[int] | Array | None = None
    order: Sequence[int] | Array | None = None
    tables: Mapping[str, ExtraTable] = field(default_factory=dict)

    @classmethod
    def of_clusters(
        cls, clusters: Iterable[Sequence[int] | Array], size: int, note: str = ""
    ) -> Partition:
        """From disjoint lists of positions among `size` nodes. Nodes in none are unassigned."""
        labels = np.full(size, UNASSIGNED)
        for number, members in enumerate(clusters):
            positions = np.asarray(members, np.int64)
            if (labels[positions] != UNASSIGNED).any():
                raise ValueError("a node is in two clusters")
            labels[positions] = number
        return cls(labels, note)

    def clusters(self) -> list[Ints]:
        """Each cluster's positions, in order of cluster number."""
        order = np.argsort(self.labels, kind="stable")[np.count_nonzero(self.labels < 0) :]
        return np.split(order, np.flatnonzero(np.diff(self.labels[order])) + 1)[: len(order)]

    def best_members(self, merit: Floats) -> Ints:
        """From each cluster, in order, the member of highest `merit`; of equals, the first."""
        # Sums that differ only by rounding count as equal, so that the name decides.
        rounded = np.round(merit / (np.abs(merit).max(initial=0) or 1), 12)
        order = np.lexsort((-rounded, self.labels))[np.count_nonzero(self.labels < 0) :]
        return order[np.flatnonzero(np.diff(self.labels[order], prepend=UNASSIGNED))]


def largest_first(labels: Ints) -> Ints:
    """Number clusters from 0 by falling size; of equals, by their first member."""
    assigned = labels >= 0
    _, first, inverse, sizes = np.unique(
        labels[assigned], return_index=True, return_inverse=True, return_counts=True
    )
    renumbered = np.full(len(labels), UNASSIGNED)
    renumbered[assigned] = np.argsort(np.lexsort((first, -sizes)))[inverse]
    return renumbered
