import threading
import tracemalloc

import numpy as np
import pytest

import coterie
from coterie.resources import limited


def test_the_thread_count_follows_the_config_and_then_the_environment(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert set(coterie.parallel_map(lambda _: threading.get_ident(), range(9))) == {
        threading.get_ident()
    }
    together = threading.Barrier(3, timeout=60)
    with limited(threads=3):
        assert sorted(coterie.parallel_map(lambda _: together.wait(), range(3))) == [0, 1, 2]


@pytest.mark.parametrize("measure", ["pearson", "interdependence"])
def test_tiles_obey_the_memory_budget(measure):
    values = np.random.default_rng(0).normal(size=(12, 5000))
    config = {"measure": measure, "memory": "12MB", "threads": 8, "evaluate": "mode_weight"}
    coterie.run(config, values[:, :200])  # so that imports are not counted
    tracemalloc.start()
    try:
        coterie.run(config, values)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 12e6  # the full matrix takes 200e6
