"""Find the header of a grid: past its titles, above its units, or down its side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...errors import Caution
from ...limits import MIN_ROWS
from ..wording import as_text
from . import names
from .cells import HIT_WORDS, Row, cell_at, is_mark, is_missing, is_number, is_text, is_value, shape
from .grid import Grid


@dataclass(frozen=True)
class Head:
    """Indices of the grid's rows that stand above the data."""

    names: int | None
    units: int | None
    start: int


def value_columns(rows: list[Row]) -> list[int]:
    """The columns that hold numbers or hits rather than text, judged on a sample."""
    sample = rows[:: len(rows) // 300 + 1]
    # Titles and settings may outnumber the data, but they seldom hold two values.
    counts = [min(2, sum(map(is_value, row))) for row in sample]
    least = 2 if counts.count(2) > 2 else 1
    sample = [row for row, count in zip(sample, counts, strict=True) if count >= least]
    sample = sample[len(sample) // 3 :]  # a header of numbers is at the top
    columns = []
    for column in range(max(map(len, sample), default=0)):
        cells = [cell_at(row, column) for row in sample]
        values = sum(map(is_value, cells))
        if values and values >= max(sum(map(is_text, cells)), len(cells) / 10):
            columns.append(column)
    return columns


def find_head(grid: Grid, columns: list[int], wanted: Sequence[str]) -> Head:
    """Walk up from the first clean rows of data to the nearest row that names the columns."""
    rows = [[cell_at(row, column) for column in columns] for row in grid.rows[:1000]]
    clean = [*map(_is_clean, rows)]
    first = next((i for i in range(len(rows)) if all(clean[i : i + 3])), len(rows))
    if _is_numbered_header(rows, first):
        return Head(first, None, first + 1)
    for index in reversed(range(min(first + 1, len(rows)))):
        # A row of names that the user gave is the header, unless a second row of names follows.
        if _has_all(grid.rows[index], wanted):
            if index + 1 < first and not _is_data(grid.rows, index + 1, columns):
                break
            return _with_units(grid, index)
    wide = [i for i in range(first) if 2 * _filled(rows[i]) > len(columns)]
    for index in reversed(wide):
        above = [rows[i] for i in wide if i < index]
        if above and (is_units(grid.rows[index]) or _is_spoilt_data(rows[index], above[-1])):
            continue
        if above and not _names_a_size(rows[index]) and _is_data(grid.rows, index, columns):
            continue
        if _has_names(rows[index]):
            return _with_units(grid, index)
    # Names that cover only a few of the columns.
    for index in reversed(range(first)):
        row = grid.rows[index]
        if _filled(row) > 1 and any(map(is_text, row)) and not any(map(is_number, row)):
            return _with_units(grid, index)
    return Head(None, None, 0)


def _has_all(row: Row, wanted: Sequence[str]) -> bool:
    """Whether a row holds every name that the user gave. Positions are no names."""
    named = {names.key(name) for name in wanted if not name.isdecimal()}
    texts = [as_text(cell) for cell in row[:300]]
    return bool(named) and named <= {*map(names.key, texts), *map(names.stem, texts)}


def _is_data(rows: list[Row], index: int, columns: list[int]) -> bool:
    """A row of data with a bad cell, rather than names: 'S1, about 0.2, no'."""
    cells = [as_text(cell_at(rows[index], column)) for column in columns]
    has_hit = any(cell.lower() in HIT_WORDS for cell in cells)
    return has_hit or is_like(rows[index], rows[index + 1 : index + 30], columns)


def is_like(row: Row, others: list[Row], columns: list[int]) -> bool:
    """Whether a row has an ID, a date or a mark of the same kind as rows of data have."""
    data = [other for other in others if any(is_number(cell_at(other, c)) for c in columns)]
    lone = _filled(row) == 1
    for index, cell in enumerate(row[:300]):
        if index in columns or not is_text(cell) or (lone and not is_mark(cell)):
            continue
        if any(shape(cell_at(other, index)) == shape(cell) for other in data):
            return True
    return False


def _is_clean(row: Row) -> bool:
    if any(map(is_text, row)) or not any(map(is_number, row)):
        return False
    return sum(map(is_value, row)) >= min(2, len(row))


def _has_names(row: Row) -> bool:
    """Text, or names that read as hits ('h, y'): a row of data would have a size."""
    return any(map(is_text, row)) or all(as_text(cell).lower() in HIT_WORDS for cell in row)


def _with_units(grid: Grid, index: int) -> Head:
    if index + 1 < len(grid.rows) and is_units(grid.rows[index + 1]):
        return Head(index, index + 1, index + 2)
    return Head(index, None, index + 1)


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def is_units(row: Row) -> bool:
    cells = [as_text(cell) for cell in row if not is_missing(cell)]
    units = [c for c in cells if names.is_unit(c) or names.bare_unit(c) != c]
    if any(is_number(cell) and cell != "1" for cell in cells):
        return False
    return bool(units) and 2 * len(units) >= len(cells) - (len(cells) > 2)


def _counts_up(row: Row) -> bool:
    """Whether the numbers of a row are 1, 2, 3... or 0, 1, 2..., as numbered columns are."""
    numbers = [as_text(cell) for cell in row if is_number(cell)]
    runs = ([str(start + i) for i in range(len(numbers))] for start in (0, 1))
    return len(numbers) > 1 and numbers in runs


def _is_spoilt_data(row: Row, above: Row) -> bool:
    """'approx 6, 192' is a row of data with a bad cell. 'size, 1, 2, 3' is a header."""
    if not any(map(is_number, row)) or _filled(above) < _filled(row):
        return False
    return not _names_a_size(row)


def _names_a_size(row: Row) -> bool:
    return any(names.hints(names.SIZE, as_text(cell)) for cell in row)


def _is_numbered_header(rows: list[Row], index: int) -> bool:
    """A row '1, 2, 3' that names the columns, alone or under a merged cell ('Inspector')."""
    if index >= len(rows) or not _counts_up(rows[index]):
        return False
    if index:
        pairs = list(zip(rows[index - 1], rows[index], strict=True))
        return any(a == "" != b for a, b in pairs) and any(a != "" == b for a, b in pairs)
    whole = all(as_text(cell).isdecimal() for row in rows[1:20] for cell in row)
    return len(rows[0]) > 2 or not whole


def upright(grid: Grid, wanted: Sequence[str]) -> Grid:
    """Turn a table that has its flaws in columns, and its sizes and inspectors in rows."""
    width = max(map(_filled, grid.rows[:1000]), default=0)
    if width <= MIN_ROWS or len(grid.rows) > 1000:
        return grid
    top = next(i for i, row in enumerate(grid.rows) if 2 * _filled(row) > width)
    rows = [row for row in grid.rows[top:] if _filled(row) > 1]
    side = min(next(j for j, cell in enumerate(row) if cell != "") for row in rows)
    named = _has_all([cell_at(row, side) for row in rows], wanted)
    if not named and any(_has_all(row, wanted) for row in rows[:3]):
        return grid
    if not _lies_on_its_side([row[side:] for row in rows], width):
        return grid
    columns = range(side, max(map(len, rows)))
    turned = {j + 1: [cell_at(row, j) for row in rows] for j in columns}
    turned = {line: row for line, row in turned.items() if _filled(row)}
    note = "The table lies on its side: each column was read as one flaw."
    return replace(
        grid,
        rows=list(turned.values()),
        lines=list(turned),
        notes=[*grid.notes, note if named else Caution("guess", note)],
        line_word="column",
    )


def _lies_on_its_side(rows: list[Row], width: int) -> bool:
    labels = [row[0] for row in rows]
    if len(rows) < 2 or any(names.hints(names.SIZE, as_text(cell)) for cell in rows[0][2:]):
        return False
    sized = any(
        names.hints(names.SIZE, as_text(row[0])) and sum(map(is_number, row)) >= MIN_ROWS
        for row in rows
    )
    if any(map(is_number, labels)):  # inspectors may be numbered; so may columns under "size"
        return sized and width > len(rows) and _counts_up(labels) and not _counts_up(rows[0])
    if names.hints(names.SIZE, as_text(cell_at(rows[0], 1))):
        return False
    distinct = all(one != other for one, other in pairwise(labels))
    return sized or (distinct and width > 2 * len(rows) and all(map(is_number, rows[0][1:9])))
