"""Gives each column of a sheet its type, judged on all of its cells."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from coterie import Array, Column, Floats, InputError, Source, Table, counted, listing, warn
from coterie_formats.cells import Cells, shown, warn_of_near_twins
from coterie_formats.layout import ID_NAME, Sheet, find_column, folded, is_word
from coterie_formats.notation import MISSING, POINT, Notation, Scan, is_number, notation_of

_INDEX_NAMES = {"", "row.names", "rownames", "unnamed: 0", "...1"}
_SUMMARY = re.compile(r"(?:grand )?totals?:?|sum|summe|gesamt|average|mean", re.IGNORECASE)
_MOST_CATEGORIES = 200
_MOST_CODES = 30  # whole numbers with more distinct values than this are measurements


@dataclass(frozen=True)
class Typing:
    """What the user said about a table's cells. None is to be detected."""

    decimal: str | None = None
    thousands: str | None = None
    missing: Sequence[str | float] | str | float | None = None
    row_names: bool | None = None
    text: Sequence[str | int] | None = None

    @property
    def markers(self) -> set[str]:
        """The user's own spellings of missing."""
        given = [self.missing] if isinstance(self.missing, str | float | int) else self.missing
        return {
            m.strip() if isinstance(m, str) else repr(m).removesuffix(".0") for m in given or ()
        }


def positions_of(wanted: Iterable[str], names: Sequence[str]) -> set[int]:
    """The columns that a config's names may mean."""
    wanted = set(wanted)
    loose = {folded(name) for name in wanted.difference(names)}
    return {
        i for i, name in enumerate(names) if name in wanted or (loose and folded(name) in loose)
    }


def label_column(name: str, cells: Sequence[str], missing: Collection[str] = MISSING) -> Column:
    """An annotation: numbers if every present cell is one, and text otherwise."""
    present = [None if cell in missing else cell for cell in cells]
    numbers = {cell: POINT.number(cell) for cell in present if cell is not None}
    # Two spellings of one number, like 007 and 7, are two labels.
    if np.isnan(list(numbers.values())).any() or len(set(numbers.values())) < len(numbers):
        return Column.of_text(name, present)
    return Column(name, np.array([numbers.get(cell or "", np.nan) for cell in present]))


def typed_table(sheet: Sheet, source: Source, typing: Typing) -> Table:
    sheet, row_names = _split_row_names(
        _without_totals(_without_rule(sheet)), source, typing.row_names
    )
    names, cells, rows = _named(sheet), sheet.cells, sheet.rows
    is_text = np.zeros(len(names), bool)
    is_text[[find_column(name, names, "text") for name in typing.text or ()]] = True
    is_text[list(positions_of(source.text, names))] = True
    judged = cells[:, ~is_text] if is_text.any() else cells
    notation = notation_of(judged, rows, typing.decimal, typing.thousands)
    scan = notation.scan(cells)
    if typing.markers:
        _blank(scan, cells, typing.markers, notation)
    values, has_words = scan.values, np.asarray(scan.is_word.any(axis=0))
    has_numbers = ~np.isnan(values).all(axis=0)
    _judge_mixed(sheet, names, scan, np.flatnonzero(has_words & has_numbers & ~is_text), source)
    named = positions_of(source.named, names)
    is_text[[i for i in _identifiers(sheet, values) if i not in named]] = True
    is_text |= has_words | ~has_numbers
    missing = MISSING if typing.missing is None else {"", *typing.markers}
    levels = _encode(cells, np.flatnonzero(is_text), missing, values)
    _warn_of_other_notation(names, levels, has_words & ~has_numbers)
    categories = {texts: i for i, texts in levels.items() if len(texts) <= _MOST_CATEGORIES}
    for texts, position in categories.items():
        if warn_of_near_twins(texts, f"values of '{names[position]}'"):
            break
    if absent := np.count_nonzero(np.isnan(values)):
        spellings = [word for word in scan.others if word and word in missing]
        if (np.isnan(values).any(axis=0) & ~is_text).any():
            spellings = [word for word in scan.others if word and not is_word(word)]
        spelt = f" ({listing(spellings, 4)})" if spellings else ""
        rows.notes.append(counted(int(absent), "missing cell") + spelt)
    return Table(values, tuple(names), levels, row_names)


def _without_rule(sheet: Sheet) -> Sheet:
    """Without a row of dashes below the header: an underline, or units that are all absent."""
    cells = sheet.cells[0, :50].texts()
    if len(sheet.rows) < 2 or not sheet.names or "".join(cells).strip("-=:") or not any(cells):
        return sheet
    sheet.rows.notes.append(f"dashes on line {sheet.rows.lines[0]} skipped")
    return Sheet(sheet.names, sheet.cells[1:], sheet.rows[1:])


def _without_totals(sheet: Sheet) -> Sheet:
    last = [cell for cell in sheet.cells[-1, :50].texts() if cell]
    if len(sheet.rows) < 3 or len(last) < 2 or not _SUMMARY.fullmatch(last[0]):
        return sheet
    if not all(map(is_number, last[1:])) or last[0] in sheet.cells[-200:-1, :3].texts():
        return sheet
    warn(
        f"Line {sheet.rows.lines[-1]} ({shown(last[0])}) sums up the others, and was left out. "
        "If it is data, rename it."
    )
    return Sheet(sheet.names, sheet.cells[:-1], sheet.rows[:-1])


