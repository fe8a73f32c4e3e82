"""Weights that make a sample of one law stand for another, with a new mean or a new spread.

Of all the laws with that mean or spread, we take the nearest to the old one (by Kullback and
Leibler's measure). Its weights are exp(b z + c z²), for z the input in standard deviations from
its mean. A normal law stays normal, and a bounded law keeps its bounds.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from ...arrays import Array


def tilted_weights(values: Array, change: str, shift: float) -> Array:
    """Weights that add up to 1; all nan if no weights on these values can make the change.

    The mean moves by `shift` standard deviations. Or the mean stays, and the standard
    deviation is multiplied by 1 + `shift`.
    """
    if np.ptp(values) == 0:
        return np.full(len(values), np.nan)
    z = (values - values.mean()) / values.std()
    # The weighted mean of each column must come to zero.
    gaps = np.column_stack([z - shift] if change == "mean" else [z, z**2 - (1 + shift) ** 2])

    # This function is convex, and its slope is those weighted means.
    def height(tilt: Array) -> tuple[float, Array]:
        return logsumexp(gaps @ tilt), softmax(gaps @ tilt) @ gaps

    start, bounds = np.zeros(gaps.shape[1]), [(-1e4, 1e4)] * gaps.shape[1]
    best = minimize(height, start, jac=True, method="L-BFGS-B", bounds=bounds, tol=1e-12)
    reached = np.abs(best.jac).max() < 1e-5
    return softmax(gaps @ best.x) if reached else np.full(len(values), np.nan)


def effective_points(weights: Array) -> float:
    """How many points of equal weight would give as precise an average."""
    return float(1 / np.sum(weights**2))
