"""Kriging's search (chapter 10): the length scales and the nugget that make the runs likeliest."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import linalg
from scipy.linalg.lapack import dpotri
from scipy.optimize import minimize

from ..arrays import Array

LENGTH_RANGE = (0.05, 100.0)
NUGGET_RANGE = (1e-9, 1e3)
STARTS = ((0.5, 1e-3), (2.0, 1e-3), (1.0, 1.0))  # of length scale and nugget
RUNS_FOR_STARTS = 250

# From the logs of the lengths and the nugget, the points and y: a misfit and its gradient.
Misfit = Callable[[Array, Array, Array], tuple[float, Array]]


def search(
    misfit: Misfit, points: Array, y: Array, length: float | None, nugget: float | None
) -> tuple[Array, float]:
    """The length scales and the nugget with the least misfit, where they are not given."""
    dimension = points.shape[1]
    lengths = LENGTH_RANGE if length is None else (length, length)
    nuggets = NUGGET_RANGE if nugget is None else np.maximum([nugget, nugget], NUGGET_RANGE[0])
    bounds = np.log(np.array([lengths] * dimension + [tuple(nuggets)]))

    def descend(start: Array, rows: slice) -> Any:
        start = np.clip(start, *bounds.T)
        data = (points[rows], y[rows])
        return minimize(misfit, start, data, "L-BFGS-B", jac=True, bounds=bounds, tol=1e-7)

    # The likelihood has several hills. Find the highest with few runs, then climb it with all.
    step = -(-len(y) // RUNS_FOR_STARTS)
    starts = [np.log([length] * dimension + [nugget]) for length, nugget in STARTS]
    best = min((descend(start, slice(None, None, step)) for start in starts), key=lambda r: r.fun)
    if step > 1:
        best = descend(best.x, slice(None))
    return np.exp(best.x[:-1]), float(np.exp(best.x[-1]))


def inverse(lower: Array) -> Array:
    """The inverse of L L'."""
    half = dpotri(lower, lower=True)[0]
    return half + half.T - np.diag(np.diag(half))


def correlated_draws(covariance: Callable[[], Array], scale: float, normals: Array) -> Array:
    """Joint draws with the correlations of `covariance()`, and a variance of 1 at each point.

    The matrix can take 100 MB, so each try makes its own and factors it in place.
    """
    for jitter in (1e-11, 1e-9, 1e-7, 1e-5):  # rounding can make the matrix slightly negative
        try:
            padded = covariance()
            padded[np.diag_indices_from(padded)] += jitter * scale
            lower = linalg.cholesky(padded.T, lower=True, overwrite_a=True, check_finite=False)
        except linalg.LinAlgError:
            continue
        return lower @ normals / np.sqrt(np.einsum("ij,ij->i", lower, lower))[:, None]
    raise linalg.LinAlgError("The kriging covariance is not positive.")
