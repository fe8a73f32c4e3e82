"""Choose columns: by name, by position, or unasked where the choice is plain."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from ...errors import Caution, InputError, listing
from ..wording import as_text, option, quoted
from . import names
from .fields import Column
from .hits import holds_hits
from .table import Table

Choice: TypeAlias = str | int  # a name, or a position counted from 1


@dataclass(frozen=True)
class Roles:
    """The columns of sizes (one for each block), and of signals or hits."""

    sizes: list[Column]
    readings: list[Column]
    are_hits: bool


def find(table: Table, choice: Choice, notes: list[str]) -> list[Column]:
    """The column meant; or several, if they have the very same header."""
    text = as_text(str(choice))
    at_position = [column for column in table.fields if str(column.position) == text]
    found = _by_name(table, text)
    if len({column.header for column in found}) > 1:
        raise InputError(
            f"{quoted(text)} fits several columns: {name_all(found)}. "
            "Give the whole name of each one that you mean, or its position."
        )
    if found and at_position and found != at_position:
        place = f"the column at position {found[0].position}"
        notes.append(
            Caution("guess", f"{text} was taken as the name of {place}, not as a position.")
        )
    elif found and _is_under(found[0], text) and names.stem(found[0].header) != names.stem(text):
        notes.append(
            Caution(
                "guess",
                f"{quoted(text)} stands above {name_all(found)}, which was read as a second row "
                "of the header. If that row is a flaw, correct its cells.",
            )
        )
    if found:
        return found
    if at_position:
        notes.append(f"{text} was taken as a position: the column {name_all(at_position)}.")
        return at_position
    raise InputError(
        f"There is no column {quoted(text)}. The columns are: {name_all(table.fields)}. "
        f"{_advice(table, text)}"
    )


def _by_name(table: Table, text: str) -> list[Column]:
    for matches in _ways_to_match(text):
        if found := [column for column in table.fields if matches(column)]:
            return found
    return []


def _is_under(column: Column, text: str) -> bool:
    group = (names.key(column.above), names.stem(column.above))
    return bool(column.above) and column.numeric and names.key(text) in group


def find_one(table: Table, choice: Choice, notes: list[str]) -> Column:
    first, *twins = find(table, choice, notes)
    if any(table.cells(twin) != table.cells(first) for twin in twins):
        raise InputError(
            f"{quoted(str(choice))} heads several columns that differ: "
            f"{name_all([first, *twins])}. Give the position of one."
        )
    return first


def _exact_ways(text: str) -> list[Callable[[Column], bool]]:
    return [
        lambda c: c.header == text,
        lambda c: c.name == text,
        lambda c: c.header.casefold() == text.casefold(),
    ]


def _ways_to_match(text: str) -> list[Callable[[Column], bool]]:
    """From the strictest to the most lenient."""
    key, (name, unit) = names.key(text), names.split_unit(text)
    if text.isdecimal():
        return [lambda c: c.header == text]
    return [
        *_exact_ways(text),
        lambda c: key in (names.key(c.header), names.key(c.name), names.stem(c.header)),
        lambda c: names.key(name) == names.stem(c.header) and names.same_unit(unit, c.unit or unit),
        lambda c: _is_under(c, text),
        lambda c: bool(c.above) and key == names.key(names.short(c.above) + c.header),
        lambda c: bool(c.above) and key == names.key(c.above + c.header),
    ]


def _advice(table: Table, text: str) -> str:
    if any(names.key(as_text(row[0])) == names.key(text) for row in table.grid.rows[:100]):
        return "That name starts a row: save the table with one row for each flaw."
    if not (text + "".join(table.columns)).isascii() and table.grid.separator:
        return f"If the names look wrong, set the encoding ({option('encoding')})."
    return "Give one of these names, or a position counted from 1."


def name_all(columns: Sequence[Column]) -> str:
    return listing((quoted(column.name) for column in columns), 40)


def find_each(table: Table, choices: Sequence[Choice], notes: list[str]) -> list[Column]:
    """A name that heads several columns may be given once, or once for each of them."""
    found = [find(table, choice, notes) for choice in choices]
    columns = list(dict.fromkeys(column for group in found for column in group))
    for column in columns:
        groups = [group for group in found if column in group]
        if len(groups) > 1 and (len(groups) != len(groups[0]) or groups[0] != groups[-1]):
            raise InputError(
                f"The name {quoted(column.header or column.name)} is given {len(groups)} times, "
                f"and heads {max(map(len, groups))} column(s). Give it once, or give positions."
            )
    return columns


def is_pattern(table: Table, choice: Choice) -> bool:
    """A column that is really called 'Found?' wins over the pattern."""
    text = as_text(str(choice))
    exact = any(matches(column) for matches in _exact_ways(text) for column in table.fields)
    if exact or not ("*" in text or "?" in text):
        return False
    return "*" in text or any(_fits(text, column) for column in table.fields)


def _fits(pattern: str, column: Column) -> bool:
    return names.fits_pattern(pattern, column.name) or names.fits_pattern(pattern, column.header)


def expand(table: Table, pattern: Choice, taken: list[Column], notes: list[str]) -> list[Column]:
    """The columns of values that fit a pattern, other than those that have a role."""
    text = as_text(str(pattern))
    in_use = {column.header for column in taken if column.header}
    fitting = [
        column
        for column in table.fields
        if _fits(text, column) and column not in taken and column.header not in in_use
    ]
    passed = [c for c in fitting if not c.numeric or _is_label(table, c, [])]
    found = [column for column in fitting if column not in passed]
    if not found:
        raise InputError(
            f"No free column of numbers or hits fits {quoted(text)}. "
            f"The columns are: {name_all(table.fields)}. Give their names."
        )
    notes.append(f"{quoted(text)} stands for {name_all(found)}.")
    if passed:
        notes.append(
            Caution(
                "guess",
                f"Left out as labels, text or blanks, though they fit {quoted(text)}: "
                f"{name_all(passed)}. To use such a column, name it.",
            )
        )
    return found


def assign(
    table: Table,
    sizes: list[Column],
    readings: list[Column],
    are_hits: bool,
    taken: list[Column],
    notes: list[str],
) -> Roles:
    """Fill the roles left open, where the table leaves no doubt. Otherwise ask."""
    if sizes and readings:
        return Roles(sizes, readings, are_hits)
    free = [c for c in table.fields if c.numeric and c not in (*sizes, *readings, *taken)]
    free = [column for column in free if not _is_label(table, column, free)]
    open_roles = (not sizes) + (not readings)
    size = [] if sizes else [c for c in free if _plainly(c, ("a", "size", "flawsize"))]
    reading = [] if readings else [c for c in free if _plainly(c, ("signal", "hit", "hitmiss"))]
    if len(free) == open_roles:
        ranked = sorted(free, key=lambda column: _likeness_to_a_reading(table, column))
        size, reading = ranked[: not sizes], ranked[not sizes :]
        doubt = any(_likeness_to_a_reading(table, c) < 0 for c in reading)
        if doubt or any(_likeness_to_a_reading(table, c) > 0 for c in size):
            size = reading = []
    if len(size) != (not sizes) or len(reading) != (not readings):
        asked = [] if sizes else [f"the size ({option('size')})"]
        asked += (
            [] if readings else [f"the signal ({option('signal')}) or the hits ({option('hits')})"]
        )
        raise InputError(
            f"Say which column holds {', and which '.join(asked)}. "
            f"The columns are: {name_all(table.fields)}."
        )
    are_hits = are_hits or any(holds_hits(table, column) for column in reading)
    # Nothing is guessed if no other column is left, and a name or the hits tell the two apart.
    told_apart = open_roles == 1 or any(_likeness_to_a_reading(table, c) for c in free)
    is_plain = len(free) == open_roles and told_apart
    for role, chosen in (("size", size), ("hits" if are_hits else "signal", reading)):
        if chosen:
            note = f"No column was named for the {role}, so {name_all(chosen)} was taken."
            notes.append(note if is_plain else Caution("guess", note))
    return Roles(sizes or size, readings or reading, are_hits)


def _plainly(column: Column, words: tuple[str, ...]) -> bool:
    return names.stem(column.header) in words and column.header != "A"


def _likeness_to_a_reading(table: Table, column: Column) -> int:
    if names.hints(names.SIZE, column.header):
        return -1
    return int(names.hints(names.SIGNAL, column.header) or holds_hits(table, column))


def _is_label(table: Table, column: Column, free: list[Column]) -> bool:
    """An ID or an inspector's number, rather than a measurement."""
    roles = (names.ROW_ID, names.FLAW_ID, names.PIECE_ID, names.INSPECTOR)
    if any(role.fullmatch(names.key(column.header)) for role in roles):
        return True
    # Sizes too may run 1, 2, 3, so a column that counts needs another sign.
    sized = any(names.hints(names.SIZE, other.header) for other in free if other != column)
    if column.position > 1 or not (sized or (not column.header and len(table.fields) > 2)):
        return False
    cells = [as_text(cell) for cell in table.cells(column)[:50]]
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))
