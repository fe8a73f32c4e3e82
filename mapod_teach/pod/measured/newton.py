"""The top of a log-likelihood that has only one hill, by Newton's method.

SciPy's general optimisers stop too early for the search for lambda, which compares many tops.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays import Array


class Point(NamedTuple):
    """The log-likelihood at some parameters, with its slope and (minus) its curvature."""

    parameters: Array
    value: float
    score: Array
    information: Array


def climb(likelihood: Callable[[Array], Point], start: Array) -> tuple[Point, bool]:
    """The highest point found, and whether it is the top."""
    here = likelihood(start)
    for _ in range(200):
        step = np.linalg.lstsq(here.information, here.score, rcond=None)[0]
        at_the_top = step @ here.score < 1e-10
        lowest = here.value - 1e-11 * (1 + abs(here.value))  # allow for rounding
        for share in 0.5 ** np.arange(50):
            with np.errstate(all="ignore"):  # too long a step gives nan, and is halved
                there = likelihood(here.parameters + share * step)
            if there.value >= lowest and np.isfinite(there.information).all():
                break
        else:
            return here, bool(at_the_top)
        if at_the_top:
            return there, True
        here = there
    return here, False
