"""Van Dongen's Markov Cluster algorithm, on sparse matrices."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Annotated

from coterie import Ints, Network, Param, Partitioner, counted, hookimpl, warn

_SETTLED = 1e-4


def mcl(
    network: Network,
    inflation: Annotated[float, Param("Higher gives more, smaller clusters.", gt=1)] = 2.0,
    cutoff: Annotated[float, Param("Prune the chances below this.", ge=0, lt=1)] = 1e-4,
    select: Annotated[int, Param("Prune all but this many chances for each node.", ge=1)] = 1100,
    recover: Annotated[
        int, Param("Where pruning loses over a tenth, keep this many chances instead.", ge=0)
    ] = 1400,
    iterations: Annotated[int, Param("The most rounds to run.", ge=1)] = 1000,
) -> Ints:
    """Let random walks spread and strengthen their likeliest ends, until they settle in clusters.

    Each round squares the matrix of the walks' chances, prunes it, raises each entry to the power
    `inflation` and scales the chances to sum to 1 again. Each node has a loop as heavy as its
    heaviest edge. A node that is drawn equally to two clusters joins one, by name.

    An inflation from 1.4 to 6 is usual. A dense graph of even weights gives one cluster: thin it
    with `threshold` or `knn`. Lower `select` and `recover` to save time and memory. Example:
    `partition: {name: mcl, inflation: 3}`.
    """
    from coterie_mcl.walks import clusters, expand_and_inflate, first_steps

    rules = float(inflation), float(cutoff), min(select, network.size), min(recover, network.size)
    walks = first_steps(network.edges, network.size)
    for _ in range(iterations):
        walks, chaos = expand_and_inflate(walks, rules)
        if chaos < _SETTLED:
            break
    else:
        warn(
            f"mcl had not settled after {counted(iterations, 'round')}, so its clusters are rough. "
            "Raise `iterations` or `inflation`."
        )
    return clusters(walks)


@hookimpl
def coterie_partitioners() -> Iterator[Partitioner]:
    yield Partitioner(
        mcl,
        citation="van Dongen (2008), Graph Clustering Via a Discrete Uncoupling Process.",
        needs={"nonnegative"},
    )
