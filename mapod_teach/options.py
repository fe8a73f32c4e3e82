"""Checks on the options that many functions share. Every option acts, or is refused."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

from .errors import InputError, listing


def one_of(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"Unknown {name} {value!r}. Choose one of: {listing(allowed, 40)}.")
    return value


def finite_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"The {name} is {value!r}. Give a finite number.")
    return float(value)


def whole_number(name: str, value: Any, least: int, most: float = math.inf) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        span = f"of {least:,} or more" if most == math.inf else f"from {least:,} to {most:,}"
        raise InputError(f"The {name} is {value!r}. Give a whole number {span}.")
    return int(value)


def fraction(name: str, value: Any, least: float = 0.0) -> float:
    if not least < finite_number(name, value) < 1:
        raise InputError(
            f"The {name} is {value!r}. Give a number between {least:g} and 1: 90% is written 0.9."
        )
    return float(value)


def true_or_false(name: str, value: Any) -> None:
    """None stands for the default. A text such as "no" would count as true."""
    if value not in (None, True, False):
        raise InputError(f"{name} is {value!r}. Give True or False.")
