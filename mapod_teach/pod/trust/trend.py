"""A trend in size with a scatter that may grow or shrink (chapter 15).

Ordinary Box-Cox must buy equal scatter with its one lambda, and bends the trend to pay for it.
Here the scatter may change, so lambda is left to do the straightening.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...arrays import Array
from ..measured.censored import mean_beyond
from ..transform import geometric_mean

END_RATIOS = np.geomspace(1 / 8, 8, 13)  # the scatter at the largest size over that at the smallest
ROUNDS = 6
LEAST_SCATTER = 0.25  # of the mean scatter: a falling line must not reach zero


def centred(x: Array, runs_x: Array) -> Array:
    """x on a scale on which the runs go from -1 to 1."""
    return 2 * (x - runs_x.min()) / np.ptp(runs_x) - 1


def changing_scatter_likelihood(
    x: Array, degree: int, sides: Array | None = None, k: float = 1
) -> Callable[[float, Array, Array], float]:
    """The likelihood of lambda for a polynomial trend, and a scatter that is linear in size.

    `sides` marks the censored readings, and k readings count as one.
    """
    u = centred(x, x)
    scales = 1 + np.outer(END_RATIOS - 1, (u + 1) / 2)
    bases = np.linalg.qr(np.vander(u, degree + 1) / scales[:, :, None])[0]
    sides = np.zeros(len(x)) if sides is None else sides
    measured = sides == 0
    log_scales = np.log(scales[:, measured]).sum(axis=1)

    def likelihood(lam: float, _: Array, signals: Array) -> float:
        signals = signals / geometric_mean(signals[measured])
        values = _log_likelihoods(special.boxcox(signals, lam) / scales, bases, sides) - log_scales
        # Averaged over the ratios, not maximised, so that it is smooth in lambda.
        return float(np.logaddexp.reduce(values / k))

    return likelihood


def _log_likelihoods(y: Array, bases: Array, sides: Array) -> Array:
    """Of each row's best fit. A censored reading stands at its mean beyond the limit, by turns."""
    hidden = sides != 0
    limits, sides = y[:, hidden], sides[hidden]
    unseen = np.zeros((len(y), 1))  # the sum of the censored readings' own variances
    for _ in range(ROUNDS):
        middle = (bases @ (y[:, None, :] @ bases).mT)[:, :, 0]
        squares = np.sum((y - middle) ** 2, axis=1, keepdims=True)
        sigma = np.sqrt(np.maximum((squares + unseen) / y.shape[1], 1e-300))
        if not hidden.any():
            return -y.shape[1] * np.log(sigma[:, 0])
        z = sides * (limits - middle[:, hidden]) / sigma
        beyond = mean_beyond(z)
        y[:, hidden] = middle[:, hidden] + sides * sigma * beyond
        unseen = sigma**2 * np.sum(np.clip(1 + beyond * (z - beyond), 0, 1), axis=1, keepdims=True)
    densities = -np.log(sigma) - ((y - middle)[:, ~hidden] / sigma) ** 2 / 2
    return densities.sum(axis=1) + special.log_ndtr(-z).sum(axis=1)


@dataclass(frozen=True)
class Trends:
    """Fits of y = middle(u) + scatter(u) * z. Each row belongs to one weighting of the runs."""

    middles: Array  # the coefficients of a polynomial
    scatters: Array  # those of a line
    least: Array

    def middle(self, u: Array) -> Array:
        return self.middles @ u ** np.arange(self.middles.shape[1])[::-1, None]

    def scatter(self, u: Array) -> Array:
        return np.maximum(self.scatters[:, :1] * u + self.scatters[:, 1:], self.least)

    def standardised(self, u: Array, y: Array, flaws: float) -> Array:
        """Each run's z. A fit hugs its own runs, so their residuals are a little too small."""
        widening = np.sqrt(flaws / max(flaws - self.middles.shape[1], 1))
        return widening * (y - self.middle(u)) / self.scatter(u)


def fit_trends(u: Array, y: Array, weights: Array, degree: int) -> Trends:
    """Fit the middle, then the scatter; then both again, trusting runs of less scatter more."""
    terms, trust = np.vander(u, degree + 1), weights
    for _ in range(2):
        middles = _weighted_fit(terms, y, trust)
        distances = np.abs(y - middles @ terms.T)
        least = LEAST_SCATTER * np.average(distances, axis=1, weights=weights, keepdims=True)
        least = np.maximum(least, 1e-12 * y.std())
        trends = Trends(middles, _weighted_fit(terms[:, -2:], distances, trust), least)
        trust = weights / trends.scatter(u) ** 2
    return trends


def _weighted_fit(terms: Array, y: Array, weights: Array) -> Array:
    """Least squares for every row of weights at once."""
    n, k = terms.shape
    products = (terms[:, :, None] * terms[:, None, :]).reshape(n, k * k)
    normal_matrices = (weights @ products).reshape(-1, k, k)
    return np.linalg.solve(normal_matrices, ((weights * y) @ terms)[:, :, None])[:, :, 0]
