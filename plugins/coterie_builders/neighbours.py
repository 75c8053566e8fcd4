"""The graph that joins each node to its nearest neighbours."""

from __future__ import annotations

from typing import Annotated

import numpy as np

from coterie import Edges, Param, Similarities, require_room_for_edges


def knn(
    similarities: Similarities,
    k: Annotated[
        int | None,
        Param("Neighbours of each node. By default the square root of the nodes, up to 15.", ge=1),
    ] = None,
    mutual: Annotated[bool, Param("Keep an edge only if each end picks the other.")] = False,
    min: Annotated[
        float | None, Param("Never pick a neighbour less similar than this; null for no limit.")
    ] = 0.0,
) -> Edges:
    """Each node joined to its `k` most similar nodes.

    Of equally similar nodes, the first by name wins. The default `min` keeps negative
    correlations out. Mutual neighbours give a sparser graph with no hubs, but leave some nodes
    isolated. Example: `graph: {name: knn, k: 10}`.
    """
    from coterie_builders.heaps import Neighbours, candidates_of_tile

    size = similarities.size
    count = int(np.clip(k or np.clip(round(size**0.5), 1, 15), 1, max(1, size - 1)))
    floor = -np.inf if min is None else min
    require_room_for_edges(size * count, "Lower `k`.")
    neighbours = Neighbours(size, count, floor)
    if similarities.given is None:
        # Any current k-th best is a safe bound, so tiles may read `bounds` while it rises.
        bounds = neighbours.bounds
        for offers in similarities.scan(lambda tile: candidates_of_tile(tile, count, bounds)):
            neighbours.offer(offers)
    else:
        neighbours.offer(similarities.given.both_ways())
    picks = neighbours.picks()
    if mutual:
        picks = picks[
            np.isin(picks.source * size + picks.target, picks.target * size + picks.source)
        ]
    return picks
