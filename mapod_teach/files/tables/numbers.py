"""A column of cells to numbers, whichever decimal mark they are written with."""

import re
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from ...errors import Caution, InputError
from ..wording import option, quoted
from .cells import HIT_WORDS, Cell, Percent, is_missing, split_number
from .fields import Column
from .names import same_unit
from .table import Table

MARKS = {".": "point", ",": "comma"}
_OTHER = {".": ",", ",": "."}
_WELL_FORMED = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other} '’])\d{{3}}(\2\d{{3}})*)([{mark}]\d*)?"
        r"([eEdD][+-]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Readings:
    """A column as numbers: NaN for a blank; `sides` is -1 for '<50' and +1 for '>4095'."""

    values: Array
    sides: Array
    unit: str = ""
    notes: tuple[str, ...] = ()

    def without(self, rows: list[int]) -> "Readings":
        return replace(self, values=np.delete(self.values, rows), sides=np.delete(self.sides, rows))


def read_numbers(table: Table, column: Column, decimal: str | None) -> Readings:
    """Read a column, or name its first cell that is not plainly a number."""
    cells = table.cells(column)
    if table.grid.separator == "," and decimal != "," and (plain_values := _plain(cells)):
        return Readings(np.array(plain_values), np.zeros(len(cells), dtype=int), column.unit)
    mark, notes = (decimal, ()) if decimal else _decimal_mark(table, column, cells)
    values, sides = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=int)
    units: dict[str, int] = {}
    plain = re.compile(rf"-?[0-9]+([{mark}][0-9]*)?([eE][+-]?[0-9]+)?").fullmatch
    for row, cell in enumerate(cells):
        unit = ""
        if not isinstance(cell, str):
            values[row] = cell
            unit = "%" if type(cell) is Percent else ""
        elif plain(cell):
            values[row] = float(cell.replace(",", "."))
        elif parts := split_number(cell):
            sides[row], digits, unit = parts
            if not _WELL_FORMED[mark].fullmatch(digits):
                raise InputError(
                    f"{table.where(row, column)}, which is not a number with a decimal "
                    f"{MARKS[mark]}. Write the whole column with one decimal mark"
                    + (f", or set the other mark ({option('decimal')})." if decimal else ".")
                )
            values[row] = _to_float(digits, mark)
        elif is_missing(cell):
            continue
        else:
            raise _not_a_number(table, row, column, cell)
        units.setdefault(unit, row)
    for row in np.flatnonzero(np.isinf(values))[:1].tolist():
        raise _not_a_number(table, row, column, cells[row])
    check_not_empty(column, values)
    if "%" in units:
        notes = (*notes, _percent_note(column, cells))
    return Readings(values, sides, _one_unit(table, column, units), notes)


def _percent_note(column: Column, cells: list[Cell]) -> str:
    note = (
        f"{quoted(column.name)} holds percentages. They were read as shown: 45% is 45, not 0.45. "
        "Give a threshold or a limit in the same way."
    )
    return Caution("guess", note) if Percent in set(map(type, cells)) else note


def _plain(cells: list[Cell]) -> list[float]:
    """The quick way, for a column such as programs write: finite numbers and nothing else."""
    if re.search(r"[^-+.\deE]", "".join(map(str, cells))):
        return []
    try:
        values = [*map(float, cells)]
    except ValueError:
        return []
    return values if np.isfinite(values).all() else []


def _to_float(digits: str, mark: str) -> float:
    ungrouped = re.sub(rf"[{_OTHER[mark]} '’]", "", digits)
    return float(ungrouped.replace(",", ".").lower().replace("d", "e"))  # Fortran writes 1.5D+02


def _not_a_number(table: Table, row: int, column: Column, cell: Cell) -> InputError:
    if str(cell).lower() in HIT_WORDS:
        remedy = f"If this column holds hits and misses, choose it as hits ({option('hits')})."
    elif re.fullmatch(r"\([\d.,]+\)|[\d.,]+-", str(cell)):  # negative, or only in doubt?
        remedy = "If it is negative, write it with a minus sign in front."
    else:
        remedy = (
            "Correct it, or delete the row if it is no flaw. For a signal too small to read, "
            "write < and the limit, such as <50."
        )
    return InputError(f"{table.where(row, column)}, which is not a finite number. {remedy}")


