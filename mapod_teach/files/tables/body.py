"""Tell the rows of data from the totals, remarks and repeated headers among them."""

import re

from ...errors import Caution, InputError, listing
from ...limits import MIN_ROWS
from ..wording import as_text, quoted
from .cells import Row, cell_at, is_number, is_text, is_value
from .grid import Grid
from .header import Head, is_like, is_units
from .names import key

_TOTAL = re.compile(r"(grand |sub-?)?totals?|sum|summe|somme|gesamt", re.I)
_STATISTIC = re.compile(
    r"(mean|average|avg|median|st(an)?d(ard)?\.? ?(dev(iation)?)?|stdev|sd|variance|count"
    r"|min|max|minimum|maximum|moyenne|mittelwert)\.?",
    re.I,
)


def data_rows(grid: Grid, head: Head, columns: list[int]) -> tuple[list[int], list[str]]:
    """The indices of the rows of data, and notes on all the others below the header."""
    header = [] if head.names is None else grid.rows[head.names]
    end = _start_of_footer(grid, head.start, columns)
    kept: list[int] = []
    left_out: dict[str, list[int]] = {}
    for index in range(head.start, len(grid.rows)):
        row = grid.rows[index]
        why = "a summary or a footnote" if index >= end else _not_data(row, header, columns)
        if not why and _is_statistic(grid, index, columns):
            why = "a summary or a footnote"
        if why and row != header and _is_spoilt_flaw(grid, index, kept[-30:], columns):
            why = ""
        if why == "text" and kept and _is_other_header(row, header, columns):
            raise InputError(
                f"A second table with other column names seems to start at "
                f"{describe(grid, [index])}. Keep one table in each file or sheet, with repeated "
                "inspections side by side. If it is only a remark, start it with #."
            )
        if why:
            left_out.setdefault(why, []).append(index)
        else:
            kept.append(index)
    notes = [left_out_note(grid, f" as {why}", rows, columns) for why, rows in left_out.items()]
    if kept and (blank := grid.lines[kept[-1]] - grid.lines[kept[0]] - kept[-1] + kept[0]):
        notes.append(f"Blank {grid.line_word}s inside the table were skipped: {blank}.")
    return kept, notes


def left_out_note(grid: Grid, why: str, indices: list[int], columns: list[int]) -> str:
    """It is a guess to leave out a row that has the values of a flaw."""
    note = f"Left out{why}: {describe(grid, indices)}."
    for index in indices:
        values = [cell for c in columns if is_value(cell := cell_at(grid.rows[index], c))]
        if len(values) >= max(min(2, len(columns)), len(columns) - 1) and "repeat" not in why:
            return Caution(
                "guess", f"{note} If that is a flaw, label it and place it like the others."
            )
    return note


def _is_spoilt_flaw(grid: Grid, index: int, kept: list[int], columns: list[int]) -> bool:
    """'S7, broken, X' holds no number, but its ID or its mark shows that it is no remark."""
    row = grid.rows[index]
    if _label(row).startswith("#") or any(is_value(cell_at(row, c)) for c in columns):
        return False
    near = [grid.rows[i] for i in kept] or grid.rows[index + 1 : index + 30]
    return is_like(row, near, columns)


def describe(grid: Grid, indices: list[int]) -> str:
    """Name rows by their number and their first words."""
    rows = (f"{grid.line_word} {grid.lines[i]} ({quoted(_label(grid.rows[i]))})" for i in indices)
    return listing(rows, 4)


def _label(row: Row) -> str:
    """The first cell that is filled. Most rows start with one, and need no search."""
    return as_text(row[0] if row[0] != "" else next(cell for cell in row if cell != ""))


def _not_data(row: Row, header: Row, columns: list[int]) -> str:
    if row == header:
        return "a repeat of the header"
    label = _label(row)
    if label[0].isdigit() and len(row) - row.count("") > 1:
        return ""
    if _TOTAL.fullmatch(label.rstrip(" :")):
        return "a total"
    # "#12" is the name of a flaw and "#N/A" a blank, but "# 12,340" was switched off.
    valueless = not any(is_value(cell_at(row, column)) for column in columns)
    hashed = label[0] == "#" and is_text(label) and not label[1:].isdecimal()
    if hashed and (columns[0] == 0 or valueless or label.startswith("# ")):
        return "a comment"
    if valueless and is_text(label):
        lone = len(row) - row.count("") == 1
        return "text" if lone or not any(map(is_number, row)) else ""
    return ""


def _is_other_header(row: Row, header: Row, columns: list[int]) -> bool:
    """Names over every column of numbers, other than the header's or its units."""
    new, old = ([key(as_text(cell_at(r, c))) for c in columns] for r in (row, header))
    named = all(is_text(cell_at(row, c)) for c in columns) and len(set(new)) > 1
    return named and new != old and not is_units(row)


def _is_statistic(grid: Grid, index: int, columns: list[int]) -> bool:
    """'Mean' among numbers, or among IDs such as F1. Among other words it may be a name."""
    first = grid.rows[index][0]
    if not isinstance(first, str) or not _STATISTIC.fullmatch(first.rstrip(" :")):
        return False
    near = (as_text(row[0]) for row in grid.rows[max(index - 8, 0) : index + 9])
    return columns[0] == 0 or sum(bool(re.search(r"\d", label)) for label in near) >= MIN_ROWS


def _start_of_footer(grid: Grid, start: int, columns: list[int]) -> int:
    """Go up from the last row for as long as the rows are statistics or remarks."""
    labels = [_label(row).rstrip(" :").lower() for row in grid.rows[-30:]]
    end = len(grid.rows)
    for label in reversed(labels):
        if end <= start + 1:
            break
        row = grid.rows[end - 1]
        # Max may be an inspector, and "average" a kind of surface: those come back often.
        named = _STATISTIC.fullmatch(label) and labels.count(label) == 1
        remark = is_text(label) and not any(is_value(cell_at(row, c)) for c in columns)
        if not (named or remark or _TOTAL.fullmatch(label) or _is_setting(grid, end - 1, columns)):
            break
        end -= 1
    return end


def _is_setting(grid: Grid, index: int, columns: list[int]) -> bool:
    """A line such as 'Threshold, 200', which a blank line sets apart from the table."""
    for i in range(index, max(index - 30, 0), -1):
        first = cell_at(grid.rows[i], columns[0])
        if not is_text(first) or re.search(r"\d", str(first)):
            return False
        if grid.lines[i] > grid.lines[i - 1] + 1:
            return True
    return False


def check_widths(grid: Grid, header: Row, kept: list[int], columns: list[int]) -> None:
    """Refuse a line of text whose cells may have slipped into the wrong columns."""
    if not grid.separator or grid.line_word != "line":
        return
    width, numeric = len(header), set(columns)
    for index in kept:
        row = grid.rows[index]
        if len(row) == width:
            continue
        if grid.separator == " ":
            remedy = "Write NA in each empty cell, and take the spaces out of names and numbers."
        elif any(is_number(c) for j, c in enumerate(row) if j >= width or j not in numeric):
            if len(row) < width:
                continue
            remedy = (
                "A number such as 1,5 or 1,234 may have been split at its comma: put such "
                "numbers in quotes, or save the table as xlsx."
                if grid.separator == ","
                else "Give every column a name, or remove the extra cell."
            )
        else:
            continue
        shown = quoted(grid.separator.join(map(str, row)))
        raise InputError(
            f"Line {grid.lines[index]} ({shown}) has {len(row)} cells, but the table has "
            f"{width} columns. {remedy}"
        )
