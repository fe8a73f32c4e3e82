"""Text to a grid: find the separator, and split the lines."""

import csv
import io
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from ...errors import InputError
from .cells import Row, is_number, is_value
from .comments import comments_note, find_comments
from .grid import Grid, collect

SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARED = re.compile(r'"?sep=([\t;|, ])"?[\t;, ]*(?=[\r\n])', re.I)
# Between spaces, a unit in brackets stays with its name, and "<" with its number.
# A no-break space groups thousands.
_WORD = re.compile(
    r'"([^"]*)"|((?:[<>]=? )?(?:\S|(?<=\d)[\xa0\u202f](?=\d{3}))+(?: [(\[][^)\]]*[)\]])?)'
)
_RULE = re.compile(r"^(```.*|[ \t|:+]*[-=_]{3}[-=_ \t|:+]*)$", re.M)


def text_grid(text: str, notes: list[str]) -> Grid:
    """Split a text table. Lines keep the numbers that an editor shows."""
    declared = _DECLARED.match(text)
    text = text[declared.end() if declared else 0 :].replace("\r\n", "\n").replace("\r", "\n")
    text = _RULE.sub("", text)  # ruled lines and code fences hold nothing
    said: tuple[str, ...] = ()
    if comments := find_comments(_lines(text)):
        head = list(islice(_lines(text), comments[-1] + 1))
        said = tuple(head[index] for index in comments)
        text = _blanked(text, comments)
        notes = [*notes, *comments_note([index + 1 for index in comments], "line")]
    filled = (line[:20_000] for line in _lines(text) if line.strip(" \t\n,;"))
    sample = list(islice(filled, 300))
    separator = declared[1] if declared else max(SEPARATORS, key=lambda s: _fit(sample, s))
    rows, lines = collect(_split(_lines(text), separator))
    if separator == "\t":
        rows = _without_padding(rows)
    if separator == " ":
        rows = _mend_spaced_names(rows, lines, text)
    return Grid(rows, lines, separator, notes=notes, comments=said)


def _lines(text: str) -> Iterator[str]:
    return (found[0] for found in re.finditer(r"[^\n]*\n|[^\n]+", text))


def _blanked(text: str, indices: list[int]) -> str:
    lines = text.split("\n", indices[-1] + 1)
    for index in indices:
        lines[index] = ""
    return "\n".join(lines)


def _fit(sample: list[str], separator: str) -> float:
    """How well a separator does: it should free whole numbers, under as many names."""
    try:
        rows = [row for line in sample for _, row in _split([line], separator)]
    except InputError:
        return 0.0
    data = [row for row in rows if len(row) > 1 and any(map(is_value, row))]
    if not data:
        return 0.001 * sum(separator in line for line in sample[:1]) * (separator != " ")
    freed = sum(len(str(cell)) + 1 for row in data for cell in row if is_value(cell))
    width = _usual_width(data)
    named = any(len(row) == width and not any(map(is_number, row)) for row in rows)
    return freed / sum(map(len, sample)) * (2 if named else 1)


def _usual_width(rows: list[Row]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0] if rows else 0


def _split(lines: Iterable[str], separator: str) -> Iterator[tuple[int, Row]]:
    if separator == " ":
        for number, line in enumerate(lines, 1):
            words = line.split() if re.search(r'["<>(\[\xa0\u202f]', line) is None else _words(line)
            yield number, [*words]
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for cells in reader:
            if reader.line_num > start:
                _check_quotes(cells, separator, start)
            # Short cells repeat; sharing them keeps a 50 MB file of small numbers in memory.
            yield start, [sys.intern(c.strip()) if len(c) < 6 else c.strip() for c in cells]
            start = reader.line_num + 1
    except csv.Error:
        raise _open_quote(start) from None


def _words(line: str) -> list[str]:
    if re.fullmatch(r"\s*(([(\[][^)\]]*[)\]]|-)\s*)+", line):  # a row of units
        return re.findall(r"[(\[][^)\]]*[)\]]|-", line)
    return [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]


def _check_quotes(cells: list[str], separator: str, line: int) -> None:
    """A quoted remark may span lines. A stray quote must not swallow rows of data."""
    for cell in cells:
        for inner in cell.split("\n")[1:]:
            parts = next(csv.reader(io.StringIO(inner), delimiter=separator), [])
            if sum(is_value(part.strip()) for part in parts) > 1:
                raise _open_quote(line)


def _open_quote(line: int) -> InputError:
    return InputError(
        f'Line {line} opens a quote (") that does not close, or has a cell of enormous length. '
        "Remove the quote, or save the table again as CSV."
    )


def _without_padding(rows: list[Row]) -> list[Row]:
    """People line columns up with extra tabs; then every row is full once those are gone."""
    wide = [row for row in rows if len(row) - row.count("") > 1]
    if len(set(map(len, wide))) > 1 and len({len(row) - row.count("") for row in wide}) == 1:
        return [[cell for cell in row if cell != ""] for row in rows]
    return rows


def _mend_spaced_names(rows: list[Row], lines: list[int], text: str) -> list[Row]:
    """In aligned columns, a name such as 'Test B' has one space and the gaps have more."""
    width = _usual_width(rows)
    head = list(islice(_lines(text), 300))
    for index, line in enumerate(lines[:300]):
        if line <= len(head) and len(rows[index]) > width:
            row = rows[index][1:] if rows[index][0] == "#" else rows[index]
            by_gaps: Row = [*re.split(r"\s{2,}|\t", head[line - 1].strip("# \t\n"))]
            rows[index] = next((r for r in (row, by_gaps) if len(r) == width), rows[index])
    return rows