def check_not_empty(column: Column, values: Array) -> None:
    if np.isnan(values).all():
        raise InputError(
            f"The column {quoted(column.name)} has no values. Choose another; or, if it holds "
            "formulas, open the workbook and save it so that their results are stored."
        )


def _one_unit(table: Table, column: Column, first_rows: dict[str, int]) -> str:
    """Cells may carry a unit ('0.5 mm'), if it is that of the header or of every cell."""
    expected = column.unit or next(iter(first_rows))
    for unit, row in first_rows.items():
        if not same_unit(unit or column.unit, expected):
            raise InputError(
                f"{table.where(row, column)}, but the column is in "
                f"{expected or 'numbers with no unit'}. Write it all in one unit."
            )
    return expected


def _decimal_mark(table: Table, column: Column, cells: list[Cell]) -> tuple[str, tuple[str, ...]]:
    """The column's decimal mark, with a note unless it is plainly the point.

    Only cells such as 1,234 can be read two ways. The evidence for them, strongest first:
    the column's other cells, the other columns, then the separator with the column's range.
    """
    proof = _proof(cells)
    # A decimal point needs no defence in a file parted by commas, or where it is proven.
    assumed = proof or ("." if table.grid.separator == "," else "")
    suspect = _OTHER[assumed] if assumed else ""
    row = next((i for i, c in enumerate(cells) if _reads_two_ways(c, suspect)), None)
    if row is None:
        note = f"{quoted(column.name)} was read with a decimal comma."
        return (",", (note,)) if proof == "," else (".", ())

    written = "," if "," in str(cells[row]) else "."
    by_range = _OTHER[written] if _climbs_to_a_thousand(cells, written) else written
    by_separator = "," if table.grid.separator == ";" else "."
    others = {_proof(table.cells(c)) for c in table.fields if c.numeric} - {""}
    if proof:  # 1,234 among 0.5 and 0.7 is more likely a slip of the hand than a thousand
        mark, why = (proof if proof == by_range else ""), "the column's other numbers show"
    elif len(others) == 1:
        mark, why = others.pop(), "the other columns show"
        mark = mark if mark in (by_range, by_separator) else ""
    else:
        mark = by_range if by_range == by_separator and not others else ""
        why = "the file's form and the column's range suggest"

    digits = _digits(cells[row])
    if not mark:
        raise InputError(
            f"{table.where(row, column)}, which can mean {_to_float(digits, '.'):g} or "
            f"{_to_float(digits, ','):g}. Set the decimal mark ({option('decimal')}): "
            "'point' for the first, 'comma' for the second."
        )
    guess = Caution(
        "guess",
        f"{table.where(row, column)}. It was read as {_to_float(digits, mark):g}, because {why} "
        f"a decimal {MARKS[mark]}. If that is wrong, set the decimal mark ({option('decimal')}).",
    )
    return mark, (guess,)


def _digits(cell: Cell) -> str:
    parts = split_number(cell) if isinstance(cell, str) else None
    return parts[1] if parts else ""


def _reads_two_ways(cell: Cell, mark: str) -> bool:
    if not isinstance(cell, str) or mark not in cell or cell.isdecimal():
        return False
    return bool(_TWO_WAYS.fullmatch(_digits(cell)))


def _proof(cells: list[Cell]) -> str:
    """The decimal mark of the first cell that allows only one, such as 0,5 or 1,234.5."""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell) and (digits := _digits(cell)):
            marks = [mark for mark, form in _WELL_FORMED.items() if form.fullmatch(digits)]
            if len(marks) == 1:
                return marks[0]
    return ""


def _climbs_to_a_thousand(cells: list[Cell], written: str) -> bool:
    """Whether the column's sure numbers reach the hundreds, as they do if `written` groups."""
    mark, top = _OTHER[written], 0.0
    for cell in cells:
        digits = _digits(cell)
        if not isinstance(cell, str):
            top = max(top, abs(cell))
        elif digits and not _reads_two_ways(cell, written) and _WELL_FORMED[mark].fullmatch(digits):
            if written not in digits and abs(_to_float(digits, mark)) >= 1000:
                return False  # this file writes its thousands without that mark
            top = max(top, abs(_to_float(digits, mark)))
    return top >= 100
