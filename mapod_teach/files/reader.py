"""`read_runs`: from a file to a table of runs, with notes on all that was read and left out."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import Caution, InputError
from ..study import Runs
from .tables import names
from .tables.blocks import align_blocks, widen
from .tables.cells import quoted
from .tables.columns import Choice, name_all
from .tables.described import describe_columns
from .tables.doubts import doubts_on_repeats, doubts_on_table
from .tables.fields import Column
from .tables.hits import check_crosses, read_hits
from .tables.long_form import doubts_on_counts, find_flaws
from .tables.numbers import Readings, read_numbers
from .tables.request import Plan, Request, make_plan, make_request
from .tables.source import Source
from .tables.summaries import summary_rows
from .tables.table import Table, read_table


def read_runs(
    source: Source,
    size: Choice | None = None,
    signal: Choice | Sequence[Choice] | None = None,
    inputs: Mapping[Any, Any] | Sequence[Choice] | None = None,
    *,
    hits: Choice | Sequence[Choice] | None = None,
    tried: Choice | None = None,
    blanks: str | None = None,
    floor: float | None = None,
    saturation: float | None = None,
    laws: Source | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    flaw: Choice | Sequence[Choice] | None = None,
) -> Runs:
    """Read runs from a CSV file, a text table or a workbook. See `runs.notes` for what was read.

    Give a column by its name, or by its position counted from 1. A pattern such as "insp*"
    gives several. A guess that could change the numbers is in `runs.warnings`.

    source:     a path, or a file opened in binary.
    size:       the column of flaw sizes.
    signal:     the column of signals; several are repeated inspections of the same flaws.
    inputs:     the columns of other inputs, or a mapping from each to its SciPy law.
    hits:       columns of hits and misses, in place of signals.
    tried:      the column with the number of trials, where `hits` counts how many were found.
    blanks:     "miss", if a blank cell among the hits is a miss.
    floor, saturation: readings at or beyond these values are censored.
    laws:       a TOML file that describes the inputs. A table from `mapod design` carries
                its own, and needs no other argument.

    The rest are needed only where a file can be read two ways; a message then asks for them.

    sheet:      a workbook's sheet, by name or position.
    decimal:    "point" or "comma".
    encoding:   such as "cp1251".
    flaw:       the column that identifies a flaw inspected on several rows, or "none".
    """
    request = make_request(size, signal, hits, tried, inputs, flaw, blanks, decimal)
    table = read_table(source, sheet=sheet, encoding=encoding, wanted=request.wanted)
    said = list(table.notes)
    described = describe_columns(table, laws, inputs is None, said)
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
        repeats = find_flaws(table, plan.size, values[size_name], plan.spare, plan.ids, said)
    if repeats:
        unit = units[sides.columns[0]]
        values, sides = widen(values, sides, *repeats)
        units |= dict.fromkeys(sides.columns, unit)
    if not plan.are_hits:
        said += doubts_on_repeats(values[sides.columns])

    del table, read, compared  # the cells take most of the memory
    said = list(dict.fromkeys(said))
    return Runs(
        values,
        size_name,
        None if plan.are_hits else list(sides.columns),
        {column.name: law for column, law in plan.inputs.items()},
        hits=list(sides.columns) if plan.are_hits else None,
        tried=plan.tried[0].name if plan.tried else None,
        floor=floor,
        saturation=saturation,
        censored=None if plan.are_hits else sides,
        size_law=described.laws.get(plan.size),
        units={name: units[name] for name in values.columns if units[name]},
        notes=[text for text in said if not isinstance(text, Caution)],
        warnings=[text for text in said if isinstance(text, Caution)],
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
    if plan.spare:
        notes.append(f"Columns left out of the fit: {name_all(plan.spare)}.")
    return values, sides, units


def _check_units(read: dict[Column, Readings], columns: list[Column]) -> None:
    stated = [column for column in columns if read[column].unit]
    for column in stated[1:]:
        if not names.same_unit(read[column].unit, read[stated[0]].unit):
            raise InputError(
                f"{name_all(stated[:1])} is in {read[stated[0]].unit}, but {name_all([column])} "
                f"is in {read[column].unit}. Repeated inspections need one unit."
            )
