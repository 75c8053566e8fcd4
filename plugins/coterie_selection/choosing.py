"""Chooses how many features to keep, by cross-validation inside the given rows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coterie import Floats, InputError, Network, track
from coterie_selection.copies import Features
from coterie_selection.encoding import as_target
from coterie_selection.model import Fold, split
from coterie_selection.picking import Pick, Style, pick, picked

_FOLDS = 5
_STEP = 1.5


class Trial(NamedTuple):
    """`losses` has a value for each row, from the fold that held it out."""

    style: Style
    k: int
    losses: Floats


def _sizes(least: int, most: int) -> list[int]:
    sizes = [least]
    while sizes[-1] < most:
        sizes.append(min(most, max(sizes[-1] + 1, int(sizes[-1] * _STEP))))
    return sizes


def _trials(network: Network, sizes: dict[Style, list[int]]) -> list[Trial]:
    observations, remeasure = network.observations, network.remeasure
    assert observations and observations.target and remeasure
    target = as_target(observations.target)
    parts = split(target, _FOLDS, network.seed)
    losses: dict[tuple[Style, int], list[Floats]] = {}
    for train, test in track(parts, len(parts), "Choosing k"):
        try:
            part = remeasure(train)
        except InputError:  # nothing varies, or nothing is relevant enough, in these rows
            continue
        assert part.relevance is not None
        features = Features(part)
        ranked = {
            style: part.positions[picked(pick(features, part.relevance, style, counts[-1]))]
            for style, counts in sizes.items()
        }
        used = np.unique(np.concatenate(list(ranked.values())))
        fold = Fold(observations.table.take_columns(used), target, train, test)
        for style, counts in sizes.items():
            for k in counts:
                predicted = fold.predict(np.searchsorted(used, ranked[style][:k]))
                losses.setdefault((style, k), []).append(fold.losses(predicted))
    return [Trial(style, k, np.concatenate(rows)) for (style, k), rows in losses.items()]


def simplest(trials: Sequence[Trial]) -> Trial:
    """The first trial whose loss is within one standard error of the least."""
    best = min(trials, key=lambda trial: trial.losses.mean()).losses
    return next(
        trial
        for trial in trials
        if (excess := trial.losses - best).mean() <= excess.std() / len(best) ** 0.5
    )


def choose(
    network: Network, features: Features, styles: Sequence[Style], most: int
) -> tuple[list[Pick], list[Trial], Trial | None]:
    """The picks to keep, all that was tried, and the trial that won, if the rows allowed any."""
    assert network.relevance is not None
    picks = {style: pick(features, network.relevance, style, most) for style in styles}
    # Cross-validation on few rows is too coarse to see each weak feature that is surely relevant.
    sure = max(1, int(np.cumprod(features.is_relevant(picked(picks[styles[0]]))).sum()))
    sizes = {style: _sizes(min(sure, len(all_)), len(all_)) for style, all_ in picks.items()}
    trials = _trials(network, sizes)
    if not trials:
        return picks[styles[0]][:sure], [], None
    winner = simplest(trials)
    return picks[winner.style][: winner.k], trials, winner
