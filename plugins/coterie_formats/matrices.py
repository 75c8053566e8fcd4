"""Graphs that are given as a square matrix: as delimited text, or in Matrix Market's format."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from coterie import (
    Edges,
    Floats,
    GraphData,
    InputError,
    Ints,
    Source,
    require_memory,
    require_room_for_edges,
    warn,
)
from coterie_formats import options
from coterie_formats.cells import Rows, as_seen, require_room_for_cells, shown
from coterie_formats.edge_lists import graph_size
from coterie_formats.layout import Sheet, looks_like_header, sheet_of, without_titles
from coterie_formats.notation import POINT, is_number, notation_of, required_numbers
from coterie_formats.opening import Dialect, open_rows, tell, text_of, text_rows

_BYTES_PER_NODE = 400  # its name, in the tuples and mappings of a result
_BANNER = re.compile(
    r"\s*%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+"
    r"(general|symmetric|skew-symmetric)\b",
    re.IGNORECASE,
)


def numbered_nodes(count: int) -> list[str]:
    """The names "1", "2", ... for a number of nodes that a file merely declares."""
    require_memory(count * _BYTES_PER_NODE, f"A graph of {count:,} nodes", "Check that number.")
    return list(map(str, range(1, count + 1)))


def node_positions(numbers: Floats, size: int, lines: Sequence[int] | Ints) -> Ints:
    """Rows of node numbers from 1, as positions from 0."""
    wrong = (numbers < 1) | (numbers > size) | (numbers != np.floor(numbers))
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        cause = f"Line {lines[row]} names node {numbers[row, column]:g}."
        raise InputError(cause, f"The nodes are numbered from 1 to {size}.")
    return numbers.astype(np.int64) - 1


def as_r_names_it(name: str) -> str:
    """R changes column names, and not row names, to be identifiers."""
    return re.sub(r"\W", ".", as_seen(name) if name[:1].isalpha() else f"X{name}").casefold()


def labelled_both_ways(rows: Rows) -> bool:
    """Whether the first rows start with names that the top row has too."""
    top, names = rows.row(0), rows[1:50].grid(1).texts()
    if len(top) < 2 or not len(set(names)) == len(names) > 0:
        return False
    starts_with_number = is_number(top[0])
    spelt, above = (list(map(as_r_names_it, texts)) for texts in (names, top[: len(names) + 1]))
    in_order = spelt in (above[: len(names)], above[1:])
    if in_order and (not starts_with_number or rows.counts[0] < rows.counts[1]):
        return len(names) > 1 or len(top) > 3
    return not starts_with_number and len(names) > 1 and set(names) <= set(top)


def _graph_of(
    values: Floats, names: Sequence[str], zeros: str | None, notes: list[str]
) -> GraphData:
    np.fill_diagonal(values, np.nan)
    present = ~np.isnan(values)
    if zeros is None:
        zeros = "absent" if ((values == 0) | (values == 1) | ~present).all() else "edges"
    if (is_zero := values == 0).any():
        notes.append("a 0 is no edge" if zeros == "absent" else "a 0 is an edge (see `zeros`)")
    # Each pair once if the halves agree, or if only one half is filled in.
    agree = np.isclose(values, values.T, rtol=1e-9, atol=1e-12, equal_nan=True).all()
    if zeros == "absent":
        present &= ~is_zero
    one_half = not (np.triu(present).any() and np.tril(present).any())
    if agree:
        present = np.triu(present)
    require_room_for_edges(int(present.sum()), "Give the strong pairs as an edge list.")
    source, target = np.nonzero(present)
    links = Edges.of(source, target, values[present])
    return GraphData(tuple(names), links, directed=not (agree or one_half))


def _node_names(sheet: Sheet, named_rows: bool) -> tuple[list[str], list[int]]:
    """The nodes, and the column of each."""
    columns = sheet.columns[named_rows:]
    in_place = list(range(len(columns)))
    if not named_rows:
        return columns, in_place
    names = sheet.cells[:, 0].texts()
    if not sheet.names:
        return names, in_place
    for spell in (str, as_r_names_it):
        wanted, position = list(map(spell, names)), {spell(n): i for i, n in enumerate(columns)}
        if wanted == list(map(spell, columns)):
            return names, in_place
        if sorted(wanted) == sorted(position):
            return names, [position[name] for name in wanted]
    at = next((i for i, name in enumerate(names) if name not in columns), 0)
    cause = f"The row {shown(names[at])} on line {sheet.rows.lines[at]} has no column of its own."
    raise InputError(cause, "Give rows and columns the same names, or set `format: table`.")


def matrix(
    source: Source,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    thousands: options.Thousands = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    skip: options.Skip = None,
    comment: options.Comment = None,
    sheet: options.SheetName = None,
    zeros: options.Zeros = None,
) -> GraphData:
    """A square matrix of similarities, or an adjacency matrix, with names on either side or none.

    A blank is no edge, so one triangle is enough. A 0 is an edge unless all values are 0 or 1.
    The diagonal is ignored. Higher must mean closer: convert distances first. Example:
    `input: {path: flows.csv, format: matrix, zeros: absent}`.
    """
    rows = open_rows(source, Dialect(delimiter, encoding, skip, comment, True, sheet, decimal))
    if not isinstance(skip, int) and not labelled_both_ways(rows):
        rows = without_titles(rows)
    both_ways = labelled_both_ways(rows)
    if header is None:
        header = both_ways or (len(rows) != rows.used.max() and looks_like_header(rows))
    if header and both_ways and rows.used[0] == len(rows) - 1 and rows.row(0, 1) != [""]:
        names = ["", *rows.row(0)[: len(rows) - 1]]  # no corner cell, as R writes
        rows[1:][rows.used[1:] > len(names)].require_width(len(names), "Correct that line.")
        found = Sheet(names, rows[1:].grid(len(names)), rows[1:])
    else:
        found = sheet_of(rows, header, ragged=True)
    size, width = found.cells.shape
    if width - size not in (0, 1):
        cause = f"The matrix has {size:,} rows and {width:,} columns, any names included."
        raise InputError(cause, "Make it square, or set `format: table`.")
    _require_rectangle_or_triangle(found.rows, width)
    names, order = _node_names(found, width > size)
    cells = found.cells[:, width - size :]
    notation = notation_of(cells, found.rows, decimal, thousands)
    values = required_numbers(cells, found.rows, notation, "value", blanks=True)[:, order]
    hollow = size > 2 and not np.diag(values).any() and (values > 0).sum() == size * (size - 1)
    if hollow and (values != 1).sum() > size:
        warn("With 0 only on its diagonal, the matrix may hold distances. Higher means closer.")
    graph = _graph_of(values, names, zeros, rows.notes)
    tell(source, f"a matrix of {graph_size(graph)}", rows.notes)
    return graph


def _require_rectangle_or_triangle(rows: Rows, width: int) -> None:
    if not (np.diff(rows.counts) == 1).all():
        rows.require_width(width, "Give every row all its cells, or write the lower triangle.")


def mtx(
    source: Source, encoding: options.Encoding = None, zeros: options.Zeros = None
) -> GraphData:
    """A square Matrix Market file. Its nodes are named "1", "2", ... as it numbers them.

    Each listed entry is an edge; the dense `array` layout follows the rules of `matrix`. Complex
    values are refused. Example: `input: {path: USAir97.mtx}`.
    """
    text = text_of(source, encoding, 4)
    banner = _BANNER.match(text)
    if not banner:
        fix = "It must be like '%%MatrixMarket matrix coordinate real symmetric', and not complex."
        raise InputError(
            f"The first line is {shown(text.lstrip()[:99].partition(chr(10))[0])}.", fix
        )
    layout, field, symmetry = banner[1].lower(), banner[2].lower(), banner[3].lower()
    rows = text_rows(text, Dialect(" ", comment="%", quotes=False))
    stated = rows.row(0) if len(rows) else []
    if len(stated) != 2 + (layout == "coordinate") or not all(map(is_count, stated)):
        cause = f"The line of sizes is {shown(' '.join(stated))}."
        raise InputError(cause, "It must give the rows, the columns and, if sparse, the entries.")
    size, rows = int(stated[0]), rows[1:]
    if size != int(stated[1]):
        cause = f"The matrix has {size:,} rows and {int(stated[1]):,} columns."
        raise InputError(cause, "A graph needs a square one.")
    names, notes = numbered_nodes(size), [f"{layout} {field} {symmetry}"]
    skew = symmetry == "skew-symmetric"
    count = size * size if symmetry == "general" else size * (size + 1 - 2 * skew) // 2
    if layout == "coordinate":
        count = int(stated[2])
        require_room_for_edges(count, "Check that number.")
    else:
        require_room_for_cells(size * size)
    if count != len(rows):
        cause = f"The file states {count:,} entries and has {len(rows):,}."
        raise InputError(cause, "Download it again, or correct the line of sizes.")
    width = 1 if layout == "array" else 2 + (field != "pattern")
    rows.require_width(width, "Correct that line, or the first one.")
    numbers = required_numbers(rows.grid(width), rows, POINT, "entry")
    if layout == "array":
        values = np.full((size, size), np.nan)
        # Column by column, which is the transpose's order.
        values.T[np.triu_indices(size, -size if symmetry == "general" else skew)] = numbers[:, 0]
        if skew:
            values = np.where(np.isnan(values), -values.T, values)
        graph = _graph_of(values, names, zeros, notes)
    else:
        ends = node_positions(numbers[:, :2], size, rows.lines)
        links = Edges.of(ends[:, 0], ends[:, 1], numbers[:, 2] if width == 3 else None)
        if skew:
            links = Edges.join([links, Edges(links.target, links.source, -links.weight)])
        links = links[links.weight != 0] if zeros == "absent" else links
        graph = GraphData(tuple(names), links, directed=symmetry != "symmetric")
    tell(source, f"a Matrix Market graph of {graph_size(graph)}", notes)
    return graph


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 100
