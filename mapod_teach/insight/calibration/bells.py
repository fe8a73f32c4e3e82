"""A law of any shape, written as a row of narrow normal bells.

Thousands of simulated signals become sixteen bells. Adding normal scatter then only widens each.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ...arrays import Array

SLICES = 128  # the number of signals must be a multiple of this
# Where one bell ends and the next begins, in slices. The tails decide a POD, so they get many.
EDGES = np.round(SLICES * ndtr(np.r_[-np.inf, np.linspace(-2.4, 2.4, 15), np.inf])).astype(int)
WEIGHTS = np.diff(EDGES) / SLICES


class Bells(NamedTuple):
    """The last axis runs over the bells, from the weakest signals to the strongest."""

    means: Array
    sds: Array

    @property
    def variance(self) -> Array:
        """Of the whole law: that within the bells, plus that between them."""
        distances = self.means - (self.means @ WEIGHTS)[..., None]
        return (self.sds**2 + distances**2) @ WEIGHTS


def as_bells(signals: Array) -> Bells:
    """Sort the signals along the last axis, cut them into groups, and give each group a bell.

    >>> signals = np.random.default_rng(0).exponential(size=1024)
    >>> bool(np.isclose(as_bells(signals).variance, signals.var()))
    True
    """
    cuts = EDGES[1:-1] * (signals.shape[-1] // SLICES)
    groups = np.split(np.sort(signals), cuts, axis=-1)
    means = np.stack([group.mean(axis=-1) for group in groups], axis=-1)
    sds = np.stack([group.std(axis=-1) for group in groups], axis=-1)
    return Bells(means, sds)
