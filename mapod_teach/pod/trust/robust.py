"""The robust method (chapter 15): Binomial-Berens, freed from its remaining assumptions.

1. Fit a trend that may bend, and a scatter that may change with size.
2. For the POD at one size, carry the nearest runs along that fit to the size, and count hits.
3. For the bound, do both again with 400 random weightings of the runs and one imaginary miss.

With no fitting to repeat, step 3 would give exactly the Clopper-Pearson bound.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ...arrays import Array
from ...curve import Recipe
from ...errors import Caution
from ...options import whole_number
from ...study import Runs
from ..binomial_berens import too_few_runs
from ..inputs import standard_order
from ..line import fit_scattered_line
from ..model import NEAR_AN_END, Model
from ..refusals import require_plain_signals
from ..transform import fit_transform, size_axis
from .trend import Trends, centred, changing_scatter_likelihood, fit_trends

WEIGHTINGS = 400
MOST_RUNS = 10_000  # more would fill the memory, and hardly narrow the bound
HUMP = Caution(
    "weak-bound",
    "The runs near a90 scatter clearly more than the fit allows, so the bound can be too "
    "hopeful. Plot the residuals against size, and study those sizes on their own.",
)


# The mathematics


def nearest_runs(u: Array, at: float) -> slice:
    """The 7 √N runs nearest in size, and any as near: all of 40, 70 of 100, 221 of 1,000.

    >>> len(range(100)[nearest_runs(np.linspace(-1, 1, 100), at=-1)])
    70
    """
    distances, count = np.abs(u - at), min(round(7 * np.sqrt(len(u))), len(u))
    near = np.flatnonzero(distances <= np.partition(distances, count - 1)[count - 1] + 1e-9)
    return slice(near[0], near[-1] + 1)  # the runs are in order of size


@dataclass(frozen=True)
class Count:
    """All that is needed to count hits at any size. Each row belongs to one weighting."""

    u: Array  # the runs' centred sizes
    trends: Trends
    z: Array
    weights: Array
    imaginary_miss: Array

    @classmethod
    def of(cls, u: Array, y: Array, weights: Array, imaginary_miss: Array, degree: int) -> "Count":
        trends = fit_trends(u, y, weights, degree)
        return cls(u, trends, trends.standardised(u, y), weights, imaginary_miss)

    def pods(self, u: Array, level: float) -> Array:
        """The weighted share of hits: one row for each size, one column for each weighting."""
        needed = (level - self.trends.middle(u)) / self.trends.scatter(u)
        shares = np.empty(needed.T.shape)
        for i, at in enumerate(u):
            near = nearest_runs(self.u, at)
            weights, hits = self.weights[:, near], self.z[:, near] > needed[:, [i]]
            shares[i] = np.vecdot(weights, hits) / (weights.sum(axis=1) + self.imaginary_miss)
        return shares


# The method


def robust(
    runs: Runs, transform: str | float = "auto", log_size: bool = False, *, seed: int = 0
) -> "Robust":
    """A POD whose bound needs neither a straight line, nor normal scatter, nor equal scatter.

    It needs independent runs, and a trend and a scatter that change smoothly with size.
    It uses the size and the signal alone. The options are those of `berens`.
    """
    require_plain_signals(runs, "The robust method")
    x = size_axis(runs.sizes, log_size)
    degree = min(2, len(np.unique(x)) - 1)
    fitted = fit_transform(runs, transform, log_size, changing_scatter_likelihood(x, degree))
    y = fitted.working(runs.signals)
    fit_scattered_line(x, y)  # refuses signals with no scatter

    used = standard_order(runs)[np.linspace(0, len(x) - 1, min(len(x), MOST_RUNS), dtype=int)]
    u, y = centred(x, x)[used], y[used]
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    weights = rng.standard_exponential((WEIGHTINGS, len(u) + 1))
    plain = Count.of(u, y, np.ones((1, len(u))), np.zeros(1), degree)
    weighted = Count.of(u, y, weights[:, 1:], weights[:, 0], degree)
    return Robust(runs, fitted, log_size, plain, weighted)


@dataclass(frozen=True, eq=False, repr=False)
class Robust(Model):
    """A fitted robust model: `lam`, `scatter_ratio`, `quantiles` and `pod(threshold)`."""

    method = "robust"
    title = "Robust"
    about = (
        "It counts residuals round a trend that may bend, and lets the scatter change with size. "
        "It assumes that the scatter keeps its shape, and that the flaws are independent."
    )
    about_the_bound = "A bound that counts flaws levels off below 100%: the fewer flaws, the lower."
    assumes = ("dw",)
    fit = staticmethod(robust)
    extrapolates = 0.25  # a parabola soon goes astray

    plain: Count
    weighted: Count

    @property
    def scatter_ratio(self) -> float:
        """The scatter of y at the largest size, over that at the smallest."""
        first, last = self.plain.trends.scatter(np.array([-1.0, 1.0]))[0]
        return float(last / first)

    def quantiles(self, sizes: Any, shares: Any = (0.1, 0.5, 0.9)) -> pd.DataFrame:
        """The values of y below which these shares of the flaws lie: a row for each size."""
        sizes, shares, fit = np.atleast_1d(sizes), np.atleast_1d(shares), self.plain
        u = self._centred(sizes)
        z = np.array([np.quantile(fit.z[0, nearest_runs(fit.u, at)], shares) for at in u])
        y = fit.trends.middle(u).T + fit.trends.scatter(u).T * z
        return pd.DataFrame(self.transform.usual(y), sizes, shares)

    def band(self, sizes: Array) -> Array:
        return self.quantiles(sizes).to_numpy()

    def _centred(self, sizes: Array) -> Array:
        return centred(self.axis(sizes), self.x)

    def _residuals(self) -> Array:
        middle = self.plain.trends.middle(self._centred(self.runs.sizes))[0]
        return self.transform.working(self.runs.signals) - middle

    def tested_residuals(self) -> tuple[Array, Array]:
        scatter = self.plain.trends.scatter(self._centred(self.runs.sizes))[0]
        return self.runs.sizes, self._residuals() / scatter

    def _recipe(self, y_s: float) -> Recipe:
        def pod(sizes: Array) -> Array:
            return self.plain.pods(self._centred(sizes), y_s)[:, 0]

        def lower(sizes: Array, confidence: float) -> Array:
            pods = self.weighted.pods(self._centred(sizes), y_s)
            return np.minimum(np.quantile(pods, 1 - confidence, axis=1), best_possible(confidence))

        def best_possible(confidence: float) -> float:
            return float((1 - confidence) ** (1 / len(self.runs)))  # every run a hit

        return Recipe(pod, lower, why_no_bound=too_few_runs("The robust method", len(self.runs)))

    def doubts_at(self, a90: float) -> list[Caution]:
        doubts = []
        if self._near_an_end(a90):
            doubts.append(NEAR_AN_END)
        if self._scatters_more_near(a90):
            doubts.append(HUMP)
        return doubts

    def _scatters_more_near(self, size: float) -> bool:
        """Are the residuals of the nearest third of the runs much larger than the others?"""
        distances = np.abs(self.plain.u - self._centred(np.array([size])))
        near, z = distances <= np.quantile(distances, 1 / 3), np.abs(self.plain.z[0])
        if near.all() or not near.any() or z[near].mean() < 1.5 * z[~near].mean():
            return False
        return bool(stats.mannwhitneyu(z[near], z[~near], alternative="greater").pvalue < 0.01)

    def _own_warnings(self) -> list[Caution]:
        cautions = super()._own_warnings()
        if len(self.runs) > MOST_RUNS:
            text = (
                f"The robust method used {MOST_RUNS:,} of the {len(self.runs):,} runs, evenly "
                "spread over the sizes. Its bound is a little wider for that."
            )
            cautions.append(Caution("left-out", text))
        return cautions

    def _own_facts(self) -> dict[str, str]:
        return {
            "scatter": f"{self.scatter_ratio:.2g} times as wide at the largest size",
            "bound": f"{WEIGHTINGS} random weightings of the runs",
        }


METHOD = Robust
