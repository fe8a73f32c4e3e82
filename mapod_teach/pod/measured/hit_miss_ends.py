"""Hit/miss curves with a floor or a ceiling (chapter 17).

POD = floor + (ceiling - floor) * F(steepness * (u - centre)), where u is the standardised size.
The floor is the share of flaws that are "found" by luck, however small. The ceiling is the share
that can be found at all, however large.

Such a likelihood has several hills. So every search starts from a grid of curves.
A curve is four numbers: the centre, and the logs of the steepness, the floor and 1 - ceiling.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from scipy.optimize import minimize

from ...arrays import Array
from .links import LINKS, Outcomes

ENDS = ("none", "floor", "ceiling", "both")
MOST_LOST = 0.5  # the floor is at most this, and the ceiling at least 1 - this
ABSENT = -40.0  # the log of an end that the curve does not have
MOST_SIZES = 1000  # more are merged with their nearest neighbours, to save time


def floor_and_ceiling(curves: Array) -> tuple[Array, Array]:
    return np.exp(curves[2]), 1 - np.exp(curves[3])


def chances(link: str, curves: Array, u: Array) -> tuple[Array, Array]:
    """The chance of a hit, and of a miss: a row for each size, a column for each curve."""
    centre, steepness, floor, never_found = curves[0], *np.exp(curves[1:])
    eta = steepness * (u[:, None] - centre)
    rise = 1 - floor - never_found
    hit = floor + rise * np.exp(LINKS[link].log_hit(eta))
    miss = never_found + rise * np.exp(LINKS[link].log_miss(eta))
    return hit, miss


@dataclass(frozen=True)
class EndedCurves:
    """All the curves that have these ends, and how well each fits the outcomes."""

    outcomes: Outcomes
    ends: str
    plain: Array  # the height and the slope of the best curve with no ends

    def log_likelihoods(self, curves: Array) -> Array:
        u, hits, misses = self._tally
        hit, miss = chances(self.outcomes.link, curves, u)
        return (hits @ np.log(hit) + misses @ np.log(miss)) / self.outcomes.k

    @cached_property
    def best(self) -> Array:
        """The most likely curve."""
        if self.ends == "none":
            return self._grid[:, 0]
        starts = self._grid[:, np.argsort(-self._grid_values)[:2]].T
        climbs = [
            minimize(self._misfit, start, method="L-BFGS-B", jac=True, bounds=self._limits)
            for start in starts
        ]
        return min(climbs, key=lambda climb: climb.fun).x

    @cached_property
    def top(self) -> float:
        return float(self.log_likelihoods(self.best[:, None])[0])

    def strays(self) -> tuple[float, float]:
        """How many hits the best curve owes to its floor, and how many misses to its ceiling."""
        u, hits, misses = self._tally
        floor, ceiling = floor_and_ceiling(self.best)
        hit, miss = chances(self.outcomes.link, self.best[:, None], u)
        rise = (hit[:, 0] - floor) / (ceiling - floor)
        lucky = hits @ (floor * (1 - rise) / hit[:, 0])
        return float(lucky), float(misses @ ((1 - ceiling) * rise / miss[:, 0]))

    def plausible(self, chi_square: float) -> Array:
        """Curves whose log-likelihood is within chi_square / 2 of the best: a column for each.

        Among them is the lowest of all such curves at each of many sizes.
        """
        least = self.top - chi_square / 2
        curves = np.column_stack([self.best, self._grid[:, self._grid_values >= least]])
        u = self._tally[0]
        for size in np.linspace(u[0], u[-1], 15):
            curves = self._with_lowest_at(size, curves, least)
        # The bound matters most where it passes 90%, so look there again as that place moves.
        sizes = np.linspace(u[0], 3 * u[-1] - 2 * u[0], 1500)
        for _ in range(4):
            short = chances(self.outcomes.link, curves, sizes)[0].min(axis=1) < 0.9
            curves = self._with_lowest_at(sizes[max(short.sum() - 1, 0)], curves, least)
        return curves

    def _with_lowest_at(self, size: float, curves: Array, least: float) -> Array:
        """Push the lowest curve so far, and the best, down at one size while they still fit."""

        def log_odds(some: Array) -> Array:
            hit, miss = chances(self.outcomes.link, some, np.array([size]))
            return np.log(hit[0] / miss[0])

        def room(some: Array) -> Array:
            return self.log_likelihoods(some) - least

        still_fits = {
            "type": "ineq",
            "fun": lambda curve: room(curve[:, None])[0],
            "jac": lambda curve: _with_gradient(room, curve)[1],
        }
        for start in (curves[:, np.argmin(log_odds(curves))], self.best):
            with warnings.catch_warnings():
                # SciPy 1.15 warns when a step passes a limit by a rounding error, and mends it.
                warnings.filterwarnings("ignore", "Values in x were outside bounds")
                lowest = minimize(
                    lambda curve: _with_gradient(log_odds, curve),
                    start,
                    method="SLSQP",
                    jac=True,
                    bounds=self._limits,
                    constraints=still_fits,
                    options={"maxiter": 60, "ftol": 1e-5},
                ).x
            if room(lowest[:, None])[0] > -0.01:
                curves = np.column_stack([curves, lowest])
        return curves

    def _misfit(self, curve: Array) -> tuple[float, Array]:
        return _with_gradient(lambda curves: -self.log_likelihoods(curves), curve)

    @cached_property
    def _tally(self) -> tuple[Array, Array, Array]:
        """The sizes, and the number of hits and of misses at each."""
        u = np.r_[self.outcomes.hits, self.outcomes.misses]
        found = np.arange(len(u)) < len(self.outcomes.hits)
        sizes, which = np.unique(u, return_inverse=True)
        if len(sizes) > MOST_SIZES:
            which = np.unique(which * MOST_SIZES // len(sizes), return_inverse=True)[1]
            sizes = np.bincount(which, u) / np.bincount(which)
        return sizes, np.bincount(which, found), np.bincount(which, ~found)

    @cached_property
    def _limits(self) -> list[tuple[float, float]]:
        free = (np.log(1e-7), np.log(MOST_LOST - 1e-6))
        floor = free if self.ends in ("floor", "both") else (ABSENT, ABSENT)
        ceiling = free if self.ends in ("ceiling", "both") else (ABSENT, ABSENT)
        return [(-1e3, 1e3), (np.log(1e-3), np.log(1e4)), floor, ceiling]

    @cached_property
    def _grid(self) -> Array:
        centres = np.quantile(self._tally[0], np.linspace(0.02, 0.98, 17))
        steepnesses = np.log([1, 2, 4, 8, 20, 60])
        lost = np.log([0.01, 0.05, 0.15, 0.3])
        floors = lost if self.ends in ("floor", "both") else [ABSENT]
        ceilings = lost if self.ends in ("ceiling", "both") else [ABSENT]
        height, slope = self.plain[0], max(self.plain[1], 1e-3)
        plain = (-height / slope, np.log(slope), ABSENT, ABSENT)
        curves = np.array([plain, *product(centres, steepnesses, floors, ceilings)])
        return np.clip(curves[:1] if self.ends == "none" else curves, *np.transpose(self._limits)).T

    @cached_property
    def _grid_values(self) -> Array:
        return self.log_likelihoods(self._grid)


def _with_gradient(function: Callable[[Array], Array], curve: Array) -> tuple[float, Array]:
    """A function of many curves costs little more than of one, so take all differences at once."""
    step = 1e-6 * np.array([np.exp(-max(curve[1], 0)), 1, 1, 1])
    values = function(
        curve[:, None] + np.column_stack([np.zeros(4), np.diag(step), -np.diag(step)])
    )
    return float(values[0]), (values[1:5] - values[5:]) / (2 * step)
