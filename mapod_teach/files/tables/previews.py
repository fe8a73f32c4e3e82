"""A first look at a file, for a form in which the user then chooses the columns."""

from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from ...errors import InputError
from ..source import Source
from ..wording import as_text
from .cells import cell_at
from .columns import assign
from .described import describe_columns
from .table import Table, read_table
from .workbook import is_workbook, sheet_grids

ROWS_SHOWN = 5


@dataclass
class Suggestion:
    """The roles about which a table leaves no doubt."""

    size: str = ""
    readings: tuple[str, ...] = ()
    are_hits: bool = False
    inputs: tuple[str, ...] = ()


@dataclass(frozen=True)
class Preview:
    """What a file holds. `read_runs` accepts every name in `columns`."""

    columns: tuple[str, ...]
    units: dict[str, str]
    first_rows: pd.DataFrame  # as text
    notes: tuple[str, ...]
    suggested: Suggestion


def preview(source: Source, sheet: str | int | None = None, encoding: str | None = None) -> Preview:
    table = read_table(source, sheet=sheet, encoding=encoding)
    units = {column.name: column.unit for column in table.fields if column.unit}
    return Preview(table.columns, units, _first_rows(table), table.notes, _suggest(table))


def sheet_names(content: bytes) -> list[str]:
    """The visible sheets that are not empty. A text file has none."""
    if not is_workbook(content):
        return []
    return [grid.sheet for grid in sheet_grids(content, None) if grid.rows]


def _first_rows(table: Table) -> pd.DataFrame:
    rows = table.grid.rows[:ROWS_SHOWN]
    texts = [[as_text(cell_at(row, column.cell)) for column in table.fields] for row in rows]
    index = pd.Index(table.grid.lines[:ROWS_SHOWN], name=table.grid.line_word)
    return pd.DataFrame(texts, index=index, columns=list(table.columns))


def _suggest(table: Table) -> Suggestion:
    found = Suggestion()
    with suppress(InputError):  # what is in doubt stays open
        design = describe_columns(table, None, False, [])
        found.inputs = tuple(column.name for column in design.laws if column not in design.size)
        roles = assign(table, design.size, design.signal, False, [*design.laws], [])
        found.size = roles.sizes[0].name
        found.readings = tuple(column.name for column in roles.readings)
        found.are_hits = roles.are_hits
    return found
