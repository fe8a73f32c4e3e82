"""The Berens method on measured signals (chapter 17): censored, repeated, or both."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import ndtr

from ...arrays import Array
from ...curve import Recipe
from ...errors import Caution, InputError
from ...limits import MIN_ROWS
from ...study import Runs
from ..line import NormalLine, fit_line, fit_scattered_line
from ..transform import fit_transform, log_likelihood, size_axis
from .censored import (
    LikeliestLine,
    censored_log_likelihood,
    censored_t_bound,
    fit_censored_line,
    mean_beyond,
)
from .handbook import wald_bound
from .repeats import one_residual_per_flaw, readings_per_flaw, repeats_fact

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def measured_berens(
    runs: Runs, transform: str | float, log_size: bool, bound: str, seed: int
) -> "MeasuredBerens":
    """Pool all readings, censor each on its own, and fit by maximum likelihood."""
    if bound not in ("exact", "handbook"):
        raise InputError(
            f"The '{bound}' bound cannot use censored readings or repeated inspections. "
            "Use the default bound, or 'handbook'."
        )
    require_measured_readings(runs)
    sides, k = runs.censoring, readings_per_flaw(runs)

    def likelihood(lam: float, x: Array, signals: Array) -> float:
        if not sides.any():
            return log_likelihood(lam, x, signals) / k
        return censored_log_likelihood(lam, x, signals, sides) / k

    fitted = fit_transform(runs, transform, log_size, likelihood)
    x, y = size_axis(runs.sizes, log_size), fitted.working(runs.signals)
    fit_scattered_line(x[sides == 0], y[sides == 0])  # refuses signals with no scatter
    fit = fit_censored_line(x, y, sides)
    if not fit.converged:
        raise InputError(
            "No line could be fitted to these censored readings. Check the floor and the "
            "saturation, look for a mistyped reading, or try another transform."
        )
    line, fit = fit.line, replace(fit, covariance=k * fit.covariance)
    if bound == "exact" and not sides.any():  # N - 2, as for one inspection of N flaws
        line = replace(line, sigma=line.sigma / np.sqrt(1 - 2 / len(runs)))
    return MeasuredBerens(runs, fitted, log_size, line, bound, seed, fit)


def require_measured_readings(runs: Runs) -> None:
    measured = runs.censoring == 0
    flaws = len(np.unique(runs.flaws[measured]))
    if flaws < MIN_ROWS:
        cause = f"Too few flaws ({flaws}) have an uncensored reading; a line needs {MIN_ROWS}."
    elif np.ptp(runs.sizes[measured]) == 0 or np.ptp(runs.signals[measured]) == 0:
        cause = "The readings that are not censored all have one size, or one value."
    else:
        return
    raise InputError(f"{cause} Check the floor and the saturation, or analyse hits and misses.")


@dataclass(frozen=True, eq=False, repr=False)
class MeasuredBerens(NormalLine):
    """A Berens model of censored or repeated readings. `residuals` has one for each reading."""

    likeliest: LikeliestLine

    @property
    def r2(self) -> float:
        """The share of the variance of y that the line would explain with nothing censored."""
        explained = self.line.slope**2 * self.x.var()
        return float(explained / (explained + self.likeliest.line.sigma**2))

    def plot(self, threshold: float | None = None, ax: "Axes | None" = None) -> "Figure":
        """Draw the model over its readings, with the censored ones marked."""
        from ...show.plots.measured import plot_censored

        return plot_censored(self, threshold, ax)

    def tested_residuals(self) -> tuple[Array, Array]:
        sizes, z = one_residual_per_flaw(self.runs, self._sigmas_from_line(), self.seed)
        x = self.axis(sizes)
        return sizes, z - fit_line(x, z)(x)  # the tests expect least squares

    def _sigmas_from_line(self) -> Array:
        return super()._residuals() / self.line.sigma

    def _residuals(self) -> Array:
        """For a censored reading, the mean of the residuals that lie beyond its limit."""
        z, sides = self._sigmas_from_line(), self.runs.censoring
        return self.line.sigma * np.where(sides == 0, z, sides * mean_beyond(sides * z))

    def _recipe(self, y_s: float) -> Recipe:
        line, top = self.line, self.likeliest
        lower = wald_bound if self.bound == "handbook" else censored_t_bound

        def bound(sizes: Array, confidence: float) -> Array:
            return lower(self.axis(sizes), top.line, top.covariance, y_s, confidence)

        return Recipe(lambda sizes: ndtr((line(self.axis(sizes)) - y_s) / line.sigma), bound)

    def _own_warnings(self) -> list[Caution]:
        cautions = super()._own_warnings()
        share = np.mean(self.runs.censoring != 0)
        if share > 0.5:
            text = (
                f"{share:.0%} of the readings are censored. The curve then leans hard on the "
                "normal law, and the tests see little. Compare it with a hit/miss analysis."
            )
            cautions.append(Caution("weak-bound", text))
        return cautions + [Caution("data", text) for text in _own_limits(self.runs)]

    def _own_facts(self) -> dict[str, str]:
        facts = super()._own_facts()
        if censored := np.count_nonzero(self.runs.censoring):
            facts["censored"] = f"{censored:,} readings, fitted by maximum likelihood"
        if self.bound == "exact":
            facts["bound"] = "non-central t (approximate for censored or repeated readings)"
        return facts | repeats_fact(self.runs)


def _own_limits(runs: Runs) -> list[str]:
    """One inspection may pile up at a limit of its own, which the pooled readings hide."""
    measured, messages = runs.censoring == 0, []
    inspection = runs.inspections
    pooled_ends = runs.signals[measured].min(), runs.signals[measured].max()
    for number in np.unique(inspection[measured]):
        readings = runs.signals[measured & (inspection == number)]
        values, counts = np.unique(readings, return_counts=True)
        messages += [
            f"{counts[end]} readings of '{runs.signal_columns[number]}' are exactly "
            f"{values[end]:g}, its {word} value. They look censored, but are fitted as true "
            f"values. If so, write them as {sign}{values[end]:g} in the file."
            for end, word, sign in ((0, "lowest", "<"), (-1, "highest", ">"))
            if counts[end] > max(2, 2 * np.median(counts)) and values[end] not in pooled_ends
        ]
    return messages
