"""The one result type of every method."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from coterie.config.steps import Step
from coterie.model.edges import Edges
from coterie.model.network import Outcome
from coterie.model.partition import ExtraTable
from coterie.plugins.components import Writer
from coterie.results.saving import save

if TYPE_CHECKING:
    import igraph

RESULT_FORMAT = 1

SAVED_FIELDS = (
    "scores",
    "higher_is_better",
    "representatives",
    "labels",
    "notes",
    "relevance",
    "order",
    "tables",
    "config",
    "versions",
    "input_hash",
    "fingerprint",
    "timings",
    "warnings",
    "remarks",
)


@dataclass(frozen=True)
class Method:
    """A component that a run used, for the reader who must cite it."""

    kind: str
    name: str
    summary: str
    citation: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A clustering of every input node.

    `labels` maps each node's name, in input order, to its cluster or None; clusters count from 0,
    largest first. `representatives[i]` stands for cluster `i`. `notes` says why a node has no
    cluster. `edges` joins positions in `labels`. `outcome` holds the similarities and the table;
    it is not saved, so a loaded result has None.
    """

    labels: dict[str, int | None]
    representatives: list[str]
    edges: Edges
    scores: dict[str, float] = field(default_factory=dict)
    higher_is_better: dict[str, bool] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    relevance: dict[str, float] = field(default_factory=dict)
    order: list[str] = field(default_factory=list)
    tables: Mapping[str, ExtraTable] = field(default_factory=dict)
    config: dict[str, Any] = field(default_factory=dict)
    methods: list[Method] = field(default_factory=list)
    versions: dict[str, str] = field(default_factory=dict)
    input_hash: str = ""
    fingerprint: str = ""
    timings: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    outcome: Outcome | None = None
    sources: Sequence[Path] = ()
    writers: Sequence[Step[Writer]] | None = None

    @cached_property
    def clusters(self) -> list[list[str]]:
        """Each cluster's members, in input order."""
        clusters: list[list[str]] = [[] for _ in self.representatives]
        for name, cluster in self.labels.items():
            if cluster is not None:
                clusters[cluster].append(name)
        return clusters

    @property
    def unassigned(self) -> list[str]:
        return [name for name, cluster in self.labels.items() if cluster is None]

    @cached_property
    def graph(self) -> igraph.Graph:
        """Every input node, in input order, with `name` and `cluster`; edges have `weight`."""
        graph = self.edges.graph(list(self.labels))
        graph.vs["cluster"] = list(self.labels.values())
        return graph

    def to_dict(self) -> dict[str, Any]:
        """The content of result.json."""
        data = {"format": RESULT_FORMAT} | {name: getattr(self, name) for name in SAVED_FIELDS}
        return data | {"methods": [asdict(method) for method in self.methods]}

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write the result files into `folder`, all or none, and return their paths."""
        return save(self, "run", Path(folder), self.writers, self.sources)

    def __repr__(self) -> str:
        counts = f"{len(self.labels)} nodes, {len(self.representatives)} clusters"
        return f"<Result: {counts}, {len(self.notes)} unassigned, scores={self.scores}>"
