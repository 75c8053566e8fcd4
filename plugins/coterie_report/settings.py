"""Pools a comparison's runs over their seeds, and ranks them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from coterie import Comparison, Run


@dataclass(frozen=True)
class Metric:
    """A number that each finished run has. `up` is whether higher is better, if either is."""

    name: str
    up: bool | None
    kind: Literal["score", "seconds", "clusters"] = "score"

    def of(self, run: Run) -> float | None:
        if self.kind == "score":
            return run.scores.get(self.name)
        if self.kind == "seconds":
            return run.seconds
        return len(run.result.representatives) if run.result else None


def metrics_of(comparison: Comparison) -> list[Metric]:
    """The scores, then the time and the number of clusters."""
    scores = [Metric(name, up) for name, up in comparison.higher_is_better.items()]
    return [*scores, Metric("seconds", False, "seconds"), Metric("clusters", None, "clusters")]


@dataclass(eq=False)
class Setting:
    """A variant with one choice of its swept values, and its runs on each input."""

    label: str
    variant: str
    swept: Mapping[str, object]
    runs: dict[str, list[Run]] = field(default_factory=dict)

    def values(self, source: str, metric: Metric) -> list[float]:
        found = map(metric.of, self.runs.get(source, ()))
        return [value for value in found if value is not None]


def settings_of(runs: Sequence[Run]) -> list[Setting]:
    settings: dict[tuple[str, str], Setting] = {}
    for run in runs:
        # By repr, since 1 equals True and a swept list cannot be hashed.
        key = run.variant, repr(sorted(run.swept.items()))
        if key not in settings:
            settings[key] = Setting(_label(run), run.variant, run.swept)
        settings[key].runs.setdefault(run.input, []).append(run)
    return list(settings.values())


def _label(run: Run) -> str:
    """Such as `cuts (k=4)`. A key keeps its whole path only where its last part is ambiguous."""
    last = {key: key.rpartition(".")[2] for key in run.swept}
    uses = Counter(last.values())
    swept = ", ".join(
        f"{last[key] if uses[last[key]] == 1 else key}={value}" for key, value in run.swept.items()
    )
    return f"{run.variant} ({swept})" if swept and run.variant else swept or run.variant


@dataclass(frozen=True)
class Standing:
    """A setting's values over the seeds. Equal means share a rank."""

    setting: int
    rank: int
    mean: float
    values: list[float]


def ranking(settings: Sequence[Setting], source: str, metric: Metric) -> list[Standing]:
    """Best first. A setting with no value on this input is absent."""
    values = {i: found for i, s in enumerate(settings) if (found := s.values(source, metric))}
    means = {i: math.fsum(found) / len(found) for i, found in values.items()}
    # Means that differ only by rounding are a tie.
    costs = {i: float(f"{m:.12g}") * (1 if metric.up is False else -1) for i, m in means.items()}
    ranks: dict[float, int] = {}
    return [
        Standing(i, ranks.setdefault(costs[i], place), means[i], values[i])
        for place, i in enumerate(sorted(costs, key=costs.__getitem__), 1)
    ]


def mean_ranks(rankings: Iterable[list[Standing]], count: int) -> list[tuple[int, float]]:
    """(setting, mean rank over the inputs), best first. With no value, a setting comes last."""
    filled = [ranked for ranked in rankings if ranked]
    totals = [0.0] * count
    for ranked in filled:
        ranks = {standing.setting: standing.rank for standing in ranked}
        for setting in range(count):
            totals[setting] += ranks.get(setting, len(ranked) + 1)
    means = [(i, total / len(filled)) for i, total in enumerate(totals)] if filled else []
    return sorted(means, key=lambda pair: pair[1])
