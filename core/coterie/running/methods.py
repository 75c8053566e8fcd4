"""Calls builders, partitioners and evaluators with what they need, and checks their answers."""

from __future__ import annotations

import math
import numbers
import random
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from coterie.config.steps import Step
from coterie.messages import inform, warn
from coterie.model.arrays import Ints
from coterie.model.edges import Edges, require_room_for_edges
from coterie.model.network import Network, Outcome
from coterie.model.partition import UNASSIGNED, Partition, largest_first
from coterie.model.similarities import Similarities
from coterie.plugins.components import NAME_PATTERN, Component, Evaluator, GraphBuilder, Partitioner


def build(step: Step[GraphBuilder], similarities: Similarities) -> Edges:
    import igraph

    built = step(similarities)
    if isinstance(built, igraph.Graph):
        with step.blamed():
            built = Edges.of_graph(built)
    if not isinstance(built, Edges):
        raise step.fault(f"returned {type(built).__name__}, not Edges or an igraph graph.")
    edges = Edges.of(built.source, built.target, built.weight)
    if not edges.source.shape == edges.target.shape == edges.weight.shape:
        raise step.fault("returned edges whose three arrays differ in length.")
    for ends in (edges.source, edges.target):
        if len(ends) and not 0 <= ends.min() <= ends.max() < similarities.size:
            raise step.fault(f"returned an edge to a node outside 0 to {similarities.size - 1}.")
    if not np.isfinite(edges.weight).all():
        raise step.fault("returned an edge whose weight is NaN or infinite.")
    with step.blamed():
        require_room_for_edges(len(edges), "Use a `graph` that keeps fewer edges.")
    return edges.simple()


def partition(steps: Sequence[Step[Partitioner]], network: Network) -> Partition:
    """Run the chain. The clusters come largest first, each with its representative."""
    found = None
    for step in steps:
        found = refine(step, network, found)
    assert found is not None
    found = replace(found, labels=largest_first(found.labels))
    given = np.asarray([] if found.representatives is None else found.representatives, np.int64)
    if len(given) == found.labels.max(initial=UNASSIGNED) + 1:
        chosen = np.empty(len(given), np.int64)
    elif network.relevance is not None:
        chosen = found.best_members(network.relevance)
    else:
        chosen = network.centres(found)
    chosen[found.labels[given]] = given
    return replace(found, representatives=chosen)


def refine(step: Step[Partitioner], network: Network, previous: Partition | None) -> Partition:
    """Run one partitioner, after `previous` if there is one."""
    component, edges = step.component, network.edges
    splits = previous is not None and not (component.refines or "previous" in component.needs)
    if previous is not None and splits:
        edges = edges[edges.inside(previous.labels)]
    if previous is not None:
        network = replace(network, edges=edges, previous=previous)
    network = _as_needed(step, network)
    with _seeded_igraph(network.seed):
        found = _checked_partition(step, step(network), network.size)
    if previous is None:
        return found
    if splits:
        outside = (previous.labels == UNASSIGNED) | (found.labels == UNASSIGNED)
        labels = np.where(outside, UNASSIGNED, previous.labels * network.size + found.labels)
        found = replace(found, labels=largest_first(labels), representatives=None)
    return replace(
        found,
        note=found.note or previous.note,
        order=previous.order if found.order is None else found.order,
        tables={**previous.tables, **found.tables},
    )


def evaluate(step: Step[Evaluator], outcome: Outcome) -> dict[str, float]:
    network = _as_needed(step, outcome.network)
    with _seeded_igraph(network.seed):
        scores = step(outcome if network is outcome.network else replace(outcome, network=network))
    defined = {}
    for name, score in (scores if isinstance(scores, Mapping) else {step.name: scores}).items():
        if not (isinstance(name, str) and isinstance(score, numbers.Real)):
            raise step.fault(f"returned {score!r} as {name!r}, not a number or named numbers.")
        if math.isfinite(score):
            defined[name] = float(score)
        else:
            warn(f"The score '{name}' is undefined for this clustering, and is left out.")
    return defined


