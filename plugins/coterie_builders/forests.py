"""Spanning forests of a tile (Boruvka) and of a list of edges (Kruskal).

Both rank edges by weight and then by their ends, so the forest is the same however it is tiled.
"""

from __future__ import annotations

import numpy as np

from coterie import Array, Edges, Floats, Ints, Tile, kernel


def forest_of_edges(edges: Edges, size: int, sign: float) -> Edges:
    edges = edges.simple()
    edges = edges[np.argsort(-sign * edges.weight, kind="stable")]
    return edges[_kruskal(edges.source, edges.target, size)]


def forest_of_tile(tile: Tile, sign: float) -> Edges:
    values = np.ascontiguousarray(tile.values if sign > 0 else -tile.values)
    offset = 0 if tile.on_diagonal else len(tile.rows)
    ends = np.empty((2, offset + len(tile.columns) - 1), np.int64)
    _boruvka(values, offset, ends)
    i, j = ends[0], ends[1] - offset
    return Edges.of(tile.rows[i], tile.columns[j], tile.values[i, j])


@kernel
def _root(parent: Ints, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _kruskal(source: Ints, target: Ints, size: int) -> Array:
    parent, kept = np.empty(size, np.int64), np.empty(len(source), np.bool_)
    for node in range(size):
        parent[node] = node
    for edge in range(len(source)):
        a, b = _root(parent, source[edge]), _root(parent, target[edge])
        parent[b] = a
        kept[edge] = a != b
    return kept


@kernel
def _boruvka(values: Floats, offset: int, ends: Ints) -> None:
    """Fill `ends` with the tree's edges. Row i is node i, and column j is node `offset + j`."""
    height, width = values.shape
    size, found = offset + width, 0
    parent, tree = np.empty(size, np.int64), np.empty(size, np.int64)
    for node in range(size):
        parent[node] = node
    # Each node's best edge to another tree. It stays the best until its other end joins this tree.
    weight, partner = np.empty(size), parent.copy()
    leader = np.empty(size, np.int64)
    while found < size - 1:
        for node in range(size):
            tree[node], leader[node] = _root(parent, node), -1
        column_tree, column_weight, column_partner = (
            tree[offset:],
            weight[offset:],
            partner[offset:],
        )
        for j in range(width if offset else 0):
            column_weight[j] = -np.inf
        for i in range(height):
            own, row = tree[i], values[i]
            if offset:
                for j in range(width):
                    better = (row[j] > column_weight[j]) & (column_tree[j] != own)
                    column_weight[j] = row[j] if better else column_weight[j]
                    column_partner[j] = i if better else column_partner[j]
            if tree[partner[i]] == own:
                best, at = -np.inf, i
                for j in range(width):
                    if row[j] > best and column_tree[j] != own:
                        best, at = row[j], offset + j
                weight[i], partner[i] = best, at
        for node in range(size):
            rival = leader[tree[node]]
            if rival < 0 or weight[node] > weight[rival]:
                leader[tree[node]] = node
            elif weight[node] == weight[rival]:
                mine = min(node, partner[node]) * size + max(node, partner[node])
                if mine < min(rival, partner[rival]) * size + max(rival, partner[rival]):
                    leader[tree[node]] = node
        for node in leader:
            if node >= 0 and _root(parent, node) != _root(parent, partner[node]):
                parent[_root(parent, node)] = _root(parent, partner[node])
                ends[0, found], ends[1, found] = min(node, partner[node]), max(node, partner[node])
                found += 1
