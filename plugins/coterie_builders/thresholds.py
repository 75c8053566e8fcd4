"""The graph of all pairs above a level."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Annotated, Literal, TypeVar

import numpy as np

from coterie import (
    Edges,
    Floats,
    InputError,
    Param,
    Similarities,
    Tile,
    inform,
    require_room_for_edges,
)

T = TypeVar("T")

_SAMPLE = 600  # nodes whose pairs estimate the size of the graph
_FEWER = "Raise `min`, lower `density`, or use `graph: knn`."


def threshold(
    similarities: Similarities,
    min: Annotated[float | None, Param("Keep the pairs at least this similar.")] = None,
    cut: Annotated[
        Literal["width", "frequency"] | None,
        Param("Keep the upper of two intervals, of equal width or of equal counts."),
    ] = None,
    density: Annotated[
        float | None, Param("Keep this share of the pairs, the most similar.", gt=0, le=1)
    ] = None,
) -> Edges:
    """Every pair whose similarity reaches a level: `min`, a two-interval `cut`, or a `density`.

    Give one of the three; with none, `min` is 0.5. Pairs that tie at the level are all kept, or
    all dropped when nothing else would be. On a graph, only its edges count as pairs. Example:
    `graph: {name: threshold, min: 0.8}`.
    """
    if sum(option is not None for option in (min, cut, density)) > 1:
        raise InputError("`min`, `cut` and `density` each set the level.", "Keep one of them.")
    size, given = similarities.size, similarities.given
    pairs = size * (size - 1) // 2 if given is None else len(given)
    if not pairs:
        return Edges.of([], [])
    if cut == "frequency" or density is not None:
        edges = _strongest(similarities, max(1, round((density or 0.5) * pairs)), pairs)
    else:
        level = sum(_extremes(similarities)) / 2 if cut else 0.5 if min is None else min
        if given is None:
            require_room_for_edges(pairs * float((_sample(similarities) >= level).mean()), _FEWER)
        edges = _at_least(similarities, level)
    if (cut or density) and len(edges):
        inform(f"The threshold is {edges.weight.min():.4g}, which keeps {len(edges):,} edges.")
    return edges


def _at_least(similarities: Similarities, level: float) -> Edges:
    return similarities.reduce(
        lambda edges: edges[edges.weight >= level], lambda tile: tile.edges(tile.values >= level)
    )


def _of_weights(similarities: Similarities, function: Callable[[Floats], T]) -> Iterable[T]:
    """`function` of the pairs' similarities, a part at a time."""

    def of_tile(tile: Tile) -> T:
        return function(tile.edges().weight if tile.on_diagonal else tile.values)

    given = similarities.given
    return similarities.scan(of_tile) if given is None else [function(given.weight)]


def _extremes(similarities: Similarities) -> tuple[float, float]:
    ranges = _of_weights(similarities, lambda w: (w.min(initial=np.inf), w.max(initial=-np.inf)))
    lows, highs = zip(*ranges, strict=True)
    return float(min(lows)), float(max(highs))


def _sample(similarities: Similarities) -> Floats:
    """The similarities between two fixed random sets of nodes."""
    nodes = np.random.default_rng(0).permutation(similarities.size)[: 2 * _SAMPLE]
    return similarities.block(nodes[::2], nodes[1::2]).ravel()


def _strongest(similarities: Similarities, count: int, pairs: int) -> Edges:
    """The `count` heaviest pairs and their ties, found above a floor that a sample suggests."""
    require_room_for_edges(count, _FEWER)
    edges = similarities.given
    if edges is None:
        sample, share = _sample(similarities), count / pairs
        edges = Edges.of([], [])
        while len(edges) < count:
            share = 1.5 * share + 20 / len(sample)
            floor = float(np.quantile(sample, 1 - share)) if share < 1 else -np.inf
            if floor == sample.min():  # in sparse data most pairs tie at 0: first look above it
                edges = _at_least(similarities, np.nextafter(floor, np.inf))
                if len(edges) and _extremes(similarities)[0] == floor:
                    count = min(count, len(edges))
                    break
            edges = _at_least(similarities, floor)
    level = np.partition(edges.weight, -count)[-count]
    above = edges.weight > level
    keeps_all = len(edges) == pairs > count and level == edges.weight.min()
    return edges[above if keeps_all and above.any() else edges.weight >= level]
