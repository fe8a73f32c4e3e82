"""Give each column a unique name and a unit, from the rows above the data."""

from collections import Counter
from dataclasses import dataclass, field

from ..wording import as_text
from . import names
from .cells import Row, cell_at, is_mark, is_missing, is_text
from .grid import Grid
from .header import Head


@dataclass(frozen=True)
class Column:
    """One column of a table."""

    name: str  # unique in its table
    header: str  # as written
    above: str  # the name of its group, in a header of two rows
    unit: str
    position: int  # counted from 1
    numeric: bool  # it holds numbers or hits
    cell: int = field(repr=False)  # its index in a row


def header_row(grid: Grid, head: Head, rows: list[Row]) -> Row:
    if head.names is None:
        return [""] * Counter(map(len, rows)).most_common(1)[0][0]
    header = list(grid.rows[head.names])
    if isinstance(header[0], str) and len(header[0]) > 1:
        header[0] = header[0].lstrip("#% ")  # NumPy and COMSOL write the header as a comment
    # R gives no name to its first column, which numbers the rows.
    numbered = all(len(r) == len(header) + 1 and r[0] == str(i) for i, r in enumerate(rows, 1))
    return ["", *header] if numbered and grid.separator != "," else header


def name_columns(grid: Grid, head: Head, header: Row, numeric: list[int]) -> tuple[Column, ...]:
    above = grid.rows[head.names - 1] if head.names else []
    if head.names and grid.lines[head.names - 1] + 1 < grid.lines[head.names]:
        above = []
    units = [] if head.units is None else grid.rows[head.units]
    units = [as_text(cell).lstrip("# ") for cell in units]
    used = [j for j in range(len(header)) if header[j] != "" or j in numeric]
    if grid.separator != " " and len(above) - above.count("") > 1:  # cells merged downwards
        header = [cell if cell != "" else cell_at(above, j) for j, cell in enumerate(header)]
    headers = [as_text(header[j]) for j in used]
    sample = grid.rows[head.start : head.start + 300]
    fields = []
    group = ""
    for j, text, name in zip(used, headers, _unique_names(headers, used), strict=True):
        unit = names.bare_unit(as_text(cell_at(units, j))) or names.split_unit(text)[1]
        if (cell := cell_at(above, j)) != "":  # a merged cell leaves blanks to its right
            group = as_text(cell) if is_text(cell) else ""
        has_values = j in numeric or _holds_marks(sample, j)
        fields.append(Column(name, text, group, unit, j - used[0] + 1, has_values, j))
    return tuple(fields)


def _holds_marks(rows: list[Row], index: int) -> bool:
    cells = [cell for row in rows if not is_missing(cell := cell_at(row, index))]
    return 2 * sum(map(is_mark, cells)) > len(cells)


def _unique_names(headers: list[str], used: list[int]) -> list[str]:
    """Names without a unit in brackets, unless the unit tells two apart. Repeats are numbered."""
    short = {header: names.short(header) for header in headers}
    shared = Counter(short.values())
    plain = [
        (short[h] if shared[short[h]] == 1 else h) or f"column {j - used[0] + 1}"
        for h, j in zip(headers, used, strict=True)
    ]
    counts, seen, unique = Counter(plain), Counter[str](), []
    for name in plain:
        numbered = name
        while counts[name] > 1 and numbered in counts:
            seen[name] += 1
            numbered = f"{name} #{seen[name]}"
        unique.append(numbered)
    return unique