@contextmanager
def _seeded_igraph(seed: int) -> Iterator[None]:
    import igraph

    igraph.set_random_number_generator(random.Random(seed))
    try:
        yield
    finally:
        igraph.set_random_number_generator(random)


def _as_needed(step: Step[Component], network: Network) -> Network:
    """The network in the form that a component's declaration asks for."""
    component, edges = step.component, network.edges
    if "forest" in component.needs and (
        len(edges) >= network.size
        or len(edges) > network.size - edges.components(network.size).max() - 1
    ):
        inform(f"The {component} works on the graph's maximum spanning forest.")
        edges = edges.spanning_forest(network.size)
        network = replace(network, edges=edges)
    if "nonnegative" in component.needs and len(edges) and edges.weight.min() < 0:
        worst = int(np.argmin(edges.weight))
        pair = f"'{network.names[edges.source[worst]]}' and '{network.names[edges.target[worst]]}'"
        raise step.refusal(
            f"cannot take negative weights, and {pair} have {edges.weight[worst]:.3g}.",
            "Use a `graph` with `min: 0`, which drops them, or a measure with `sign: absolute`.",
        )
    if "weights" in component.ignores and len(edges) and np.ptp(edges.weight):
        inform(f"The {component} ignores edge weights.")
    return network


def _checked_partition(step: Step[Partitioner], answer: Any, size: int) -> Partition:
    import igraph

    if isinstance(answer, igraph.Clustering):
        answer = answer.membership
    found = answer if isinstance(answer, Partition) else Partition(answer)
    labels = _whole_numbers(step, found.labels, "cluster labels")
    if len(labels) != size:
        raise step.fault(f"returned {len(labels)} labels for {size} nodes: every node needs one.")
    if labels.min(initial=0) < UNASSIGNED:
        raise step.fault(f"returned the label {labels.min()}: use {UNASSIGNED} for unassigned.")
    order = chosen = None
    if found.order is not None:
        order = _whole_numbers(step, found.order, "order")
        if not np.array_equal(np.sort(order), np.arange(size)):
            raise step.fault("returned an order that does not hold every node once.")
    if found.representatives is not None:
        chosen = _whole_numbers(step, found.representatives, "representatives")
        represented = labels[chosen[(chosen >= 0) & (chosen < size)]]
        if len(set(represented.tolist()) - {UNASSIGNED}) != len(chosen):
            raise step.fault(
                "returned representatives that are not each in a cluster of their own."
            )
    tables = {}
    for name, table in found.tables.items():
        if not re.fullmatch(NAME_PATTERN, name) or name.lower() in ("clusters", "comparison"):
            raise step.fault(f"returned a table called {name!r}, which cannot name its own file.")
        tables[name] = {
            str(key): [cell.item() if isinstance(cell, np.generic) else cell for cell in cells]
            for key, cells in table.items()
        }
        if len(set(map(len, tables[name].values()))) > 1:
            raise step.fault(f"returned the table '{name}' with columns of different lengths.")
    return Partition(largest_first(labels), found.note, chosen, order, tables)


def _whole_numbers(step: Step[Partitioner], values: Any, what: str) -> Ints:
    if isinstance(values, list | tuple):
        values = [UNASSIGNED if value is None else value for value in values]
    array = np.asarray(values, object if isinstance(values, list) else None)
    if array.ndim == 1 and array.dtype == object:
        if all(issubclass(kind, numbers.Integral | np.bool_) for kind in set(map(type, values))):
            return array.astype(np.int64)
    elif array.ndim == 1 and (array.dtype.kind in "biu" or not len(array)):
        return array.astype(np.int64)
    raise step.fault(f"returned {what} that are not a list of whole numbers: {values!r:.60}.")
