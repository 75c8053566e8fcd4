"""Binary tables: numpy's .npy, and Parquet."""

from __future__ import annotations

import io
import math
from dataclasses import replace
from typing import Any

import numpy as np

from coterie import Array, Column, InputError, Source, Table, TableData, read_bytes, require_memory
from coterie_formats import arrow, options
from coterie_formats.cells import require_room_for_cells
from coterie_formats.columns import label_column, positions_of
from coterie_formats.layout import ID_NAME
from coterie_formats.opening import damaged
from coterie_formats.tables import finished


def numbered_table(values: Any) -> Table:
    require_memory(100 * values.shape[1], f"{values.shape[1]:,} columns", "Check the file.")
    return Table(values, tuple(map(str, range(values.shape[1]))))


def _column(name: str, cells: Array) -> Column:
    if cells.ndim != 1 or cells.dtype.kind not in "biufSUM":
        cause = f"The column '{name}' holds {cells.dtype} values of shape {cells.shape[1:]}."
        raise InputError(cause, "Save one real number or one text in each cell.")
    if cells.dtype.kind in "biuf":
        return Column(name, cells.astype(float))
    return label_column(name, cells.astype(str).tolist())


def _array(data: bytes) -> Array:
    file = io.BytesIO(data)
    headers = np.lib.format
    old = headers.read_magic(file) == (1, 0)
    shape, _, dtype = (headers.read_array_header_1_0 if old else headers.read_array_header_2_0)(
        file
    )
    if dtype.hasobject:
        cause = "The array holds Python objects, and loading those could run code."
        raise InputError(cause, "Save it as numbers, with `array.astype(float)`, or as CSV.")
    size = math.prod(max(length, 1) for length in shape) * max(dtype.itemsize, 8)
    require_memory(2 * size, f"An array of shape {shape}", "Use part of it.")
    return np.asarray(np.load(io.BytesIO(data), allow_pickle=False))


def npy(source: Source) -> TableData:
    """A two-dimensional numpy array, or a structured one. Pickled objects are refused.

    The columns are "0", "1", ... or the fields' names. Example: `input: {path: X.npy}`.
    """
    with damaged("a .npy array"):
        values = _array(read_bytes(source.path))
        if values.dtype.names and values.ndim == 1:
            table = Table.of_columns([_column(name, values[name]) for name in values.dtype.names])
        elif values.ndim != 2:
            cause = f"The array has the shape {values.shape}."
            raise InputError(cause, "Save one of rows and columns.")
        elif values.dtype.kind in "biuf":
            # Compiled kernels take neither half floats, long ones, nor the other byte order.
            usual = values.dtype.isnative and values.dtype.char not in "eg"
            table = numbered_table(values if usual else values.astype(float))
        else:
            table = Table.of_columns([_column(str(i), cells) for i, cells in enumerate(values.T)])
    return finished(table, source, False, 1, [])


def _arrow_column(name: str, cells: Any, as_text: bool) -> Column:
    pa = arrow.load()
    kind = cells.type
    if pa.types.is_nested(kind):
        if as_text:  # it is only there to be excluded
            return Column(name, np.full(len(cells), np.nan))
        cause = f"The column '{name}' holds {kind}, not one value in each cell."
        raise InputError(cause, "Name it under `exclude`.")
    cells.validate(full=True)
    is_number = any(test(kind) for test in (pa.types.is_floating, pa.types.is_decimal))
    if pa.types.is_integer(kind) and ID_NAME.fullmatch(name):
        as_text |= len(cells.unique()) == len(cells) > 2
    if not as_text and (is_number or pa.types.is_integer(kind) or pa.types.is_boolean(kind)):
        return Column(name, cells.cast(pa.float64(), safe=False).to_numpy())
    if pa.types.is_null(kind):
        return Column(name, np.full(len(cells), np.nan))
    encoded = cells.dictionary_encode().combine_chunks()
    texts = encoded.dictionary.cast(pa.large_string()).to_pylist()
    distinct = Column.of_text(name, texts)
    codes = encoded.indices.cast(pa.int64()).fill_null(len(texts)).to_numpy()
    return replace(distinct, values=np.append(distinct.values, np.nan)[codes])


def _parquet_table(source: Source) -> Table:
    pa = arrow.load()
    from pyarrow import parquet

    packed = read_bytes(source.path, 4) != b"PAR1" or source.name.lower().endswith(".gz")
    with pa.BufferReader(read_bytes(source.path)) if packed else source.path.open("rb") as file:
        about = parquet.read_metadata(file)
        groups = [about.row_group(i) for i in range(about.num_row_groups)]
        rows = max(about.num_rows, sum(group.num_rows for group in groups))
        require_room_for_cells(rows * about.num_columns, 2 * sum(g.total_byte_size for g in groups))
        # As dictionaries, a long text that is repeated a million times is held once.
        texts = [c.path for c in about.schema if c.physical_type == "BYTE_ARRAY"]
        reader = parquet.ParquetFile(file, read_dictionary=texts, pre_buffer=False)
        found = reader.read(use_threads=False)
    names = found.column_names
    index = (found.schema.pandas_metadata or {}).get("index_columns", [])
    index = [name for name in index[:1] if name in names and name not in source.named]
    text = positions_of([*source.text, *index], names)
    columns = [_arrow_column(name, found.column(i), i in text) for i, name in enumerate(names)]
    row_names = None
    if index:
        labels = columns.pop(names.index(index[0])).texts()
        row_names = tuple(label or f"row {i + 1}" for i, label in enumerate(labels))
    return Table.of_columns(columns, row_names)


def parquet(
    source: Source, words: options.Words = None, min_messages: options.MinMessages = 5
) -> TableData:
    """A Parquet file, with the types that it declares. A pandas index names the rows.

    Dates are text, and true and false are 1 and 0. Example: `input: {path: sales.parquet}`.
    """
    with damaged("Parquet"):
        table = _parquet_table(source)
    return finished(table, source, words, min_messages, [])
