"""igraph's community detection, seeded and weighted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np

from coterie import Ints, Network, Param, Partitioner, hookimpl

if TYPE_CHECKING:
    import igraph

_RESOLUTION_STEPS = 30

Resolution = Annotated[float, Param("Higher gives more, smaller clusters.", gt=0)]
K = Annotated[
    int | None,
    Param("The number of clusters. By default, that of best modularity.", ge=1, at_most_nodes=True),
]


def _weighted(network: Network) -> tuple[igraph.Graph, list[float] | None]:
    """The graph without its edges of weight 0, which carry nothing and which igraph may refuse."""
    edges = network.edges
    if not edges.weight.all():
        edges = edges[edges.weight != 0]
    return edges.bare_graph(network.size), None if (
        edges.weight == 1
    ).all() else edges.weight.tolist()


def leiden(
    network: Network,
    resolution: Resolution = 1.0,
    objective: Annotated[
        Literal["modularity", "cpm"],
        Param("With cpm, the resolution is a cluster's least density."),
    ] = "modularity",
    iterations: Annotated[int, Param("Rounds in each search.", ge=1)] = 2,
    restarts: Annotated[
        int | None,
        Param(
            "Searches, of which the best wins. By default 10, falling to 1 by 100,000 edges.", ge=1
        ),
    ] = None,
    k: K = None,
) -> Any:
    """Maximise modularity, keeping every cluster connected. A sound first choice for any graph.

    Modularity tends to merge small clusters in a large graph: raise `resolution` to part them.
    With `k`, the resolution rises until there are enough clusters, and any surplus is merged.
    Example: `partition: {name: leiden, resolution: 2}`.
    """
    import igraph

    graph, weights = _weighted(network)
    searches = restarts or int(np.clip(100_000 // max(1, graph.ecount()), 1, 10))

    def best(resolution: float) -> Ints:
        # The base class's method skips a pass that the wrapper spends on a modularity of its own.
        found = (
            igraph.GraphBase.community_leiden(
                graph,
                edge_weights=weights,
                resolution=resolution,
                normalize_resolution=objective == "modularity",
                n_iterations=iterations,
            )
            for _ in range(searches)
        )
        return np.array(max(found, key=lambda search: search[1])[0])

    if k is None:
        return best(resolution)
    network.check_cluster_count(k, len(graph.connected_components()))
    for step in range(_RESOLUTION_STEPS):
        if (labels := best(resolution * 1.5**step)).max() + 1 >= k:
            return _merged(network, labels, k)
    return _merged(network, np.arange(network.size), k)


def _merged(network: Network, labels: Ints, k: int) -> Ints:
    """`labels` with neighbouring clusters joined, the best for modularity first, until k remain."""
    edges = network.edges[network.edges.weight > 0]
    volume = np.bincount(labels, edges.strengths(network.size)) / (2 * edges.weight.sum() or 1)
    for _ in range(labels.max() + 1 - k):
        edges = edges[~edges.inside(labels)]
        a, b = np.sort([labels[edges.source], labels[edges.target]], axis=0)
        pairs, pair_of = np.unique(a * network.size + b, return_inverse=True)
        a, b = np.divmod(pairs, network.size)
        share = np.bincount(pair_of, edges.weight) / network.edges.weight.sum()
        best = np.argmax(share - 2 * volume[a] * volume[b])
        labels = np.where(labels == b[best], a[best], labels)
        volume[a[best]] += volume[b[best]]
    return labels


def louvain(network: Network, resolution: Resolution = 1.0) -> Any:
    """Maximise modularity by moving nodes and merging clusters, level by level.

    A cluster may come out disconnected, which `leiden` rules out. Example: `partition: louvain`.
    """
    graph, weights = _weighted(network)
    return graph.community_multilevel(weights, resolution=resolution)


def infomap(
    network: Network, trials: Annotated[int, Param("Searches, of which the best wins.", ge=1)] = 10
) -> Any:
    """Find the clusters that give a random walk its shortest description.

    It finds smaller clusters than modularity does, and is slower. Example: `partition: infomap`.
    """
    graph, weights = _weighted(network)
    return graph.community_infomap(weights, trials=trials)


def walktrap(
    network: Network,
    k: K = None,
    steps: Annotated[int, Param("The length of the walks.", ge=1)] = 4,
) -> Ints:
    """Merge the nodes from which short random walks end alike.

    Time and memory can grow with the square of the nodes. Example: `partition: walktrap`.
    """
    graph, weights = _weighted(network)
    return _cut(network, graph.community_walktrap(weights, steps), k)


def fast_greedy(network: Network, k: K = None) -> Ints:
    """Merge, again and again, the two clusters that raise modularity most.

    It favours a few large clusters. Example: `partition: {name: fast_greedy, k: 5}`.
    """
    graph, weights = _weighted(network)
    return _cut(network, graph.community_fastgreedy(weights), k)


def _cut(network: Network, dendrogram: igraph.VertexDendrogram, k: int | None) -> Ints:
    if k is not None:
        network.check_cluster_count(k, network.size - len(dendrogram.merges))
    if not dendrogram.merges:
        return np.arange(network.size)
    return np.array(dendrogram.as_clustering(k).membership)


def label_propagation(network: Network) -> Any:
    """Let each node take the label that weighs most among its neighbours, until none changes.

    It is the fastest method, but varies with the seed and can collapse into one cluster. Example:
    `partition: label_propagation`.
    """
    graph, weights = _weighted(network)
    return graph.community_label_propagation(weights)


@hookimpl
def coterie_partitioners() -> Iterator[Partitioner]:
    seeded = {
        leiden: "Traag, Waltman and van Eck (2019), From Louvain to Leiden.",
        louvain: "Blondel, Guillaume, Lambiotte and Lefebvre (2008), Fast Unfolding of "
        "Communities in Large Networks.",
        infomap: "Rosvall and Bergstrom (2008), Maps of Random Walks on Complex Networks Reveal "
        "Community Structure.",
        label_propagation: "Raghavan, Albert and Kumara (2007), Near Linear Time Algorithm to "
        "Detect Community Structures in Large-Scale Networks.",
    }
    for method, citation in seeded.items():
        yield Partitioner(method, citation=citation, needs={"nonnegative", "seed"})
    yield Partitioner(
        walktrap,
        citation="Pons and Latapy (2005), Computing Communities in Large Networks Using "
        "Random Walks.",
        needs={"nonnegative"},
    )
    yield Partitioner(
        fast_greedy,
        citation="Clauset, Newman and Moore (2004), Finding Community Structure in Very Large "
        "Networks.",
        needs={"nonnegative"},
    )
