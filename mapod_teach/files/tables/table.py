"""A file to a table: named columns of cells, before any column has a role."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...errors import Caution, InputError, listing
from ...limits import MAX_ROWS, MIN_ROWS
from ..decoding import decode
from ..source import Source, read_bytes
from ..wording import option, quoted
from . import names
from .body import check_widths, data_rows, describe, left_out_note
from .cells import Cell, cell_at, is_number
from .delimited import SEPARATORS, text_grid
from .fields import Column, header_row, name_columns
from .grid import Grid, too_many_rows
from .header import Head, find_head, upright, value_columns
from .workbook import is_workbook, sheet_grids


@dataclass(frozen=True, repr=False)
class Table:
    """What a file holds. `read_runs` accepts every name in `columns`."""

    fields: tuple[Column, ...]
    grid: Grid  # the rows of data alone
    notes: tuple[str, ...]
    comments: tuple[str, ...] = ()  # a design keeps its laws in them

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.fields)

    def __len__(self) -> int:
        return len(self.grid.rows)

    def cells(self, column: Column) -> list[Cell]:
        index = column.cell
        return [row[index] if index < len(row) else "" for row in self.grid.rows]

    def without(self, indices: list[int]) -> "Table":
        """The table with these rows left out."""
        kept = sorted(set(range(len(self))).difference(indices))
        rows, lines = [self.grid.rows[i] for i in kept], [self.grid.lines[i] for i in kept]
        return replace(self, grid=replace(self.grid, rows=rows, lines=lines))

    def where(self, row: int, column: Column) -> str:
        """The start of a message about one cell."""
        value = quoted(cell_at(self.grid.rows[row], column.cell))
        line = f"{self.grid.line_word.capitalize()} {self.grid.lines[row]}"
        return f"{line} has {value} under {quoted(column.name)}"


def read_table(
    source: Source,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    wanted: Sequence[str] = (),
) -> Table:
    """Read the columns, units and notes of a CSV file, a text table or a workbook.

    `wanted` may list column names that are known to be there. They help to tell
    which sheet is meant, which code page, and which row is the header.
    """
    data = read_bytes(source)
    if is_workbook(data):
        if encoding is not None:
            raise InputError("The file is a workbook, which needs no encoding. Name none.")
        return _best_sheet(list(sheet_grids(data, sheet)), wanted)
    if sheet is not None:
        raise InputError("The file is text, not a workbook, so it has no sheets. Name none.")
    return _table(text_grid(*decode(data, encoding, wanted)), wanted)


def _best_sheet(grids: list[Grid], wanted: Sequence[str]) -> Table:
    grids = [grid for grid in grids if grid.rows] or grids[:1] or [Grid([], [])]
    if len(grids) == 1:
        return _table(grids[0], wanted)
    tables = [_table(grid, wanted) for grid in grids if _holds_data(grid)]
    found = [table for table in tables if len(table) >= MIN_ROWS] or tables
    why = "no table was found in them"
    if len(found) > 1 and len(fitting := [t for t in found if _has(t, wanted)]) == 1:
        found, why = fitting, "they lack the columns asked for"
    if len(found) != 1:
        sheets = [table.grid.sheet for table in found] or [grid.sheet for grid in grids]
        raise InputError(
            f"Several sheets hold {'data' if found else 'text, and none a table of numbers'}: "
            f"{listing(map(quoted, sheets), 30)}. Choose the sheet ({option('sheet')})."
        )
    table = found[0]
    others = listing(quoted(grid.sheet) for grid in grids if grid.sheet != table.grid.sheet)
    note = f"Other sheets were left out, because {why}: {others}."
    return replace(table, notes=(*table.notes, note))


def _holds_data(grid: Grid) -> bool:
    return len(grid.rows) > 1 and len(value_columns(grid.rows)) > 1


def _has(table: Table, wanted: Sequence[str]) -> bool:
    headers = [text for column in table.fields for text in (column.header, column.above)]
    known = {*map(names.key, headers), *map(names.stem, headers)}
    unknown = [name for name in wanted if names.key(name) not in known and not name.isdecimal()]
    return all(any(names.fits_pattern(name, text) for text in headers) for name in unknown)


def _table(grid: Grid, wanted: Sequence[str]) -> Table:
    place = f"Sheet {quoted(grid.sheet)}" if grid.sheet else "The file"
    if not grid.rows:
        raise InputError(f"{place} is empty. Save the table again.")
    grid = upright(grid, wanted)
    numeric = value_columns(grid.rows)
    head = find_head(grid, numeric, wanted) if numeric else Head(None, None, len(grid.rows))
    kept, left_out = data_rows(grid, head, numeric) if numeric else ([], [])
    if not kept:
        raise InputError(
            f"{place} has no rows of numbers. It needs a row for each flaw, with its size and "
            "its signal in columns parted by commas, semicolons, tabs or spaces."
        )
    if len(kept) > MAX_ROWS:
        raise too_many_rows()
    rows, lines = [grid.rows[i] for i in kept], [grid.lines[i] for i in kept]
    header = header_row(grid, head, rows)
    check_widths(grid, header, kept, numeric)
    body = Grid(rows, lines, grid.separator, grid.sheet, line_word=grid.line_word)
    notes = (_summary(body), *grid.notes, *_head_notes(grid, head, numeric), *left_out)
    return Table(name_columns(grid, head, header, numeric), body, notes, grid.comments)


def _summary(body: Grid) -> str:
    place = (
        f"sheet {quoted(body.sheet)}"
        if not body.separator
        else f"text parted by {SEPARATORS[body.separator]}"
    )
    span = f"{body.line_word}s {body.lines[0]} to {body.lines[-1]}"
    return f"Read {len(body.rows):,} rows ({span}) from {place}."


def _head_notes(grid: Grid, head: Head, numeric: list[int]) -> list[str]:
    if head.names is None:
        return ["No header was found, so the columns are known by their positions."]
    notes = []
    if head.names:
        notes.append(left_out_note(grid, ", above the header", list(range(head.names)), numeric))
    if any(map(is_number, grid.rows[head.names])):
        note = f"The numbers in {describe(grid, [head.names])} were read as column names."
        could_be_a_flaw = all(is_number(cell_at(grid.rows[head.names], j)) for j in numeric)
        notes.append(Caution("guess", note) if could_be_a_flaw else note)
    if head.units is not None:
        notes.append(f"The units were read from {grid.line_word} {grid.lines[head.units]}.")
    return notes
