"""What a column's name says: its unit, and the role that it hints at."""

import re
import unicodedata
from fnmatch import fnmatchcase

from .cells import DASHES, UNIT

_FLAW = r"(flaw|defect|crack|notch|scar|target|hole|indication|defaut|fehler|riss)"
_OBJECT = r"(specimen|sample|panel|plate|coupon|part|tube|weld|block)"
_PIECE = rf"({_OBJECT}|site|location|position)"
_TAG = r"(id|no|nr|num|number|name|label|code|ref|index|serial|sn)"

# Each pattern is matched against the whole `key` of a name.
SIZE = re.compile(
    rf"(true|real|actual)?{_FLAW}?"
    r"(a|size|depth|dpth|length|lgth|height|diameter|area|taille|profondeur|tiefe|lange|grosse)"
)
SIGNAL = re.compile(r"(peak|max)?(signal|amplitude|response|reading|voltage|ahat|projy)")
FLAW_ID = re.compile(rf"{_FLAW}{_TAG}?")
PIECE_ID = re.compile(rf"{_PIECE}{_TAG}?")
HOLDER = re.compile(rf"({_OBJECT}|{_FLAW}){_TAG}?")  # no flaw can lie in two of these
ROW_ID = re.compile(rf"{_TAG}|(run|row|item|line){_TAG}?|n|#|unnamed0")
INSPECTOR = re.compile(
    r"(inspector|inspection|insp|operator|technician|analyst|examiner|reader|observer|team"
    rf"|repeat|repetition|replicate|rep|operateur|inspecteur|controleur|prufer){_TAG}?"
)

_BRACKETS = re.compile(
    r"(?P<name>.*?)\s*"  # East Asian keyboards type wide brackets
    r"([(（](?P<round>[^()（）]*)[)）]|[\[［【](?P<square>[^\[\]［］【】]*)[\]］】])"
)
_SUFFIX = re.compile(rf"(?P<name>.+?)(?: in |[\s_.,/]+)(?P<unit>{UNIT})", re.I)


def key(name: str) -> str:
    """A name without its case, accents, spaces or punctuation. 0.5 stays apart from 05."""
    plain = unicodedata.normalize("NFKD", "ahat" if name == "â" else name)
    kept = re.findall(r"[^\W_]|(?<=\d)[.,](?=\d)|^-(?=\d)", plain.casefold())
    return "".join(kept) or name.strip()


def fits_pattern(pattern: str, name: str) -> bool:
    """In a pattern, * stands for any letters and ? for one. Brackets are plain text."""
    return fnmatchcase(name.casefold(), pattern.casefold().replace("[", "[[]"))


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(UNIT, text, re.I))


def split_unit(header: str) -> tuple[str, str]:
    """'Depth (mm)', 'Depth [mm]' and 'depth_mm' give the name, and 'mm'."""
    if (found := _BRACKETS.fullmatch(header)) and found["name"]:
        inside = (found["round"] or found["square"] or "").strip()
        if found["square"] or is_unit(inside):
            return found["name"], bare_unit(inside)
    # A last single letter, as in "Inspector M", is more often a name than a unit.
    found = _SUFFIX.fullmatch(header)
    if found and (len(found["unit"]) > 1 or found["unit"] == "%" or header[-2:] in ("_V", "_m")):
        return found["name"], found["unit"]
    return header, ""


def short(header: str) -> str:
    """'Depth (mm)' goes by 'Depth'. In 'depth_mm' the unit is part of the name."""
    return split_unit(header)[0] if _BRACKETS.fullmatch(header) else header


def stem(header: str) -> str:
    """The key of a name without its unit, or whatever else it has in brackets at its end."""
    found = _BRACKETS.fullmatch(header)
    if found := found or _SUFFIX.fullmatch(header):
        return key(found["name"] or header)
    return key(header)


def bare_unit(text: str) -> str:
    """A cell of a units row: '(mm)' gives 'mm', and '-' gives no unit."""
    unit = (
        text[1:-1].strip() if text[:1] + text[-1:] in ("()", "[]", "（）", "［］", "【】") else text
    )
    return "" if unit in DASHES or key(unit) in ("unit", "units") else unit


def same_unit(one: str, other: str) -> bool:
    if "%" in (one, other):  # a cell of 45% under the header "% FSH"
        return one[:1] == other[:1]
    return key(one).replace("μ", "u") == key(other).replace("μ", "u")


def hints(role: re.Pattern[str], header: str) -> bool:
    """Whether a header is one of the usual names for a role."""
    return bool(role.fullmatch(stem(header)))
