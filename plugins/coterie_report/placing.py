"""Places the discs of a small graph in the plane, with no random choice. A point is complex."""

from __future__ import annotations

import igraph
import numpy as np

from coterie import Array, Edges, Floats

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_WIDENING = 1.12  # pictures are wider than tall
_STEPS_PER_NODE = 40


def _spiral(count: int) -> Array:
    """Evenly spread points, from the origin outwards."""
    turns = np.arange(count)
    return np.asarray(np.sqrt(turns) * np.exp(1j * _GOLDEN_ANGLE * turns))


def place(links: Edges, radii: Floats) -> Array:
    """Centres of discs that do not overlap. A link's weight is the length that it should have."""
    parts = links.components(len(radii))
    graph = links.bare_graph(len(radii))
    graph.es["length"] = links.weight.tolist()
    centres = np.zeros(len(radii), complex)
    reaches = np.zeros(parts.max(initial=-1) + 1)
    for part in range(len(reaches)):
        members = np.flatnonzero(parts == part)
        if len(members) > 1:
            points = _separated(_sprung(graph.subgraph(members.tolist())), radii[members])
            ends = np.r_[points - radii[members] * (1 + 1j), points + radii[members] * (1 + 1j)]
            middle = complex(ends.real.min() + ends.real.max(), ends.imag.min() + ends.imag.max())
            centres[members] = points - middle / 2
        reaches[part] = (np.abs(centres[members]) + 1.1 * radii[members]).max()
    return np.asarray(centres + _packed(reaches)[parts])


def _sprung(graph: igraph.Graph) -> Array:
    """Kamada and Kawai's layout of a connected graph, with its long axis level."""
    size = graph.vcount()
    lengths = np.array(graph.es["length"])
    if size == 2:
        return np.array([0, lengths[0]], complex)
    distances = graph.distances(weights="length")
    start = _points(graph.layout_mds(distances))
    # igraph's springs span sqrt(size), and nodes that start on one spot never part.
    start = start * np.sqrt(size) / np.max(distances) + _spiral(size) / size
    seed = np.column_stack([start.real, start.imag]).tolist()
    points = _points(
        graph.layout_kamada_kawai(seed=seed, weights="length", maxiter=_STEPS_PER_NODE * size)
    )
    points = (points - points.mean()) * np.max(distances) / np.sqrt(size)
    return np.asarray(points * np.exp(-0.5j * np.angle((points**2).sum())))


def _points(layout: igraph.Layout) -> Array:
    return np.asarray(np.array(layout.coords) @ [1, 1j])


def _separated(wanted: Array, radii: Floats) -> Array:
    """Each disc, largest first, at a free spot close to where it is wanted."""
    spiral = _spiral(200)
    order = np.argsort(-radii, kind="stable")
    centres, radii = wanted[order], radii[order]
    for disc in range(1, len(order)):
        offsets, clearances = centres[:disc] - centres[disc], radii[:disc] + radii[disc]
        gaps = np.abs(offsets) - clearances
        moves = spiral * radii[disc] / 4
        while gaps.min() < 0:
            near = gaps < abs(moves[-1])
            free = (np.abs(moves[:, None] - offsets[near]) >= clearances[near]).all(axis=1)
            if free.any():
                centres[disc] += moves[free.argmax()]
                break
            moves *= 1.5
    return np.asarray(centres[np.argsort(order)])


def _packed(radii: Floats, spread: float = 2.0) -> Array:
    """Each disc, largest first, at the free spot nearest to the origin."""
    spots = _spiral(50 * len(radii) + 500)
    spots *= spread * np.linalg.norm(radii) / abs(spots[-1])
    spots = spots.real * _WIDENING + 1j * spots.imag / _WIDENING
    room = np.full(len(spots), np.inf)
    centres = np.zeros(len(radii), complex)
    for disc in np.argsort(-radii, kind="stable").tolist():
        if not (free := room >= radii[disc]).any():
            return _packed(radii, 2 * spread)
        centres[disc] = spots[free.argmax()]
        room = np.minimum(room, np.abs(spots - centres[disc]) - radii[disc])
    return centres
