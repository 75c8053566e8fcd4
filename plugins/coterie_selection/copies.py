"""Which features a chosen one stands for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from coterie import Array, Floats, Ints, Network, Table
from coterie_selection.associations import correlation, shared_rows
from coterie_selection.chance import beyond_chance
from coterie_selection.encoding import as_target, encode, labelled_rows

_WEAKEST = 0.3  # below this correlation no feature stands for another, however many the rows
_TIGHT = 0.45  # and in a group that only a gap sets apart, one must reach this
_IDENTICAL = 0.95
_GAP = 0.75
_AHEAD = 32


@dataclass(frozen=True)
class Kin:
    """The features related to one, by falling correlation `given_target`."""

    features: Ints
    correlation: Floats
    given_target: Floats
    is_real: Array
    agrees: Array

    def copies(self, level: float) -> Array:
        """A mask of those that reach `level`, or that a gap sets apart from all other features."""
        copies = self.correlation >= level
        following = np.r_[self.given_target[1:], _WEAKEST * _GAP]
        gaps = self.is_real & (following < level) & (following <= _GAP * self.given_target)
        if gaps.any() and level < 1 and self.correlation[: np.argmax(gaps) + 1].max() >= _TIGHT:
            copies[: np.argmax(gaps) + 1] = True
        return np.asarray(copies & self.is_real & self.agrees)


class Features:
    """A network's features and target as standardised vectors, on the rows that have a target."""

    def __init__(self, network: Network) -> None:
        observations = network.observations
        assert observations is not None and observations.target is not None
        table, target = observations.table, as_target(observations.target)
        rows = labelled_rows(target)
        if len(rows) < table.shape[0]:
            table, target = table.take_rows(rows), target.take(rows)
        self.size, self.rows = network.size, len(rows)
        self.encoded = encode(table.take_columns(network.positions))
        goal = encode(Table.of_columns([target]))
        self.target_freedom = max(1, int(goal.freedom[0]))
        self.target = goal.vectors(0)
        self.to_target = self.encoded.against(self.target)
        self.explained = self.encoded.energy(self.to_target)
        self._unexplained = (1 - self.explained / self.encoded.freedom.clip(1)).clip(1e-9)
        self._ready: dict[int, Floats] = {}

    def products(self, feature: int, merit: Floats) -> Floats:
        """Every vector's products with those of one feature.

        One pass over a dense table serves many features at little more cost, so the others of
        highest `merit`, which are likely to be asked for next, are done with it.
        """
        encoded = self.encoded
        if not isinstance(encoded.matrix, np.ndarray) or self.size <= _AHEAD:
            return encoded.against(encoded.vectors(feature))
        if feature not in self._ready:
            likely = np.argpartition(-merit, _AHEAD)[:_AHEAD].tolist()
            self._ready = {f: self._ready[f] for f in likely if f in self._ready}
            batch = np.array(sorted({feature, *likely} - set(self._ready)))
            block = encoded.vectors(batch).T @ encoded.matrix
            parts = np.split(block, np.cumsum(encoded.widths[batch])[:-1])
            self._ready |= {f: part.T for f, part in zip(batch.tolist(), parts, strict=True)}
        return self._ready[feature]

    def kin(self, feature: int, products: Floats) -> Kin:
        """Two features that both follow the target correlate for that reason alone, and yet each
        adds evidence. So a copy must also be related to the feature once the target is known."""
        encoded, own = self.encoded, int(self.encoded.freedom[feature])
        energy = encoded.energy(products)
        near = np.flatnonzero(energy > (0 if encoded.gaps.nnz else (_WEAKEST * _GAP) ** 2))
        near = near[near != feature]
        shared, scale = (a.ravel() for a in shared_rows(encoded, np.array([feature]), near))
        freedom, energy, places = encoded.freedom[near], energy[near], encoded.places(near)
        through_target = self.to_target[places] @ self.to_target[encoded.span(feature)].T
        left = encoded.summed(((products[places] - through_target) ** 2).sum(axis=1), near)
        left = np.minimum(energy, left / (self._unexplained[near] * self._unexplained[feature]))
        energy, left = energy * scale, left * scale
        shared = np.broadcast_to(shared, near.shape)
        plain, given = (correlation(e, freedom, own, shared).round(12) for e in (energy, left))
        same = plain >= _IDENTICAL  # the target may explain all of both, and leave nothing to test
        given, left = np.where(same, plain, given), np.where(same, energy, left)
        is_real = (given >= _WEAKEST) & (left > beyond_chance(freedom, own, shared, self.size))
        order = np.argsort(-given)
        agrees = self._agrees(feature, near, products[places])
        return Kin(near[order], plain[order], given[order], is_real[order], agrees[order])

    def _agrees(self, feature: int, near: Ints, products: Floats) -> Array:
        """A copy follows the target at least as its likeness to the feature implies. One that
        falls three standard errors short tells something else: their difference matters."""
        encoded = self.encoded
        implied = products @ self.to_target[encoded.span(feature)]
        excess = (self.to_target[encoded.places(near)] - implied) * implied
        along, length = (encoded.summed(v.sum(axis=1), near) for v in (excess, implied**2))
        return np.asarray(along >= -3 * np.sqrt(length / self.rows))
