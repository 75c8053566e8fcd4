"""Coterie finds groups among a table's columns or rows, or a graph's nodes.

This module is the whole public API, for users and for plugins alike; `coterie.sklearn` and
`coterie.testing` add the estimators and the conformance checks.
"""

from coterie.api import compare, read, run, similarity
from coterie.config.yaml_text import to_yaml
from coterie.errors import CoterieError, InputError, PluginError, counted, listing, suggest
from coterie.kernels import kernel
from coterie.messages import CoterieWarning, inform, track, warn
from coterie.model.arrays import Array, Floats, Ints
from coterie.model.edges import Edges, require_room_for_edges
from coterie.model.network import Network, Outcome
from coterie.model.partition import UNASSIGNED, Partition
from coterie.model.similarities import PreparedMeasure, Similarities
from coterie.model.sources import GraphData, Source, TableData
from coterie.model.table import Column, Observations, Table
from coterie.model.tiles import Tile
from coterie.plugins.components import (
    Component,
    Evaluator,
    GraphBuilder,
    Measure,
    Partitioner,
    Reader,
    Writer,
)
from coterie.plugins.hookspecs import API_VERSION, hookimpl
from coterie.plugins.parameters import Param
from coterie.plugins.registry import Registry, default_registry, register
from coterie.resources import memory_budget, parallel_map, require_memory, thread_count
from coterie.results.comparison import Comparison, Run
from coterie.results.loading import load
from coterie.results.result import Result
from coterie.spreadsheets import write_csv
from coterie.text import decode, marked_encoding, read_bytes, read_text
from coterie.version import __version__

__all__ = [
    "API_VERSION",
    "UNASSIGNED",
    "Array",
    "Column",
    "Comparison",
    "Component",
    "CoterieError",
    "CoterieWarning",
    "Edges",
    "Evaluator",
    "Floats",
    "GraphBuilder",
    "GraphData",
    "InputError",
    "Ints",
    "Measure",
    "Network",
    "Observations",
    "Outcome",
    "Param",
    "Partition",
    "Partitioner",
    "PluginError",
    "PreparedMeasure",
    "Reader",
    "Registry",
    "Result",
    "Run",
    "Similarities",
    "Source",
    "Table",
    "TableData",
    "Tile",
    "Writer",
    "__version__",
    "compare",
    "counted",
    "decode",
    "default_registry",
    "hookimpl",
    "inform",
    "kernel",
    "listing",
    "load",
    "marked_encoding",
    "memory_budget",
    "parallel_map",
    "read",
    "read_bytes",
    "read_text",
    "register",
    "require_memory",
    "require_room_for_edges",
    "run",
    "similarity",
    "suggest",
    "thread_count",
    "to_yaml",
    "track",
    "warn",
    "write_csv",
]
