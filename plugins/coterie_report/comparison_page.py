"""What the page of a comparison says and shows."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from coterie import Comparison, Run, counted, listing
from coterie_report.agreement import agreement
from coterie_report.page import Data, Page, provenance
from coterie_report.settings import (
    Metric,
    Setting,
    Standing,
    mean_ranks,
    metrics_of,
    ranking,
    settings_of,
)


def comparison_page(comparison: Comparison) -> Page:
    runs = comparison.runs
    results = [run.result for run in runs if run.result]
    inputs = list(dict.fromkeys(run.input for run in runs))
    settings, metrics = settings_of(runs), metrics_of(comparison)
    setting_of = {run: i for i, s in enumerate(settings) for on in s.runs.values() for run in on}
    rankings = [[ranking(settings, source, metric) for source in inputs] for metric in metrics]
    data: Data = {
        "inputs": inputs,
        "settings": [
            {
                "label": setting.label,
                "variant": setting.variant,
                "swept": [[key, _swept(value)] for key, value in setting.swept.items()],
            }
            for setting in settings
        ],
        "metrics": [
            vars(metric)
            | {
                "rankings": [list(map(vars, ranked)) for ranked in by_input],
                "overall": mean_ranks(by_input, len(settings)),
            }
            for metric, by_input in zip(metrics, rankings, strict=True)
        ],
        "agreement": [agreement(settings, *on) for on in zip(inputs, rankings[0], strict=True)],
        "shared": [_shared_seconds(run for run in runs if run.input == on) for on in inputs],
        "runs": [_row(run, setting_of[run], metrics) for run in runs],
        "warnings": _tallied(result.warnings for result in results),
        "remarks": _tallied(result.remarks for result in results),
    }
    where = listing(inputs) if len(inputs) == 1 else counted(len(inputs), "input")
    title = f"{counted(len(settings), 'setting')} compared" + (f" on {where}" if where else "")
    summary = [_progress(runs), *_verdict(settings, metrics[0], rankings[0])]
    return Page(
        "comparison", title, " ".join(summary), data | provenance(results, comparison.config)
    )


def _swept(value: object) -> float | str:
    """A number to put on an axis, or else text."""
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return value
    return str(value)


def _shared_seconds(runs: Iterable[Run]) -> float:
    """The time to the graph, if all runs share one: it would drown the partitioners' own."""
    timings = [run.result.timings for run in runs if run.result]
    times = {stages["measure"] + stages["graph"] for stages in timings}
    return times.pop() if len(times) == 1 else 0.0


def _row(run: Run, setting: int, metrics: Sequence[Metric]) -> Data:
    return {
        "setting": setting,
        "input": run.input,
        "seed": run.seed,
        "status": run.status,
        "reason": run.reason,
        "folder": f"runs/{run.name}" if run.result else "",
        "values": [metric.of(run) for metric in metrics],
    }


def _tallied(messages: Iterable[list[str]]) -> list[str]:
    counts = Counter(message for of_run in messages for message in of_run)
    return [f"{message} ({counted(count, 'run')})" for message, count in counts.most_common()]


def _progress(runs: Sequence[Run]) -> str:
    statuses = Counter[str](run.status for run in runs)
    words = {"ok": "finished", "failed": "failed", "timeout": "ran out of time"}
    ends = ", ".join(f"{statuses[key]:,} {word}" for key, word in words.items() if statuses[key])
    seeds = counted(len({run.seed for run in runs}), "seed")
    return f"{counted(len(runs), 'run')} with {seeds}: {ends or 'none finished'}."


def _verdict(
    settings: Sequence[Setting], metric: Metric, by_input: Sequence[list[Standing]]
) -> list[str]:
    overall = mean_ranks(by_input, len(settings))
    if not overall:
        return ["There is nothing to rank."]
    if metric.kind != "score":
        return ["No run has a score, so settings are ranked by time. Add scores with `evaluate`."]
    best = [settings[i].label for i, rank in overall if rank == overall[0][1]]
    lead = f"{listing(best, 3)} {'ranks' if len(best) == 1 else 'share'} first"
    lead += "" if len(best) == 1 else " place"
    by = f"By {metric.name} ({'higher' if metric.up else 'lower'} is better), {lead}"
    if len(by_input) > 1:
        return [f"{by} over the inputs, with a mean rank of {overall[0][1]:.3g}."]
    first, *others = by_input[0]
    sentences = [f"{by}, with a mean of {first.mean:.4g}."]
    if len(best) == 1 and others and _overlap(first.values, others[0].values):
        second = listing([settings[others[0].setting].label])
        sentences.append(f"Its range over the seeds overlaps that of {second}, which comes next.")
    return sentences


def _overlap(a: list[float], b: list[float]) -> bool:
    return min(a) <= max(b) and min(b) <= max(a)
