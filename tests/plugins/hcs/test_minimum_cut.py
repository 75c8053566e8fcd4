import random
from itertools import combinations

import igraph
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import coterie
from coterie import Edges
from coterie_hcs.pieces import Pieces
from support import shared


def edges_across(graph, side):
    side = set(side)
    return sum((a in side) != (b in side) for a, b in graph.get_edgelist())


def brute_force_connectivity(graph):
    nodes = range(graph.vcount())
    sides = (side for size in nodes[1:] for side in combinations(nodes[1:], size))
    return min(edges_across(graph, side) for side in sides)


def check_every_cut(graph, connectivity):
    """Cut down to single nodes. Count the cuts that were smaller than the least degree."""
    pieces = Pieces(Edges.of_graph(graph).simple(), graph.vcount())
    waiting, uneven = [np.arange(graph.vcount())], 0
    while waiting:
        members = np.sort(waiting.pop())
        pieces.take_up(members)
        while pieces.size > 1:
            piece = graph.induced_subgraph(members.tolist())
            assert (pieces.size, pieces.least_degree) == (len(members), min(piece.degree()))
            side = pieces.cut()
            assert set() < set(side) < set(members)
            value = edges_across(piece, np.searchsorted(members, side).tolist())
            assert value == connectivity(piece)
            uneven += value < min(piece.degree())
            waiting.append(side)
            members = np.setdiff1d(members, side)
        assert sorted(pieces.put_down()) == list(members)
    return uneven


def lumpy_graph(seed):
    """Lumps of several kinds and densities, joined by a few edges, and shuffled."""
    rng = random.Random(seed)
    random.seed(seed)
    kinds = [
        lambda: igraph.Graph.Erdos_Renyi(rng.randint(4, 18), rng.uniform(0.4, 1)),
        lambda: igraph.Graph.K_Regular(2 * rng.randint(4, 9), rng.randint(3, 6)),
        lambda: igraph.Graph.Lattice([rng.randint(3, 5), 4]),
        lambda: igraph.Graph.GRG(rng.randint(10, 25), 0.5),
    ]
    graph = igraph.disjoint_union([rng.choice(kinds)() for _ in range(rng.randint(2, 5))])
    size = graph.vcount()
    graph.add_edges(rng.sample(range(size), 2) for _ in range(rng.randint(0, size // 2)))
    return graph.simplify().permute_vertices(rng.sample(range(size), size))


@given(st.integers(2, 9), st.floats(0, 1), st.integers(0, 10**6))
def test_every_cut_equals_brute_force(size, density, seed):
    random.seed(seed)
    check_every_cut(igraph.Graph.Erdos_Renyi(size, density), brute_force_connectivity)


def test_a_cut_below_the_least_degree_equals_brute_force():
    graph = igraph.Graph.Full(5) + igraph.Graph.Full(6) + [(0, 5), (1, 5), (1, 6)]
    assert check_every_cut(graph, brute_force_connectivity) == 1


def test_every_cut_equals_igraphs():
    uneven = sum(check_every_cut(lumpy_graph(s), igraph.Graph.mincut_value) for s in range(80))
    assert uneven > 80, "these graphs no longer exercise the search"


def test_a_small_cut_that_only_earlier_cuts_open_is_found():
    """Two cliques are well joined only through nodes of low degree, which go first."""
    graph = igraph.Graph.Full(9) + igraph.Graph.Full(9) + 6 + [(0, 9)]
    graph += [(18 + i, end) for i in range(6) for end in (i, i + 1, 9 + i, 10 + i)]
    assert check_every_cut(graph, igraph.Graph.mincut_value) == 1


def check_cuts_of_hcs(graph, monkeypatch):
    names, cut, checked = sorted(graph.vs["name"]), Pieces.cut, []

    def checked_cut(pieces):
        members = pieces.put_down()
        pieces.take_up(members)
        side = cut(pieces)
        piece = graph.induced_subgraph([names[node] for node in members])
        value = edges_across(piece, [piece.vs.find(names[node]).index for node in side])
        assert value == piece.mincut_value() <= len(members) / 2
        checked.append(value)
        return side

    monkeypatch.setattr(Pieces, "cut", checked_cut)
    coterie.run({"partition": "hcs"}, graph)
    assert checked


@pytest.mark.parametrize("seed", range(5))
def test_hcs_takes_only_minimum_cuts_and_only_where_fig_1_does(seed, monkeypatch):
    graph = lumpy_graph(seed)
    graph.vs["name"] = [f"n{i}" for i in range(graph.vcount())]
    check_cuts_of_hcs(graph, monkeypatch)


@pytest.mark.filterwarnings("ignore:Unterminated entity")
def test_hcs_takes_only_minimum_cuts_of_football(monkeypatch):
    graph = igraph.Graph.Read_GML(str(shared("graphs/football.gml"))).simplify()
    graph.vs["name"] = graph.vs["label"]
    check_cuts_of_hcs(graph, monkeypatch)
