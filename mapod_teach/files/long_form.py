"""Inspectors as rows. Counting each row as a new flaw would make a90/95 too small.

Equal sizes prove nothing, since distinct flaws often share a size. The evidence is
a column that names the flaws, or one that names the inspectors.
"""

import re

import numpy as np
import pandas as pd

from ..errors import InputError
from ..limits import MAX_ROWS, MIN_ROWS
from . import names
from .cells import as_text, quoted
from .columns import name_all
from .fields import Column
from .table import Table

_REMEDY = (
    "Name the column that identifies each flaw (--flaw), "
    "or say that every row is a different flaw (--flaw none)."
)


def find_flaws(
    table: Table, sizes: pd.Series, spare: list[Column], named: list[Column], notes: list[str]
) -> tuple[pd.Series, pd.Series] | None:
    """For each row, a number for its flaw and a name for its inspection; None if none repeats.

    `spare` holds the columns that have no role, and `named` the flaw's ID if the user gave it.
    """
    known = sizes.reset_index(drop=True).dropna()
    who = [c for c in _called(names.INSPECTOR, spare) if _labels(table, [c]).nunique() > 1]
    ids = named or _id_columns(table, spare, known)
    flaws = _labels(table, ids) if ids else None
    if flaws is not None and (named or _one_size_each(flaws, known)):
        if _repeats(flaws):
            _check_ids(table, ids, flaws, known, sure=bool(named or who))
            return _paired(table, flaws, who, f"the same {name_all(ids)}", notes)
        if named or _called(names.FLAW_ID, ids):
            return None
    if who:
        return _by_inspector(table, known, who, bool(ids), notes)
    _look_for_unnamed_repeats(table, known, spare, notes)
    return None


def _called(role: re.Pattern[str], columns: list[Column]) -> list[Column]:
    return [column for column in columns if role.fullmatch(names.key(column.header))]


def _labels(table: Table, columns: list[Column]) -> pd.Series:
    """The cells as labels. A blank repeats the label above it, as under a merged cell."""
    parts = []
    for column in columns:
        cells = pd.Series([as_text(cell) or None for cell in table.cells(column)], dtype=object)
        spelling = cells.groupby(cells.str.casefold()).transform("first")
        parts.append(spelling.ffill().fillna("").astype(str))
    return pd.Series(map(", ".join, zip(*parts, strict=True)))


def _repeats(labels: pd.Series) -> bool:
    return bool(labels.duplicated().any())


def _one_size_each(labels: pd.Series, sizes: pd.Series) -> bool:
    """Whether labels fix the size. Most is enough: a slip in one size must not hide repeats."""
    groups = sizes.groupby(labels).agg(["size", "nunique"]).query("size > 1")
    return groups.empty or bool((groups["nunique"] == 1).mean() > 0.5)


def _id_columns(table: Table, spare: list[Column], sizes: pd.Series) -> list[Column]:
    """Flaw 1 of plate A is not flaw 1 of plate B, so the IDs are taken together."""
    filled = [c for c in spare if any(cell != "" for cell in table.cells(c))]
    flaw, piece, row = (_called(r, filled) for r in (names.FLAW_ID, names.PIECE_ID, names.ROW_ID))
    # A plain ID that never repeats may number the rows, not the flaws.
    again = [column for column in row if _repeats(_labels(table, [column]))]
    # "Flaw" may head kinds of flaw, such as crack and notch.
    flaw = [c for c in flaw if c.numeric or _labels(table, [c]).nunique() >= MIN_ROWS]
    return [*piece, *flaw, *again] or row


def _check_ids(
    table: Table, ids: list[Column], flaws: pd.Series, sizes: pd.Series, sure: bool
) -> None:
    first = sizes.groupby(flaws).transform("first")
    for row in sizes.index[sizes != first][:1]:
        raise InputError(
            f"{table.where(row, ids[-1])}, a flaw of size {first[row]:g} further up, but of "
            f"size {sizes[row]:g} here. Correct one of them. Or else: {_REMEDY}"
        )
    # A specimen may hold several flaws of one size, and one repeated ID may be a typing slip.
    counts = flaws.value_counts()
    if not sure and (_called(names.PIECE_ID, ids) == ids or (counts > 1).mean() <= 0.5):
        row = int(flaws.duplicated().argmax())
        raise InputError(
            f"{table.where(row, ids[-1])}, like a row above it of the same size. These may be "
            f"repeated inspections of one flaw. {_REMEDY}"
        )


