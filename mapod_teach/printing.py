"""How results print: one list of facts, as text in a terminal and as a table in a notebook."""

import html
import math
from abc import ABC, abstractmethod


def quantity(value: float, unit: str = "") -> str:
    """A number to four figures with its unit; nan is a size that was not reached."""
    return "not reached" if math.isnan(value) else f"{value:.4g} {unit}".strip()


class Printable(ABC):
    """A result with a title and a few named facts."""

    @abstractmethod
    def _facts(self) -> tuple[str, dict[str, str]]: ...

    def __repr__(self) -> str:
        title, facts = self._facts()
        width = max(map(len, facts), default=0)
        return "\n".join([title, *(f"  {name:<{width}}  {text}" for name, text in facts.items())])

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
