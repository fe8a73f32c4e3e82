"""A line through censored readings, by maximum likelihood (chapter 17).

A measured reading counts by the normal density at its value. A censored one counts by the
normal probability of lying beyond its limit. `sides` is -1 for "at most", +1 for "at least",
and 0 for a measured reading.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ..arrays import Array
from .line import Line, fit_line
from .newton import Point, climb
from .transform import geometric_mean


@dataclass(frozen=True)
class LikeliestLine:
    line: Line
    covariance: Array  # of the height at the mean size, the slope and sigma
    log_likelihood: float
    converged: bool


def fit_censored_line(x: Array, y: Array, sides: Array) -> LikeliestLine:
    """Start from least squares, and climb. With nothing censored, that start is the top."""
    start, x_scale = fit_line(x, y), x.std()
    y_scale = max(start.sigma, 1e-9 * y.std())
    # A reading's residual in sigmas is its three terms times three parameters, the last of
    # which is 1 / sigma. In these parameters the likelihood has only one hill.
    terms = np.array([np.ones(len(x)), (x - start.centre) / x_scale, (y - start(x)) / y_scale])
    measured = terms.compress(sides == 0, axis=1).T
    censored = (-sides * terms).compress(sides != 0, axis=1).T
    # Three rows with the same sums of squares stand in for all the measured readings.
    n, few = len(measured), np.asarray(np.linalg.qr(measured, mode="r"))
    top, converged = climb(lambda at: _likelihood(at, n, few, censored), np.array([0, 0, 1.0]))

    a, b, c = top.parameters
    height, slope = start(start.centre) - y_scale * a / c, start.slope - y_scale / x_scale * b / c
    line = Line(
        height - slope * start.centre, slope, y_scale / c, len(x), start.centre, start.spread
    )
    jacobian = np.array([[c, 0, -a], [0, c / x_scale, -b / x_scale], [0, 0, 1]]) * y_scale / c**2
    covariance = jacobian @ np.linalg.pinv(top.information) @ jacobian.T
    return LikeliestLine(line, covariance, top.value - n * np.log(y_scale), converged)


def _likelihood(parameters: Array, n: int, measured: Array, censored: Array) -> Point:
    z, limits, precision = measured @ parameters, censored @ parameters, parameters[2]
    pull = mean_beyond(-limits)
    value = n * np.log(precision) - z @ z / 2 + special.log_ndtr(limits).sum()
    score = pull @ censored - z @ measured + np.array([0, 0, n / precision])
    worth = np.clip(pull * (pull + limits), 0, 1)  # of a censored reading, beside a measured one
    information = measured.T @ measured + (censored.T * worth) @ censored
    information[2, 2] += n / precision**2
    return Point(parameters, value, score, information)


def mean_beyond(limits: Array) -> Array:
    """The mean of a standard normal variable that is known to lie above each limit."""
    return np.sqrt(2 / np.pi) / special.erfcx(limits / np.sqrt(2))


def censored_log_likelihood(lam: float, x: Array, signals: Array, sides: Array) -> float:
    """How well a line fits with this lambda. Only a density needs the transform's Jacobian."""
    signals = signals / geometric_mean(signals)
    fit = fit_censored_line(x, special.boxcox(signals, lam), sides)
    return float(fit.log_likelihood + (lam - 1) * np.log(signals[sides == 0]).sum())
