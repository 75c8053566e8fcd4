"""The readers of delimited text and of workbooks."""

from __future__ import annotations

from coterie import Source, Table, TableData, counted
from coterie_formats import options
from coterie_formats.columns import Typing, typed_table
from coterie_formats.layout import sheet_of, table_rows
from coterie_formats.opening import Dialect, open_rows, tell
from coterie_formats.words import with_words


def describe(table: Table) -> str:
    rows, columns = table.shape
    kind = "sparse table" if table.is_sparse else "table"
    text = f" ({len(table.levels):,} of text)" if table.levels else ""
    return f"a {kind} of {counted(rows, 'row')} and {counted(columns, 'column')}{text}"


def finished(
    table: Table, source: Source, words: str | int | None, least: int, notes: list[str]
) -> TableData:
    data = with_words(table, source, words, least, notes)
    tell(source, describe(data.table), notes)
    return data


def table(
    source: Source,
    delimiter: options.Delimiter = None,
    decimal: options.Decimal = None,
    thousands: options.Thousands = None,
    encoding: options.Encoding = None,
    header: options.Header = None,
    skip: options.Skip = None,
    comment: options.Comment = None,
    quotes: options.Quotes = True,
    missing: options.Missing = None,
    row_names: options.RowNames = None,
    text: options.Text = None,
    words: options.Words = None,
    min_messages: options.MinMessages = 5,
) -> TableData:
    """Delimited text (CSV, TSV, spaces), gzipped or not, as any program saves it.

    Whatever is unset is detected, and told in one line. A column is numbers if all its present
    cells are; a stray word among numbers is an error that names it. Without a header the columns
    are "0", "1", ... Example: `input: {path: prices.csv, decimal: ",", missing: [-999]}`.
    """
    rows = open_rows(source, Dialect(delimiter, encoding, skip, comment, quotes, decimal=decimal))
    sheet = sheet_of(table_rows(rows, skip), header)
    found = typed_table(sheet, source, Typing(decimal, thousands, missing, row_names, text))
    return finished(found, source, words, min_messages, rows.notes)


def xlsx(
    source: Source,
    sheet: options.SheetName = None,
    header: options.Header = None,
    skip: options.Skip = None,
    decimal: options.Decimal = None,
    missing: options.Missing = None,
    row_names: options.RowNames = None,
    text: options.Text = None,
    words: options.Words = None,
    min_messages: options.MinMessages = 5,
) -> TableData:
    """One sheet of an Excel workbook, laid out and typed as `table` does it.

    A formula gives its saved value, an error such as #DIV/0! is missing, and a date is text.
    Example: `input: {path: mice.xlsx, sheet: proteins, id: MouseID}`.
    """
    rows = table_rows(open_rows(source, Dialect(skip=skip, sheet=sheet, decimal=decimal)), skip)
    typing = Typing(decimal, missing=missing, row_names=row_names, text=text)
    found = typed_table(sheet_of(rows, header), source, typing)
    return finished(found, source, words, min_messages, rows.notes)
