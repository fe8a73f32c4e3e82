"""Plausible tables (chapter 15): how the robust method takes every kind of study.

It makes 400 versions of the table. In each, the flaws get other random weights, censored readings
other values beyond their limits, and a few groups other shifts. A bound must hold in most of them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri, ndtri_exp
from scipy.stats import qmc

from ...arrays import Array
from ..measured.groups import flaws_worth_one, plausible_group_errors, shared_part
from .trend import Trends, fit_trends

TABLES = 400
COUNTABLE = 29  # fewer groups could never prove a POD of 90% by counting
SIGMA_PER_SCATTER = np.sqrt(np.pi / 2)  # a normal law's sigma, over its mean distance


def nearest(u: Array, at: float, width: float, flaws: float) -> slice:
    """The readings of the width * √N flaws nearest in size, and any as near. `u` is sorted.

    >>> nearest(np.arange(9.0), at=6.2, width=1, flaws=9)
    slice(5, 8, None)
    """
    count = min(max(round(round(width * flaws**0.5) * len(u) / flaws), 1), len(u))
    # Slide a window to the right while its next reading is nearer than its first.
    first = (u[:-count] + u[count:]).searchsorted(2 * at)
    reach = max(at - u[first], u[first + count - 1] - at) + 1e-9
    return slice(int(u.searchsorted(at - reach)), int(u.searchsorted(at + reach, "right")))


@dataclass(frozen=True)
class Readings:
    """The readings in order of size. Flaws and groups are numbered as they first appear."""

    u: Array  # the centred size
    y: Array
    sides: Array  # -1 for "at most", +1 for "at least", and 0 for a measured reading
    flaws: Array
    groups: Array  # with no groups, each flaw is its own
    degree: int  # of the trend

    @cached_property
    def shares(self) -> Array:
        """The readings of one flaw share one vote."""
        return 1 / np.bincount(self.flaws)[self.flaws]

    def filled_in(self, trends: Trends, luck: Array) -> Array:
        """For each fit, y with every censored reading drawn from the bell beyond its limit."""
        hidden = self.sides != 0
        u, sides = self.u[hidden], self.sides[hidden]
        middle, sigma = trends.middle(u), SIGMA_PER_SCATTER * trends.scatter(u)
        beyond = log_ndtr(sides * (middle - self.y[hidden]) / sigma)
        y = np.tile(self.y, (len(middle), 1))
        y[:, hidden] = middle - sides * sigma * ndtri_exp(
            beyond + np.log(luck[:, self.flaws[hidden]])
        )
        return y

    def settled(self, y: Array, weights: Array, luck: Array, rounds: int) -> Array:
        """Fit and fill in by turns, since each needs the other."""
        for _ in range(rounds if self.sides.any() else 0):
            y = self.filled_in(fit_trends(self.u, y, weights, self.degree), luck)
        return y

    def typical(self) -> Array:
        """One table, whose censored readings are spread evenly over their bells."""
        evenly = (0.5 + np.arange(self.flaws.max() + 1) * (np.sqrt(5) - 1) / 2) % 1
        return self.settled(self.y[None], self.shares[None], evenly[None], rounds=12)


@dataclass(frozen=True)
class Tables:
    """Each row of `y` and `weights` is one table. `y` has one row if all tables share it."""

    u: Array
    y: Array
    weights: Array
    imaginary_miss: Array  # the weight of a weak flaw that nobody has seen yet
    shares: Array
    groups: Array
    alike: float  # the part of the variance that a counted group's flaws share
    luck: Array  # two rows of evenly spread chances, for a line's sigma and its height

    def worth(self, near: slice) -> float:
        """How many independent flaws some readings are."""
        counts = np.bincount(self.groups[near], self.shares[near])
        in_a_group = max(counts @ counts / counts.sum(), 1)
        return float(counts.sum() / (1 + self.alike * (in_a_group - 1)))

    @cached_property
    def flaws(self) -> float:
        return self.worth(slice(None))

    @cached_property
    def normals(self) -> Array:
        return ndtri(self.luck[1])

    @cached_property
    def _centre_and_spread(self) -> tuple[float, float]:
        centre = np.average(self.u, weights=self.shares)
        return centre, self.flaws * np.average((self.u - centre) ** 2, weights=self.shares)

    def remoteness(self, at: float) -> float:
        """What a slope adds to the variance of a line through all the flaws, in sigmas squared."""
        centre, spread = self._centre_and_spread
        return (at - centre) ** 2 / spread


def plausible_tables(readings: Readings, typical: Array, fit: Trends, seed: int) -> Tables:
    """`typical` is `readings.typical()`, and `fit` its trend and scatter."""
    chance = np.random.default_rng(seed)
    u, flaws, shares = readings.u, readings.flaws, readings.shares
    first = np.unique(flaws, return_index=True)[1]
    groups = readings.groups[first]
    z = np.bincount(flaws, shares * ((typical - fit.middle(u)) / fit.scatter(u))[0])
    few = groups.max() + 1 < min(COUNTABLE, len(groups))

    # Count what is independent: whole groups if there are enough of them, or else flaws.
    units = flaws if few else readings.groups
    alike = 0.0 if few else shared_part(z, groups)[0]
    draws = chance.standard_exponential((TABLES, units.max() + 2))
    weights = draws[:, 1:][:, units] * shares
    imaginary_miss = draws[:, 0] * flaws_worth_one(alike, groups)
    luck = qmc.Halton(3, rng=chance).random(TABLES).T.clip(1e-9, 1 - 1e-9)

    y = typical
    if readings.sides.any():
        hidden_luck = 1 - chance.random((TABLES, len(groups)))
        y = readings.settled(np.tile(y, (TABLES, 1)), weights, hidden_luck, rounds=2)
    if few:
        normals = chance.standard_normal((TABLES, groups.max() + 1))
        terms = np.vander(u[first], readings.degree + 1)
        errors, stretch = plausible_group_errors(z, terms, groups, luck[2], normals)
        middle = fit.middle(u)
        y = middle + fit.scatter(u) * errors[:, flaws] + stretch[:, None] * (y - middle)
    return Tables(u, y, weights, imaginary_miss, shares, units, alike, luck[:2])
