"""The Berens method (chapter 6): a straight line with normal, equal scatter.

    y = intercept + slope * a + residual

a is the size, or its logarithm. y is the transformed signal, and y_s the transformed threshold.
The residuals follow a normal law with the standard deviation sigma.

`fit_line`, in line.py, finds the line by least squares, and sigma = √(Σ residual² / (N - 2)).
`line.centre` is the mean size of the runs, and `line.spread` is Σ (a - centre)².
a90/95 is the size at which the bound reaches 90%. `crossing`, in curve.py, searches for it.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import nctdtrinc
from scipy.special import ndtr as Phi  # the share of the normal bell below a distance in sigmas
from scipy.special import ndtri as sigmas_for  # and the other way round: 0.9 gives 1.28

from ..arrays import Array
from ..curve import Recipe
from ..errors import InputError
from ..options import one_of, whole_number
from ..study import Runs
from .line import Line, NormalLine, fit_scattered_line
from .measured.censored_berens import measured_berens
from .measured.handbook import least_squares_covariance, wald_bound
from .refusals import require_plain_signals, require_runs
from .transform import fit_transform, size_axis
from .trust.redrawn_lines import RedrawnLines, from_bootstrap, from_likelihood

# The mathematics


def pod(a: Array, line: Line, y_s: float) -> Array:
    """The share of the bell that lies above the threshold.

    >>> line = Line(intercept=5, slope=10, sigma=0.5, n=100, centre=0.35, spread=2)
    >>> pod(np.array([0.3, 0.35]), line, y_s=8).round(2)  # 0 and 1 sigma above the threshold
    array([0.5 , 0.84])
    """
    return Phi((line.intercept + line.slope * a - y_s) / line.sigma)


def size_at(probability: float, line: Line, y_s: float) -> float:
    """a50 for a probability of 0.5, and a90 for 0.9.

    >>> line = Line(intercept=5, slope=10, sigma=0.5, n=100, centre=0.35, spread=2)
    >>> round(size_at(0.9, line, y_s=8), 3)
    0.364
    """
    a50 = (y_s - line.intercept) / line.slope
    return float(a50 + sigmas_for(probability) * line.sigma / line.slope)


def exact_bound(a: Array, line: Line, y_s: float, confidence: float) -> Array:
    """The smallest POD that the runs do not rule out, by the non-central t law.

    The chapter asks: how many sigmas, k, must the line lie above the threshold to prove 90%?
    This asks the same backwards: the line lies k sigmas above it, so what POD is proven?

    >>> line = Line(intercept=5, slope=10, sigma=0.5, n=100, centre=0.35, spread=2)
    >>> exact_bound(np.array([0.3764]), line, y_s=8, confidence=0.95).round(3)  # k = 1.53
    array([0.9])
    """
    error = np.sqrt(1 / line.n + (a - line.centre) ** 2 / line.spread)  # of the line, in sigmas
    k = (line.intercept + line.slope * a - y_s) / line.sigma
    sure = 12 * np.maximum(error, 1)  # past this the POD is 0 or 1, and SciPy only gets slow
    k = np.clip(k, -sure, sure)
    # Solve k = error * (the 95% point of t, with N - 2 and proven_sigmas / error).
    proven_sigmas = error * nctdtrinc(line.n - 2, confidence, k / error)
    return Phi(proven_sigmas)


def simulated_bound(a: Array, line: Line, y_s: float, confidence: float, seed: int) -> Array:
    """The paper's way to the same bound: a low quantile of the PODs of many plausible lines.

    It reaches 90% at the size that 95% of those lines' a90s stay below.
    """
    heights, slopes, sigmas = plausible_lines(line, 20_000, seed)
    bounds = []
    for size in a:
        margins = (heights + slopes * (size - line.centre) - y_s) / sigmas
        bounds.append(Phi(np.quantile(margins, 1 - confidence)))
    return np.array(bounds)


@lru_cache(maxsize=2)
def plausible_lines(line: Line, draws: int, seed: int) -> tuple[Array, Array, Array]:
    """Draw sigma; then, given sigma, the line's height at the mean size and its slope."""
    chance = np.random.default_rng(seed)
    sigmas = line.sigma * np.sqrt((line.n - 2) / chance.chisquare(line.n - 2, draws))
    # Taken at the mean size, the height is independent of the slope.
    heights = chance.normal(line(line.centre), sigmas / np.sqrt(line.n))
    slopes = chance.normal(line.slope, sigmas / np.sqrt(line.spread))
    return heights, slopes, sigmas


