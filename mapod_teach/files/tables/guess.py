"""The reader's rule: a guess never overrules the user, and is a warning if it changes numbers."""

from collections.abc import Iterable


class Guess(str):
    """A note on a choice that could have gone another way, with other numbers as the result."""


def sort_out(said: Iterable[str]) -> tuple[list[str], list[str]]:
    """The plain notes, and the guesses, which become warnings."""
    unique = list(dict.fromkeys(said))
    notes = [text for text in unique if not isinstance(text, Guess)]
    return notes, [str(text) for text in unique if isinstance(text, Guess)]
