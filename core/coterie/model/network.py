"""What partitioners and evaluators are given."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from coterie.errors import InputError
from coterie.model.arrays import Array, Floats, Ints
from coterie.model.edges import Edges
from coterie.model.partition import UNASSIGNED, Partition
from coterie.model.similarities import Similarities
from coterie.model.table import Observations

if TYPE_CHECKING:
    import igraph


@dataclass(frozen=True, eq=False)
class Network:
    """The graph to partition, with all that is known of its nodes. Treat it as read-only.

    Nodes are sorted by name, and edges by their ends with `source < target`: a method that breaks
    ties by position breaks them by name. Nodes that were left out earlier are absent, and
    `positions` says where each node stands among the input's, such as in `observations.table`.
    `relevance` is each node's similarity to the target, and `previous` the partition to refine.
    For a table, `remeasure(rows)` is the network of those observations alone, without edges.
    """

    names: tuple[str, ...]
    edges: Edges
    similarities: Similarities
    positions: Ints
    relevance: Floats | None = None
    observations: Observations | None = None
    previous: Partition | None = None
    seed: int = 0
    remeasure: Callable[[Array], Network] | None = None
    _centralities: dict[bytes, Floats] = field(default_factory=dict, repr=False)

    @property
    def size(self) -> int:
        return len(self.names)

    @cached_property
    def graph(self) -> igraph.Graph:
        """`edges` in igraph, in the same order, with `name` and `weight`."""
        return self.edges.graph(self.names)

    def rng(self) -> np.random.Generator:
        """A new generator from the run's seed. The core seeds igraph's own."""
        return np.random.default_rng(self.seed)

    def centrality(self, partition: Partition) -> Floats:
        """Each node's summed similarity to the rest of its cluster."""
        key = partition.labels.tobytes()
        if key not in self._centralities:
            self._centralities.clear()
            self._centralities[key] = self.similarities.within(partition.labels)
        return self._centralities[key]

    def centres(self, partition: Partition) -> Ints:
        """Each cluster's most central member."""
        return partition.best_members(self.centrality(partition))

    def check_cluster_count(self, k: int, least: int = 1) -> None:
        """Refuse a `k` above the number of nodes, or below `least`, the number of components."""
        if not least <= k <= self.size:
            parts = f" in {least:,} separate components" if least > 1 else ""
            raise InputError(
                f"k is {k}, but the graph has {self.size:,} nodes{parts}.",
                f"Choose k from {least} to {self.size}.",
            )


@dataclass(frozen=True, eq=False)
class Outcome:
    """A finished clustering, to be scored.

    `partition` covers the network's nodes, and has one representative for each cluster, in order.
    `labels` and `truth` cover all `input_size` nodes of the input, in its order; -1 in `truth` is
    unknown. `refit(rows)` runs the pipeline again on those observations alone, up to the scores.
    """

    network: Network
    partition: Partition
    input_size: int
    truth: Ints | None = None
    refit: Callable[[Array], Outcome] | None = None

    @cached_property
    def labels(self) -> Ints:
        labels = np.full(self.input_size, UNASSIGNED)
        labels[self.network.positions] = self.partition.labels
        return labels

    @property
    def selected(self) -> Ints:
        """The representatives' positions in the input, in order of cluster number."""
        return self.network.positions[np.asarray(self.partition.representatives, np.int64)]
