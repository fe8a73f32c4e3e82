"""Find the cells of an xlsx sheet that are shown as percentages. The file holds 45% as 0.45."""

import re
import zipfile
from xml.etree import ElementTree

_STYLES = "xl/styles.xml"
_BUILT_IN = {"9", "10"}  # the formats 0% and 0.00%
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # a % in quotes is shown, but scales nothing
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*)>")
_STYLE = re.compile(rb'\bs="(\d+)"')
_PLACE = re.compile(rb'\br="([A-Z]+)(\d+)"')


def percent_styles(archive: zipfile.ZipFile) -> set[int]:
    """The numbers of the cell styles that show a value times 100."""
    if _STYLES not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read(_STYLES))
    formats = set(_BUILT_IN)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in _LITERAL.sub("", own.get("formatCode", "")):
            formats.add(own.get("numFmtId", ""))
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {number for number, style in cell_styles if style.get("numFmtId") in formats}


def styled_cells(xml: bytes, styles: set[int]) -> list[tuple[bytes, int]]:
    """The column letters and the row of each cell that has one of these styles."""
    found = []
    for attributes in _CELL.findall(xml):
        style = _STYLE.search(attributes)
        is_wanted = (int(style[1]) if style else 0) in styles and not attributes.endswith(b"/")
        if is_wanted and (place := _PLACE.search(attributes)):
            found.append((place[1], int(place[2])))
    return found
