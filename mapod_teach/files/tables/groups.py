"""The column that names the groups, and the unused ones that could."""

import re
from itertools import islice

import pandas as pd

from ...arrays import Array
from ...errors import Caution, InputError
from ...study.labels import MOST_COLUMNS, MOST_LABELS, label_codes
from ..wording import as_text, option
from . import names
from .cells import Cell, cell_at, is_missing, is_number
from .columns import name_all
from .fields import Column
from .request import Plan
from .table import Table

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")  # 01 and 1.10 stay text: they may not be 1 and 1.1
_WHOLE = re.compile(r"[+-]?[0-9]+([.,]0+)?")


def read_labels(
    table: Table, plan: Plan, flaws: pd.Series | None, sizes: pd.Series, notes: list[str]
) -> pd.DataFrame:
    """The group and the unused columns of labels, with one row for each flaw.

    `flaws` names each row's flaw, if rows are joined. `sizes` has each row's size.
    """
    rows = None if flaws is None else flaws.factorize()[0]
    found = {}
    for column in plan.group:
        labels = _labels(table, column)
        if _is_merged(labels):
            labels = labels.ffill()
            notes.append(_merged_note(column))
        if rows is not None:
            _require_one_group(table, column, labels.where(sizes.to_numpy() != 0), rows)
        found[column.name] = _of_each_flaw(labels, rows)
    unused = [column for column in plan.spare if column not in plan.group][:MOST_COLUMNS]
    pairs = ((column.name, _unused_labels(table, column, rows)) for column in unused)
    found.update(islice(((name, v) for name, v in pairs if v is not None), MOST_LABELS))
    count = len(table) if rows is None else rows.max() + 1
    return pd.DataFrame(found, index=pd.RangeIndex(count))


def _unused_labels(table: Table, column: Column, rows: Array | None) -> pd.Series | None:
    """None for a measurement, for IDs, and for what changes between the readings of a flaw."""
    first_cells = (cell_at(row, column.cell) for row in table.grid.rows[:200])
    if column.unit or any(map(_is_measured, first_cells)):
        return None
    if len(set(table.cells(column))) > 0.6 * len(table) + 1:  # a quick way out for most
        return None
    labels = _labels(table, column)
    if names.hints(names.HOLDER, column.header) and _is_merged(labels):
        labels = labels.ffill()
    if rows is not None and labels.groupby(rows).nunique().max() > 1:
        return None
    labels = _of_each_flaw(labels, rows)
    return labels if _could_be_groups(labels) else None


def _could_be_groups(labels: pd.Series) -> bool:
    """Blanks are judged later, when the flawless sites are known."""
    return label_codes(labels.dropna()) is not None


def _is_measured(cell: Cell) -> bool:
    return is_number(cell) and not _WHOLE.fullmatch(as_text(cell))


def _labels(table: Table, column: Column) -> pd.Series:
    """Whole numbers if every label is one, and otherwise text as written."""
    cells = table.cells(column)
    texts = {cell: as_text(cell) for cell in set(cells) if not is_missing(cell)}
    if all(map(_INTEGER.fullmatch, texts.values())):
        numbers = {cell: int(text) for cell, text in texts.items()}
        return pd.Series([numbers.get(cell) for cell in cells])
    return pd.Series([texts.get(cell) for cell in cells])


def _is_merged(labels: pd.Series) -> bool:
    """Whether each label is written once, above blanks, as merged cells are saved."""
    written = labels.dropna()
    return pd.notna(labels.iloc[0]) and written.is_unique and 2 * len(written) <= len(labels)


def _merged_note(column: Column) -> Caution:
    text = (
        f"Each label under {name_all([column])} is written once. It was taken for the blank cells "
        "below it too, as in a merged cell. If that is wrong, write the label on every row."
    )
    return Caution("guess", text)


def _of_each_flaw(labels: pd.Series, rows: Array | None) -> pd.Series:
    return labels if rows is None else labels.groupby(rows).first()


def _require_one_group(table: Table, column: Column, labels: pd.Series, rows: Array) -> None:
    differs = labels.notna() & (labels != labels.groupby(rows).transform("first"))
    if differs.any():
        raise InputError(
            f"{table.where(int(differs.argmax()), column)}, but the same flaw has another label "
            "further up. A flaw can lie in only one group. Leave out the group: its readings "
            "then count as repeated inspections. If every row is a different flaw, say so "
            f"({option('flaw', 'none')})."
        )
