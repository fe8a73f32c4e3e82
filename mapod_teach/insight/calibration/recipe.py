"""From the plausible PODs at a few sizes to a whole curve with its bound."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr, ndtri

from ...arrays import Array
from ...curve import PodFunction, Recipe
from ...pod.transform import size_axis
from .correction import lower_bound

SURE = 6.0  # sigmas: a certain hit or miss, to nine digits
CLIMB = 3.0  # between so many sigmas below and above the threshold, the curve must be exact
HALVINGS = 16


def recipe(plausible: Callable[[float], Array], weights: Array, knots: Array) -> Recipe:
    """`plausible` gives the PODs at one size. The curve is nan outside the knots."""
    pods_at = cache(plausible)

    @lru_cache(16)
    def bound_for(confidence: float) -> PodFunction:
        return smooth(lambda size: lower_bound(pods_at(size), weights, confidence), knots)

    def bound(sizes: Array, confidence: float) -> Array:
        return bound_for(confidence)(sizes)

    return Recipe(smooth(lambda size: float(np.median(pods_at(size))), knots), bound)


def smooth(pod: Callable[[float], float], knots: Array) -> PodFunction:
    """Interpolate a POD in sigmas, where an S-shaped curve is nearly a straight line.

    >>> steep = smooth(lambda a: ndtr((a - 1.234) / 0.001), knots=np.array([1.0, 2, 3]))
    >>> steep(np.array([1.234, 1.235])).round(2)
    array([0.5 , 0.84])
    """

    @cache
    def sigmas(size: float) -> float:
        return float(np.clip(ndtri(np.clip(pod(size), 0, 1)), -SURE, SURE))

    sizes = list(knots)
    for _ in range(HALVINGS):
        steps = np.abs(np.diff(np.clip([sigmas(size) for size in sizes], -CLIMB, CLIMB)))
        middles = [(sizes[i] + sizes[i + 1]) / 2 for i in np.flatnonzero(steps > 1)]
        if not middles:
            break
        sizes = sorted([*sizes, *middles])
    log = knots[0] > 0
    values = [sigmas(size) for size in sizes]
    curve = PchipInterpolator(size_axis(np.array(sizes), log), values)

    def interpolated(a: Array) -> Array:
        inside = (a >= knots[0]) & (a <= knots[-1])
        return np.where(inside, ndtr(curve(size_axis(a, log))), np.nan)

    return interpolated
