"""Which features a chosen one stands for."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincc

from coterie import Array, Floats, Ints, Network, Table
from coterie_selection.associations import correlation, shared_rows
from coterie_selection.encoding import as_target, encode, labelled_rows

_FALSE_ALARMS = 0.005  # the chance that any feature of a table of noise passes a test
_WEAKEST = 0.3  # below this correlation no feature stands for another, however many the rows
_IDENTICAL = 0.95
_GAP = 0.75


@dataclass(frozen=True)
class Kin:
    """The features related to one, by falling correlation `given_target`."""

    features: Ints
    correlation: Floats
    given_target: Floats
    is_real: Array

    def copies(self, level: float) -> Array:
        """A mask of those that reach `level`, or that a gap sets apart from all other features."""
        copies = self.is_real & (self.correlation >= level)
        following = np.r_[self.given_target[1:], _WEAKEST * _GAP]
        gaps = self.is_real & (following < level) & (following <= _GAP * self.given_target)
        if gaps.any() and level < 1:
            copies[: np.argmax(gaps) + 1] = True
        return np.asarray(copies)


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
        self.to_target = self.encoded.against(goal.vectors(0))
        self.explained = self.encoded.energy(self.to_target)
        self._unexplained = (1 - self.explained / self.encoded.freedom.clip(1)).clip(1e-9)

    def products(self, feature: int) -> Floats:
        return self.encoded.against(self.encoded.vectors(feature))

    def is_relevant(self, features: Ints) -> Array:
        """Whether each is linearly related to the target beyond chance."""
        freedom = self.encoded.freedom[features]
        return self._beyond_chance(
            self.explained[features], freedom, self.target_freedom, self.rows
        )

    def _beyond_chance(self, energy: Floats, freedom: Ints, other: int, rows: Array | int) -> Array:
        """Pillai's trace test, which for two numbers is the test of Pearson's r."""
        least, most = np.minimum(freedom, other).clip(1), np.maximum(freedom, other)
        spare = rows - 1 - most
        shape = least * most / 2, least * np.maximum(spare, 1) / 2
        chance = betaincc(*shape, (energy / least).clip(0, 1))
        return np.asarray((spare > 0) & (chance * self.size < _FALSE_ALARMS))

    def kin(self, feature: int, products: Floats) -> Kin:
        """Two features that both follow the target correlate for that reason alone, and yet each
        adds evidence. So a copy must also be related to the feature once the target is known."""
        encoded, own = self.encoded, int(self.encoded.freedom[feature])
        energy = encoded.energy(products)
        near = np.flatnonzero(energy > (0 if encoded.gaps.nnz else (_WEAKEST * _GAP) ** 2))
        near = near[near != feature]
        shared, shrunk = (a.ravel() for a in shared_rows(encoded, np.array([feature]), near))
        freedom, energy, places = encoded.freedom[near], energy[near], encoded.places(near)
        through_target = self.to_target[places] @ self.to_target[encoded.span(feature)].T
        left = ((products[places] - through_target) ** 2).sum(axis=1)
        left = np.bincount(np.repeat(np.arange(len(near)), encoded.widths[near]), left, len(near))
        left = np.minimum(energy, left / (self._unexplained[near] * self._unexplained[feature]))
        energy, left = energy / shrunk**2, left / shrunk**2
        shared = np.broadcast_to(shared, near.shape)
        plain, given = (correlation(e, freedom, own, shared).round(12) for e in (energy, left))
        is_real, same = given >= _WEAKEST, plain >= _IDENTICAL
        tested = is_real | same
        is_real[tested] = self._beyond_chance(
            np.where(same, energy, left)[tested], freedom[tested], own, shared[tested]
        )
        given = np.where(same, plain, given)
        order = np.argsort(-given, kind="stable")
        return Kin(near[order], plain[order], given[order], is_real[order])
