import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import igraph
import numpy as np

import coterie
from benchmarks.harness import Contest, Peer, workload
from benchmarks.peers import BLOCK, modules, same_matrix
from support import ROOT, shared


@workload
def genome_modules():
    """Pearson, knn and leiden on 33,297 genes x 200 samples"""
    values, planted = modules(200, 33_297, 60)
    genes = np.ascontiguousarray(values.T)
    config = {
        "input": {"nodes": "rows"},
        "measure": "pearson",
        "graph": "knn",
        "partition": "leiden",
    }

    def products():
        out = np.empty((BLOCK, len(genes)), np.float32)
        for first in range(0, len(genes), BLOCK):
            block = genes[first : first + BLOCK]
            np.matmul(block, values, out=out[: len(block)])

    def finds_the_modules(result, _):
        index = igraph.compare_communities(
            planted.tolist(), list(result.labels.values()), "adjusted_rand"
        )
        return index > 0.95, f"ARI {index:.3f} with the planted modules"

    peer = Peer("bare float32 product of all pairs", products, finds_the_modules, within=3)
    return Contest(lambda: coterie.run(config, genes), [peer], megabytes=1000)


@workload
def spellman_pearson():
    """Pearson with missing values on spellman.txt"""
    genes = coterie.read(shared("expression/spellman.txt")).table.values

    def pandas_corr():
        import pandas as pd

        return pd.DataFrame(genes.T).corr(min_periods=10)

    peer = Peer("pandas.DataFrame.corr", pandas_corr, same_matrix(1e-9), 20, needs="pandas")
    return Contest(lambda: coterie.similarity(genes, "pearson", nodes="rows"), [peer])


@workload
def leiden_million():
    """leiden on a million edges, through coterie.run"""
    rng = np.random.default_rng(0)
    source = rng.integers(100_000, size=1_010_000)
    inside = source // 500 * 500 + rng.integers(500, size=len(source))
    target = np.where(rng.random(len(source)) < 0.7, inside, rng.permutation(source))
    ends = rng.permutation(100_000)[np.c_[source, target]]
    graph = igraph.Graph(100_000, ends.tolist()).simplify()

    def directly():
        random.seed(0)
        return graph.community_leiden("modularity")

    def as_good(result, theirs):
        ours = graph.modularity(list(result.labels.values()))
        return (
            ours > theirs.modularity - 0.005,
            f"modularity {ours:.3f} and {theirs.modularity:.3f}",
        )

    peer = Peer("igraph called directly", directly, as_good, within=1.3)
    return Contest(lambda: coterie.run({"partition": "leiden"}, graph), [peer])


@workload
def medoids_without_a_matrix():
    """k_medoids, k = 20, on 8,000 columns, with no full matrix"""
    values, _ = modules(200, 8000, 20)
    config = {
        "measure": "pearson",
        "partition": {"name": "k_medoids", "k": 20},
        "evaluate": "mode_weight",
    }

    def fasterpam():
        import kmedoids

        return 8000 - 20 - kmedoids.fasterpam(1 - np.corrcoef(values.T), 20, random_state=0).loss

    def as_good(result, theirs):
        ours = result.scores["mode_weight"]
        return ours > 0.995 * theirs, f"weight {ours:,.0f} and {theirs:,.0f}"

    peer = Peer("kmedoids on numpy's full matrix", fasterpam, as_good, needs="kmedoids")
    return Contest(lambda: coterie.run(config, values), [peer])


def _quickstart(cold=False):
    with tempfile.TemporaryDirectory() as folder:
        command = [
            Path(sys.executable).with_name("coterie"),
            "run",
            ROOT / "configs/quickstart.yaml",
        ]
        environment = os.environ | ({"NUMBA_CACHE_DIR": folder} if cold else {})
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # as installed, modules are compiled
        options = {"capture_output": True, "text": True, "check": True, "cwd": folder}
        return subprocess.run(command, env=environment, **options).stderr


@workload
def quickstart():
    """the quickstart, whole process"""
    command = [sys.executable, "-c", "import igraph, numba"]
    peer = Peer(
        "python -c 'import igraph, numba'", lambda: subprocess.check_call(command), within=3
    )
    return Contest(_quickstart, [peer], in_process=False)


@workload
def first_run():
    """the quickstart's first run, which compiles"""

    def says_so(cold, warm):
        return "Compiling" in cold and "Compiling" not in warm, "only the first says so"

    peer = Peer("a later run", _quickstart, says_so, plus=10)
    return Contest(lambda: _quickstart(cold=True), [peer], in_process=False)
