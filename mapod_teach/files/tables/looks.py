"""What an xlsx sheet shows that its values do not: percentages, and rows hidden or struck out."""

import re
import zipfile
from xml.etree import ElementTree

_STYLES = "xl/styles.xml"
_PERCENT_FORMATS = {"9", "10"}  # built in: 0% and 0.00%
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # a % in quotes is shown, but scales nothing
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*[^/>])>")
_STYLE = re.compile(rb'\bs="(\d{1,9})"')
_PLACE = re.compile(rb'\br="([A-Z]{1,3})(\d{1,9})"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row (?=[^>]*hidden="(?:1|true)")[^>]*?\br="(\d{1,9})"')


class Looks:
    """Gathers them while the sheet is read, piece by piece."""

    def __init__(self, archive: zipfile.ZipFile | None = None) -> None:
        self.percents: list[tuple[bytes, int]] = []  # the column's letters, and the row
        self.set_aside: set[int] = set()
        has_styles = archive and _STYLES in archive.namelist()
        styles = ElementTree.fromstring(archive.read(_STYLES) if archive and has_styles else "<a/>")
        self._percent_styles = _styles_with(styles, "numFmtId", _percent_formats(styles))
        self._struck_styles = _styles_with(styles, "fontId", _struck_fonts(styles))

    def add(self, xml: bytes) -> None:
        if b'hidden="1"' in xml or b'hidden="true"' in xml:
            self.set_aside.update(map(int, _HIDDEN_ROW.findall(xml)))
        wanted = self._percent_styles | self._struck_styles
        if not any(number == 0 or b's="%d"' % number in xml for number in wanted):
            return
        for attributes in _CELL.findall(xml):
            found = _STYLE.search(attributes)
            style = int(found[1]) if found else 0
            if style in wanted and (place := _PLACE.search(attributes)):
                if style in self._percent_styles:
                    self.percents.append((place[1], int(place[2])))
                if style in self._struck_styles:
                    self.set_aside.add(int(place[2]))


def _percent_formats(styles: ElementTree.Element) -> set[str]:
    formats = set(_PERCENT_FORMATS)
    for own in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in _LITERAL.sub("", own.get("formatCode", "")):
            formats.add(own.get("numFmtId", ""))
    return formats


def _struck_fonts(styles: ElementTree.Element) -> set[str]:
    fonts = set()
    for number, font in enumerate(styles.iterfind("{*}fonts/{*}font")):
        strike = font.find("{*}strike")
        if strike is not None and strike.get("val", "1") in ("1", "true"):
            fonts.add(str(number))
    return fonts


def _styles_with(styles: ElementTree.Element, part: str, ids: set[str]) -> set[int]:
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return {number for number, style in cell_styles if style.get(part) in ids}