def _paired(
    table: Table, flaws: pd.Series, who: list[Column], basis: str, notes: list[str]
) -> tuple[pd.Series, pd.Series]:
    inspections = _labels(table, who) if who else pd.Series("", index=flaws.index)
    turn = flaws.groupby([flaws, inspections]).cumcount() + 1
    if turn.max() > 1:
        inspections = (inspections + " #" + turn.astype(str)).str.strip()
    if flaws.nunique() * inspections.nunique() > 10 * MAX_ROWS:
        raise InputError(f"Rows with {basis} give too many inspections for each flaw. {_REMEDY}")
    notes.append(
        f"Rows with {basis} were taken as one flaw: {flaws.nunique():,} flaws and "
        f"{inspections.nunique()} inspections. Each flaw goes by its first {table.grid.line_word}."
        " If every row is a different flaw, say so (--flaw none)."
    )
    return flaws, inspections


def _same_sizes(groups: pd.Series, sizes: pd.Series) -> bool:
    """Whether every group holds the same list of sizes."""
    groups = groups[sizes.index]
    counts = groups.value_counts()
    if len(counts) < 2 or counts.nunique() > 1 or counts.iloc[0] < MIN_ROWS:
        return False
    order = np.lexsort((sizes.to_numpy(), groups.factorize()[0]))
    lists = sizes.to_numpy()[order].reshape(len(counts), -1)
    return bool((lists == lists[0]).all())


def _by_inspector(
    table: Table, sizes: pd.Series, who: list[Column], has_ids: bool, notes: list[str]
) -> tuple[pd.Series, pd.Series] | None:
    inspectors = _labels(table, who)
    if _same_sizes(inspectors, sizes) and not has_ids:
        # Which of two equal flaws is paired with which changes no pooled fit.
        turn = sizes.groupby([sizes, inspectors[sizes.index]]).cumcount()
        flaws = (sizes.astype(str) + " #" + turn.astype(str)).reindex(inspectors.index)
        flaws = flaws.fillna(pd.Series(inspectors.index).astype(str))
        return _paired(table, flaws, who, f"the same size for each {name_all(who)}", notes)
    if (inspectors[sizes.index].groupby(sizes).transform("nunique") > 1).mean() > 0.5:
        raise InputError(
            f"Most sizes occur under more than one {name_all(who)}, so these may be repeated "
            f"inspections of the same flaws. {_REMEDY}"
        )
    notes.append(f"Each {name_all(who)} has other sizes, so each row was taken as its own flaw.")
    return None


def _look_for_unnamed_repeats(
    table: Table, sizes: pd.Series, spare: list[Column], notes: list[str]
) -> None:
    """Columns may have names that we do not know; their pattern still shows."""
    counts = sizes.value_counts()
    if len(counts) < 2 or counts.min() < 2:
        return
    labels = {column: _labels(table, [column]) for column in spare[:30]}
    crossed = [column for column in labels if _same_sizes(labels[column], sizes)]
    keys = [
        c for c, v in labels.items() if v.duplicated(keep=False).all() and _one_size_each(v, sizes)
    ]
    # An ID is text, or tells equal sizes apart; a depth that goes with the length does neither.
    ids = [c for c in keys if not c.numeric or c.position == 1 or labels[c].nunique() > len(counts)]
    if crossed and ids:
        raise InputError(
            f"Each {quoted(ids[0].name)} comes back, with the same size, for each "
            f"{quoted(crossed[0].name)}. These may be repeated inspections. {_REMEDY}"
        )
    repeats = int(np.gcd.reduce(counts.to_numpy()))
    if crossed or repeats > 1:
        notes.append(
            f"The same list of sizes occurs {repeats} times. Each row was taken as a different "
            "flaw. If the same flaws were inspected again, a90/95 comes out too small: give "
            "each inspection its own column, or name the column of flaw IDs (--flaw)."
        )
