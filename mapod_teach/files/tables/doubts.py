"""Signs that a table means something else than its numbers say. They are fitted as they stand."""

import re
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from ...errors import Caution, listing
from ...limits import MAX_INPUTS
from ..wording import as_text, quoted
from . import names
from .cells import cell_at
from .columns import name_all
from .fields import Column
from .numbers import Readings
from .request import Plan
from .table import Table

_VOID = re.compile(r"void(ed)?|invalid|excluded?|ignored?|discard(ed)?|do not use|not valid", re.I)
_PLACEHOLDERS = [-99, 999, -999, 9999, -9999, 99999, -99999, 999.9, -999.9, -999.25]


def doubts_on_table(table: Table, plan: Plan, read: dict[Column, Readings]) -> list[str]:
    doubts = [*_merged_headers(table, plan.readings), *_placeholders(table, read)]
    for column in plan.spare:
        if not column.numeric:
            doubts += _remarks(table, column)
    return [Caution("guess", doubt) for doubt in doubts]


def doubts_on_repeats(signals: pd.DataFrame) -> list[str]:
    """A copy or a mean of other inspections adds no evidence, and hides their scatter."""
    complete = signals.iloc[:1000, :MAX_INPUTS].dropna()
    if len(complete) < 10 or signals.shape[1] < 2:
        return []
    for one, other in combinations(complete, 2):
        if complete[one].equals(complete[other]):
            pair = f"{quoted(str(one))} and {quoted(str(other))}"
            text = f"{pair} hold the same readings. If one is a copy, leave it out."
            return [Caution("guess", text)]
    cells = complete.to_numpy()
    with np.errstate(all="ignore"):
        distances = abs(cells - cells.mean(axis=1, keepdims=True)).mean(axis=0)
    if distances.min() < 0.1 * np.median(distances):
        name = quoted(str(complete.columns[distances.argmin()]))
        text = f"{name} looks like the mean of the other readings. If so, leave it out."
        return [Caution("guess", text)]
    return []


def _merged_headers(table: Table, readings: list[Column]) -> list[str]:
    """Merged cells may give one name to more columns than were meant, or to fewer."""
    doubts = []
    for column in readings:
        twins = [other for other in readings if other.header == column.header]
        if len({twin.above for twin in twins}) > 1:
            groups = listing(quoted(twin.above) for twin in twins)
            doubts.append(
                f"{quoted(column.header)} occurs under {groups}. These were taken as repeated "
                "inspections. If they are not, give the position of the column that you mean."
            )
    for left, right in pairwise(table.fields):
        nameless = right.numeric and not right.header and right not in readings
        if nameless and left in readings and left.header:
            doubts.append(
                f"Column {right.position} has values but no name, and was left out. If "
                f"{quoted(left.name)} stands over it too, give both, by their positions."
            )
    return doubts


def _placeholders(table: Table, read: dict[Column, Readings]) -> list[str]:
    doubts = []
    for column, readings in read.items():
        values = readings.values
        marked = np.isin(values, _PLACEHOLDERS) & (readings.sides == 0)
        if not marked.any():
            continue
        others = values[~marked & ~np.isnan(values)]
        row = int(marked.argmax())
        if others.size and abs(values[row]) / 2 > abs(others).max():
            doubts.append(
                f"{table.where(row, column)}, far from the other values. If it stands for a "
                "missing value, leave the cell blank."
            )
    return doubts


def _remarks(table: Table, column: Column) -> list[str]:
    """A column that is not fitted may still void a row, or give each row its own unit."""
    if len({cell_at(row, column.cell) for row in table.grid.rows[:2000]}) > 1000:  # IDs
        return []
    cells = table.cells(column)
    distinct = [cell for cell in dict.fromkeys(cells) if cell != ""]
    for cell in distinct:
        if _VOID.match(as_text(cell)):
            where = table.where(cells.index(cell), column)
            return [f"{where}, but was fitted like the others. If it does not count, delete it."]
    units = list({names.key(as_text(cell)): as_text(cell) for cell in distinct}.values())
    if len(units) > 1 and all(map(names.is_unit, units)):
        return [
            f"{name_all([column])} gives several units: {listing(units)}. Nothing was converted. "
            "Write each column in one unit."
        ]
    return []
