"""Lines that start with # above the header. They are passed over, whatever they hold."""

import re
from collections.abc import Iterable
from itertools import islice

from ...errors import listing
from ..description import END_OF_LAWS
from .cells import Row, is_number, is_value
from .header import is_units

_COMMENT = re.compile(r'[\s"]*#(?!\d|N/A)')  # "#12" is the name of a flaw


def find_comments(lines: Iterable[str]) -> list[int]:
    """The indices of the lines to pass over.

    NumPy and many simulators write the header itself as a comment, perhaps with a row of
    units. So where no header follows, the last two comments stay.
    """
    found: list[int] = []
    run: list[int] = []
    for index, line in enumerate(islice(lines, 10_000)):
        if _COMMENT.match(line):
            run.append(index)
            if END_OF_LAWS in line:
                found, run = found + run, []
        elif words := _words(line):
            is_data = sum(map(is_value, words)) > 1 and 2 * sum(map(is_value, words)) >= len(words)
            if any(map(is_number, words)) or is_units(words):
                run = run[: -2 if is_data or is_units(words) else -1]
            found, run = found + run, []
            if is_data:
                break
    return found


def _words(line: str) -> Row:
    return [*re.findall(r'[^\s,;|"]+', line[:1000])]


def comments_note(numbers: list[int], word: str) -> list[str]:
    where = f"{word}{'s' if len(numbers) > 1 else ''} {listing(numbers, 4)}"
    return [f"Left out as comments (#): {where}."] if numbers else []
