"""What `coterie select` and the estimators share."""

from __future__ import annotations

from typing import Any

from coterie.config.document import Document
from coterie.config.presets import preset
from coterie.results.result import Result


def selection_preset(has_target: bool) -> dict[str, Any]:
    return dict(preset("select").data["with_target" if has_target else "without_target"])


def with_k(document: Document, k: object, place: str) -> Document:
    """The config with `k` given to its last partitioner."""
    if k is None:
        return document
    chain = document.data["partition"]
    last = (len(chain) - 1,) if isinstance(chain, list) and chain else ()
    return document.with_value(("partition", *last, "k"), k, place)


def stands_for(result: Result) -> dict[str, list[str]]:
    """Each representative's fellow members: in the method's order, or else by relevance."""
    ranked = result.order or sorted(result.labels, key=lambda name: -result.relevance.get(name, 0))
    chosen = set(result.representatives)
    leading = ranked if result.order or result.relevance else result.representatives
    found: dict[str, list[str]] = {name: [] for name in leading if name in chosen}
    for name in ranked:
        if (cluster := result.labels[name]) is not None and name not in chosen:
            found[result.representatives[cluster]].append(name)
    return found
