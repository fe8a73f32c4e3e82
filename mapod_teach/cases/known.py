"""Simple simulated cases whose truth is known, each with one way of straining a method.

All start from y = 2.5 + 43 a + scatter, with a uniform from 0.1 to 0.6 mm. The signal is
y taken back through a Box-Cox transform with lambda 0.3, and the threshold is 200 mV.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy import stats
from scipy.special import inv_boxcox, ndtri

from ..arrays import Array
from ..options import one_of
from ..study import Study

SIGMA = 1.9
GAMMA, STUDENT = stats.gamma(4), stats.t(3)

# y for a size a and a share u, uniform from 0 to 1, that picks the scatter.
RESPONSES: dict[str, Callable[[Array, Array], Array]] = {
    "normal": lambda a, u: _line(a) + SIGMA * ndtri(u),
    "left-skewed": lambda a, u: _line(a) - SIGMA * (GAMMA.isf(u) - 4) / 2,
    "right-skewed": lambda a, u: _line(a) + SIGMA * (GAMMA.ppf(u) - 4) / 2,
    "heavy-tailed": lambda a, u: _line(a) + SIGMA * STUDENT.ppf(u) / np.sqrt(3),
    "shrinking": lambda a, u: _line(a) + SIGMA * (0.7 - a) / 0.35 * ndtri(u),
    "growing": lambda a, u: _line(a) + SIGMA * a / 0.35 * ndtri(u),
    "curved": lambda a, u: _line(a) + 50 * (a - 0.35) ** 2 + SIGMA * ndtri(u),
}


def _line(a: Array) -> Array:
    return 2.5 + 43 * a


def _signal(case: str, a: Array, u: Array) -> Array:
    return inv_boxcox(np.maximum(RESPONSES[case](a, u), -3), 0.3)  # no signal lies below -1 / 0.3


@cache
def known_case(name: str = "normal") -> Study:
    """A simulated study of size and signal alone, whose scatter or shape is as `name` says.

    "normal" meets every assumption of Berens. The others are "left-skewed", "right-skewed",
    "heavy-tailed", "shrinking" and "growing" (scatter against size), and "curved".
    """
    return Study(
        partial(_signal, one_of("case", name, RESPONSES)),
        {"a": stats.uniform(0.1, 0.5)},
        threshold=200.0,
        units={"a": "mm", "signal": "mV"},
        name=f"Simulated case: {name}",
        noise={"u": stats.uniform(0, 1)},
        vectorized=True,
    )
