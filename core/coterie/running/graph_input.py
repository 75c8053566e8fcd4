"""Makes an input graph simple and undirected, and finds its true labels."""

from __future__ import annotations

import numpy as np

from coterie.config.inputs import InputSpec, Reading
from coterie.errors import InputError, counted
from coterie.messages import warn
from coterie.model.edges import Edges
from coterie.model.sources import GraphData
from coterie.running.loaded import Loaded, distinct_names, labels_from_file, match_name, truth_codes
from coterie.running.memory_data import column_of


def load_graph(data: GraphData, spec: InputSpec, where: str) -> Loaded:
    if not data.names:
        raise InputError("The graph has no nodes.", "Check the file and its `format`.", where)
    names = distinct_names(data.names, "node", where)
    edges = _simplified(data, where)
    place = spec.places["exclude"]
    excluded = [names.index(match_name(name, names, "node", place)) for name in spec.exclude]
    truth, wanted, place = None, spec.truth or data.truth, spec.places["truth"]
    if isinstance(wanted, Reading):
        truth = truth_codes(labels_from_file(wanted, names, "node"), names, place)
    elif wanted is not None:
        key = match_name(wanted, list(data.attributes), "file or node attribute", place)
        cells = [None if cell == "" else cell for cell in data.attributes[key]]
        truth = truth_codes(column_of(key, cells), names, place)
    return Loaded(names, edges=edges, truth=truth, left_out=dict.fromkeys(excluded, "excluded"))


def _simplified(data: GraphData, where: str) -> Edges:
    given = data.edges
    if not (finite := np.isfinite(given.weight)).all():
        first = int(np.argmin(finite))
        pair = f"'{data.names[given.source[first]]}' and '{data.names[given.target[first]]}'"
        cause = f"The edge between {pair} has no finite weight ({given.weight[first]})."
        raise InputError(cause, "Give it a weight, or remove it.", where)
    edges = given.simple()
    loops = int(np.count_nonzero(given.source == given.target))
    repeats = len(given) - loops - len(edges)
    changes = [
        "directions were ignored" * data.directed,
        f"{counted(loops, 'self edge')} dropped" * bool(loops),
        f"{counted(repeats, 'repeated edge')} merged, keeping the largest weight" * bool(repeats),
    ]
    if any(changes):
        warn(f"{where}: made a simple undirected graph: {'; '.join(filter(None, changes))}.")
    return edges
