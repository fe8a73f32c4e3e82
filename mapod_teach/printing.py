"""How results print: one list of facts, as text in a terminal and as a table in a notebook."""

import html
import math
import sys
import unicodedata
from abc import ABC, abstractmethod

SPELLED = {"≤": "<=", "≥": ">=", "−": "-", "×": "x", "μ": "u", "Ω": "ohm", "°": "deg"}


def quantity(value: float, unit: str = "") -> str:
    """A number to four figures with its unit; nan is a size that was not reached."""
    return "not reached" if math.isnan(value) else f"{value:.4g} {unit}".strip()


def for_console(text: str) -> str:
    """The text in letters that standard output can take. A file on Windows has no Greek."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    letters = []
    for letter in text:
        if not letter.encode(encoding, "ignore"):
            letter = unicodedata.normalize("NFKC", letter)  # ² becomes 2
            letter = SPELLED.get(letter, letter)
        letters.append(letter)
    return "".join(letters).encode(encoding, "backslashreplace").decode(encoding)


class Printable(ABC):
    """A result with a title and a few named facts."""

    @abstractmethod
    def _facts(self) -> tuple[str, dict[str, str]]: ...

    def __repr__(self) -> str:
        title, facts = self._facts()
        width = max((len(for_console(name)) for name in facts), default=0)
        lines = [f"  {for_console(name):<{width}}  {text}" for name, text in facts.items()]
        return for_console("\n".join([title, *lines]))

    def _repr_html_(self) -> str:
        title, facts = self._facts()
        left = 'style="text-align:left"'
        rows = "".join(
            f'<tr><th scope="row" {left}>{html.escape(name)}</th>'
            f"<td {left}>{html.escape(text)}</td></tr>"
            for name, text in facts.items()
        )
        # The classes keep MathJax away from dollar signs in a user's column names.
        return (
            '<table class="mapod-facts tex2jax_ignore mathjax_ignore">'
            f'<thead><tr><th colspan="2" {left}>{html.escape(title)}</th></tr></thead>'
            f"<tbody>{rows}</tbody></table>"
        )
