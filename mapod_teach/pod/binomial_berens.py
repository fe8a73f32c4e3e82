"""The Binomial-Berens method (chapter 8): keep the line, and count its residuals.

a is the size, or its logarithm. y_s is the transformed threshold, and n the number of runs, N.
The line and its residuals are those of Berens: see `fit_line`, in line.py.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import betaincinv

from ..arrays import Array
from ..curve import Recipe
from ..errors import Caution
from ..study import Runs
from .line import Line, LineModel, fit_scattered_line
from .measured.repeats import one_residual_per_flaw, readings_per_flaw
from .model import NEAR_AN_END
from .refusals import require_uncensored_signals
from .transform import fit_transform, size_axis

FEWEST_RUNS = 29  # 0.9 ** 28 is 5.2%, and 0.9 ** 29 is 4.7%: the first power below 5%

# The mathematics


def steps(line: Line, residuals: Array, y_s: float) -> Array:
    """For each residual, the size from which intercept + slope * a + residual is above y_s.

    >>> line = Line(intercept=5, slope=10, sigma=1, n=4, centre=0.35, spread=1)
    >>> steps(line, np.array([-1, -0.5, 0.5, 1]), y_s=8)
    array([0.2 , 0.25, 0.35, 0.4 ])
    """
    return np.sort((y_s - line.intercept - residuals) / line.slope)


def found(a: Array, steps: Array) -> Array:
    """N_s(a): how many residuals carry the line above the threshold at the size a.

    That is the number of steps at or below a.
    """
    return np.searchsorted(steps, a, side="right")


def pod(a: Array, steps: Array) -> Array:
    """N_s(a) / N: a staircase, with one step for each run.

    >>> pod(np.array([0.1, 0.3, 0.5]), steps=np.array([0.2, 0.25, 0.35, 0.4]))
    array([0. , 0.5, 1. ])
    """
    return found(a, steps) / len(steps)


def clopper_pearson(hits: Any, n: Any, confidence: float = 0.95) -> Any:
    """The lower bound: the POD with which so many hits of n would come only 5 times in 100.

    >>> print(clopper_pearson(28, 28).round(3), clopper_pearson(29, 29).round(3))
    0.899 0.902
    """
    # This solves P(so many hits or more) = 5%. For n hits of n it gives 0.05 ** (1 / n).
    bound = betaincinv(np.maximum(hits, 1e-9), n - hits + 1, 1 - confidence)
    return np.where(hits > 0, bound, 0.0)


def hits_needed(n: int, probability: float, confidence: float | None) -> int:
    """The fewest hits in n with which the share, or its bound, reaches the probability.

    >>> hits_needed(100, 0.9, None), hits_needed(100, 0.9, 0.95)  # for a90, and for a90/95
    (90, 96)
    """
    for_the_share = int(np.ceil(n * probability - 1e-9))
    if confidence is None:
        return for_the_share
    return max(int(stats.binom.ppf(confidence, n, probability)) + 1, for_the_share)


def size_at(steps: Array, probability: float, confidence: float | None = None) -> float:
    """a90, or a90/95: the step at which enough runs are found.

    >>> size_at(np.arange(1.0, 101), 0.9, 0.95)  # the 96th step: that of the fifth lowest residual
    96.0
    """
    needed = max(hits_needed(len(steps), probability, confidence), 1)
    return float(steps[needed - 1]) if needed <= len(steps) else np.nan


# The method


def binomial_berens(
    runs: Runs, transform: str | float = "auto", log_size: bool = False
) -> "BinomialBerens":
    """Fit the Berens line, without assuming that its residuals are normal.

    They must still have one law at every size. Repeated readings of a flaw count as one.
    The options are those of `berens`.
    """
    require_uncensored_signals(runs, "Binomial-Berens")
    fitted = fit_transform(runs, transform, log_size)
    line = fit_scattered_line(size_axis(runs.sizes, log_size), fitted.working(runs.signals))
    return BinomialBerens(runs, fitted, log_size, line)


def too_few_runs(method: str, n: int) -> str:
    """Why a method that counts gives no a90/95; empty if it has runs enough."""
    if n >= FEWEST_RUNS:
        return ""
    return (
        f"{method} needs at least {FEWEST_RUNS} runs: even {n} hits out of {n} prove "
        f"a POD of only {clopper_pearson(n, n):.1%}. Add runs."
    )


@dataclass(frozen=True, eq=False, repr=False)
class BinomialBerens(LineModel):
    """A fitted Binomial-Berens model. Its curve is a staircase with one step for each run."""

    method = "binomial-berens"
    title = "Binomial-Berens"
    about = (
        "It fits a straight line, and counts residuals in place of a normal law. "
        "It assumes that the scatter is the same at all sizes, and independent from flaw to flaw."
    )
    about_the_bound = "A bound that counts flaws levels off below 100%: the fewer flaws, the lower."
    assumes = ("linearity", "bp", "dw")
    fit = staticmethod(binomial_berens)

    def scatter_band(self) -> tuple[float, float]:
        residuals = np.sort(self.residuals)
        needed = hits_needed(self.line.n, 0.9, None)
        return float(residuals[-needed]), float(residuals[needed - 1])

    def _recipe(self, y_s: float) -> Recipe:
        stairs = self.size_from(steps(self.line, self._residuals(), y_s))
        # With k readings of each flaw, it takes k steps to find one more flaw.
        n = round(len(stairs) / readings_per_flaw(self.runs))
        stairs = stairs[(np.arange(1, n + 1) * len(stairs) - 1) // n]

        return Recipe(
            estimate=lambda sizes: pod(sizes, stairs),
            bound=lambda sizes, confidence: clopper_pearson(found(sizes, stairs), n, confidence),
            size_at=partial(size_at, stairs),
            bounded_size_at=partial(size_at, stairs),
            why_no_bound=too_few_runs("Binomial-Berens", n),
        )

    def tested_residuals(self) -> tuple[Array, Array]:
        return one_residual_per_flaw(self.runs, self._residuals(), seed=0)

    def doubts_at(self, a90: float) -> list[Caution]:
        return [NEAR_AN_END] if self._near_an_end(a90) else []

    def _own_facts(self) -> dict[str, str]:
        return super()._own_facts() | {"bound": "Clopper-Pearson"}


METHOD = BinomialBerens
