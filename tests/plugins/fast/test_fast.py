import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import mutual_info_score

import coterie
from support import cluster_sets, shared


def table(seed):
    """Noisy copies of a class, in threes that share some of their noise."""
    rng = np.random.default_rng(seed)

    def noisy(values, rate):
        return np.where(rng.random(400) < rate, rng.integers(4, size=400), values)

    y = rng.integers(4, size=400)
    sources = [noisy(y, rng.uniform(0.1, 0.6)) for _ in range(4)]
    columns = [noisy(source, rng.uniform(0.05, 0.4)) for source in sources for _ in range(3)]
    return np.column_stack([*columns, y])


def run(data, graph):
    config = {"input": {"target": "12"}, "measure": "mutual_information", "partition": "fast"}
    return coterie.run(config | {"graph": graph}, data)


@pytest.mark.parametrize("kind", ["maximum", "minimum"])
@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_the_papers_steps_done_by_other_libraries(seed, kind):
    data = table(seed)
    relevance = {str(i): mutual_info_score(data[:, i], data[:, 12]) for i in range(12)}
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (str(a), str(b), mutual_info_score(data[:, a], data[:, b]))
        for a in range(12)
        for b in range(a)
    )
    tree = getattr(nx, f"{kind}_spanning_tree")(graph)
    tree.remove_edges_from(
        [(a, b) for a, b, w in tree.edges(data="weight") if w < relevance[a] and w < relevance[b]]
    )
    trees = set(map(frozenset, nx.connected_components(tree)))
    result = run(data, {"name": "spanning_tree", "kind": kind})
    assert len(trees) > 1
    assert cluster_sets(result) == trees
    assert set(result.representatives) == {max(tree, key=relevance.get) for tree in trees}


def test_a_graph_with_cycles_gives_its_maximum_tree():
    assert run(table(0), "complete").labels == run(table(0), "spanning_tree").labels


def test_an_edge_as_strong_as_the_relevance_stays():
    y = np.arange(40) % 2
    result = coterie.run({"input": {"target": "2"}, "partition": "fast"}, np.c_[y, y, y])
    assert result.clusters == [["0", "1"]]


def test_it_needs_a_target():
    with pytest.raises(coterie.InputError, match="needs a target"):
        coterie.run({"partition": "fast"}, table(0))


def test_on_arcene_one_tree_keeps_a_handful_and_the_other_hundreds():
    config = {
        "input": {"path": shared("selection/arcene.mat"), "target": "Y"},
        "relevance": {"top": 1067},
        "measure": "mutual_information",
        "partition": "fast",
    }
    few, many = (
        len(coterie.run(config | {"graph": {"name": "spanning_tree", "kind": kind}}).clusters)
        for kind in ("maximum", "minimum")
    )
    assert few < 20
    assert many > 500
