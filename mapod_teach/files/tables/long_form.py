"""Inspectors as rows. Counting each row as a new flaw would make a90/95 too small.

Equal sizes prove nothing, since distinct flaws often share a size. Rows are joined only if the
user names the flaws, or if the table names both the flaw and the inspector. On lesser signs we ask.
"""

import re

import numpy as np
import pandas as pd

from ...errors import Caution, InputError
from ...limits import MAX_ROWS, MIN_ROWS
from ..wording import as_text, option, quoted
from . import names
from .columns import name_all
from .fields import Column
from .request import Plan
from .table import Table

_DISTINCT = f"If every row is a different flaw, say so ({option('flaw', 'none')})."


def find_flaws(
    table: Table, plan: Plan, sizes: pd.Series, notes: list[str]
) -> tuple[pd.Series, pd.Series] | None:
    """For each row, a label for its flaw and one for its inspection; None if no flaw repeats."""
    named = plan.ids
    sizes = sizes.reset_index(drop=True)
    known = sizes[sizes != 0].dropna()  # flawless sites all share a size, and often an ID too
    who = [c for c in _called(names.INSPECTOR, plan.spare) if _labels(table, [c]).nunique() > 1]
    who = [column for column in who if column not in named]
    inspectors = _inspectors(table, who, known)
    ids = named or _id_columns(table, plan)
    if ids:
        flaws = _labels(table, ids)
        if plan.size in named:
            flaws = _flaws_by_size(table, plan, sizes, inspectors)
        sites = sizes.fillna(sizes.groupby(flaws).ffill()) == 0
        real = flaws[~sites]
        if real.is_unique and (named or _called(names.FLAW_ID, ids)):
            return None
        if named or (not real.is_unique and _one_size_each(real, known)):
            _check_sizes(table, ids, real, known)
            # One inspector twice on one specimen may well be two flaws of the same size.
            if not named and (inspectors is None or not _each_once(real, inspectors)):
                where = table.where(real.index[real.duplicated()][0], ids[-1])
                raise _doubt(f"{where}, like a row above it of the same size.", ids)
            turns = int(real.value_counts().max())
            note = (
                f"Rows were joined into flaws by {name_all(ids)}: {real.nunique():,} flaws and "
                f"{turns} inspections. {_DISTINCT}"
            )
            notes.append(note if named else Caution("guess", note))
            if sites.any():
                flaws = flaws.mask(sites, _site_labels(flaws[sites], inspectors, turns))
            return _paired(flaws, inspectors, ids)
    if _group_explains_repeats(table, plan.group, known, who):
        return None
    if inspectors is not None:
        shared = inspectors[known.index].groupby(known).transform("nunique") > 1
        if shared.mean() > 0.5:
            among = name_all(who) or "block of rows"
            sign = f"Most sizes occur with more than one {among}."
            raise _doubt(sign, [plan.size], by_size=True)
    _look_for_unnamed_repeats(table, known, plan.spare, notes)
    return None


def _group_explains_repeats(
    table: Table, group: list[Column], sizes: pd.Series, who: list[Column]
) -> bool:
    """Each group is one flaw; or groups are specimens, whose equal sizes are different flaws."""
    if not group:
        return False
    labels = _labels(table, group)[sizes.index]
    if labels.duplicated(keep=False).mean() > 0.5 and _one_size_each(labels, sizes):
        return True
    if not _called(names.HOLDER, group):
        return False
    return not (who and _repeats_within(labels, sizes, _labels(table, who)[sizes.index]))


def doubts_on_counts(table: Table, spare: list[Column]) -> list[str]:
    """Counts cannot be joined flaw by flaw, so repeated inspections can only be pointed out."""
    who = [c for c in _called(names.INSPECTOR, spare) if _labels(table, [c]).nunique() > 1]
    if not who:
        return []
    return [
        Caution(
            "guess",
            f"The counts of each {name_all(who)} were taken as trials of different flaws. If the "
            f"flaws were the same, a90/95 comes out too small: list them one by one. {_DISTINCT}",
        )
    ]


def _each_once(flaws: pd.Series, inspectors: pd.Series) -> bool:
    return bool((flaws + "\n" + inspectors[flaws.index]).is_unique)


def _site_labels(ids: pd.Series, inspectors: pd.Series | None, turns: int) -> pd.Series:
    """Flawless sites that share an ID are told apart by their order, so that none is lost."""
    if inspectors is None:
        order = ids.groupby(ids).cumcount() // turns
    else:
        order = ids.groupby([ids, inspectors[ids.index]]).cumcount()
    return "\nsite " + ids + " #" + order.astype(str)


def _doubt(sign: str, ids: list[Column], by_size: bool = False) -> InputError:
    name = quoted(ids[0].name)[1:-1] if len(ids) == 1 else ""
    what = "a column of flaw IDs, or else the size" if by_size else "what identifies each flaw"
    return InputError(
        f"{sign} Were the same flaws inspected again? That changes a90/95. "
        f"If so, name {what} ({option('flaw', name)}). {_DISTINCT}"
    )


def _called(role: re.Pattern[str], columns: list[Column]) -> list[Column]:
    return [column for column in columns if role.fullmatch(names.key(column.header))]


def _labels(table: Table, columns: list[Column]) -> pd.Series:
    """The cells as labels. A blank repeats the label above it, as under a merged cell."""
    parts = []
    for column in columns:
        spellings: dict[str, str] = {}
        label, labels = "", []
        for text in map(as_text, table.cells(column)):
            label = spellings.setdefault(text.casefold(), text) or label
            labels.append(label)
        parts.append(labels)
    return pd.Series(map(", ".join, zip(*parts, strict=True)))