def _split_row_names(
    sheet: Sheet, source: Source, asked: bool | None
) -> tuple[Sheet, tuple[str, ...] | None]:
    if asked is None and sheet.names and len(sheet.names) > 1:
        first = folded(sheet.names[0])
        asked = first in _INDEX_NAMES and first not in map(folded, source.named)
    if not asked:
        return sheet, None
    sheet.rows.notes.append("row names in the first column")
    names = tuple(text or f"row {i + 1}" for i, text in enumerate(sheet.cells[:, 0].texts()))
    return Sheet(sheet.columns[1:], sheet.cells[:, 1:], sheet.rows), names


def _named(sheet: Sheet) -> list[str]:
    names = [name or f"column {i + 1}" for i, name in enumerate(sheet.columns)]
    if unnamed := [new for new, old in zip(names, sheet.columns, strict=True) if not old]:
        warn(f"Columns with values but no name in the header are called: {listing(unnamed)}.")
    return names


def _blank(scan: Scan, cells: Cells, markers: set[str], notation: Notation) -> None:
    scan.values[np.isin(scan.values, [notation.number(marker) for marker in markers])] = np.nan
    codes, words = cells[scan.is_word].factorize()
    scan.is_word[scan.is_word.copy()] = np.array([w not in markers for w in words], bool)[codes]


def _is_padded(sheet: Sheet, position: int) -> bool:
    return any(re.fullmatch(r"0\d+", cell) for cell in sheet.cells[:999, position].texts())


def _identifiers(sheet: Sheet, values: Floats) -> list[int]:
    """Columns of distinct whole numbers that are named like an id, or padded like `007`."""
    found = [i for i, name in enumerate(sheet.names or ()) if ID_NAME.fullmatch(name)]
    if values.shape[1] and _is_padded(sheet, 0):
        found.append(0)
    texts = {i: sheet.cells[:, i].texts() for i in found}
    return [
        i
        for i, cells in texts.items()
        if len(set(cells)) >= max(3, 0.98 * len(cells)) and all(map(str.isdigit, cells))
    ]


def _judge_mixed(sheet: Sheet, names: list[str], scan: Scan, mixed: Array, source: Source) -> None:
    """Refuse a stray word among numbers. Codes such as 1, 2, 3, `more` are categories."""
    categories = []
    for position in mixed.tolist():
        column, at = scan.values[:, position], np.flatnonzero(scan.is_word[:, position])
        numbers, words = column[np.isfinite(column)], sheet.cells[at, position].texts()
        distinct = np.unique(numbers)
        measured = len(distinct) > _MOST_CODES or np.count_nonzero(distinct % 1) > 1
        rare = len(words) < len(numbers) and len(words) <= max(1, len(numbers) // 100)
        rare &= not _is_padded(sheet, position)
        place = f"{shown(words[0])} on line {sheet.rows.lines[at[0]]}"
        if rare or (measured and (len(set(words)) <= 3 or 10 * len(words) <= len(numbers))):
            _refuse_units(sheet, scan, int(at[0]))
            more = f" ({counted(len(words), 'such cell')} in all)" if len(words) > 1 else ""
            fix = f"`missing: [{shown(words[0])}]`"
            raise InputError(
                f"The column '{names[position]}' holds numbers, but has {place}{more}.",
                "Write all numbers alike, or set `decimal`."
                if is_number(words[0])
                else f"Correct it, or set {fix}, or `text: [{shown(names[position])}]`.",
            )
        if len(numbers) > len(words):
            categories.append(f"{shown(names[position])} ({place})")
    if categories:
        warn(
            f"{source.path.name}: read as text, for the words among their numbers: "
            f"{listing(categories, 4)}. If those mean no value, list them in `missing`."
        )


def _refuse_units(sheet: Sheet, scan: Scan, row: int) -> None:
    numeric = ~np.isnan(scan.values).all(axis=0)
    if (scan.is_word[row] & numeric).sum() > 1 and np.isnan(scan.values[row]).all():
        line = sheet.rows.lines[row]
        above = f", or `skip: {line - 1}` if it is the header" if row == 0 else ""
        raise InputError(
            f"Line {line} has words where the other rows have numbers: "
            f"{listing(map(shown, sheet.cells[row, :4].texts()))}.",
            f"If it holds units or repeats the header, set `skip: [{line}]`{above}.",
        )


def _encode(
    cells: Cells, positions: Array, missing: Collection[str], values: Floats
) -> dict[int, tuple[str, ...]]:
    """Write the text columns' codes into `values`, and give their levels."""
    codes, words = cells[:, positions].factorize()
    absent = np.array([word in missing for word in words], bool)
    code_of = np.full(len(words), np.nan)
    levels = {}
    for position, column in zip(positions.tolist(), np.ascontiguousarray(codes.T), strict=True):
        ordered = np.sort(column)
        present = ordered[(np.diff(ordered, prepend=-1) > 0) & ~absent[ordered]]
        code_of[present] = np.arange(len(present))
        values[:, position] = code_of[column]
        if len(present):
            levels[position] = tuple(words[code] for code in present.tolist())
    return levels


def _warn_of_other_notation(
    names: list[str], levels: dict[int, tuple[str, ...]], wordy: Array
) -> None:
    odd = [i for i, texts in levels.items() if wordy[i] and all(map(is_number, texts))]
    if odd:
        warn(
            f"Read as text, as numbers like {shown(levels[odd[0]][0])} do not fit the file's "
            f"decimal mark: {listing(names[i] for i in odd)}. Write all alike, or set `decimal`."
        )
