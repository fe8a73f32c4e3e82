"""Model bias (chapter 16): how measured signals compare with simulated ones for the same flaws."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from ...arrays import Array
from ...errors import Caution, InputError, warn
from ...printing import Printable
from .readings import readings

FEWEST_FLAWS = 3


def model_bias(simulated: Any, measured: Any) -> "Bias":
    """Fit measured = ratio * simulated + normal scatter, to a few real flaws.

    Give two lists in one unit, with one signal for each flaw, in the same order. Simulate each
    flaw with its own size and inputs. Flaws with signals near the threshold tell the most.
    """
    x = readings("simulated signals", simulated, FEWEST_FLAWS)
    y = readings("measured signals", measured, FEWEST_FLAWS)
    if len(x) != len(y):
        raise InputError(
            f"There are {len(x)} simulated signals and {len(y)} measured ones. "
            "Give one of each for every flaw, in the same order."
        )
    if not x @ y > 0:
        raise InputError(
            "The measured signals are not a positive multiple of the simulated ones. "
            "Check that both lists hold the same feature of the signal, with the same sign."
        )
    ratio = x @ y / (x @ x)
    scatter = np.sqrt(np.sum((y - ratio * x) ** 2) / (len(x) - 1))
    error = scatter / np.sqrt(x @ x)
    bias = Bias(float(ratio), float(error), float(scatter), len(x), _offset_warning(x, y))
    if bias.interval[0] <= 0:
        raise InputError(
            f"These {len(x)} flaws do not settle the ratio: it could even be zero. "
            "Check that the two lists are in the same order, or measure more flaws."
        )
    warn(*bias.warnings)
    return bias


@dataclass(frozen=True, repr=False)
class Bias(Printable):
    """The ratio of measured to simulated signals. Pass it to `field_pod` as `ratio`.

    error:   the standard error of the ratio.
    scatter: what the ratio leaves unexplained, as a standard deviation in the signal's unit.
    """

    ratio: float
    error: float
    scatter: float
    flaws: int
    warnings: tuple[Caution, ...] = ()

    @property
    def interval(self) -> tuple[float, float]:
        """The two-sided 95% interval of the ratio."""
        low, high = self.plausible(np.array([0.025, 0.975]))
        return float(low), float(high)

    def plausible(self, shares: Array) -> Array:
        """The ratios below which the true one lies, with these confidences."""
        return self.ratio + self.error * stats.t.ppf(shares, self.flaws - 1)

    def exceeds(self, noise: float) -> bool:
        """Is the scatter left over more than this noise can explain, at the 5% level?"""
        freedom = self.flaws - 1
        allowed = noise * np.sqrt(stats.chi2.ppf(0.95, freedom) / freedom)
        is_rounding = self.error < 1e-9 * self.ratio
        return bool(self.scatter > allowed and not is_rounding)

    def _facts(self) -> tuple[str, dict[str, str]]:
        return f"Model bias, from {self.flaws} flaws", {
            "measured / simulated": f"{self.ratio:.3g}",
            "95% interval": "{:.3g} to {:.3g}".format(*self.interval),
            "scatter left over": f"{self.scatter:.3g}",
        }


def _offset_warning(x: Array, y: Array) -> tuple[Caution, ...]:
    """One ratio means a line through zero. Warn if the flaws speak against that."""
    if np.ptp(x) <= 1e-9 * np.abs(x).max():
        return ()
    line = stats.linregress(x, y)
    chance = stats.t.ppf(0.975, len(x) - 2) * line.intercept_stderr
    if abs(line.intercept) <= chance + 1e-6 * np.abs(y).max():
        return ()
    text = (
        "One ratio does not seem to fit both weak and strong signals: their line misses zero by "
        f"{line.intercept:.3g}. Use only flaws with signals near the threshold, or mend the model."
    )
    return (Caution("misfit", text),)