def _inspectors(table: Table, who: list[Column], sizes: pd.Series) -> pd.Series | None:
    """Who read each row: from a column, or from blocks under one another with the same sizes."""
    if who:
        return _labels(table, who)
    blocks = (pd.Series(table.grid.lines).diff() > 1).cumsum() + 1
    return "block " + blocks.astype(str) if _same_sizes(blocks, sizes) else None


def _id_columns(table: Table, plan: Plan) -> list[Column]:
    """Flaw 1 of plate A is not flaw 1 of plate B, so the IDs are taken together.

    The group may tell equal IDs apart in this way, but it is never the ID itself.
    """
    flaw, piece, row = (
        [c for c in _called(role, plan.spare) if any(cell != "" for cell in table.cells(c))]
        for role in (names.FLAW_ID, names.PIECE_ID, names.ROW_ID)
    )
    # A plain ID that never repeats may number the rows, not the flaws.
    again = [column for column in row if not _labels(table, [column]).is_unique]
    # "Flaw" may head kinds of flaw, such as crack and notch.
    flaw = [c for c in flaw if c.numeric or _labels(table, [c]).nunique() >= MIN_ROWS]
    ids = [*piece, *flaw, *again]
    if ids == plan.group or set(plan.group).intersection(flaw):
        return []
    return ids


def _flaws_by_size(
    table: Table, plan: Plan, sizes: pd.Series, inspectors: pd.Series | None
) -> pd.Series:
    """Which of two equal flaws is paired with which changes no pooled fit, within a group."""
    ids = [column for column in plan.ids if column != plan.size]
    if plan.group and _repeats_within(_labels(table, plan.group), sizes, inspectors):
        ids += plan.group
    flaws = sizes.ffill().map(repr) + (" " + _labels(table, ids) if ids else "")
    if inspectors is None:
        return flaws
    return flaws + " #" + flaws.groupby([flaws, inspectors]).cumcount().astype(str)


def _repeats_within(groups: pd.Series, sizes: pd.Series, inspectors: pd.Series | None) -> bool:
    """Whether most sizes are read again in their own group, and not only in another."""
    readers = sizes.index.to_series() if inspectors is None else inspectors
    return bool((readers.groupby([groups, sizes]).transform("nunique") > 1).mean() > 0.5)


def _one_size_each(labels: pd.Series, sizes: pd.Series) -> bool:
    """Whether labels fix the size. Most is enough: a slip in one size must not hide repeats."""
    groups = sizes.groupby(labels).agg(["size", "nunique"]).query("size > 1")
    return groups.empty or bool((groups["nunique"] == 1).mean() > 0.5)


def _check_sizes(table: Table, ids: list[Column], flaws: pd.Series, sizes: pd.Series) -> None:
    first = sizes.groupby(flaws).transform("first")
    for row in sizes.index[sizes != first][:1]:
        raise InputError(
            f"{table.where(row, ids[-1])}, a flaw of size {first[row]:g} further up, but of "
            f"size {sizes[row]:g} here. Correct one of them. If the flaw grew, name that column "
            f"as the group instead ({option('group')}). {_DISTINCT}"
        )


def _paired(
    flaws: pd.Series, inspectors: pd.Series | None, ids: list[Column]
) -> tuple[pd.Series, pd.Series]:
    turns = flaws.groupby(flaws).cumcount() + 1
    # If ten inspectors read two flaws each, every flaw still has two inspections, not ten.
    if (
        inspectors is None
        or inspectors.nunique() > turns.max()
        or not _each_once(flaws, inspectors)
    ):
        inspectors = "#" + turns.astype(str)
    if flaws.nunique() * turns.max() > 10 * MAX_ROWS:
        raise InputError(f"Too many rows have the same {name_all(ids)}. {_DISTINCT}")
    return flaws, inspectors


def _same_sizes(groups: pd.Series, sizes: pd.Series) -> bool:
    """Whether every group holds the same list of sizes."""
    groups = groups[sizes.index]
    counts = groups.value_counts()
    if len(counts) < 2 or counts.nunique() > 1 or counts.iloc[0] < MIN_ROWS:
        return False
    order = np.lexsort((sizes.to_numpy(), groups.factorize()[0]))
    lists = sizes.to_numpy()[order].reshape(len(counts), -1)
    return bool((lists == lists[0]).all())


def _look_for_unnamed_repeats(
    table: Table, sizes: pd.Series, spare: list[Column], notes: list[str]
) -> None:
    """Columns may have names that we do not know; their pattern still shows."""
    counts = sizes.value_counts()
    if len(counts) < 2 or counts.min() < 2:
        return
    few = [c for c in spare[:30] if len(set(table.cells(c))) <= len(table) / 2 + 1]
    labels = {column: _labels(table, [column])[sizes.index] for column in few}
    crossed = [column for column in labels if _same_sizes(labels[column], sizes)]
    keys = [
        c for c, v in labels.items() if v.duplicated(keep=False).all() and _one_size_each(v, sizes)
    ]
    # An ID is text, or tells equal sizes apart; a depth that goes with the length does neither.
    ids = [c for c in keys if not c.numeric or c.position == 1 or labels[c].nunique() > len(counts)]
    if crossed and ids:
        sign = f"Each {name_all(ids[:1])} comes back, with the same size, for each "
        raise _doubt(f"{sign}{name_all(crossed[:1])}.", ids[:1])
    repeats = int(np.gcd.reduce(counts.to_numpy()))
    if repeats > 1:
        guess = Caution(
            "guess",
            f"The same list of sizes occurs {repeats} times. Each row was taken as a different "
            "flaw. If the same flaws were inspected again, a90/95 comes out too small: give "
            f"each inspection its own column, or name the column of flaw IDs ({option('flaw')}). "
            f"{_DISTINCT}",
        )
        notes.append(guess)
