"""One run of a model, and how it ended."""

import math
import reprlib
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

CRASHED = "The model's process died: it crashed, or ran out of memory"


class Outcome(NamedTuple):
    """How one run ended: with a signal, or with nan and the reason."""

    row: int
    signal: float
    error: str = ""


def attempt(model: Callable[..., Any], row: int, inputs: dict[str, Any]) -> Outcome:
    """Run the model once. Whatever goes wrong is the outcome, and stops no other run."""
    try:
        result = model(**inputs)
    except (Exception, SystemExit) as error:  # a wrapped script may give up with sys.exit
        return Outcome(row, math.nan, _reason(error))
    if fault := why_no_signals(result, 1):
        return Outcome(row, math.nan, fault)
    return outcome_of(row, float(np.asarray(result).item()))


def outcome_of(row: int, signal: float) -> Outcome:
    if math.isfinite(signal):
        return Outcome(row, signal)
    return Outcome(row, math.nan, f"The model returned {signal}")


def why_no_signals(result: Any, runs: int) -> str:
    """What is wrong with a model's result for so many runs, and the remedy; empty if nothing."""
    rule = "The model must return one real number for each run"
    try:
        values = np.asarray(result)
    except ValueError:  # parts of different lengths
        values = np.array(result, dtype=object)
    if values.dtype.kind in "fiu" and values.size == runs:
        return ""
    if any(value is None for value in values.flat):
        return f"{rule}, but it returned None. End each path through it with `return signal`."
    if values.dtype.kind in "US" or any(isinstance(value, str) for value in values.flat):
        return (
            f"{rule}, but it returned text: {reprlib.repr(result)}. "
            "Turn the text into a number with float(), without its unit."
        )
    if values.dtype.kind == "b":
        return f"{rule}, but it returned True or False. Return the signal, before any threshold."
    if values.dtype.kind in "fiu" and values.size == 1:
        return f"{rule}, but it returned one number for {runs} runs. Leave out vectorized=True."
    return (
        f"{rule}. If it gives a curve or a complex signal, return one feature of it, such as "
        "its amplitude."
    )


def _reason(error: BaseException) -> str:
    """One line, with the place where it was raised, since the traceback is lost."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    text = " ".join(str(error).split())[:300]
    file = "a notebook cell" if "ipykernel_" in place.filename else Path(place.filename).name
    return f"{type(error).__name__}: {text} ({file}, line {place.lineno})"
