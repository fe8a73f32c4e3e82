"""From a file to one row of numbers for each flaw, with the role of each column."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import Caution, InputError
from ...study.laws import Law
from ..source import Source
from ..wording import quoted
from . import names
from .blocks import align_blocks, widen
from .columns import name_all
from .described import describe_columns
from .doubts import doubts_on_repeats, doubts_on_table
from .fields import Column
from .groups import read_labels
from .hits import check_crosses, read_hits
from .long_form import doubts_on_counts, find_flaws
from .numbers import Readings, read_numbers
from .request import Plan, Request, make_plan
from .summaries import summary_rows
from .table import Table, read_table


@dataclass(frozen=True)
class FlawTable:
    """What a file says: the numbers, the role of each column, and how they were read."""

    frame: pd.DataFrame
    size: str
    readings: list[str]
    are_hits: bool
    tried: str | None
    group: str | None
    inputs: dict[str, Law]
    size_law: Law
    censored: pd.DataFrame  # for each reading: -1 "at most this", +1 "at least this", or 0
    labels: pd.DataFrame  # the unused columns that could name a group, row for row
    units: dict[str, str]
    notes: list[str]
    guesses: list[Caution]


def read_flaws(
    source: Source,
    request: Request,
    laws: Source | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> FlawTable:
    """Read the columns that the request asks for. The options are those of `read_runs`."""
    table = read_table(source, sheet=sheet, encoding=encoding, wanted=request.wanted)
    said = list(table.notes)
    described = describe_columns(table, laws, request.inputs is None, said)
    plan = make_plan(table, request, described, said)

    read = _read_columns(table, plan, request, said)
    compared = np.array([read[c].values for c in (plan.sizes[0], *plan.readings, *plan.tried)]).T
    if summary := summary_rows(table, compared, plan.spare, said):
        table = table.without(summary)
        read = {column: readings.without(summary) for column, readings in read.items()}
    said += doubts_on_table(table, plan, read)
    values, sides, units = _one_frame(table, plan, read, said)
    units |= {c.name: described.unit_of(c, units[c.name]) for c in read}

    size_name = values.columns[0]
    repeats = None
    if plan.tried and not request.distinct_flaws:
        said += doubts_on_counts(table, plan.spare)
    elif not request.distinct_flaws:
        repeats = find_flaws(table, plan, values[size_name], said)
    labels = read_labels(table, plan, repeats[0] if repeats else None, values[size_name], said)
    if repeats:
        unit = units[sides.columns[0]]
        values, sides = widen(values, sides, *repeats)
        units |= dict.fromkeys(sides.columns, unit)
    if not plan.are_hits:
        said += doubts_on_repeats(values[sides.columns])

    units = {name: units[name] for name in values.columns if units[name]}
    group = plan.group[0].name if plan.group else None
    if group is not None:
        values.insert(values.shape[1], group, labels.pop(group).to_numpy(), allow_duplicates=True)
    said = list(dict.fromkeys(said))
    return FlawTable(
        frame=values,
        size=size_name,
        readings=list(sides.columns),
        are_hits=plan.are_hits,
        tried=plan.tried[0].name if plan.tried else None,
        group=group,
        inputs={column.name: law for column, law in plan.inputs.items()},
        size_law=described.laws.get(plan.size),
        censored=sides,
        labels=labels,
        units=units,
        notes=[text for text in said if not isinstance(text, Caution)],
        guesses=[text for text in said if isinstance(text, Caution)],
    )


def _read_columns(
    table: Table, plan: Plan, request: Request, notes: list[str]
) -> dict[Column, Readings]:
    """The numbers of every column that has a role, with the sizes first."""
    sizes = list(dict.fromkeys(plan.sizes))
    read = {}
    for column in (*sizes, *plan.readings, *plan.tried, *plan.inputs):
        if column in read:
            raise InputError(f"The column {name_all([column])} is given two roles. Choose one.")
        is_reading = column in plan.readings
        if is_reading and plan.are_hits and not plan.tried:
            read[column] = read_hits(table, column, plan.readings, request.blank_is_miss)
            check_crosses(
                table, column, read[plan.sizes[plan.readings.index(column)]], read[column]
            )
        else:
            read[column] = read_numbers(table, column, request.decimal)
        if is_reading and plan.tried and request.blank_is_miss:
            read[column].values[[cell == "" for cell in table.cells(column)]] = 0
        if read[column].sides.any() and (plan.are_hits or not is_reading):
            row = int(np.flatnonzero(read[column].sides)[0])
            raise InputError(
                f"{table.where(row, column)}. Only a signal can be censored: give its value, "
                "or leave the cell blank."
            )
        notes += read[column].notes
    _check_units(read, sizes)
    _check_units(read, plan.readings)
    return read


def _one_frame(
    table: Table, plan: Plan, read: dict[Column, Readings], notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]:
    """The numbers with one size column, the censoring marks of the readings, and the units."""
    sizes = list(dict.fromkeys(plan.sizes))
    index = pd.Index(table.grid.lines, name=table.grid.line_word)
    values = pd.DataFrame({c.name: read[c].values for c in read}, index=index)
    sides = pd.DataFrame({c.name: read[c].sides for c in plan.readings}, index=index)
    align_blocks(table, [values, sides], plan.sizes, plan.readings, notes)
    values = values.drop(columns=[column.name for column in sizes[1:]])
    units = {column.name: read[column].unit for column in read}
    # "CRACK LGTH #1" now stands for all the blocks.
    if len(sizes) > 1 and (plain := names.short(sizes[0].header)) not in values:
        values = values.rename(columns={sizes[0].name: plain})
        units[plain] = read[sizes[0]].unit
    kind = "hits" if plan.are_hits else "signal"
    notes.append(f"The size is {quoted(values.columns[0])}; the {kind}: {name_all(plan.readings)}.")
    if plan.group:
        notes.append(f"The group is {name_all(plan.group)}.")
    if unused := [column for column in plan.spare if column not in plan.group]:
        notes.append(f"Columns left out of the fit: {name_all(unused)}.")
    return values, sides, units


def _check_units(read: dict[Column, Readings], columns: list[Column]) -> None:
    stated = [column for column in columns if read[column].unit]
    for column in stated[1:]:
        if not names.same_unit(read[column].unit, read[stated[0]].unit):
            raise InputError(
                f"{name_all(stated[:1])} is in {read[stated[0]].unit}, but {name_all([column])} "
                f"is in {read[column].unit}. Repeated inspections need one unit."
            )
