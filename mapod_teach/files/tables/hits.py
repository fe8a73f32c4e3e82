"""Columns of hits and misses to 1 and 0, whichever words or marks stand for them."""

import re

import numpy as np

from ...errors import InputError
from ..wording import option, quoted
from .cells import DASHES, HIT_MARKS, HIT_WORDS, Cell, as_mark, is_missing
from .fields import Column
from .numbers import Readings, check_not_empty
from .table import Table

_BIT = re.compile(r"[01]([.,]0*)?(e[+-]?0+)?")


def read_hits(table: Table, column: Column, crew: list[Column], blank_is_miss: bool) -> Readings:
    """Read one of the columns of hits in `crew`. The others show what a lone X means."""
    cells = table.cells(column)
    distinct = list(dict.fromkeys(cells))
    pair = _pair_of_marks(table, _marks(distinct), crew)
    meaning: dict[Cell, float] = {}
    for cell in distinct:
        text = str(cell).lower()
        if as_mark(cell) in pair:
            meaning[cell] = float(as_mark(cell) == pair[0])
        elif text in HIT_WORDS:
            meaning[cell] = HIT_WORDS[text]
        elif _BIT.fullmatch(text):
            meaning[cell] = float(text[0])
        elif blank_is_miss and (cell == "" or cell in DASHES):
            meaning[cell] = 0.0
        elif is_missing(cell) and cell not in DASHES:  # a dash may well stand for a miss
            meaning[cell] = np.nan
        else:
            raise InputError(
                f"{table.where(cells.index(cell), column)}, which is not plainly a hit or a "
                f"miss. {_remedy(cell)}"
            )
    values = np.array([meaning[cell] for cell in cells])
    check_not_empty(column, values)
    notes = []
    if pair:
        marked = {as_mark(cell): cell for cell in distinct if as_mark(cell) in pair}
        words = {pair[0]: "found", pair[1]: "missed"}
        said = [f"{quoted(marked[mark])} means {words[mark]}" for mark in pair if mark in marked]
        notes.append(f"Under {quoted(column.name)}, {' and '.join(said)}.")
    if blank_is_miss and "" in meaning:
        notes.append(f"Blank cells under {quoted(column.name)} are misses: {cells.count('')}.")
    return Readings(values, np.zeros(len(cells), dtype=int), notes=tuple(notes))


def check_crosses(table: Table, column: Column, size: Readings, hits: Readings) -> None:
    """Some people cross what they found, and others what they missed. The sizes tell which."""
    if not hits.notes:  # no marks
        return
    cells = table.cells(column)
    crosses = {cell for cell in set(cells) if as_mark(cell) == "x"}
    crossed = np.array([cell in crosses for cell in cells]) & (hits.values == 1)
    sizes = size.values
    others = ~crossed & (sizes > 0)
    crossed &= sizes > 0
    if crossed.any() and others.any() and sizes[crossed].mean() < sizes[others].mean() * 0.99:
        raise InputError(
            f"Under {quoted(column.name)}, the smaller flaws have the X, so it may mean missed. "
            "Write 1 for a hit and 0 for a miss."
        )


def holds_hits(table: Table, column: Column) -> bool:
    cells = list(set(table.cells(column)))
    texts = [str(cell).lower() for cell in cells if not is_missing(cell)]
    plain = all(text in HIT_WORDS or _BIT.fullmatch(text) for text in texts)
    return plain or any(_marks(cells) == set(pair) for pair in HIT_MARKS)


def _marks(cells: list[Cell]) -> set[str]:
    return {as_mark(cell) for cell in cells if cell in DASHES or not is_missing(cell)}


def _pair_of_marks(table: Table, marks: set[str], crew: list[Column]) -> tuple[str, ...]:
    """The marks for found and for missed, if the column has no others."""
    pairs = [pair for pair in HIT_MARKS if marks and marks <= set(pair)]
    if len(pairs) > 1:  # only one mark is used
        others = _marks([cell for column in crew for cell in set(table.cells(column))])
        pairs = [pair for pair in pairs if set(pair) <= others] or pairs
        if marks == {"-"} and pairs[0][0] not in others:
            return ()
    if not pairs:  # one stray cell is named, rather than the first good one
        pairs = [pair for pair in HIT_MARKS if set(pair) < marks and not marks & {"0", "1"}]
    return pairs[0] if pairs else ()


def _remedy(cell: Cell) -> str:
    if cell in DASHES:
        return f"If it is a miss, say so ({option('blanks', 'miss')}). If not inspected, write NA."
    remedy = "Write 1 for a hit and 0 for a miss, and leave it blank if not inspected."
    if re.fullmatch(r"\d+(\.0)?|\d+ ?(/|of) ?\d+", str(cell)):
        remedy += f" For counts of hits, name a column with the trials ({option('tried')})."
    if re.fullmatch(r"[\d.,]+ ?%?", str(cell)):
        remedy += " If the row is a summary, delete it."
    return remedy
