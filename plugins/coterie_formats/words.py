"""Turns a column of free text into sparse word counts."""

from __future__ import annotations

import re
from collections import Counter
from itertools import chain

import numpy as np

from coterie import InputError, Source, Table, TableData, counted
from coterie_formats.columns import positions_of
from coterie_formats.layout import find_column

_WORD = re.compile(r"\w\w+")  # scikit-learn's rule, without the second that importing it takes
_FEW_COLUMNS, _MANY_ROWS, _SENTENCE = 3, 20, 5


def _free_text(table: Table, named: set[int]) -> int | None:
    """The one column of sentences in a table that has nothing else to cluster."""
    others = [i for i in range(table.shape[1]) if i not in named]
    if len(others) > _FEW_COLUMNS or table.shape[0] < _MANY_ROWS:
        return None
    found = [
        i
        for i in others
        if len(texts := table.levels.get(i, ())) > table.shape[0] / 2
        and sum(len(text.split()) for text in texts) >= _SENTENCE * len(texts)
    ]
    return found[0] if len(found) == 1 and sum(i not in table.levels for i in others) < 2 else None


def _word_counts(messages: list[str | None], least: int) -> Table:
    from scipy import sparse

    found = [_WORD.findall((message or "").lower()) for message in messages]
    spread = Counter(chain.from_iterable(map(set, found)))
    vocabulary = sorted(word for word, count in spread.items() if count >= least)
    if not vocabulary:
        cause = f"No word occurs in {counted(least, 'row')} or more."
        raise InputError(cause, "Lower `min_messages`, or set `words: false`.")
    position = {word: i for i, word in enumerate(vocabulary)}
    columns = np.array([position.get(word, -1) for word in chain.from_iterable(found)], np.int32)
    rows = np.repeat(np.arange(len(found), dtype=np.int32), list(map(len, found)))
    kept = columns >= 0
    entries = np.ones(np.count_nonzero(kept)), (rows[kept], columns[kept])
    return Table(sparse.csc_array(entries, shape=(len(found), len(vocabulary))), tuple(vocabulary))


def with_words(
    table: Table, source: Source, words: str | int | None, least: int, notes: list[str]
) -> TableData:
    """The table with word counts in place of its free text. Other text becomes row labels."""
    if words is False:
        return TableData(table)
    named = positions_of(source.named, table.columns)
    at = _free_text(table, named) if words is None else find_column(words, table.columns, "words")
    if at is None:
        return TableData(table)
    counts = _word_counts(table.column(at).texts(), least)
    notes.append(
        f"column '{table.columns[at]}' became counts of the {counted(counts.shape[1], 'word')} "
        f"found in {least} or more rows"
    )
    labels = sorted({*table.levels, *named} - {at})
    numbers = sorted(set(range(table.shape[1])) - {at, *labels})
    return TableData(
        table.take_columns(numbers).beside(counts), row_labels=tuple(map(table.column, labels))
    )
