"""The robust method (chapter 15): the guard. It believes the worst of three answers.

1. All the flaws: fit a trend that may bend and a scatter that may change. Carry the nearer runs
   along that fit to one size, and count the hits. This is Binomial-Berens with fewer assumptions.
2. The neighbours: the Berens bound, from the nearest flaws alone (`neighbours.py`).
3. The largest flaws: do they show that the POD gets there at all (`largest_flaws.py`)?

The bounds come from 400 plausible tables (`tables.py`). With nothing to fit, the first of them
would be exactly the Clopper-Pearson bound.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr as Phi

from ...arrays import Array
from ...curve import Recipe
from ...errors import Caution
from ...options import whole_number
from ...study import Runs
from ..binomial_berens import too_few_runs
from ..inputs import standard_order
from ..line import LineModel, fit_line, fit_scattered_line
from ..measured.censored import mean_beyond
from ..measured.censored_berens import require_measured_readings
from ..measured.repeats import one_residual_per_flaw, readings_per_flaw
from ..refusals import require_signals
from ..transform import fit_transform, size_axis
from .largest_flaws import MAY_LEVEL_OFF, left_by_strays, proven_by_counting
from .neighbours import Neighbours
from .tables import (
    COUNTABLE,
    SIGMA_PER_SCATTER,
    TABLES,
    Readings,
    Tables,
    nearest,
    plausible_tables,
)
from .trend import Trends, centred, changing_scatter_likelihood, fit_trends

MOST_RUNS = 10_000  # more would fill the memory, and hardly narrow the bound
# These were tuned on simulated studies: see docs/guard.md.
COUNT_RISK = 1.4  # the neighbours stand behind the count, so it may err so many times as often
ROOM = 0.7  # by their bell, the largest flaws may miss only this part of what the bound allows
SURE = 1.5  # the fit expects a hit where its trend is so many scatters above the threshold
FAR = 3  # a miss so many scatters below the trend is a stray

# The mathematics


def nearest_runs(u: Array, at: float, flaws: float | None = None) -> slice:
    """The 7 √N flaws nearest in size, and any as near: all of 40, 70 of 100, 221 of 1,000.

    >>> len(range(100)[nearest_runs(np.linspace(-1, 1, 100), at=-1)])
    70
    """
    return nearest(u, at, 7, flaws or len(u))


@dataclass(frozen=True)
class Count:
    """All that is needed to count hits at any size. Each row belongs to one table."""

    u: Array  # the readings' centred sizes
    trends: Trends
    z: Array
    weights: Array
    imaginary_miss: Array
    flaws: float

    @classmethod
    def of(cls, tables: Tables, degree: int) -> "Count":
        trends = fit_trends(tables.u, tables.y, tables.weights, degree)
        z = trends.standardised(tables.u, tables.y, tables.flaws)
        return cls(tables.u, trends, z, tables.weights, tables.imaginary_miss, tables.flaws)

    def pods(self, u: Array, level: float) -> Array:
        """The weighted share of hits: one row for each size, one column for each table."""
        needed = (level - self.trends.middle(u)) / self.trends.scatter(u)
        shares = np.empty(needed.T.shape)
        for i, at in enumerate(u):
            near = nearest_runs(self.u, at, self.flaws)
            weights, hits = self.weights[:, near], self.z[:, near] > needed[:, [i]]
            shares[i] = np.vecdot(weights, hits) / (weights.sum(axis=1) + self.imaginary_miss)
        return shares


def low(values: Array, risk: float) -> Any:
    """What all but this share of the tables stay above."""
    rank = min(int(risk * TABLES), TABLES // 2)
    return np.partition(values, rank, axis=-1)[..., rank]


# The method


def robust(
    runs: Runs, transform: str | float = "auto", log_size: bool = False, *, seed: int = 0
) -> "Robust":
    """A POD whose bound needs neither a straight line, nor normal scatter, nor equal scatter.

    It takes censored, repeated and grouped readings too, and uses the size and the signal alone.
    The options are those of `berens`.
    """
    require_signals(runs, "The robust method")
    if runs.censoring.any():
        require_measured_readings(runs)
    x, n = size_axis(runs.sizes, log_size), len(runs.sizes)
    degree = min(2, len(np.unique(x)) - 1)
    used = standard_order(runs)[np.linspace(0, n - 1, min(n, MOST_RUNS), dtype=int)]
    sides, k = runs.censoring[used], readings_per_flaw(runs)
    likelihood = changing_scatter_likelihood(x[used], degree, sides, k)
    fitted = fit_transform(
        runs, transform, log_size, lambda lam, _, signals: likelihood(lam, _, signals[used])
    )
    y = fitted.working(runs.signals)
    fit_scattered_line(x, y)  # refuses signals with no scatter

    flaws, groups = _as_they_appear(runs.flaws[used]), _as_they_appear(runs.groups[used])
    readings = Readings(centred(x, x)[used], y[used], sides, flaws, groups, degree)
    u, typical, votes = readings.u, readings.typical(), readings.shares[None]
    fit = fit_trends(u, typical, votes, degree)
    plain = Count(
        u, fit, fit.standardised(u, typical, votes.sum()), votes, np.zeros(1), votes.sum()
    )
    tables = plausible_tables(readings, typical, fit, whole_number("seed", seed, 0))
    neighbours = Neighbours(tables, np.abs(plain.z[0]))
    weighted, line = Count.of(tables, degree), fit_line(x[used], typical[0])
    return Robust(runs, fitted, log_size, line, plain, weighted, neighbours, readings)


def _as_they_appear(labels: Array) -> Array:
    """Numbers that depend on neither the order of the rows nor the names of the groups."""
    _, first, codes = np.unique(labels, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[codes]


@dataclass(frozen=True, eq=False, repr=False)
class Robust(LineModel):
    """A fitted robust model: `lam`, `scatter_ratio`, `quantiles` and `pod(threshold)`.

    Its `intercept`, `slope` and `sigma` only sum up the runs. The curve does not use that line.
    """

    method = "robust"
    title = "Robust"
    about = (
        "It counts residuals round a trend that may bend, and lets the scatter change with size. "
        "Its bound must also satisfy the nearest flaws alone, and the largest flaws."
    )
    about_the_bound = "A bound that counts flaws levels off below 100%: the fewer flaws, the lower."
    assumes = ("dw",)
    fit = staticmethod(robust)
    middle_name = "median"
    extrapolates = 0.25  # a parabola soon goes astray
    allows_for_groups = True

    plain: Count
    weighted: Count
    neighbours: Neighbours
    readings: Readings

    @property
    def scatter_ratio(self) -> float:
        """The scatter of y at the largest size, over that at the smallest."""
        first, last = self.plain.trends.scatter(np.array([-1.0, 1.0]))[0]
        return float(last / first)

    def quantiles(self, sizes: Any, shares: Any = (0.1, 0.5, 0.9)) -> pd.DataFrame:
        """The values of y below which these shares of the flaws lie: a row for each size."""
        sizes, shares, fit = np.atleast_1d(sizes), np.atleast_1d(shares), self.plain
        u = self._centred(sizes)
        z = np.array(
            [np.quantile(fit.z[0, nearest_runs(fit.u, at, fit.flaws)], shares) for at in u]
        )
        y = fit.trends.middle(u).T + fit.trends.scatter(u).T * z
        return pd.DataFrame(self.transform.usual(y), sizes, shares)

    def band(self, sizes: Array) -> Array:
        return self.quantiles(sizes).to_numpy()

    def _centred(self, sizes: Array) -> Array:
        return centred(self.axis(sizes), self._ends)

    @cached_property
    def _ends(self) -> Array:
        return self.axis(np.array(self.runs.size_range))

    def _residuals(self) -> Array:
        """For a censored reading, the mean of the residuals that lie beyond its limit."""
        u, sides = self._centred(self.runs.sizes), self.runs.censoring
        sigma = SIGMA_PER_SCATTER * self.plain.trends.scatter(u)[0]
        residuals = self.transform.working(self.runs.signals) - self.plain.trends.middle(u)[0]
        return np.where(
            sides == 0, residuals, sides * sigma * mean_beyond(sides * residuals / sigma)
        )

    def tested_residuals(self) -> tuple[Array, Array]:
        u, trends = self._centred(self.runs.sizes), self.plain.trends
        residuals = self.transform.working(self.runs.signals) - trends.middle(u)[0]
        sigmas = residuals / (SIGMA_PER_SCATTER * trends.scatter(u)[0])
        return one_residual_per_flaw(self.runs, sigmas, seed=0)

    def _recipe(self, y_s: float) -> Recipe:
        def pod(sizes: Array) -> Array:
            return self.plain.pods(self._centred(sizes), y_s)[:, 0]

        @cache
        def highest(confidence: float) -> float:
            return self.highest_pod(y_s, confidence)

        def lower(sizes: Array, confidence: float) -> Array:
            of_all = self.counted(sizes, y_s, confidence)
            of_neighbours = [self.by_the_neighbours(size, y_s, confidence) for size in sizes]
            return np.minimum(np.minimum(of_all, of_neighbours), highest(confidence))

        why = too_few_runs("The robust method", len(self.runs))
        if not why and highest(0.95) < 0.9:
            why = MAY_LEVEL_OFF
        return Recipe(pod, lower, why_no_bound=why)

    def counted(self, sizes: Array, y_s: float, confidence: float) -> Array:
        """The bound from all the flaws."""
        return low(self.weighted.pods(self._centred(sizes), y_s), COUNT_RISK * (1 - confidence))

    def by_the_neighbours(self, size: float, y_s: float, confidence: float) -> float:
        """The bound from the nearest flaws alone."""
        at, risk = float(self._centred(np.array(size))), 1 - confidence

        def proven(at: float) -> float:
            return min(low(margins, risk) for margins in self.neighbours.sigmas_above(at, y_s))

        # The largest flaws have neighbours on one side only. Their line is unsure at its end,
        # but while it rises, what is proven at its centre holds there too.
        if at > self.neighbours.last_centre:
            return float(Phi(max(proven(at), proven(self.neighbours.last_centre))))
        return float(Phi(proven(at)))

    def highest_pod(self, y_s: float, confidence: float) -> float:
        """The most that the largest flaws support, by their count or by their own bell."""
        readings, tables, risk = self.readings, self.neighbours.tables, 1 - confidence
        tried = readings.shares * tables.flaws / readings.shares.sum()
        # A reading that is censored on the wrong side of the threshold may be a miss.
        found = tried * np.where(readings.sides > 0, readings.y >= y_s, readings.y > y_s)
        found[readings.sides < 0] = 0
        by_count = proven_by_counting(found, tried, readings.u, confidence)

        lines = self.neighbours.largest
        margins = (lines.heights - y_s) / lines.sigmas + tables.normals / np.sqrt(lines.worth)
        by_bell = 1 - Phi(-low(margins, risk)) / ROOM

        fit = self.plain.trends
        sure = (fit.middle(readings.u) - y_s > SURE * fit.scatter(readings.u))[0]
        strays = sure & (found == 0) & (self.plain.z[0] < -FAR)
        limit = left_by_strays(found[sure], tried[sure], confidence) if strays.any() else 1
        all_found = risk ** (1 / tables.flaws)
        return float(min(max(by_count, by_bell), limit, all_found))

    def _own_warnings(self) -> list[Caution]:
        cautions = super()._own_warnings()
        if len(self.runs.sizes) > MOST_RUNS:
            text = (
                f"The robust method used {MOST_RUNS:,} of the {len(self.runs.sizes):,} readings, "
                "evenly spread over the sizes. Its bound is a little wider for that."
            )
            cautions.append(Caution("left-out", text))
        if 0 < len(self.runs.group_names) < min(COUNTABLE, len(self.runs)):
            text = (
                f"There are only {len(self.runs.group_names)} groups ('{self.runs.group}'), too "
                "few to count. The bound assumes that they are a fair sample, and that groups "
                "differ by a normal law. More groups narrow it more than more flaws do."
            )
            cautions.append(Caution("groups", text))
        return cautions

    def _own_facts(self) -> dict[str, str]:
        return {
            "scatter": f"{self.scatter_ratio:.2g} times as wide at the largest size",
            "bound": f"{TABLES} random weightings, held to the nearest and the largest flaws",
        }


METHOD = Robust
