"""A trend in size with a scatter that may grow or shrink (chapter 15).

Ordinary Box-Cox must buy equal scatter with its one lambda, and bends the trend to pay for it.
Here the scatter may change, so lambda is left to do the straightening.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from ...arrays import Array
from ..transform import geometric_mean

END_RATIOS = np.geomspace(1 / 8, 8, 13)  # the scatter at the largest size over that at the smallest
LEAST_SCATTER = 0.25  # of the mean scatter: a falling line must not reach zero


def centred(x: Array, runs_x: Array) -> Array:
    """x on a scale on which the runs go from -1 to 1."""
    return 2 * (x - runs_x.min()) / np.ptp(runs_x) - 1


def changing_scatter_likelihood(x: Array, degree: int) -> Callable[[float, Array, Array], float]:
    """The likelihood of lambda for a polynomial trend, and a scatter that is linear in size."""
    u = centred(x, x)
    scales = 1 + np.outer(END_RATIOS - 1, (u + 1) / 2)
    bases = np.linalg.qr(np.vander(u, degree + 1) / scales[:, :, None])[0]
    log_scales = np.log(scales).sum(axis=1)

    def likelihood(lam: float, _: Array, signals: Array) -> float:
        y = special.boxcox(signals / geometric_mean(signals), lam) / scales
        residuals = y - (bases @ (y[:, None, :] @ bases).mT)[:, :, 0]
        variances = np.maximum(np.mean(residuals**2, axis=1), 1e-300)
        # Averaged over the ratios, not maximised, so that it is smooth in lambda.
        return float(special.logsumexp(-len(x) / 2 * np.log(variances) - log_scales))

    return likelihood


@dataclass(frozen=True)
class Trends:
    """Fits of y = middle(u) + scatter(u) * z. Each row belongs to one weighting of the runs."""

    middles: Array  # the coefficients of a polynomial
    scatters: Array  # those of a line
    least: Array

    def middle(self, u: Array) -> Array:
        return self.middles @ np.vander(u, self.middles.shape[1]).T

    def scatter(self, u: Array) -> Array:
        return np.maximum(self.scatters @ np.vander(u, 2).T, self.least)

    def standardised(self, u: Array, y: Array) -> Array:
        """Each run's z. A fit hugs its own runs, so their residuals are a little too small."""
        widening = np.sqrt(len(u) / (len(u) - self.middles.shape[1]))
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
