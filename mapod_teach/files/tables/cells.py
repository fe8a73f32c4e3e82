"""What one cell holds: nothing, a number, a hit or a miss, or text."""

import re
import unicodedata
from typing import TypeAlias

from ..wording import as_text

# A workbook's numbers stay floats: only a number written as text can be read two ways.
Cell: TypeAlias = str | float
Row: TypeAlias = list[Cell]


class Percent(float):
    """A workbook's number as it is shown: 45 for the 0.45 that appears as 45%."""


DASHES = {"-", "--", "---", "–", "—"}
_MISSING = {"", "na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan", "null", ".", "?", *DASHES}
_SHEET_ERROR = re.compile(r"#(n/?a|nv|[a-z/0]+[!?])")
_HIT_AND_MISS = [
    ("hit", "miss"),
    ("h", "m"),
    ("yes", "no"),
    ("y", "n"),
    ("true", "false"),
    ("t", "f"),
    ("found", "missed"),
    ("found", "not found"),
    ("detected", "not detected"),
    ("detected", "undetected"),
    ("oui", "non"),
    ("vrai", "faux"),
    ("ja", "nein"),
    ("wahr", "falsch"),
]
HIT_WORDS = {word: float(word == pair[0]) for pair in _HIT_AND_MISS for word in pair}
# Found, then missed. These count only where a column holds nothing else: X may be either.
HIT_MARKS = [("x", "o"), ("d", "nd"), ("✓", "✗"), ("+", "-"), ("✓", "x"), ("x", "-"), ("✓", "-")]
_SAME_MARK = str.maketrans("✔☑✅√✘✕✖❌☒×○◯−–—", "✓✓✓✓✗✗✗✗✗xoo---", "\ufe0f.")

UNIT = (
    r"(?:[nuµμmc]?m[2²]?|microns?|mils?|thou|in|inch|inches|\"|[uµμm]?v(?:pp)?|(?:milli)?volts?"
    r"|db|[km]?hz|m?ohms?|ω|m?s/m|[uµμm]s|deg|degrees?|rad|°c?|counts?|a\.u\.?"
    r"|% ?(?:fsh|tw|twd|wt|iacs)?)"
)
# Loose on purpose: whether "1.234,5" is well formed is settled with its whole column.
_NUMBER = re.compile(
    r"'?(?P<side><=?|>=?|≤|≥)? *"
    r"(?P<digits>[+-]?[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}))*(?<!,)(?:[ed][+-]?[0-9]+)?)"
    rf" *(?P<unit>{UNIT})?",
    re.I,
)
_DATE = re.compile(r"\d\d?\.\d\d?\.\d+")


def split_number(text: str) -> tuple[int, str, str] | None:
    """'<1,5 mV' gives (-1, '1,5', 'mV'); text that is no number gives None."""
    if not text.isascii():
        if re.search(r"\d[²³¹⁰-⁹¼-¾]", text):  # normalising would turn 10² into 102
            return None
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    found = _NUMBER.fullmatch(text)
    if not found or _DATE.fullmatch(text):
        return None
    side = 0 if not found["side"] else -1 if found["side"][0] in "<≤" else 1
    return side, found["digits"], found["unit"] or ""


def is_missing(cell: Cell) -> bool:
    """Blank, NA or the like, or a spreadsheet's error such as #DIV/0!."""
    return isinstance(cell, str) and (
        cell.lower() in _MISSING or bool(_SHEET_ERROR.fullmatch(cell.lower()))
    )


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    is_plain = cell.isascii() and cell.replace(".", "", 1).isdecimal()  # quick, and most are
    return is_plain or split_number(cell) is not None


def is_value(cell: Cell) -> bool:
    """A number, or a word for a hit or a miss."""
    return is_number(cell) or str(cell).lower() in HIT_WORDS


def is_text(cell: Cell) -> bool:
    return not is_value(cell) and not is_missing(cell)


def as_mark(cell: Cell) -> str:
    """One spelling for marks that look alike, such as the ticks of different fonts."""
    return as_text(cell).lower().translate(_SAME_MARK)


def is_mark(cell: Cell) -> bool:
    return any(as_mark(cell) in pair for pair in HIT_MARKS)


def shape(cell: Cell) -> str:
    """What labels of one kind share: S1 and S40 both give 's9'."""
    return re.sub(r"\d+", "9", as_text(cell).lower())


def cell_at(row: Row, column: int) -> Cell:
    """Rows are not padded, so a short one reads as blank beyond its end."""
    return row[column] if column < len(row) else ""
