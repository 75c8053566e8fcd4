"""Edge lists: a line for each edge, with or without a weight."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Annotated

import numpy as np

from coterie import Edges, GraphData, InputError, Param, Source, counted, listing, warn
from coterie_formats import options
from coterie_formats.cells import Rows, shown, warn_of_near_twins
from coterie_formats.layout import (
    Sheet,
    find_column,
    is_r_style,
    is_word,
    names_numbers,
    sheet_of,
    table_rows,
)
from coterie_formats.notation import is_number, notation_of, required_numbers
from coterie_formats.opening import Dialect, open_rows, tell

WEIGHT_NAMES = ("weight", "weights", "combinedscore", "score", "similarity", "value", "w")

_NOUN = "(?:node|vertex|protein|gene|interactor|item|user|actor|author|name|id)(?:id|name)?"
_END_NAMES = [
    (re.compile(first), re.compile(second))
    for first, second in (
        (f"(?:source|src)(?:{_NOUN})?", f"(?:target|tgt|dst|dest|destination)(?:{_NOUN})?"),
        (f"from(?:{_NOUN})?", f"to(?:{_NOUN})?"),
        (f"{_NOUN}[1a]", f"{_NOUN}[2b]"),
        ("sender|bait|ego", "receiver|recipient|prey|alter"),
    )
]
_TERSE_HEADERS = (["u", "v"], ["i", "j"], ["v1", "v2"])
_NOT_A_WEIGHT = re.compile(r".*(?:time|date|year|dist|cost|length).*|(?:edge)?id|key|index|type")
_NETWORKX_DATA = re.compile(
    r" \{(?:(?:'[^{}\n]*?)??'weight': (?:np\.\w+\()?([^,(){}\n]*+)[^{}\n]*+|'[^{}\n]*+)?\}$", re.M
)


def plain(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


def networkx_weights(text: str) -> str:
    """`a b {'weight': 2}`, as networkx writes, becomes `a b 2`."""
    if not text[-200:].rstrip().endswith("}") and "}\n" not in text[:2000]:
        return text
    return _NETWORKX_DATA.sub(lambda match: f" {match[1]}" if match[1] else "", text)


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The positions of columns that are named like the two ends of an edge."""
    names = list(map(plain, names[:50]))
    for patterns in _END_NAMES:
        first, second = ([i for i, n in enumerate(names) if p.fullmatch(n)] for p in patterns)
        if first and second:
            return first[0], second[0]
    return None


def has_header(rows: Rows) -> bool:
    """Whether the first row names columns. Where all is text, its names must not be nodes."""
    first = rows.row(0)
    if is_r_style(rows) and named_ends(first):
        return True
    if len(rows) == 1:
        return named_ends(first) is not None
    later = set(rows[1:5000].grid(min(len(first), 2)).texts())
    if later.intersection(filter(None, first[:2])):
        return False
    if names_numbers(rows) or named_ends(first) or first in _TERSE_HEADERS:
        return True
    if not first[0] and len(first) > 2:
        return True
    stem = first[0][:-1]  # as of col0 and col1
    twins = len(stem) > 2 and len(first) > 1 and first[1][:-1] == stem
    if twins and len(later) > 3 and not any(name[:2] == stem[:2] for name in later):
        return not any(re.search(r"\d", name) for name in later) and not is_number(first[-1])
    coded = [bool(re.search(r"\d", name)) for name in (*first[:2], *later)]
    return len(later) > 3 and all(coded[2:]) and not any(coded[:2]) and len(first) == 2


def _weight_column(sheet: Sheet, others: list[int], asked: str | int | None) -> int | None:
    if asked is not None:
        return None if asked is False else find_column(asked, sheet.columns, "weight")
    by_name = {plain(sheet.columns[i]): i for i in reversed(others)}
    for name in WEIGHT_NAMES:
        if name in by_name:
            return by_name[name]
    numeric = [
        i
        for i in others
        if not _NOT_A_WEIGHT.fullmatch(plain(sheet.columns[i]))
        and any(map(is_number, sheet.cells[:200, i].texts()))
    ]
    if sheet.names and len(numeric) > 1:
        cause = f"Any of {listing(sheet.columns[i] for i in numeric)} could be the weight."
        raise InputError(cause, "Set `weight` to one of them, or to false.")
    return numeric[0] if numeric else None


