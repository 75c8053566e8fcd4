"""The picture of the graph: node by node if it is small, or else a disc for each cluster."""

from __future__ import annotations

import numpy as np

from coterie import Array, Edges, Floats, Ints, counted
from coterie_report.arrangement import Arrangement, rank_within, strongest
from coterie_report.page import Data
from coterie_report.placing import place

MOST_PLACED = 500
_DISCS_OF_MANY = 150
_LINKS_PER_DISC = 3
_NODE_RADIUS = 0.33
_UNIT = 20  # coordinates are whole numbers, this many to the gap between two nodes


def network(arranged: Arrangement) -> Data:
    drawn, total = arranged.drawn, len(arranged.edges)
    if arranged.size <= MOST_PLACED:
        # Long edges between clusters part them; the denser the graph, the longer they must be.
        between = min(3.5, 1 + len(drawn) / max(1, 2 * arranged.size))
        lengths = np.where(drawn.inside(arranged.groups), 1.0, between)
        springs = Edges(drawn.source, drawn.target, lengths)
        points = place(springs, np.full(arranged.size, _NODE_RADIUS))
        picture: Data = {"caption": "Colours are clusters, and ringed nodes their representatives."}
    else:
        points, picture = _discs(arranged)
    if len(drawn) < total:
        picture["caption"] += (
            f" Of {total:,} edges, {len(drawn):,} are kept: the strongest of each node."
        )
    if absent := len(arranged.positions) - arranged.size:
        picture["caption"] += f" Not drawn: {counted(absent, 'unassigned node')} with no edge."
    return picture | _coordinates(points) | _pairs(drawn) | {"unit": _UNIT}


def _discs(arranged: Arrangement) -> tuple[Array, Data]:
    groups, count = arranged.groups, len(arranged.starts) - 1
    offsets, radii = _rings(groups, arranged.edges)
    shown = count if count <= MOST_PLACED else _DISCS_OF_MANY
    links = strongest(links_between(arranged.edges, groups, shown), _LINKS_PER_DISC * shown)
    room = 1.1 * radii[:shown] + 0.5
    centres = np.zeros(count, complex)
    lengths = room[links.source] + room[links.target]
    centres[:shown] = place(Edges(links.source, links.target, lengths), room)
    caption = "Each disc is a cluster, with its best connected nodes in the middle."
    if len(links):
        caption += " Lines pool the edges between clusters; only the main ones are drawn."
    if shown < count:
        caption += f" Only the {shown} largest are shown: pick any other in the table."
    return centres[groups] + offsets, {
        "caption": caption,
        "discs": _coordinates(centres[:shown]) | {"radius": _whole(radii[:shown])},
        "links": _pairs(links) | {"count": links.weight.tolist()},
    }


def links_between(edges: Edges, groups: Ints, count: int) -> Edges:
    """A link for each joined pair of the first `count` groups, weighing its number of edges."""
    ends = groups[edges.source], groups[edges.target]
    low, high = np.minimum(*ends), np.maximum(*ends)
    totals = np.bincount((low * count + high)[(low < high) & (high < count)])
    pairs = np.flatnonzero(totals)
    return Edges.of(pairs // count, pairs % count, totals[pairs])


def _rings(groups: Ints, edges: Edges) -> tuple[Array, Floats]:
    """Each node's offset from its disc's centre, and each disc's radius.

    Ring `r` has 6r places, filled by falling degree. Around a ring, nodes keep cluster order.
    """
    by_degree = np.argsort(-edges[edges.inside(groups)].degrees(len(groups)), kind="stable")
    rank = np.empty(len(groups), np.int64)
    rank[by_degree] = rank_within(groups[by_degree])
    ring = np.ceil((np.sqrt(9 + 12 * rank) - 3) / 6).astype(np.int64)
    _, circle, counts = np.unique(groups << 32 | ring, return_inverse=True, return_counts=True)
    angles = 2 * np.pi * (rank_within(circle) + 0.5) / counts[circle]
    radii = np.zeros(groups[-1] + 1)
    np.maximum.at(radii, groups, ring + 0.6)
    return ring * np.exp(1j * angles), radii


def _whole(lengths: Floats) -> list[int]:
    return list(np.rint(lengths * _UNIT).astype(np.int64).tolist())


def _coordinates(points: Array) -> Data:
    return {"x": _whole(points.real), "y": _whole(points.imag)}


def _pairs(edges: Edges) -> Data:
    return {"source": edges.source.tolist(), "target": edges.target.tolist()}
