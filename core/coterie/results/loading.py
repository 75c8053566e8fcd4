"""Opens a saved result."""

from __future__ import annotations

import json
import os
from pathlib import Path

from coterie.errors import InputError
from coterie.messages import warn
from coterie.model.edges import Edges
from coterie.results.result import RESULT_FORMAT, SAVED_FIELDS, Method, Result
from coterie.text import read_bytes


def load(folder: str | os.PathLike[str], *, edges: bool = True) -> Result:
    """The result saved in `folder`. Without `edges`, graph.graphml is left unread."""
    path = Path(folder) if os.path.isfile(folder) else Path(folder) / "result.json"
    if not path.is_file():
        fix = "Give the folder of one run; a comparison's lie under runs/."
        raise InputError("There is no result.json here.", fix, str(folder))
    text, graph = read_bytes(path), path.with_name("graph.graphml")
    try:
        data = json.loads(text)
        if (found := data["format"]) == RESULT_FORMAT:
            return Result(
                edges=_edges(graph, len(data["labels"])) if edges else Edges.of([], []),
                methods=[Method(**method) for method in data["methods"]],
                **{name: data[name] for name in SAVED_FIELDS},
            )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        cause = f"This is not a whole Coterie result ({type(error).__name__}: {error})."
        raise InputError(cause, "Run its config.yaml again.", str(path)) from None
    cause = f"The result has format {found!r}, and this Coterie reads format {RESULT_FORMAT}."
    raise InputError(cause, "Upgrade Coterie.", str(path))


def _edges(path: Path, size: int) -> Edges:
    import igraph

    if not path.is_file():
        warn(f"{path} is absent, so the result's graph has no edges.")
        return Edges.of([], [])
    try:
        graph = igraph.Graph.Read_GraphML(str(path))
    except igraph.InternalError:
        graph = None
    if graph is None or graph.vcount() != size:
        cause = "The graph is damaged, or belongs to another result."
        raise InputError(cause, "Run the folder's config.yaml again.", str(path))
    return Edges.of_graph(graph)
