"""Puts a result's nodes in cluster order, which every picture and the table share."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from coterie import UNASSIGNED, Edges, Ints, Result

_MOST_EDGES = 200_000
_EDGES_PER_NODE = 8
_EDGES_ALWAYS_DRAWN = 1000


@dataclass(frozen=True, eq=False)
class Arrangement:
    """Nodes are numbered by their place in cluster order; `positions` are theirs in the input.

    Group `i` holds the nodes from `starts[i]` to `starts[i + 1]`. The groups are the clusters,
    then the graph's unassigned nodes if there are any. Nodes that never reached the graph follow,
    in no group. `edges` are all of the graph's, and `drawn` those that the picture has room for.
    """

    positions: Ints
    starts: Ints
    edges: Edges
    drawn: Edges

    @property
    def size(self) -> int:
        """The number of nodes in the graph."""
        return int(self.starts[-1])

    @property
    def groups(self) -> Ints:
        """The group of each node in the graph."""
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


def arrange(result: Result) -> Arrangement:
    """Within a cluster, follow the method's own order, or else walk from its representative."""
    size, clusters = len(result.labels), len(result.representatives)
    position = {name: i for i, name in enumerate(result.labels)}
    labels = np.array([UNASSIGNED if c is None else c for c in result.labels.values()], np.int64)
    if result.outcome:
        in_graph = np.isin(np.arange(size), result.outcome.network.positions)
    else:
        in_graph = result.edges.degrees(size) > 0
    groups = np.where(labels >= 0, labels, np.where(in_graph, clusters, clusters + 1))

    room = min(_MOST_EDGES, max(_EDGES_ALWAYS_DRAWN, _EDGES_PER_NODE * size))
    drawn = strongest(result.edges, room)
    if result.order:
        order = [position[name] for name in result.order]
    else:
        roots = [position[name] for name in result.representatives]
        order = _walk(drawn[drawn.inside(groups)], roots, size)
    turn = np.full(size, size)
    turn[order] = np.arange(len(order))
    positions = np.lexsort((turn, groups))
    sizes = np.bincount(groups[groups <= clusters])
    place = np.argsort(positions)
    return Arrangement(
        positions,
        np.r_[0, np.cumsum(sizes)],
        result.edges.renumbered(place),
        drawn.renumbered(place),
    )


def strongest(edges: Edges, count: int) -> Edges:
    """At most `count` edges: each node's heaviest, then each node's second heaviest, and so on."""
    if len(edges) <= count:
        return edges
    edges = edges[np.argsort(-edges.weight, kind="stable")]
    ranks = rank_within(np.column_stack([edges.source, edges.target]).ravel())
    return edges[np.argsort(np.minimum(ranks[::2], ranks[1::2]), kind="stable")[:count]]


def rank_within(keys: Ints) -> Ints:
    """For each entry, how many earlier ones have the same key."""
    counts = np.bincount(keys)
    ranks = np.empty(len(keys), np.int64)
    firsts = np.repeat(np.cumsum(counts) - counts, counts)
    ranks[np.argsort(keys, kind="stable")] = np.arange(len(keys)) - firsts
    return ranks


def _walk(edges: Edges, roots: list[int], size: int) -> list[int]:
    """Depth first along the heaviest edges, so that close nodes end up side by side."""
    forest = edges.spanning_forest(size).bare_graph(size).get_adjlist()
    seen: dict[int, None] = {}
    waiting = [*reversed(range(size)), *roots]
    while waiting:
        if (node := waiting.pop()) not in seen:
            seen[node] = None
            waiting += reversed(forest[node])
    return list(seen)