def handbook_line(line: Line) -> Line:
    """The handbook divides by N in place of N - 2. Its bound is `wald_bound`, of chapter 17."""
    return replace(line, sigma=line.sigma * np.sqrt((line.n - 2) / line.n))


# The method

BOUNDS = ("exact", "simulated", "handbook", "lambda", "bootstrap")


def berens(
    runs: Runs,
    transform: str | float = "auto",
    log_size: bool = False,
    *,
    bound: str = "exact",
    seed: int = 0,
) -> NormalLine:
    """Fit y = intercept + slope * size + normal scatter.

    transform: "box-cox", "log", "none", or a number, which is a fixed lambda.
               "auto" is "box-cox", or "none" if the signal's name or unit says decibels.
    log_size:  regress on the logarithm of the size.
    bound:     "exact" (non-central t), "simulated" (the paper's way to the same bound), or
               "handbook" (MIL-HDBK-1823A: maximum-likelihood sigma and a Wald bound).
               These take lambda as known. Two more allow for its having been estimated:
               "lambda" draws it from its likelihood, and "bootstrap" resamples the runs.
               To match a handbook report, also give its `transform` and `log_size`.

    Censored readings and repeated inspections are fitted as in chapter 17. They take the
    "handbook" bound, or the non-central t bound, which for them is approximate.
    """
    require_runs(runs)
    one_of("bound", bound, BOUNDS)
    seed = whole_number("seed", seed, 0)
    if runs.signal_columns and (runs.censoring.any() or runs.repeats > 1):
        return measured_berens(runs, transform, log_size, bound, seed)
    require_plain_signals(runs, "The Berens method")

    fitted = fit_transform(runs, transform, log_size)
    if bound == "lambda" and fitted.interval is None:
        raise InputError(
            "The 'lambda' bound allows for an estimated lambda, but this transform is fixed. "
            "Use transform 'box-cox', or the exact bound."
        )
    a = size_axis(runs.sizes, log_size)
    y = fitted.working(runs.signals)  # the Box-Cox transform, of signal / typical signal
    line = fit_scattered_line(a, y)  # fit_line, which refuses signals with no scatter
    if bound == "handbook":
        line = handbook_line(line)
    return Berens(runs, fitted, log_size, line, bound, seed)


@dataclass(frozen=True, eq=False, repr=False)
class Berens(NormalLine):
    """A fitted Berens model: `intercept`, `slope`, `sigma`, `r2`, `lam`, and `pod(threshold)`."""

    fit = staticmethod(berens)

    def _recipe(self, y_s: float) -> Recipe:
        def estimate(sizes: Array) -> Array:
            return pod(self.axis(sizes), self.line, y_s)

        def bound(sizes: Array, confidence: float) -> Array:
            return self._bound(self.axis(sizes), y_s, confidence)

        def estimated_size(probability: float) -> float:
            return float(self.size_from(size_at(probability, self.line, y_s)))

        return Recipe(estimate, bound, size_at=estimated_size)

    def _bound(self, a: Array, y_s: float, confidence: float) -> Array:
        if self.bound == "exact":
            return exact_bound(a, self.line, y_s, confidence)
        if self.bound == "simulated":
            return simulated_bound(a, self.line, y_s, confidence, self.seed)
        if self.bound == "handbook":
            return wald_bound(a, self.line, least_squares_covariance(self.line), y_s, confidence)
        return self._redrawn.bound(self.transform, y_s, a, confidence)

    @cached_property
    def _redrawn(self) -> RedrawnLines:
        draw = from_likelihood if self.bound == "lambda" else from_bootstrap
        return draw(self.runs, self.x, self.transform, self.seed)


METHOD = Berens