def _require_weights(rows: Rows) -> None:
    if set(np.unique(rows.used).tolist()) == {2, 3}:
        bare, weighted = int(np.argmax(rows.used == 2)), int(np.argmax(rows.used == 3))
        if not is_word(rows.row(weighted)[2]):
            raise InputError(
                f"Line {rows.lines[bare]} ({shown(' '.join(rows.row(bare)).strip())}) has no "
                f"weight, but line {rows.lines[weighted]} has one.",
                "Give every edge a weight, quote names with spaces, or set `weight: false`.",
            )


def edges(
    source: Source,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    thousands: options.Thousands = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    skip: options.Skip = None,
    comment: options.Comment = None,
    quotes: options.Quotes = True,
    sheet: options.SheetName = None,
    ends: Annotated[
        tuple[str | int, str | int] | None,
        Param("The two columns with the nodes. Unset: source and target, or else the first two."),
    ] = None,
    weight: options.Weight = None,
) -> GraphData:
    """An edge list: two node names on each line, and perhaps a weight.

    Names are text, so `007` and `7` are two nodes; nodes come in the order of first mention.
    Either every edge has a finite weight or none has. Higher weights mean closer nodes.
    Example: `input: {path: links.tsv, ends: [bait, prey], weight: confidence}`.
    """
    dialect = Dialect(delimiter, encoding, skip, comment, quotes, sheet, decimal)
    rows = table_rows(open_rows(source, dialect, networkx_weights), skip)
    guessed = header is None
    header = has_header(rows) if header is None else header
    if weight is not False:
        _require_weights(rows[int(header) :])
    if header or not named_ends(rows.commented) or not guessed:
        rows = rows.without_commented()
    found = sheet_of(rows, header or bool(rows.commented), ragged=weight is False)
    graph = _graph(found, ends, weight, decimal, thousands)
    if guessed and not found.names and graph.edges.source.size > 3:
        _doubt_first_edge(graph, found)
    tell(source, f"an edge list of {graph_size(graph)}", rows.notes)
    return graph


def graph_size(graph: GraphData) -> str:
    return f"{counted(len(graph.names), 'node')} and {counted(len(graph.edges), 'edge')}"


def _graph(
    sheet: Sheet,
    ends: tuple[str | int, str | int] | None,
    weight: str | int | None,
    decimal: str | None,
    thousands: str | None,
) -> GraphData:
    names, rows = sheet.columns, sheet.rows
    usable = [i for i, name in enumerate(names) if name or i or len(names) < 3]
    pair = [find_column(end, names, "ends") for end in ends] if ends else named_ends(names)
    pair = sorted(set(pair or usable[:2]))
    if len(pair) < 2:
        cause = f"Line {rows.lines[0]} has one column, and an edge needs two."
        raise InputError(cause, "Set `delimiter` or `ends`, or another `format`.")
    others = [i for i in usable if i not in pair]
    column = _weight_column(sheet, others, weight)
    weights = None
    if column is not None:
        cells = sheet.cells[:, column : column + 1]
        weights = required_numbers(
            cells, rows, notation_of(cells, rows, decimal, thousands), "weight"
        )
    rows.notes.append("no weights" if column is None else f"weights in column '{names[column]}'")
    if weight is None and column is None and others:
        unused = listing(names[i] for i in others)
        warn(f"All edges weigh 1, and these columns are not used: {unused}. `weight` names one.")
    codes, nodes = sheet.cells[:, pair].factorize()
    if not nodes[0]:
        line = rows.lines[np.argmax((codes == 0).any(axis=1))]
        raise InputError(f"Line {line} lacks a node's name.", "Give every edge two.")
    warn_of_near_twins(nodes, "nodes")
    mention = np.full(len(nodes), codes.size)
    np.minimum.at(mention, codes.ravel(), np.arange(codes.size))
    order = np.argsort(mention)
    positions = np.argsort(order)[codes]
    links = Edges.of(positions[:, 0], positions[:, 1], None if weights is None else weights[:, 0])
    return GraphData(tuple(nodes[i] for i in order.tolist()), links)


def _doubt_first_edge(graph: GraphData, sheet: Sheet) -> None:
    """Warn if the first line is the only edge that touches no other: it may be a header."""
    links = graph.edges
    degrees = links.degrees(len(graph.names))
    alone = (degrees[links.source] == 1) & (degrees[links.target] == 1)
    if alone[0] and alone.sum() == 1 and all(map(is_word, sheet.cells[0].texts())):
        warn(
            f"Line {sheet.rows.lines[0]} was read as an edge between {shown(graph.names[0])} and "
            f"{shown(graph.names[1])}. If it names the columns, set `header: true`."
        )
