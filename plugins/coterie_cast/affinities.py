"""A graph as affinities, and the threshold that best tells clusters from their background."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from operator import itemgetter

import numpy as np

from coterie import Edges, Ints

_ROUNDS = 50  # of moves; a few usually settle it
_RUNGS = 8  # thresholds tried
_REFITS = 3


class Affinities:
    """The weight of each pair of `size` nodes: its edge's, or 0.

    The fit reads weights as chances, scaled from the lowest to the highest, with one mean inside
    clusters and another between them. For equal weights that is the planted-partition model.
    """

    def __init__(self, edges: Edges, size: int) -> None:
        self.edges, self.size = edges, size
        self.pairs = size * (size - 1) // 2
        weights = edges.weight if 0 < len(edges) == self.pairs else np.r_[edges.weight, 0.0]
        self.low, self.span = float(weights.min()), float(np.ptp(weights))
        self._slack = 1e-9 * float(np.abs(weights).max())
        matrix = edges.adjacency(size)
        self._rows = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data

    def grown(self, threshold: float) -> Ints:
        """CAST's clusters, opened from the strongest nodes first."""
        from coterie_cast.kernels import grow_clusters

        seeds = np.argsort(-self.edges.strengths(self.size), kind="stable")
        return grow_clusters(*self._rows, seeds, float(threshold), self._slack)

    def moved(self, labels: Ints, threshold: float) -> Ints:
        """`labels` once no node gains by moving."""
        from coterie_cast.kernels import move_nodes

        labels = labels.astype(np.int64)
        move_nodes(*self._rows, labels, float(threshold), self._slack, _ROUNDS)
        return labels

    def fitted_threshold(self, labels: Ints) -> float | None:
        """The weight that is as likely inside these clusters as between them, if they differ."""
        (pairs_inside, inside), (pairs_between, between) = self._means(labels)
        if not (pairs_inside and pairs_between and inside > between):
            return None
        absent = math.log((1 - between) / (1 - inside))
        return self.low + self.span * absent / (absent + math.log(inside / between))

    def evidence(self, labels: Ints) -> float:
        """The log-likelihood of the weights given the clusters, less the nats of the labels."""
        fit = sum(
            pairs * (mean * math.log(mean) + (1 - mean) * math.log1p(-mean))
            for pairs, mean in self._means(labels)
        )
        sizes = np.unique(labels, return_counts=True)[1]
        cost = float(sizes @ np.log(self.size / sizes))
        return fit / self._dispersion - cost

    def best_threshold(self, cluster: Callable[[float], Ints]) -> tuple[float, Ints]:
        """The threshold at which `cluster` gives the most evidence, and its labels.

        It tries a ladder up from the mean of all pairs, then the fit to the best clusters so far.
        """
        if not self.span:  # all pairs are alike: one cluster if they attract, or else none
            threshold = self.low / 2 if self.low > 0 else 1.0
            return threshold, cluster(threshold)
        mean = self._moments[0]
        strong = (float(np.quantile(self.edges.weight, 0.95)) - self.low) / self.span
        top = mean + 0.9 * ((strong if strong > mean else 1) - mean)
        ladder = self.low + self.span * np.geomspace(mean, top, _RUNGS + 1)[1:]

        def tried(threshold: float) -> tuple[float, float, Ints]:
            labels = cluster(threshold)
            return self.evidence(labels), threshold, labels

        best = max(map(tried, ladder.tolist()), key=itemgetter(0))
        for _ in range(_REFITS):
            fitted = self.fitted_threshold(best[2])
            if fitted is None or (refit := tried(fitted))[0] <= best[0]:
                break
            best = refit
        return best[1:]

    @cached_property
    def _moments(self) -> tuple[float, float]:
        """The mean and the mean square of the scaled weights, over all pairs."""
        scaled = (self.edges.weight - self.low) / self.span
        absent, zero = self.pairs - len(scaled), -self.low / self.span
        return (
            float(scaled.sum() + absent * zero) / self.pairs,
            float(scaled @ scaled + absent * zero**2) / self.pairs,
        )

    @property
    def _dispersion(self) -> float:
        """The weights' variance, over that of coin flips with the same mean."""
        mean, square = self._moments
        return (square - mean**2) / (mean - mean**2)

    def _means(self, labels: Ints) -> list[tuple[int, float]]:
        """The number of pairs and their mean scaled weight: inside clusters, then between."""
        sizes = np.bincount(labels[labels >= 0])
        together, inside = int(sizes @ (sizes - 1)) // 2, self.edges.inside(labels)
        means = []
        for pairs, chosen in ((together, inside), (self.pairs - together, ~inside)):
            total = (self.edges.weight[chosen].sum() - pairs * self.low) / (self.span or 1)
            # Half a pair of each kind keeps the mean off 0 and 1, whose logarithms are infinite.
            means.append((pairs, float(total + 0.5) / (pairs + 1)))
        return means
