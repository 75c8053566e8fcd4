"""Feature selection beside mRMR and SelectKBest."""

from benchmarks.harness import Contest, Peer, workload
from benchmarks.selection_sets import K, by_coterie, by_mrmr, by_mutual_information, load


@workload
def selection():
    """Select 20 of Arcene's 10,000 features"""
    X, y = load("arcene")

    def agree(ours, theirs):
        return len(ours) == len(theirs) == K, f"{len(set(ours) & set(theirs))} of {K} in common"

    return Contest(
        lambda: by_coterie(X, y),
        [
            Peer("mrmr-selection", lambda: by_mrmr(X, y), agree, faster=20, needs="mrmr"),
            Peer("SelectKBest, mutual information", lambda: by_mutual_information(X, y), agree, 20),
        ],
    )
