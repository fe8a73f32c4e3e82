"""Doubt about the field's noise and bias, and how it joins the doubt that the runs leave."""

from typing import Any

import numpy as np
from scipy.special import ndtr

from ...arrays import Array
from ...errors import InputError
from ...options import finite_number
from .bias import Bias

PODS = np.union1d(ndtr(np.linspace(-4, 4, 321)), [0.5, 0.9, 0.95, 0.99])

Range = tuple[float, float]


def plausible_noises(noise: Any, shares: Array) -> Array:
    low, high = _range("noise", noise)
    if low < 0:
        raise InputError("The noise is a standard deviation. Give zero or more.")
    return low + (high - low) * shares


def plausible_ratios(ratio: Any, shares: Array) -> Array:
    if isinstance(ratio, Bias):
        return np.maximum(ratio.plausible(shares), ratio.ratio / 100)
    low, high = _range("ratio", ratio)
    if low <= 0:
        raise InputError(
            "The ratio is the measured signal over the simulated one, so it must be above zero. "
            "Give 1 for no bias, or 0.9 for measured signals that are 10% weaker."
        )
    return low + (high - low) * shares


def _range(name: str, value: Any) -> Range:
    ends = value if isinstance(value, tuple | list) else (value, value)
    if len(ends) != 2 or finite_number(name, ends[0]) > finite_number(name, ends[1]):
        raise InputError(f"The {name} is {value!r}. Give one number, or a range as (low, high).")
    return float(ends[0]), float(ends[1])


def both_bounds(sizes: Array, pod: Array, one: Array, other: Array) -> Array:
    """One bound from two that have independent causes: their margins in size add by squares."""
    centre, first, second = (_sizes_reaching(sizes, pods) for pods in (pod, one, other))
    reached = np.isfinite([centre, first, second]).all(axis=0)
    if not reached.any():
        return np.zeros_like(pod)
    margins = np.maximum([first - centre, second - centre], 0)
    shifted = np.maximum.accumulate((centre + np.hypot(*margins))[reached])
    return np.min([np.interp(sizes, shifted, PODS[reached], left=0), one, other], axis=0)


def _sizes_reaching(sizes: Array, pods: Array) -> Array:
    """The size from which `pods` stays at each of PODS or above; nan if there is none."""
    rising = np.minimum.accumulate(pods[::-1])[::-1]
    return np.interp(PODS, rising, sizes, right=np.nan)
