"""A model's POD at many thresholds, from which follows its POD under any noise and bias.

A field signal is ratio * S + error, for a simulated signal S. It is above the threshold s when S
is above (s - error) / ratio. So noise on the signal acts as a threshold that shakes, and the POD
in the field is the average of the model's own POD over that threshold. This suits every method.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr, ndtri

from ...arrays import Array
from ...curve import Curve

ERRORS = np.linspace(-4.5, 4.5, 181)  # in standard deviations of the noise
CHANCES = stats.norm.pdf(ERRORS) / stats.norm.pdf(ERRORS).sum()
STEPS = 8  # curves on each side of the central threshold; one of kriging's is not cheap
FINER = 24


@dataclass(frozen=True)
class Survival:
    """The model's curves at the `knots`. None stands for a threshold that every signal passes."""

    knots: Array
    curves: tuple[Curve | None, ...]

    @property
    def thresholds(self) -> Array:
        steps = np.arange((len(self.knots) - 1) * FINER + 1) / FINER
        return np.interp(steps, np.arange(len(self.knots)), self.knots)

    def table(self, read: Callable[[Curve], Array]) -> Array:
        """What `read` gives for each curve, filled in: one row for each of the `thresholds`."""
        rows = [1.0 if curve is None else read(curve) for curve in self.curves]
        pods = np.array(np.broadcast_arrays(*rows))
        if len(self.knots) == 1:
            return pods
        # In sigmas the POD falls almost in a straight line as the threshold rises.
        sigmas = ndtri(np.clip(pods, 1e-15, 1 - 1e-15))
        return ndtr(PchipInterpolator(self.knots, sigmas)(self.thresholds))

    def weights(self, threshold: float, noises: Array, ratios: Array) -> Array:
        """How often each of the `thresholds` is in force: one row for each noise and ratio."""
        grid = self.thresholds
        shaken = (threshold - np.outer(noises, ERRORS)) / ratios[:, None]
        place = np.interp(shaken, grid, np.arange(len(grid)))
        left, rows = place.astype(int), np.arange(len(ratios))[:, None]
        weights = np.zeros((len(ratios), len(grid) + 1))
        np.add.at(weights, (rows, left), CHANCES * (left + 1 - place))
        np.add.at(weights, (rows, left + 1), CHANCES * (place - left))
        return weights[:, :-1]


def knots_for(threshold: float, noises: Array, ratios: Array) -> Array:
    """Thresholds that span all that the noises and ratios can reach. The first pair is central."""
    part = np.linspace(-1, 1, 2 * STEPS + 1)
    # Few flaws give the ratio long tails, so follow its quantiles rather than its range.
    ratio = np.quantile(ratios, ndtr(3.5 * part))
    ratio[STEPS] = ratios[0]
    shaken = threshold - np.copysign(ERRORS[-1] * noises.max(), threshold) * part
    knots = np.sort(shaken / ratio)
    return knots[np.r_[True, np.diff(knots) > 1e-9 * np.abs(knots).max()]]
