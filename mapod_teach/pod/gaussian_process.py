"""The mathematics of kriging (chapter 10). Points are scaled to the unit cube; size is first.

y = trend + Z + noise. The trend is a line in size. Z is a Gaussian process of variance
sigma², and the noise has variance nugget * sigma².
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg
from scipy.linalg.lapack import dpotri
from scipy.optimize import minimize
from scipy.spatial.distance import cdist

from ..arrays import Array

LENGTH_RANGE = (0.05, 100.0)
NUGGET_RANGE = (1e-9, 1e3)
STARTS = ((0.5, 1e-3), (2.0, 1e-3), (1.0, 1.0))  # of length scale and nugget
RUNS_FOR_STARTS = 250


def distances(left: Array, right: Array, lengths: Array) -> Array:
    """Distances in length scales, times the root of 5 that Matérn's formula needs."""
    return cdist(left * (np.sqrt(5) / lengths), right * (np.sqrt(5) / lengths))


def matern(distance: Array) -> Array:
    """Matérn's 5/2 correlation: 1 at no distance, and near 0 after three length scales."""
    return (1 + distance * (1 + distance / 3)) * np.exp(-distance)


def trend_terms(points: Array) -> Array:
    return np.column_stack([np.ones(len(points)), points[:, 0]])


@dataclass(frozen=True)
class Process:
    """A Gaussian process conditioned on runs, for given length scales and nugget."""

    points: Array
    lengths: Array
    nugget: float
    lower: Array  # L, with L L' the correlation matrix R of the runs
    trend_basis: Array  # Q and ...
    trend_root: Array  # ... T, with Q T = L⁻¹ (trend terms)
    trend: Array  # intercept and slope
    weights: Array  # R⁻¹ (y - trend)
    variance: float  # sigma², by maximum likelihood

    def predict(self, points: Array) -> tuple[Array, Array]:
        """The mean and the variance of trend + Z, the trend's own uncertainty included."""
        mean, learned, trend_doubt = self._parts(points)
        left = 1 - np.einsum("ij,ij->j", learned, learned) + np.sum(trend_doubt**2, axis=0)
        return mean, self.variance * np.maximum(left, 0)

    def covariance(self, points: Array, others: Array | None = None) -> Array:
        """How the errors of the predictions at these points go with each other, or with others."""
        _, learned, trend_doubt = parts = self._parts(points)
        _, other_learned, other_doubt = parts if others is None else self._parts(others)
        others = points if others is None else others
        left = np.empty((len(points), len(others)))
        for first in range(0, len(points), 128):  # in strips, to bound the memory
            rows = slice(first, first + 128)
            left[rows] = matern(distances(points[rows], others, self.lengths))
            left[rows] -= learned[:, rows].T @ other_learned
            left[rows] += trend_doubt[:, rows].T @ other_doubt
        left *= self.variance
        return left

    def _parts(self, points: Array) -> tuple[Array, Array, Array]:
        correlations = matern(distances(points, self.points, self.lengths)).T
        terms = trend_terms(points)
        learned = linalg.solve_triangular(self.lower, correlations, lower=True, check_finite=False)
        trend_doubt = np.linalg.inv(self.trend_root.T) @ terms.T - self.trend_basis.T @ learned
        return terms @ self.trend + self.weights @ correlations, learned, trend_doubt

    def precisions(self) -> Array:
        """1 / (variance / sigma²) of each run's prediction from all the others (Dubrule)."""
        trend = linalg.solve_triangular(self.lower, self.trend_basis, lower=True, trans="T")
        return np.diag(_inverse(self.lower)) - np.sum(trend**2, axis=1)


def condition(
    points: Array, y: Array, lengths: Array, nugget: float, correlations: Array | None = None
) -> Process:
    """Generalised least squares for the trend; Z then carries what the trend leaves."""
    if correlations is None:
        correlations = matern(distances(points, points, lengths))
    lower = linalg.cholesky(correlations + nugget * np.eye(len(y)), lower=True, check_finite=False)
    columns = np.column_stack([trend_terms(points), y])
    white = linalg.solve_triangular(lower, columns, lower=True, check_finite=False)
    basis, root = np.linalg.qr(white[:, :2])
    trend = np.linalg.solve(root, basis.T @ white[:, 2])
    left = white[:, 2] - white[:, :2] @ trend
    weights = linalg.solve_triangular(lower, left, lower=True, trans="T", check_finite=False)
    variance = max(left @ left / len(y), 1e-24 * y.var())
    return Process(points, lengths, nugget, lower, basis, root, trend, weights, variance)


def _inverse(lower: Array) -> Array:
    half = dpotri(lower, lower=True)[0]
    return half + half.T - np.diag(np.diag(half))


def misfit(logs: Array, points: Array, y: Array) -> tuple[float, Array]:
    """Minus the log-likelihood, and its gradient, at the logs of the lengths and the nugget."""
    lengths, nugget = np.exp(logs[:-1]), np.exp(logs[-1])
    distance = distances(points, points, lengths)
    process = condition(points, y, lengths, nugget, matern(distance))
    value = len(y) / 2 * np.log(process.variance) + np.log(np.diag(process.lower)).sum()

    # Any change dR in the correlations changes the misfit by sum(pull * dR) / 2.
    pull = _inverse(process.lower) - np.outer(process.weights, process.weights / process.variance)
    by_nugget = nugget * np.trace(pull) / 2
    # For one length, dR = 5/3 (1 + d) exp(-d) (difference in that input / length)².
    pull *= 5 / 3 * (1 + distance) * np.exp(-distance)
    scaled = points / lengths
    by_lengths = pull.sum(axis=1) @ scaled**2 - np.sum(scaled * (pull @ scaled), axis=0)
    return float(value), np.append(by_lengths, by_nugget)


def most_likely(points: Array, y: Array, length: float | None, nugget: float | None) -> Process:
    """Maximum likelihood for the length scales and the nugget, where they are not given."""
    dimension = points.shape[1]
    bounds = np.log(
        [LENGTH_RANGE if length is None else (length, length)] * dimension
        + [NUGGET_RANGE if nugget is None else (max(nugget, NUGGET_RANGE[0]),) * 2]
    )

    def descend(start: Array, rows: slice) -> tuple[float, Array]:
        start, data = np.clip(start, *bounds.T), (points[rows], y[rows])
        result = minimize(misfit, start, data, "L-BFGS-B", jac=True, bounds=bounds, tol=1e-7)
        return result.fun, result.x

    # The likelihood has several hills. Find the highest with few runs, then climb it with all.
    step = -(-len(y) // RUNS_FOR_STARTS)
    starts = (np.log([length] * dimension + [nugget]) for length, nugget in STARTS)
    _, logs = min((descend(start, slice(None, None, step)) for start in starts), key=lambda r: r[0])
    if step > 1:
        _, logs = descend(logs, slice(None))
    return condition(points, y, np.exp(logs[:-1]), float(np.exp(logs[-1])))


def correlated_draws(covariance: Array, scale: float, normals: Array) -> Array:
    """Joint draws with the correlations of `covariance`, and a variance of 1 at each point."""
    for jitter in (1e-11, 1e-9, 1e-7, 1e-5):  # rounding can make the matrix slightly negative
        try:
            padded = covariance.copy()
            padded[np.diag_indices_from(padded)] += jitter * scale
            lower = linalg.cholesky(padded.T, lower=True, overwrite_a=True, check_finite=False)
        except linalg.LinAlgError:
            continue
        return lower @ normals / np.sqrt(np.einsum("ij,ij->i", lower, lower))[:, None]
    raise linalg.LinAlgError("The kriging covariance is not positive.")
