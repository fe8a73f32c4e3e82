"""A line through censored readings, by maximum likelihood (chapter 17).

A measured reading counts by the normal density at its value. A censored one counts by the
normal probability of lying beyond its limit. `sides` is -1 for "at most", +1 for "at least",
and 0 for a measured reading.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from ...arrays import Array
from ..line import Line, fit_line
from ..transform import geometric_mean
from .newton import Point, climb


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
    gradient = pull @ censored - z @ measured + np.array([0, 0, n / precision])
    worth = np.clip(pull * (pull + limits), 0, 1)  # of a censored reading, beside a measured one
    information = measured.T @ measured + (censored.T * worth) @ censored
    information[2, 2] += n / precision**2
    return Point(parameters, value, gradient, information)


def censored_t_bound(
    a: Array, line: Line, covariance: Array, y_s: float, confidence: float
) -> Array:
    """Berens's exact bound, for a maximum-likelihood line. With nothing censored it is the same.

    Censoring ties the line's height to sigma, so that part of the height is set aside.
    Sigma's variance then tells how many uncensored flaws the readings are worth.
    """
    covariance = covariance / line.sigma**2
    worth = 1 / (2 * covariance[2, 2])
    if worth < 2.5:  # the line uses up two, so sigma is as good as unknown
        return np.zeros_like(a)
    terms = np.vander(a - line.centre, 2, increasing=True)
    tied = terms @ covariance[:2, 2] / covariance[2, 2]
    error = np.sqrt(np.vecdot(terms @ covariance[:2, :2], terms) - tied**2 * covariance[2, 2])
    sure = 12 * np.maximum(error, 1)  # past this the POD is 0 or 1, and SciPy only gets slow
    k = np.clip((line(a) - y_s) / line.sigma, -sure, sure)
    k = (k - tied) * np.sqrt(1 - 2 / worth)
    return special.ndtr(tied + error * special.nctdtrinc(worth - 2, confidence, k / error))


def mean_beyond(limits: Array) -> Array:
    """The mean of a standard normal variable that is known to lie above each limit."""
    return np.sqrt(2 / np.pi) / special.erfcx(limits / np.sqrt(2))


def censored_log_likelihood(lam: float, x: Array, signals: Array, sides: Array) -> float:
    """How well a line fits with this lambda. Only a density needs the transform's Jacobian."""
    signals = signals / geometric_mean(signals)
    fit = fit_censored_line(x, special.boxcox(signals, lam), sides)
    return float(fit.log_likelihood + (lam - 1) * np.log(signals[sides == 0]).sum())
