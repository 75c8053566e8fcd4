"""The paper's recursive scheme, CRA_CMH: order, split, drop the edges across, and repeat."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from coterie import Array, Floats, Ints
from coterie_crossing.drawing import Drawing

# Moves below this share of a part's width cannot matter to its split, and the next level goes on.
_REST = 0.002


@dataclass(frozen=True, eq=False)
class Splits:
    """An order of the nodes, and where it was split.

    `heights[i]` is the density stop above which place `i` starts a new piece: the highest density
    among the parts that had to be split to get there.
    """

    order: Ints
    heights: Floats

    def pieces(self, density: float) -> Ints:
        """Each node's piece, had the splitting stopped at parts of this density."""
        labels = np.empty(len(self.order), np.int64)
        labels[self.order] = np.cumsum(self.heights < density) - 1
        return labels


def split(drawing: Drawing, heuristic: str, sweeps: int, recursive: bool, density: float) -> Splits:
    """Split until every part has `density`. Without `recursive`, the order is made only once.

    One round of the loop is a whole level of the recursion, for all of its parts at once.
    """
    order = np.arange(drawing.size)
    if not recursive:
        order = drawing.swept(np.array([0, drawing.size]), heuristic, sweeps)
        drawing = drawing.take(order)
    heights = np.full(drawing.size, np.inf)
    # For each node still in `drawing`: its place in `order`, and the height of its part.
    places, height = np.arange(drawing.size), np.zeros(drawing.size)
    while drawing.size:
        if recursive:
            component = drawing.components()
            grouped = np.argsort(component, kind="stable")
            drawing, order[places] = drawing.take(grouped), order[places[grouped]]
            starts = np.diff(component[grouped], prepend=-1) > 0
        else:
            starts = np.r_[True, _edges_across(drawing)[:-1] == 0]
        part, first = np.cumsum(starts) - 1, np.flatnonzero(starts)
        heights[places[first]] = np.minimum(heights[places[first]], height[first])
        densities = _densities(drawing, part)[part]
        goes_on = densities < density
        if recursive:
            swept = drawing.swept(np.r_[first, drawing.size], heuristic, sweeps, _REST)
            drawing, order[places] = drawing.take(swept), order[places[swept]]
        on_left = np.arange(drawing.size) <= _best_cuts(drawing, part, first)[part]
        edges = drawing.edges
        kept = goes_on[edges.source] & (on_left[edges.source] == on_left[edges.target])
        drawing = replace(drawing, edges=edges[np.flatnonzero(kept)]).take(np.flatnonzero(goes_on))
        places, height = places[goes_on], np.maximum(height, densities)[goes_on]
    return Splits(order, heights)


def _densities(drawing: Drawing, part: Ints) -> Floats:
    """The share of each part's pairs that are joined, and 1 for a single node."""
    pairs = drawing.pairs_within(drawing.counts(part))
    edges = np.bincount(part[drawing.edges.source], minlength=len(pairs))
    return np.asarray(np.where(pairs > 0, edges / np.maximum(pairs, 1), 1.0))


def _edges_across(drawing: Drawing) -> Ints:
    """For each node, the edges that pass over the gap on its right."""
    ends = drawing.edges.source, drawing.edges.target
    opened, closed = (
        np.bincount(end, minlength=drawing.size) for end in (np.minimum(*ends), np.maximum(*ends))
    )
    return np.cumsum(opened - closed)


def _best_cuts(drawing: Drawing, part: Ints, first: Ints) -> Ints:
    """In each part, the node after which the edges across fall furthest below their expectation.

    That is the number across if the part's edges were rewired at random, keeping each degree.
    """
    degrees: Array = drawing.layers * drawing.edges.degrees(drawing.size)
    running = np.cumsum(degrees, axis=1)
    left = running - (running - degrees)[:, first[part]]
    whole = np.add.reduceat(degrees, first, axis=1)[:, part]
    expected = drawing.pairs_between(left, whole - left) / np.maximum(whole[0], 1)
    shortfall = expected - _edges_across(drawing)
    deepest = np.maximum.reduceat(shortfall, first)
    at_deepest = np.where(shortfall == deepest[part], np.arange(drawing.size), drawing.size)
    # With no gap to choose, as in a star, halving keeps the recursion shallow.
    middle = first + np.bincount(part) // 2 - 1
    return np.where(deepest > 0, np.minimum.reduceat(at_deepest, first), middle)
