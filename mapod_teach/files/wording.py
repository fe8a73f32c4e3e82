"""How a message shows what a file holds, and names the option that would help."""

import re


def as_text(cell: str | float) -> str:
    """The cell as its author saw it, on one line."""
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: str | float) -> str:
    """A cell for a message: short, and with nothing that could steer a terminal."""
    text = "".join(letter for letter in as_text(cell)[:61] if letter.isprintable())
    return f"'{text[:57]}...'" if len(text) > 60 else f"'{text}'"


def option(name: str, value: str = "") -> str:
    """An option for a message, as both the command and Python spell it."""
    if not value:
        return f"--{name}, or {name}= in Python"
    typed = value if re.fullmatch(r"\w+", value) else f'"{value}"'
    return f'--{name} {typed}, or {name}="{value}" in Python'
