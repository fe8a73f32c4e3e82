"""Checks on the options that many functions share. Every option acts, or is refused."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from .errors import InputError, listing

NO_TEXT = "with no quotes and no unit"


def one_of(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(f"Unknown {name} {value!r}. Choose one of: {listing(allowed, 40)}.")
    return value


def finite_number(name: str, value: Any) -> float:
    if value is None:
        raise InputError(f"No {name} was given. Give a finite number.")
    if isinstance(value, str):
        raise InputError(f"The {name} is the text {value!r}. Give a finite number, {NO_TEXT}.")
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"The {name} is {value!r}. Give a finite number.")
    return float(value)


def threshold_of(source: Any, threshold: Any) -> float:
    """The threshold that was given, or else the source's own, as a study may have."""
    if threshold is None:
        threshold = getattr(source, "threshold", math.nan)
        if math.isnan(threshold):
            raise InputError(
                "The POD depends on the threshold, and there is no threshold yet. "
                "Give one, such as threshold=200."
            )
    return finite_number("threshold", threshold)


def by_name(name: str, value: Any, example: str) -> dict[str, Any]:
    """An option that holds one thing for each name. None stands for no names."""
    try:
        return {} if value is None else dict(value)
    except (TypeError, ValueError):
        given = repr(value) if isinstance(value, str) else f"a {type(value).__name__}"
        raise InputError(
            f"{name} is {given}, which does not say what belongs to which name. "
            f"Give a dictionary, such as {name}={example}."
        ) from None


def whole_number(name: str, value: Any, least: int, most: float = math.inf) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        span = f"of {least:,} or more" if most == math.inf else f"from {least:,} to {most:,}"
        if isinstance(value, str):
            span += f", {NO_TEXT}"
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
    if np.ndim(value) > 0 or value not in (None, True, False):
        raise InputError(f"{name} is {value!r}. Give True or False.")
