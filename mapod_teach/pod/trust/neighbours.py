"""The robust method's second bound (chapter 15): Berens, on the nearest flaws alone.

A fit to all sizes can be wrong at one size. The neighbours get a line and a scatter of their own,
so they can contradict it. Each row of an array belongs to one of the plausible tables.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import chdtri

from ...arrays import Array
from .tables import Tables, nearest

NEIGHBOURS = 3  # times √N: 23 flaws of 60, and 30 of 100
CLOSEST = 1.3  # times √N, where the scatter has a hump
HUMP = 1.6  # their mean distance from the trend, over that of the other flaws


@dataclass(frozen=True)
class LocalLines:
    """Plausible lines through some neighbouring flaws, each with its sigma."""

    centre: float
    heights: Array  # at the centre
    slopes: Array
    sigmas: Array
    worth: float  # how many independent flaws these are
    spread: float  # the sum of their squared distances from the centre


def local_lines(tables: Tables, near: slice) -> LocalLines:
    """Least squares for each table, and then a plausible sigma, as in chapter 6."""
    shares = tables.shares[near] / tables.shares[near].sum()
    u, y = tables.u[near], tables.y[:, near]
    centre = shares @ u
    variance = shares @ (u - centre) ** 2
    heights = y @ shares
    slopes = y @ (shares * (u - centre)) / variance
    residuals = y - heights[:, None] - np.outer(slopes, u - centre)
    worth = max(tables.worth(near), 3.0)
    sigmas = np.sqrt(worth * (residuals**2 @ shares) / chdtri(worth - 2, tables.luck[0]))
    return LocalLines(centre, heights, slopes, np.maximum(sigmas, 1e-12), worth, worth * variance)


@dataclass(frozen=True)
class Neighbours:
    """The local lines at any size. They need no threshold, so each is fitted once."""

    tables: Tables
    distances: Array  # of each reading from the trend of all, in units of its scatter
    _lines: dict[tuple[int, int], LocalLines] = field(default_factory=dict)

    def sigmas_above(self, at: float, level: float) -> list[Array]:
        """By how many sigmas each plausible line clears the level, for each set of neighbours."""
        sets = [self.near(at, NEIGHBOURS)]
        closest = self.near(at, CLOSEST)
        if self._is_a_hump(closest):
            sets.append(closest)
        return [self.margins(near, at, level) for near in sets]

    @cached_property
    def largest(self) -> LocalLines:
        return self.lines(self.near(1.0, NEIGHBOURS))

    @cached_property
    def last_centre(self) -> float:
        """The mean size of the largest flaws; infinite unless their line rises."""
        return self.largest.centre if self.largest.slopes.mean() > 0 else np.inf

    def near(self, at: float, width: float) -> slice:
        """The nearest flaws. A line needs them to be of two sizes at least."""
        u = self.tables.u
        near = nearest(u, at, width, self.tables.flaws)
        if u[near.start] < u[near.stop - 1]:
            return near
        distances = np.abs(u - at)
        both = np.flatnonzero(distances <= distances[u != u[near.start]].min() + 1e-9)
        return slice(int(both[0]), int(both[-1]) + 1)

    def lines(self, near: slice) -> LocalLines:
        key = (near.start, near.stop)
        if key not in self._lines:
            self._lines[key] = local_lines(self.tables, near)
        return self._lines[key]

    def margins(self, near: slice, at: float, level: float) -> Array:
        lines = self.lines(near)
        leverage = 1 / lines.worth + (at - lines.centre) ** 2 / lines.spread
        # Lambda was fitted to all the flaws. What it gets wrong shows most towards their ends.
        leverage += self.tables.remoteness(at)
        heights = lines.heights + lines.slopes * (at - lines.centre)
        return (heights - level) / lines.sigmas + np.sqrt(leverage) * self.tables.normals

    def _is_a_hump(self, near: slice) -> bool:
        inside = self.distances[near]
        others = len(self.distances) - len(inside)
        return bool(
            inside.sum() * others > HUMP * (self.distances.sum() - inside.sum()) * len(inside)
        )
