"""How sure each reader is of a file, from 0 to 1, judged by its head."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from coterie import InputError, Source, marked_encoding, read_bytes
from coterie_formats.cells import Rows
from coterie_formats.edge_lists import has_header, named_ends, networkx_weights
from coterie_formats.layout import is_r_style, is_word, looks_like_header, without_titles
from coterie_formats.matrices import labelled_both_ways
from coterie_formats.notation import any_number, is_number
from coterie_formats.opening import Dialect, text_rows, unfenced

Detector = Callable[[Source], float]

_HEAD, _LONG_HEAD, _FEW_LINES = 1 << 16, 1 << 20, 6
# The core gives a config with a measure or a target to a table, unless a graph is over 0.9 sure.
_MARKED, _NAMED, _LIKELY, _PLAUSIBLE, _FALLBACK = 1.0, 0.95, 0.85, 0.7, 0.5


def _bytes(source: Source, size: int) -> bytes:
    try:
        return read_bytes(source.path, size)
    except InputError:  # the reader will say what is wrong
        return b""


def _head(source: Source, size: int = _HEAD) -> tuple[str, bool]:
    """The first whole lines, and whether they are all of the file."""
    data = _bytes(source, size)
    text = data.decode(marked_encoding(data) or "utf-8", "replace").lstrip("\ufeff")
    text = unfenced(re.sub(r"\r\r?\n?", "\n", text))
    return (text, True) if len(data) < size else (text[: text.rfind("\n") + 1], False)


def _rows(text: str) -> Rows | None:
    try:
        rows = text_rows(text, Dialect()) if "\0" not in text else None
    except InputError:
        return None
    return rows or None


def by_magic(magic: bytes) -> Detector:
    return lambda source: _MARKED * _bytes(source, len(magic)).startswith(magic)


def by_pattern(pattern: str) -> Detector:
    return lambda source: _MARKED * bool(re.match(pattern, _head(source)[0], re.IGNORECASE))


def is_table(source: Source) -> float:
    return _FALLBACK


def is_edge_list(source: Source) -> float:
    rows = _rows(networkx_weights(_head(source)[0]))
    if rows is None:
        return 0
    rows = without_titles(rows)
    header = has_header(rows)
    names = rows.row(0) if header else list(rows.commented)
    body, ends = rows[int(header) :], named_ends(names)
    if not len(body):
        return 0
    width = int(np.median(body.used))
    if width < 2 or (width > 3 and ends is None) or width > 50:
        return 0
    shift = int(header and is_r_style(rows))
    cells = body.grid(max(width, len(names) + shift, 3))
    first, second = (cells[:, end + shift].texts() for end in ends or (0, 1))
    nodes = {*first, *second}
    if any(number % 1 > 0 or number < 0 for number in map(any_number, nodes)):
        return 0
    distinct = len(set(zip(first, second, strict=True))) / len(first)
    shared = bool(set(first) & set(second))
    if ends:
        # Columns called gene1, gene2, gene3 are measurements.
        series = any(re.fullmatch(r"\D+[3cC]", name) for name in names) and names[0][-1:] in "1aA"
        if series or not (shared or distinct > 0.5):
            return 0
        return _PLAUSIBLE if source.named or source.axis else _NAMED
    third = cells[:, 2].texts()
    if distinct < 0.7 or 10 * (first.count("") + second.count("")) > len(first):
        return 0
    if 2 * sum(map(is_word, third)) > len(third):  # each edge's kind, or a table's third column
        linked = shared and distinct > 0.9 and all(map(is_word, nodes))
        return _PLAUSIBLE * (linked and len(nodes) > 8 and not nodes.intersection(third))
    if sum(map(is_number, nodes)) > 0.8 * len(nodes) or all(map(is_number, second)):
        if not all(map(is_number, first)) and not shared:
            return 0
        grouped = len(set(first)) < len(first) and first == sorted(first, key=first.index)
        return _PLAUSIBLE * (not header and (shared or width == 2 or grouped))
    if sum(len(node.split()) for node in nodes) > 5 * len(nodes):
        return 0
    # Two kinds of node, as of users and films: no header, and neither column is a key.
    two_kinds = not header and all(1 < len(set(end)) < len(end) for end in (first, second))
    two_kinds = two_kinds and distinct == 1 and not looks_like_header(rows)
    return _PLAUSIBLE * (two_kinds or (shared and (distinct > 0.9 or len(nodes) > 8)))


def is_matrix(source: Source) -> float:
    text, whole = _head(source)
    if not whole and text.count("\n") < _FEW_LINES:
        text, whole = _head(source, _LONG_HEAD)
    rows = _rows(text)
    if rows is None or len(rows) < 3:
        return 0
    labelled = labelled_both_ways(rows)
    if not labelled:
        rows = without_titles(rows)
        labelled = labelled_both_ways(rows)
    body = rows[int(labelled or any(map(is_word, rows.row(0, 20)[1:]))) :]
    if not len(body):
        return 0
    width = int(rows.used.max())
    named = labelled or is_word(body.row(0, 1)[0])
    size = len(body) if whole else min(len(body), width - named)
    if whole and width - named != size and not (labelled and width == size):
        return 0
    size = min(size, 40)
    cells = body[:size].grid(size + named)[:, int(named) :].texts()
    if size < 2 or 2 * sum(map(is_word, cells)) > len(cells):
        return 0
    corner = np.array(list(map(any_number, cells))).reshape(size, size)
    # A data frame's rows and columns are both numbered from 0, too.
    if labelled and (is_word(body.row(0, 1)[0]) or rows.row(0)[-1] != str(width - 2)):
        return _LIKELY
    varied = len(set(corner[np.triu_indices(size, 1)].tolist())) > 1
    symmetric = size > 2 and varied and np.allclose(corner, corner.T, equal_nan=True)
    return _LIKELY * bool(symmetric and (whole or size > 5 or labelled))


def is_groups(source: Source) -> float:
    """Lines of many lengths, or of many names that hardly repeat, are groups."""
    text = _head(source)[0]
    rows = _rows(text)
    if rows is None or source.suffix == ".gmt":
        return _MARKED * (source.suffix == ".gmt")
    mark = next((mark for mark in "\t;," if re.search(rf"(?m)^[^#\n]*?{mark}[^\n]", text)), " ")
    rows = without_titles(text_rows(text, Dialect(mark)))
    if not len(rows) or rows.used.max() < 3:
        return 0
    cells = [rows.row(at)[: rows.used[at]] for at in range(min(len(rows), 500))]
    later = [cell for row in cells for cell in row[1:] if cell]
    if [cell.lower() for cell in cells[0][:2]] == ["node", "cluster"]:
        return 0
    if source.nodes:
        known = set(source.nodes)
        seconds = [row[1] for row in cells if row[1:]]
        members = len(known.intersection(later)) > len(known.intersection(r[0] for r in cells)) / 2
        return _PLAUSIBLE * (members and len(set(seconds)) > len(seconds) / 2)
    titled = looks_like_header(rows) and len(set(rows.counts.tolist())) == 1 and mark != " "
    return _PLAUSIBLE * (len(set(later)) > len(later) / 2 and not titled)
