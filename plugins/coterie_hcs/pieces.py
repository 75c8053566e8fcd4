"""Exact minimum cuts of a graph that is cut again and again. What one cut proved serves the next.

Each node carries a number, `proved`, such that no set of nodes has fewer edges to the rest of its
piece than the least `proved` among its members. At first all are 0.

The best cut so far starts as the node of least degree. A smaller one would have, on each side, a
node whose `proved` is smaller too. So those nodes join a sink one by one, each after counting its
edge-disjoint paths to the sink: the count is its new `proved`, and too few paths show a smaller
cut. Taking a cut lowers `proved` only at the ends of its edges, so the next looks at little else.
"""

from __future__ import annotations

import numpy as np

from coterie import Array, Edges, Ints, kernel
from coterie_hcs.flows import ARC, BACKWARD, NODE, STATE, add_to_sink, one_more_path, short_paths

# Two tournament trees hold the nodes in hand, as `value << 32 | node`, with the least at index 1.
_DEGREE, _PROVED = 0, 1
_ABSENT = np.iinfo(np.int64).max
_NODE_BITS = 0xFFFFFFFF
# Nodes join the sink in a scattered order. In their own, each could need a path around a long ring.
_SCATTER = 0x61C88647
_GATHER = pow(_SCATTER, -1, 2**32)


class Pieces:
    """A simple graph's pieces, of which one at a time is in hand."""

    def __init__(self, edges: Edges, size: int) -> None:
        tails, heads = np.r_[edges.target, edges.source], np.r_[edges.source, edges.target]
        order = np.argsort(tails, kind="stable")
        place = np.empty_like(order)
        place[order] = np.arange(len(order))
        self._arcs = np.zeros(len(order), ARC)
        self._arcs["head"] = heads[order]
        self._arcs["twin"] = np.roll(place, len(edges))[order]
        self._nodes = np.zeros(size, NODE)
        self._nodes["degree"] = degrees = edges.degrees(size)
        self._nodes["start"] = np.cumsum(degrees) - degrees
        self._state = np.zeros(1, STATE)
        self._trees = np.full((2, 2 * size), _ABSENT)
        self._queues, self._side = np.empty((2, size), np.int64), np.empty(size, np.int64)
        self._taken = self._side[:0]
        self.size = 0

    @property
    def least_degree(self) -> int:
        return int(self._trees[_DEGREE, 1]) >> 32

    def take_up(self, members: Ints) -> None:
        """Take in hand nodes that have no edge left to any others."""
        self._taken, self.size = members, len(members)
        _enter(self._nodes, self._trees, members)

    def cut(self) -> Ints:
        """Remove a minimum cut's edges. Give one side, and keep the other in hand."""
        graph = self._nodes, self._arcs, self._trees
        value, count = _minimum_cut(*graph, self._state, self._queues, self._side, self.size)
        side = self._side[:count].copy()
        _detach(*graph, side, value)
        self.size -= count
        return side

    def put_down(self) -> Ints:
        """Give the nodes that are still in hand."""
        rest: Ints = self._taken[self._trees[_DEGREE, len(self._nodes) + self._taken] != _ABSENT]
        _leave(self._trees, rest)
        self.size = 0
        return rest


@kernel
def _rank(tree: Ints, node: int, key: int) -> None:
    place = len(tree) // 2 + node
    while place and tree[place] != key:
        tree[place] = key
        key = min(key, tree[place ^ 1])
        place >>= 1


@kernel
def _enter(nodes: Array, trees: Ints, members: Ints) -> None:
    for node in members:
        _rank(trees[_DEGREE], node, nodes[node].degree << 32 | node)
        _rank(trees[_PROVED], node, nodes[node].proved << 32 | node * _SCATTER & _NODE_BITS)


@kernel
def _leave(trees: Ints, members: Ints) -> None:
    for node in members:
        for row in range(2):
            _rank(trees[row], node, np.int64(_ABSENT))  # type: ignore[arg-type]


@kernel
def _minimum_cut(
    nodes: Array, arcs: Array, trees: Ints, state: Array, queues: Ints, side: Ints, size: int
) -> tuple[int, int]:
    """The cut's number of edges, and how many nodes of `side` make one of its sides."""
    best, count = trees[_DEGREE, 1] >> 32, 1
    side[0] = trees[_DEGREE, 1] & _NODE_BITS
    now = state[0]
    now.sink += 1
    now.sink_size = now.covered = 0
    while trees[_PROVED, 1] >> 32 < best:
        node = trees[_PROVED, 1] * _GATHER & _NODE_BITS
        _rank(trees[_PROVED], node, np.int64(_ABSENT))  # type: ignore[arg-type]
        if now.covered == size:
            # Each side of a cut below the least degree has a node with no neighbour across, so
            # the sink would lie on both sides, and that cut would have been found (Matula 1987).
            queues[BACKWARD, now.sink_size] = node
            now.sink_size += 1
        else:
            paths = short_paths(nodes, arcs, state, node, best) if now.sink_size else best
            while paths < best:
                row, length = one_more_path(nodes, arcs, state, queues, node)
                if length:
                    best, count = paths, length
                    for i in range(length):
                        side[i] = queues[row, i]
                paths += 1
            add_to_sink(nodes, arcs, state, queues, node)
        nodes[node].proved = best
    if now.sink_size:
        nodes[queues[BACKWARD, 0]].proved = best  # the first had no sink to count paths to
    _enter(nodes, trees, queues[BACKWARD, : now.sink_size])
    return best, count


@kernel
def _drop_arc(nodes: Array, arcs: Array, tail: int, arc: int) -> None:
    nodes[tail].degree -= 1
    last = nodes[tail].start + nodes[tail].degree
    if arc != last:
        arcs[arc].head, arcs[arc].twin = arcs[last].head, arcs[last].twin
        arcs[arcs[arc].twin].twin = arc


@kernel
def _detach(nodes: Array, arcs: Array, trees: Ints, side: Ints, value: int) -> None:
    _leave(trees, side)
    # Either side of a minimum cut keeps at least half of the connectivity.
    kept = (value + 1) // 2
    for node in side:
        for arc in range(nodes[node].start + nodes[node].degree - 1, nodes[node].start - 1, -1):
            other = arcs[arc].head
            if trees[_DEGREE, len(nodes) + other] != _ABSENT:
                _drop_arc(nodes, arcs, other, arcs[arc].twin)
                _drop_arc(nodes, arcs, node, arc)
                nodes[node].proved = nodes[other].proved = kept
                _rank(trees[_DEGREE], other, nodes[other].degree << 32 | other)
                _rank(trees[_PROVED], other, kept << 32 | other * _SCATTER & _NODE_BITS)
