"""The handbook's bound for signals (MIL-HDBK-1823A): a Wald bound, meant for large studies."""

import numpy as np
from scipy.special import ndtr, ndtri

from ...arrays import Array
from ..line import Line


def least_squares_covariance(line: Line) -> Array:
    """The large-sample covariance of the height at the mean size, the slope and sigma."""
    return line.sigma**2 * np.diag([1 / line.n, 1 / line.spread, 1 / (2 * line.n)])


def wald_bound(a: Array, line: Line, covariance: Array, y_s: float, confidence: float) -> Array:
    """Move each point of the curve right by some standard errors.

    The POD is Phi(z) at the size mu + z * tau. The bound at a is the z that solves
    a = mu + z * tau + k * (standard error of that size), which is a quadratic in z.
    """
    mu = (y_s - line(line.centre)) / line.slope
    tau = line.sigma / line.slope
    jacobian = np.array([[-1, -mu, 0], [0, -tau, 1]]) / line.slope
    (var_mu, cov), (_, var_tau) = ndtri(confidence) ** 2 * jacobian @ covariance @ jacobian.T
    gap = a - line.centre - mu
    square = tau**2 - var_tau
    if square <= 0:  # the slope is so uncertain that nothing can be promised
        return np.zeros_like(a)
    half_linear = gap * tau + cov
    constant = gap**2 - var_mu
    root = np.sqrt(np.maximum(half_linear**2 - square * constant, 0))
    return ndtr((half_linear - root) / square)
