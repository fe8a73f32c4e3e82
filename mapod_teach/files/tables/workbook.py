"""A workbook to grids, one for each sheet that may hold the table."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ...errors import Caution, InputError, listing
from ...limits import MAX_UNPACKED_BYTES
from ..wording import as_text, quoted
from .cells import Cell, Percent, Row
from .comments import comments_note, find_comments
from .grid import MAX_LINES, Grid, collect, too_many_rows
from .looks import Looks
from .names import key

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>/]*><(?!/)')
_MAX_AREA = 12_000_000  # the reader spends memory on each cell of the sheet's used rectangle
_DAMAGED = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    EOFError,
    LookupError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


def is_workbook(data: bytes) -> bool:
    """By content, because files are often saved under the wrong extension."""
    return data.startswith((_ZIP, _OLD_EXCEL))


def sheet_grids(data: bytes, sheet: str | int | None) -> Iterator[Grid]:
    """The sheet asked for, or else every visible one."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
        if archive:
            _check_unpacked_size(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        if sheet is None:
            names = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
            hidden = [quoted(s.name) for s in sheets if s.name not in names]
            notes = [f"Hidden sheets were not read: {listing(hidden)}."] if hidden else []
        else:
            names, notes = [_find_sheet([s.name for s in sheets], sheet)], []
        if archive and _has_open_document_percents(archive):
            text = "In an ods file, 45% is read as 0.45. Save it as xlsx to read 45."
            notes.append(Caution("guess", text))
        for name in names:
            looks = _survey(archive, name) if archive else Looks()
            cells = book.get_sheet_by_name(name)
            # iter_rows starts at row 1, but at the first column that is used.
            numbered = enumerate(cells.iter_rows() if cells.height else [], 1)
            rows, lines = collect((line, [*map(_cell, row)]) for line, row in numbered)
            if looks.percents and rows:
                _show_percents(dict(zip(lines, rows, strict=True)), looks, cells.start)
            comments = find_comments("\t".join(map(as_text, row)) for row in rows)
            said = [*notes, *comments_note([lines[index] for index in comments], "row")]
            said += _set_aside_note(sorted(looks.set_aside.intersection(lines)))
            texts = tuple(" ".join(map(as_text, rows[index])) for index in comments)
            for index in reversed(comments):
                del rows[index], lines[index]
            yield Grid(rows, lines, sheet=name, notes=said, line_word="row", comments=texts)
    except InputError:
        raise
    except BaseException as error:
        # The library's own failures are no Exception, and have no class that can be imported.
        if not isinstance(error, _DAMAGED) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            "The file is not a workbook that can be read: it may be damaged, protected by a "
            "password, or another kind of file. Open it, and save the table as xlsx or CSV."
        ) from None


def _cell(value: Any) -> Cell:
    if type(value) in (float, int):
        return float(value)
    return str(value).strip()  # TRUE and dates too: neither may pass for a measurement


def _show_percents(rows: dict[int, Row], looks: Looks, start: Any) -> None:
    """Put each percentage as its author saw it, in place."""
    for letters, line in looks.percents:
        row = rows.get(line, [])
        index = _column_number(letters) - 1 - start[1]
        if 0 <= index < len(row) and type(value := row[index]) is float:
            row[index] = Percent(f"{100 * value:.15g}")


def _set_aside_note(lines: list[int]) -> list[str]:
    if not lines:
        return []
    rows = f"row{'s' if len(lines) > 1 else ''} {listing(lines)}"
    text = f"Hidden or struck out, but read like the rest: {rows}. Delete what does not count."
    return [Caution("guess", text)]


def _has_open_document_percents(archive: zipfile.ZipFile) -> bool:
    is_ods = "content.xml" in archive.namelist()
    return is_ods and b'value-type="percentage"' in archive.read("content.xml")


def _find_sheet(names: list[str], wanted: str | int) -> str:
    text = str(wanted)
    matches = [n for n in names if n == text] or [n for n in names if key(n) == key(text)]
    if len(matches) == 1:
        return matches[0]
    if text.isdecimal() and 1 <= int(text) <= len(names):
        return names[int(text) - 1]
    raise InputError(
        f"There is no sheet {quoted(text)}. The sheets are: {listing(map(quoted, names), 30)}."
    )


def _check_unpacked_size(archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
            "Copy the columns that you need into a new workbook, or save them as CSV."
        )


def _survey(archive: zipfile.ZipFile, name: str) -> Looks:
    """The looks of a sheet, found before it is loaded.

    A sheet that is too large is refused here: one stray far cell could take all the memory.
    """
    part = _sheet_part(archive, name)
    if part is None:
        return Looks()
    looks = Looks(archive)
    n_rows = last_row = last_column = 0
    with archive.open(part) as stream:
        while chunk := stream.read(1 << 20):
            chunk += _rest_of_cell(stream)
            cells = _FILLED_CELL.findall(chunk)
            looks.add(chunk)
            rows = {int(row) for _, row in cells}
            n_rows += len(rows - {last_row})
            last_row = max([last_row, *rows])
            last_column = max([last_column, *map(_column_number, {c for c, _ in cells})])
            if n_rows > MAX_LINES:
                raise InputError(f"Sheet {quoted(name)}: {too_many_rows()}")
            if last_row * last_column > _MAX_AREA:
                raise InputError(
                    f"Sheet {quoted(name)} is too large: it has cells as far as row "
                    f"{last_row:,} and column {last_column:,}. Copy the table to a new workbook."
                )
    return looks


def _rest_of_cell(stream: Any) -> bytes:
    """Read on to the end of a row, so that no cell is cut in two."""
    rest = bytearray()
    while not rest.endswith(b"row>") and len(rest) < 1 << 16 and (byte := stream.read(1)):
        rest += byte
    return bytes(rest)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _sheet_part(archive: zipfile.ZipFile, name: str) -> str | None:
    """Where an xlsx file keeps a sheet. Other formats give None."""
    index, links = "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
    parts = archive.namelist()
    if index not in parts or links not in parts:
        return None
    sheets = ElementTree.fromstring(archive.read(index)).iterfind(".//{*}sheet")
    ids = [v for s in sheets if s.get("name") == name for k, v in s.items() if k.endswith("}id")]
    for link in ElementTree.fromstring(archive.read(links)):
        part = "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/")
        if link.get("Id") in ids and part in parts:
            return part
    return None
