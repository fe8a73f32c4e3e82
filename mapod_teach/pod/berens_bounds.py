"""Lower bounds on a Berens POD (chapter 6). `level` is the transformed threshold."""

from functools import lru_cache

import numpy as np
from scipy.special import nctdtrinc, ndtr, ndtri

from ..arrays import Array
from .line import Line

DRAWS = 20_000


def exact_bound(line: Line, level: float, x: Array, confidence: float) -> Array:
    """The smallest POD that the data do not rule out.

    The line's height above the threshold, divided by its standard error, follows a
    non-central t law. That law's non-centrality is the true margin over the same error.
    """
    error = np.sqrt(line.leverage(x))
    margin = _margin(line, level, x, error)
    return ndtr(error * nctdtrinc(line.n - 2, confidence, margin / error))


def _margin(line: Line, level: float, x: Array, error: Array) -> Array:
    """The line's height above the threshold in sigmas, cut off where the POD is 0 or 1.

    Past that the inversion only gets slow. Far from the runs the line's own `error` exceeds
    one sigma, and the cut must grow with it, or the bound would sink back to 0.
    """
    sure = 12 * np.maximum(error, 1)
    return np.clip((line(x) - level) / line.sigma, -sure, sure)


def censored_t_bound(
    line: Line, covariance: Array, level: float, x: Array, confidence: float
) -> Array:
    """The same bound for a maximum-likelihood line (chapter 17). Uncensored, it is exact.

    Censoring ties the line's height to sigma, so that part of the height is set aside.
    Sigma's variance then tells how many uncensored flaws the readings are worth.
    """
    covariance = covariance / line.sigma**2
    worth = 1 / (2 * covariance[2, 2])
    if worth < 2.5:  # the line uses up two, so sigma is as good as unknown
        return np.zeros_like(x)
    terms = np.vander(x - line.centre, 2, increasing=True)
    tied = terms @ covariance[:2, 2] / covariance[2, 2]
    error = np.sqrt(np.vecdot(terms @ covariance[:2, :2], terms) - tied**2 * covariance[2, 2])
    margin = (_margin(line, level, x, error) - tied) * np.sqrt(1 - 2 / worth)
    return ndtr(tied + error * nctdtrinc(worth - 2, confidence, margin / error))


def simulated_bound(line: Line, level: float, x: Array, confidence: float, seed: int) -> Array:
    """The paper's way: draw many plausible lines, and take a low quantile of their PODs."""
    height, slope, sigma = plausible_lines(line, DRAWS, seed)
    margins = ((height + slope * (at - line.centre) - level) / sigma for at in x)
    return ndtr(np.array([np.quantile(margin, 1 - confidence) for margin in margins]))


@lru_cache(maxsize=2)
def plausible_lines(line: Line, draws: int, seed: int) -> tuple[Array, Array, Array]:
    """Draw sigma; then, given sigma, the line's height at the mean size and its slope."""
    rng = np.random.default_rng(seed)
    sigma = line.sigma * np.sqrt((line.n - 2) / rng.chisquare(line.n - 2, draws))
    # Taken at the mean size, the height is independent of the slope.
    height = rng.normal(line(line.centre), sigma / np.sqrt(line.n))
    slope = rng.normal(line.slope, sigma / np.sqrt(line.spread))
    return height, slope, sigma


def least_squares_covariance(line: Line) -> Array:
    """The large-sample covariance of the height at the mean size, the slope and sigma."""
    return line.sigma**2 * np.diag([1 / line.n, 1 / line.spread, 1 / (2 * line.n)])


def wald_bound(line: Line, covariance: Array, level: float, x: Array, confidence: float) -> Array:
    """The handbook's way: move each point of the curve right by some standard errors.

    The POD is Phi(z) at the size mu + z * tau. The bound at x is the z that solves
    x = mu + z * tau + k * (standard error of that size), which is a quadratic in z.
    """
    mu, tau = (level - line(line.centre)) / line.slope, line.sigma / line.slope
    jacobian = np.array([[-1, -mu, 0], [0, -tau, 1]]) / line.slope
    (var_mu, cov), (_, var_tau) = ndtri(confidence) ** 2 * jacobian @ covariance @ jacobian.T
    gap = x - line.centre - mu
    a, b, c = tau**2 - var_tau, gap * tau + cov, gap**2 - var_mu
    if a <= 0:  # the slope is so uncertain that nothing can be promised
        return np.zeros_like(x)
    return ndtr((b - np.sqrt(np.maximum(b**2 - a * c, 0))) / a)
