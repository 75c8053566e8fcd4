"""One sheet of an Excel workbook, as rows of text."""

from __future__ import annotations

import io
import re
import zipfile
from collections import Counter
from dataclasses import replace
from datetime import date
from typing import Any

from coterie import InputError, listing, require_memory, suggest, warn
from coterie_formats.cells import Rows, require_room_for_cells
from coterie_formats.notation import needed_decimal

WORKBOOK_MAGIC = b"PK\x03\x04"

_CELL = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]*+)\$?(\d*+)""")
_DECLARED_STRINGS = re.compile(rb"""uniqueCount\s*=\s*["'](\d+)""")
_SHARED_STRING = re.compile(rb"""t=["']s["'][^<>]{0,200}><(?:\w+:)?v>(\d{1,9})""")
_UNCOMPUTED = re.compile(rb'(?<!t="str")><f>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>')
_BYTES_PER_CELL = 160  # calamine's value, Python's, and its text


def _check_sizes(data: bytes) -> None:
    """calamine fills the rectangle around a sheet's cells, and aborts the process if it cannot."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise InputError("This is an archive, and no xlsx workbook.", "Unpack it first.")
        unpacked = sum(part.file_size for part in parts)
        require_memory(6 * unpacked, "The unpacked workbook", "Save the sheet as CSV.")
        contents = {part.filename: archive.open(part).read(part.file_size + 1) for part in parts}
    strings = b"".join(xml for name, xml in contents.items() if "sharedstrings" in name.lower())
    for declared in _DECLARED_STRINGS.findall(strings):
        require_room_for_cells(float(declared[:30]))
    lengths = dict(enumerate(map(len, re.split(rb"</(?:\w+:)?si>", strings))))
    for xml in contents.values():
        if b"sheetData" not in xml:
            continue
        places = _CELL.findall(xml)
        letters = max({p[0].upper() for p in places}, key=lambda x: (len(x), x), default=b"")
        width = sum((letter - 64) * 26**power for power, letter in enumerate(letters[:9][::-1]))
        height = max((float(row[:30] or 0) for row in {p[1] for p in places}), default=0)
        if not letters:  # cells may leave out their addresses
            row_texts = re.split(rb"</(?:\w+:)?row>", xml)
            width = max(len(re.findall(rb"<(?:\w+:)?c[ >/]", row)) for row in row_texts)
            height += len(row_texts)
        text = sum(lengths.get(int(index), 0) for index in _SHARED_STRING.findall(xml))
        require_memory(
            width * height * _BYTES_PER_CELL + 4 * text,
            f"A sheet of {int(height):,} rows and {width:,} columns",
            "Delete stray cells far from the table, or save the sheet as CSV.",
        )
        if _UNCOMPUTED.search(xml):
            warn(
                "The workbook has formulas that were never computed, which are read as missing. "
                "Open it in a spreadsheet and save it."
            )


def _pick(book: Any, wanted: str | int | None) -> Any:
    names = book.sheet_names
    if wanted is None:
        from python_calamine import SheetTypeEnum, SheetVisibleEnum

        if len(names) == 1:
            return book.get_sheet_by_name(names[0])
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        visible = [sheet for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        loaded = (book.get_sheet_by_name(sheet.name) for sheet in visible or sheets)
        sizes = {sheet.name: sheet.height * sheet.width for sheet in loaded}
        # The first sheet, unless it is a cover or a few notes.
        wanted = next(name for name, size in sizes.items() if 5 * size > max(sizes.values()) - 1)
    for name in sorted(names, key=lambda name: name != str(wanted)):
        if name.strip().casefold() == str(wanted).strip().casefold():
            return book.get_sheet_by_name(name)
    if isinstance(wanted, int) and 1 <= wanted <= len(names):
        return book.get_sheet_by_name(names[wanted - 1])
    raise InputError(f"There is no sheet {wanted!r}.", suggest(str(wanted), names))


def _text(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0").replace(".", decimal)
    return str(cell).upper() if isinstance(cell, bool) else str(cell)


def _warn_of_dates(cells: list[list[Any]]) -> None:
    for line in (*cells[:1], *list(zip(*cells, strict=True))[:2]):
        dates = [cell for cell in line if isinstance(cell, date)]
        if 0 < 2 * len(dates) < sum(isinstance(cell, str) and cell != "" for cell in line) - 1:
            warn(
                "These names are dates, perhaps gene names that a spreadsheet changed, and are "
                f"kept as they are: {listing(dates)}."
            )


def workbook_rows(data: bytes, wanted: str | int | None, decimal: str | None) -> Rows:
    from python_calamine import CalamineWorkbook

    _check_sizes(data)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheet = _pick(book, wanted)
    cells = sheet.to_python()
    if not cells:
        raise InputError(f"The sheet '{sheet.name}' is empty.", "Name another with `sheet`.")
    _warn_of_dates(cells)
    # Numbers stored as text decide the notation, and the true numbers are written to match.
    votes = Counter(map(needed_decimal, {c for row in cells for c in row if isinstance(c, str)}))
    if votes[""] and not (decimal or votes[","] or votes["."]):
        warn("Numbers stored as text, like 1,234, were read with a decimal point: see `decimal`.")
    decimal = decimal or ("," if votes[","] > votes["."] else ".")
    rows = Rows.of_lists([[_text(cell, decimal) for cell in row] for row in cells])
    rows.notes.append(f"sheet '{sheet.name}'")
    if wanted is None and (others := [name for name in book.sheet_names if name != sheet.name]):
        rows.notes.append(f"`sheet` picks another ({listing(others, 4)})")
    return replace(rows, lines=rows.lines + (sheet.start or (0, 0))[0], decimal=decimal)
