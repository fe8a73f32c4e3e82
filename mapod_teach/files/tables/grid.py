"""Rows of cells, as a text file or a sheet holds them, before any has a meaning."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from ...errors import InputError
from ...limits import MAX_ROWS
from .cells import Row

MAX_COLUMNS = 16_384  # as in Excel
MAX_LINES = MAX_ROWS + 1_000  # room for titles, the header and footnotes


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, each with its number in the file."""

    rows: list[Row]
    lines: list[int]
    separator: str = ""  # a workbook has none
    sheet: str = ""
    notes: list[str] = field(default_factory=list)
    line_word: str = "line"  # "row" in a sheet; "column" once a table on its side is turned
    comments: tuple[str, ...] = ()  # the lines that start with #, above the header


def too_many_rows() -> InputError:
    return InputError(
        f"The table has more than the limit of {MAX_ROWS:,} rows. Use a random sample of them."
    )


def collect(numbered_rows: Iterable[tuple[int, Row]]) -> tuple[list[Row], list[int]]:
    """Keep the rows that are not blank, and stop as soon as a limit is passed."""
    rows, lines = [], []
    for line, row in numbered_rows:
        if row.count("") == len(row):
            continue
        if len(row) > MAX_COLUMNS:
            raise InputError(
                f"Line {line} has more than the limit of {MAX_COLUMNS:,} columns. "
                "Save the table with one row for each flaw."
            )
        rows.append(row)
        lines.append(line)
        if len(rows) > MAX_LINES:
            raise too_many_rows()
    return rows, lines
