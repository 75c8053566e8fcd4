"""What the page of one run says and shows."""

from __future__ import annotations

import math
from collections import Counter
from pathlib import PurePath

from coterie import Result, counted, listing
from coterie_report.arrangement import arrange
from coterie_report.heatmap import heatmap
from coterie_report.network import network
from coterie_report.page import Data, Page, provenance


def run_page(result: Result) -> Page:
    arranged = arrange(result)
    in_input_order = list(result.labels)
    names = [in_input_order[position] for position in arranged.positions.tolist()]
    place = {name: i for i, name in enumerate(names)}
    data: Data = {
        "names": names,
        "starts": arranged.starts.tolist(),
        "representatives": [place[name] for name in result.representatives],
        "relevance": [_short(result.relevance.get(n)) for n in names] if result.relevance else [],
        "notes": [result.notes.get(name, "") for name in names] if result.notes else [],
        "heatmap": heatmap(arranged, result.outcome).data(),
        "network": network(arranged),
        "scores": [
            {"name": name, "value": value, "up": result.higher_is_better.get(name)}
            for name, value in result.scores.items()
        ],
        "warnings": result.warnings,
        "remarks": result.remarks,
        "timings": list(result.timings.items()),
        "hash": result.input_hash,
    }
    given = result.config.get("input", {})
    noun = given.get("nodes", "node").removesuffix("s")
    source = PurePath(given.get("path") or given.get("dataset") or "").name
    found = f"{counted(len(names), noun)} in {counted(len(result.representatives), 'cluster')}"
    summary = [*_method(result, noun), *_sizes(result), *_unassigned(result, noun)]
    title = f"{source}: {found}" if source else found
    return Page("run", title, " ".join(summary), data | provenance([result], result.config))


def _short(value: float | None) -> float | None:
    return float(f"{value:.4g}") if value is not None and math.isfinite(value) else None


def _method(result: Result, noun: str) -> list[str]:
    def used(kind: str) -> str:
        return ", then ".join(method.name for method in result.methods if method.kind == kind)

    edges = counted(len(result.edges), "edge")
    graph = f"The graph ({used('builder')})" if used("builder") else "The graph"
    sentences = [f"The {noun}s were compared by {used('measure')}."] if used("measure") else []
    clustered = f", and was clustered by {used('partitioner')}" if used("partitioner") else ""
    return [*sentences, f"{graph} has {edges}{clustered}."]


def _sizes(result: Result) -> list[str]:
    sizes = sorted(map(len, result.clusters))
    if not sizes:
        return ["No cluster was found."]
    first = listing(result.representatives[:1])
    if sizes[0] == sizes[-1]:
        which = "The one cluster" if len(sizes) == 1 else "Every cluster"
        sentences = [f"{which} has {counted(sizes[0], 'member')}."]
    else:
        share = sizes[-1] / len(result.labels)
        percent = f"{share:.0%}" if share >= 0.01 else "under 1%"
        sentences = [
            f"Clusters have {sizes[0]:,} to {sizes[-1]:,} members; the largest holds {percent} "
            f"of all, and is represented by '{first}'."
        ]
        if alone := sizes.count(1):
            sentences.append(f"{counted(alone, 'cluster')} {_has(alone)} a single member.")
    if target := result.config.get("input", {}).get("target"):
        sentences.append(f"Relevance is similarity to the target, '{listing([target])}'.")
    return sentences


def _unassigned(result: Result, noun: str) -> list[str]:
    if not (count := len(result.unassigned)):
        return []
    reasons = Counter(result.notes.values()).most_common()
    why = "; ".join(note if n == count else f"{n:,}: {note}" for note, n in reasons[:3])
    why += "; the table has the other reasons" if len(reasons) > 3 else ""
    return [f"{counted(count, noun)} {_has(count)} no cluster{f' ({why})' if why else ''}."]


def _has(count: int) -> str:
    return "has" if count == 1 else "have"
