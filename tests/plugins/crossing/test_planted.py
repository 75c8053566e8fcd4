import numpy as np
import pytest

import coterie
from coterie import InputError, Source
from coterie_crossing.planting import planted


def run(seed=0, **options):
    config = {"input": {"dataset": "planted", **options}, "evaluate": ["ari"], "seed": seed}
    return coterie.run({**config, "partition": "leiden"})


def edges(result):
    return result.graph.get_edgelist()


def test_the_default_is_the_papers_six_cliques_with_pairs_flipped_at_three_in_ten():
    data = planted(Source("planted"))
    truth = np.array(data.attributes["planted"])
    assert np.bincount(truth).tolist() == [64, 64, 64, 32, 16, 16]
    inside, pairs = data.edges.inside(truth), 3 * 2016 + 496 + 2 * 120
    assert inside.sum() / pairs == pytest.approx(0.7, abs=0.02)
    assert (~inside).sum() / (256 * 255 / 2 - pairs) == pytest.approx(0.3, abs=0.01)


def test_every_pair_has_its_chance_the_first_and_last_too():
    joined = np.zeros((3, 3))
    for seed in range(600):
        data = planted(Source("planted", seed), (1, 1, 1), noise=0.25)
        truth = np.array(data.attributes["planted"])
        joined[truth[data.edges.source], truth[data.edges.target]] += 1
    assert (joined + joined.T)[np.triu_indices(3, 1)] / 600 == pytest.approx(0.25, abs=0.06)


@pytest.mark.parametrize(("noise", "count"), [(0, 10 + 3), (1, 15 + 5 + 3), (1e-300, 13)])
def test_the_extremes_of_noise_give_the_cliques_and_their_complement(noise, count):
    assert len(planted(Source("planted"), (5, 3, 1), noise).edges) == count


def test_the_true_labels_are_the_default_truth():
    result = run(sizes=[12, 10, 8], noise=0)
    assert result.scores["ari"] == 1
    assert not result.warnings


def test_the_runs_seed_draws_the_graph_unless_it_has_its_own():
    assert edges(run(1)) == edges(run(1)) != edges(run(2))
    own = {"input": {"dataset": "planted", "seed": 1}, "seed": 2}
    assert edges(coterie.run(own)) == edges(run(1))


def test_neither_names_nor_a_shuffle_by_the_same_seed_reveal_the_cliques():
    data = planted(Source("planted", 3))
    truth = np.array(data.attributes["planted"])
    shuffle = np.random.default_rng(3).permutation(256)
    for order in (np.argsort(data.names), shuffle, np.argsort(shuffle)):
        assert (np.diff(truth[order]) == 0).mean() < 0.3


def test_a_large_sparse_graph_never_lists_its_pairs():
    data = planted(Source("planted"), (10,) * 20_000, noise_inside=0.5, noise_between=1e-6)
    assert len(data.edges) == pytest.approx(450_000 + 20_000, rel=0.01)


@pytest.mark.parametrize(
    ("sizes", "words"),
    [([], "sizes"), ([4, 0], "at least 1"), ([10**6], "edges"), ([10**30], "nodes")],
)
def test_impossible_sizes_are_refused(sizes, words):
    with pytest.raises(InputError, match=words):
        run(sizes=sizes)
