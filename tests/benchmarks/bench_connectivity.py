"""HCS beside the paper's Fig. 1 on igraph, and HCS and MCL beside the mcl program."""

import subprocess

import igraph
import numpy as np

import coterie
from benchmarks.harness import Contest, Peer, workload
from support import shared


def agreement(result, clusters):
    """The adjusted Rand index, with each node outside the clusters as one of its own."""
    from sklearn.metrics import adjusted_rand_score

    def labels(groups):
        number = {name: i for i, members in enumerate(groups) for name in members}
        return [number.get(name, -1 - i) for i, name in enumerate(result.labels)]

    return adjusted_rand_score(labels(result.clusters), labels(clusters))


def agrees_to(least):
    def agree(result, clusters):
        index = agreement(result, clusters)
        counts = f"{len(result.clusters):,} and {len(clusters):,} clusters"
        return index >= least, f"{counts}, adjusted Rand index {index:.4f}"

    return agree


def fig_1_on_igraph(graph):
    clusters, waiting = [], [graph]
    while waiting:
        piece = waiting.pop()
        if piece.vcount() > 1:
            cut = piece.mincut()
            if cut.value > piece.vcount() / 2:
                clusters.append(piece.vs["name"])
            else:
                waiting += cut.subgraphs()
    return clusters


def plain_hcs(graph, least_agreement):
    peer = Peer(
        "Fig. 1 on igraph's mincut",
        lambda: fig_1_on_igraph(graph),
        agrees_to(least_agreement),
        faster=100,
    )
    return Contest(lambda: coterie.run({"partition": "hcs"}, graph), [peer])


@workload
def hcs_collins():
    """hcs, collins2007"""
    graph = igraph.Graph.Read_Ncol(str(shared("graphs/collins2007.txt")), directed=False)
    return plain_hcs(graph, 0.9)  # the two may choose differently among equal cuts


@workload
def hcs_blocks():
    """hcs, 50 planted blocks of 40 nodes"""
    block = np.arange(2000) // 40
    chance = np.where(block[:, None] == block, 0.8, 0.3 / 1960)
    present = np.triu(np.random.default_rng(0).random(chance.shape) < chance, 1)
    graph = igraph.Graph(2000, np.argwhere(present).tolist())
    graph.vs["name"] = [str(node) for node in range(2000)]
    return plain_hcs(graph, 1)


def on_enron(partition, agree=None):
    """Both sides parse the text. The program gets as many threads as Coterie."""
    path = shared("graphs/Email-Enron.txt")
    text = path.read_text()  # without the carriage returns, which mcl would take as part of a name

    def program():
        threads = str(coterie.thread_count())
        command = ["mcl", "-", "--abc", "-I", "2", "-te", threads, "-o", "-"]
        done = subprocess.run(command, input=text, text=True, capture_output=True, check=True)
        return [line.split() for line in done.stdout.splitlines()]

    config = {"input": {"path": str(path)}, "partition": partition}
    peer = Peer("the mcl program", program, agree, within=1, needs="mcl")
    return Contest(lambda: coterie.run(config), [peer])


@workload
def hcs_enron():
    """hcs with iteration, adoption and degrees 40, 20, 10, 5, 2, Email-Enron"""
    return on_enron({"name": "hcs", "iterate": True, "adopt": True, "degrees": [40, 20, 10, 5, 2]})


@workload
def mcl_enron():
    """mcl, Email-Enron"""
    return on_enron("mcl", agrees_to(0.95))
