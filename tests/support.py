"""Helpers for tests and benchmarks."""

from pathlib import Path

import igraph
import pytest

import coterie

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT.parent / "shared" / "data"


def shared(name):
    """The path of a public data file, or a skip where it is absent."""
    path = DATA / name
    if not path.exists():
        pytest.skip(f"the public data file ../shared/data/{name} is absent")
    return path


def graph_of(edges, nodes=()):
    """An igraph graph from (name, name) or (name, name, weight), and any further node names."""
    names = list(dict.fromkeys([*map(str, nodes), *(str(end) for e in edges for end in e[:2])]))
    position = {name: i for i, name in enumerate(names)}
    graph = igraph.Graph(len(names), [(position[str(e[0])], position[str(e[1])]) for e in edges])
    graph.vs["name"] = names
    graph.es["weight"] = [e[2] if len(e) > 2 else 1.0 for e in edges]
    return graph


def cluster_sets(result):
    return {frozenset(members) for members in result.clusters}


def sets(*clusters):
    """`sets("a b", "c")`, to compare with `cluster_sets`."""
    return {frozenset(cluster.split()) for cluster in clusters}


def partition(graph, name, seed=0, **parameters):
    return coterie.run({"partition": {"name": name, **parameters}, "seed": seed}, graph)
