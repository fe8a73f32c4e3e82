"""`read_runs`: from a file to a table of runs, with notes on all that was read and left out."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError
from ..limits import MAX_INPUTS, MIN_ROWS
from ..study import Runs
from . import names
from .blocks import align_blocks, size_columns, widen
from .cells import quoted
from .columns import Choice, Roles, assign, find_each, find_one, name_all
from .described import describe_columns
from .fields import Column
from .long_form import find_flaws
from .numbers import MARKS, Readings, read_hits, read_numbers
from .source import Source
from .table import Table, read_table


def read_runs(
    source: Source,
    size: Choice | None = None,
    signal: Choice | Sequence[Choice] | None = None,
    inputs: Mapping[Any, Any] | Sequence[Choice] | None = None,
    *,
    hits: Choice | Sequence[Choice] | None = None,
    floor: float | None = None,
    saturation: float | None = None,
    laws: Source | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    flaw: Choice | Sequence[Choice] | None = None,
) -> Runs:
    """Read runs from a CSV file, a text table or a workbook. See `runs.notes` for what was read.

    Give a column by its name, or by its position counted from 1.

    source:     a path, or a file opened in binary.
    size:       the column of flaw sizes.
    signal:     the column of signals; several are repeated inspections of the same flaws.
    inputs:     the columns of other inputs, or a mapping from each to its SciPy law.
    hits:       columns of hits and misses, in place of signals.
    floor, saturation: readings at or beyond these values are censored.
    laws:       a TOML file that describes the inputs. A table from `mapod design` carries
                its own, and needs no other argument.

    The rest are needed only where a file can be read two ways; a message then asks for them.

    sheet:      a workbook's sheet, by name or position.
    decimal:    "point" or "comma".
    encoding:   such as "cp1251".
    flaw:       the column that identifies a flaw inspected on several rows, or "none".
    """
    asked = [_as_list(choices) for choices in (size, signal, hits, inputs, flaw)]
    size_asked, signal_asked, hits_asked, inputs_asked, flaw_asked = asked
    distinct_flaws = [str(choice).lower() for choice in flaw_asked] == ["none"]
    mark = _check_options(size_asked, signal_asked, hits_asked, inputs_asked, decimal)
    wanted = [str(choice) for choices in asked[:4] for choice in choices]
    table = read_table(source, sheet=sheet, encoding=encoding, wanted=wanted)

    notes = list(table.notes)
    described = describe_columns(table, laws, inputs is None, notes)
    ids = [] if distinct_flaws else [find_one(table, choice, notes) for choice in flaw_asked]
    sizes = find_each(table, size_asked, notes) or described.size
    readings = find_each(table, signal_asked or hits_asked, notes) or described.signal
    others = [find_one(table, choice, notes) for choice in inputs_asked]
    if inputs is None:
        others = [column for column in described.laws if column not in (*sizes, *readings)]
    roles = assign(
        table, sizes, readings, bool(hits_asked), [*others, *ids, *described.laws], notes
    )
    values, sides, units = _read_columns(table, roles, others, mark, notes)
    units |= {c.name: described.unit_of(c, units[c.name]) for c in table.fields if c.name in units}

    used = (*roles.sizes, *size_columns(table, roles), *roles.readings, *others)
    spare = [column for column in table.fields if column not in used]
    if spare:
        notes.append(f"Columns left out of the fit: {name_all(spare)}.")
    size_name = values.columns[0]
    if not distinct_flaws and (
        repeats := find_flaws(table, roles.sizes[0], values[size_name], spare, ids, notes)
    ):
        unit = units[sides.columns[0]]
        values, sides = widen(values, sides, *repeats)
        units |= dict.fromkeys(sides.columns, unit)

    del table  # its cells take most of the memory
    given = inputs.values() if isinstance(inputs, Mapping) else [None] * len(others)
    pairs = zip(others, given, strict=True)
    return Runs(
        values,
        size_name,
        None if roles.are_hits else list(sides.columns),
        {c.name: described.laws.get(c) if law is None else law for c, law in pairs},
        hits=list(sides.columns) if roles.are_hits else None,
        floor=floor,
        saturation=saturation,
        censored=None if roles.are_hits else sides,
        size_law=described.laws.get(roles.sizes[0]),
        units={name: units[name] for name in values.columns if units[name]},
        notes=dict.fromkeys(notes),
    )


def _as_list(choices: Any) -> list[Choice]:
    if choices is None:
        return []
    return (
        [choices] if isinstance(choices, str) or not isinstance(choices, Iterable) else [*choices]
    )


def _check_options(
    size: list[Choice],
    signal: list[Choice],
    hits: list[Choice],
    inputs: list[Choice],
    decimal: str | None,
) -> str | None:
    """Refuse what no file can mend, and return the decimal mark as a character."""
    if len(size) > 1:
        raise InputError("Give one column for the size.")
    if signal and hits:
        raise InputError("Give either signals or hits, not both.")
    if len(inputs) > MAX_INPUTS:
        raise InputError(f"The limit is {MAX_INPUTS} inputs. Keep those that matter most.")
    for mark, word in MARKS.items():
        if decimal in (mark, word):
            return mark
    if decimal is not None:
        raise InputError(f"The decimal mark is point or comma, not {quoted(str(decimal))}.")
    return None


def _read_columns(
    table: Table, roles: Roles, others: list[Column], mark: str | None, notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, str]]:
    """The numbers with the size first, the censoring marks of the readings, and the units."""
    own_sizes = size_columns(table, roles)
    sizes = list(dict.fromkeys(own_sizes))
    columns = [*sizes, *roles.readings, *others]
    for column in columns:
        if columns.count(column) > 1:
            raise InputError(f"The column {name_all([column])} is given two roles. Choose one.")
    read = {
        column: read_hits(table, column)
        if roles.are_hits and column in roles.readings
        else read_numbers(table, column, mark)
        for column in columns
    }
    notes += [note for readings in read.values() for note in readings.notes]
    for column in (*sizes, *others):
        for row in np.flatnonzero(read[column].sides)[:1].tolist():
            raise InputError(
                f"{table.where(row, column)}. Only a signal can be censored: give its value, "
                "or leave the cell blank."
            )
    _check_units(read, sizes)
    _check_units(read, roles.readings)

    index = pd.Index(table.grid.lines, name=table.grid.line_word)
    values = pd.DataFrame({c.name: read[c].values for c in columns}, index=index)
    sides = pd.DataFrame({c.name: read[c].sides for c in roles.readings}, index=index)
    align_blocks(table, [values, sides], own_sizes, roles.readings, notes)
    values = values.drop(columns=[column.name for column in sizes[1:]])
    units = {column.name: read[column].unit for column in columns}
    # "CRACK LGTH #1" now stands for all the blocks.
    if len(sizes) > 1 and (plain := names.short(sizes[0].header)) not in values:
        values, units[plain] = values.rename(columns={sizes[0].name: plain}), read[sizes[0]].unit
    if _ends_with_its_sums(values.iloc[:, :2]):
        raise InputError(
            f"{table.where(len(table) - 1, sizes[0])}, the sum of the column above it. "
            "Remove this row of totals."
        )
    kind = "hits" if roles.are_hits else "signal"
    notes.append(
        f"The size is {quoted(values.columns[0])}; the {kind}: {name_all(roles.readings)}."
    )
    return values, sides, units


def _check_units(read: dict[Column, Readings], columns: list[Column]) -> None:
    stated = [column for column in columns if read[column].unit]
    for column in stated[1:]:
        if not names.same_unit(read[column].unit, read[stated[0]].unit):
            raise InputError(
                f"{name_all(stated[:1])} is in {read[stated[0]].unit}, but {name_all([column])} "
                f"is in {read[column].unit}. Repeated inspections need one unit."
            )


def _ends_with_its_sums(values: pd.DataFrame) -> bool:
    """A row of totals with no label would pass for one enormous flaw."""
    sums = values.iloc[:-1].sum()
    return len(values) > MIN_ROWS and np.allclose(values.iloc[-1], sums, rtol=1e-3, atol=0)
