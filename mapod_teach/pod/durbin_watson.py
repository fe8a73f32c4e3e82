"""The Durbin-Watson test (chapter 7): are residuals of neighbouring sizes alike?

Flaws of equal size have no natural order, so the statistic is averaged over all their
orders. It then depends neither on the order of the rows nor on a lucky sort.
"""

import numpy as np
from scipy import linalg, sparse, stats

from ..arrays import Array

MOST_SIZES_EXACT = 1000  # beyond this the statistic's law is as good as normal


def durbin_watson(x: Array, residuals: Array) -> tuple[float, float]:
    """The statistic and its two-sided p-value, for the residuals of a line in x."""
    sizes, group, counts = np.unique(x, return_inverse=True, return_counts=True)
    means = np.bincount(group, residuals) / counts
    within = np.bincount(group, (residuals - means[group]) ** 2)
    neighbours = np.r_[1, np.full(len(sizes) - 2, 2), 1]
    weights = 2 + neighbours / counts
    statistic = (weights @ within + np.sum(np.diff(means) ** 2)) / (residuals @ residuals)

    # The same sum of squared differences between groups, as a matrix on sqrt(count) * mean.
    root = np.sqrt(counts)
    off = -1 / (root[:-1] * root[1:])
    between = sparse.diags_array([off, neighbours / counts, off], offsets=[-1, 0, 1])
    line = linalg.orth(np.column_stack([root, root * stats.zscore(sizes)]))
    if len(sizes) > MOST_SIZES_EXACT:
        below = _normal_probability(statistic, between, line, weights, counts - 1)
    else:
        free = linalg.null_space(line.T)  # the directions that the line leaves to the residuals
        eigenvalues = np.linalg.eigvalsh(free.T @ (between @ free))
        below = _imhof(
            np.r_[eigenvalues, weights[counts > 1]] - statistic,
            np.r_[np.ones(len(eigenvalues)), counts[counts > 1] - 1],
        )
    return float(statistic), float(np.clip(2 * min(below, 1 - below), 0, 1))


def _imhof(weights: Array, freedoms: Array) -> float:
    """The probability that a weighted sum of chi-square variables is below zero."""
    norm = np.sqrt(freedoms @ weights**2)
    if norm < 1e-9:  # with two sizes of equal count the statistic has only one value
        return np.nan
    weights = weights / norm
    if abs(mean := freedoms @ weights) > 40:  # too far out for the integral to resolve
        return float(mean < 0)
    log_u, step = np.linspace(-22, 16, 1500, retstep=True)
    terms = np.outer(np.exp(log_u), weights)
    angle, log_radius = np.arctan(terms) @ freedoms / 2, np.log1p(terms**2) @ freedoms / 4
    return float(0.5 - step * np.sum(np.sin(angle) * np.exp(-log_radius)) / np.pi)


def _normal_probability(
    statistic: float, between: sparse.sparray, line: Array, weights: Array, freedoms: Array
) -> float:
    """The same probability from the exact mean and variance, with no large matrix."""
    moved = between @ line
    fitted = line.T @ moved
    total = between.diagonal().sum() - np.trace(fitted) + freedoms @ weights
    squares = between.power(2).sum() - 2 * np.sum(moved**2) + np.sum(fitted**2)
    squares += freedoms @ weights**2
    n = len(line) - 2 + freedoms.sum()
    variance = 2 * (squares - total**2 / n) / (n * (n + 2))
    return float(stats.norm.cdf(statistic, total / n, np.sqrt(variance)))
