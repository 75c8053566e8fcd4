"""Prints the accuracy of each selector on the seven public sets, and checks the targets.

From tests/: `python -m benchmarks.selection_accuracy [--seed N] [--cache DIR]`. It needs the
package mrmr-selection. The peers take most of the time: `--cache` keeps their selections.
"""

import argparse
import json
import sys
import warnings
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from benchmarks.__main__ import print_row
from benchmarks.selection_sets import SETS, by_coterie, by_mrmr, by_mutual_information, dense, load

PEERS = {"mrmr": by_mrmr, "kbest": by_mutual_information}
HEADER = {
    "ours": "Coterie, 20",
    "mrmr": "mRMR, 20",
    "kbest": "SelectKBest, 20",
    "ours redundancy": "redundancy: Coterie",
    "mrmr redundancy": "mRMR",
    "kbest redundancy": "SelectKBest",
    "auto": "Coterie, no k",
    "share": "share kept",
    "all": "all features",
}


def cached(cache, name, select, X, y):
    path = cache and cache / f"{name}.json"
    if path and path.exists():
        return json.loads(path.read_text())
    chosen = select(X, y)
    if path:
        cache.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(chosen))
    return chosen


def figures(name, seed, cache):
    """The figures of each fold, in the order of HEADER."""
    X, y = load(name)
    folds = StratifiedKFold(5, shuffle=True, random_state=seed).split(X, y)
    for fold, (train, test) in enumerate(folds):
        seen = X[train], y[train]
        chosen = {p: cached(cache, f"{name}-{seed}-{fold}-{p}", PEERS[p], *seen) for p in PEERS}
        chosen |= {"ours": by_coterie(*seen), "auto": by_coterie(*seen, None), "all": slice(None)}
        found = {"share": len(chosen["auto"]) / X.shape[1]}
        for method, columns in chosen.items():
            kept = dense(X[:, columns])
            model = make_pipeline(StandardScaler(), LogisticRegression(max_iter=1000))
            found[method] = model.fit(kept[train], y[train]).score(kept[test], y[test])
            if f"{method} redundancy" in HEADER:
                pairs = np.corrcoef(kept[train].T)[np.triu_indices(len(columns), 1)]
                found[f"{method} redundancy"] = np.abs(np.nan_to_num(pairs)).mean()
        yield [found[key] for key in HEADER]


def show(name, values):
    pairs = zip(HEADER, values, strict=True)
    print_row([name, *(format(value, ".1%" if key == "share" else ".3f") for key, value in pairs)])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="shuffles the folds")
    parser.add_argument("--cache", type=Path, help="a folder for the peers' selections")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print_row(["set", *HEADER.values()])
    print_row(["---"] * (len(HEADER) + 1))
    rows = []
    for name in SETS:
        rows.append(np.mean(list(figures(name, options.seed, options.cache)), axis=0))
        show(name, rows[-1])
    mean = dict(zip(HEADER, np.mean(rows, axis=0), strict=True))
    show("mean", mean.values())
    largest_share = np.max(rows, axis=0)[list(HEADER).index("share")]
    targets = {
        "as accurate as both peers": mean["ours"] >= max(mean["mrmr"], mean["kbest"]),
        "less redundant than SelectKBest": mean["ours redundancy"] < mean["kbest redundancy"],
        "with no k, within 2 points of all features": mean["auto"] >= mean["all"] - 0.02,
        "with no k, at most 5% of any set": round(largest_share, 9) <= 0.05,
    }
    print()
    for target, met in targets.items():
        print(f"{target}: {'ok' if met else 'MISSED'}")
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main())
