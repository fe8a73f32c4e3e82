"""The least-squares line that Berens and Binomial-Berens both start from (chapter 6)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..arrays import Array
from ..errors import Caution, InputError
from .model import Model

# The mathematics


@dataclass(frozen=True)
class Line:
    """y = intercept + slope * a, with residuals of standard deviation sigma."""

    intercept: float
    slope: float
    sigma: float
    n: int  # the number of runs
    centre: float  # their mean size
    spread: float  # the sum of their squared distances from it

    def __call__(self, a: Any) -> Any:
        return self.intercept + self.slope * a

    def leverage(self, a: Any) -> Any:
        """The variance of the fitted line at the size a, in units of sigma squared."""
        return 1 / self.n + (a - self.centre) ** 2 / self.spread


def fit_line(a: Array, y: Array) -> Line:
    """The line with the smallest sum of squared residuals.

    >>> line = fit_line(np.array([1.0, 2, 3, 4]), np.array([4.0, 4, 6, 10]))
    >>> print(line.intercept, line.slope, line.sigma.round(2))
    1.0 2.0 1.41
    """
    n = len(a)
    across = a - a.mean()
    up = y - y.mean()
    spread = across @ across
    slope = across @ up / spread
    intercept = y.mean() - slope * a.mean()
    residuals = up - slope * across
    sigma = np.sqrt(residuals @ residuals / (n - 2))  # the line itself used up two runs
    return Line(intercept, slope, sigma, n, a.mean(), spread)


def fit_scattered_line(a: Array, y: Array) -> Line:
    """A line whose residuals are more than rounding errors."""
    line = fit_line(a, y)
    if line.sigma < 1e-7 * y.std():
        raise InputError(
            "The signals lie exactly on a line, so there is no scatter and the POD jumps from "
            "0 to 1. Let the other inputs vary, or add the noise of the measurement."
        )
    return line


# Models that are built on one line

NOT_THE_HANDBOOKS = Caution(
    "weak-bound",
    "The bound is the handbook's, but lambda was estimated from the runs, and that bound does not "
    "allow for it. So a90/95 is too small more often than 1 time in 20, and will not match a "
    "handbook report. To match one, give its scales too: transform 'none' or 'log', and log size "
    "if it used that. Otherwise use the default bound.",
)


@dataclass(frozen=True, eq=False, repr=False)
class LineModel(Model):
    """A model built on one line. Its coefficients are given on the usual scale of y."""

    middle_name = "line"
    line: Line  # on the working scale

    @property
    def intercept(self) -> float:
        return float(self.transform.usual(self.line.intercept))

    @property
    def slope(self) -> float:
        return float(self.transform.gain * self.line.slope)

    @property
    def sigma(self) -> float:
        return float(self.transform.gain * self.line.sigma)

    @property
    def r2(self) -> float:
        """The share of the variance of y that the line explains."""
        return float(1 - self._residuals().var() / self.transform.working(self.runs.signals).var())

    def scatter_band(self) -> tuple[float, float]:
        """Where the model puts the middle 80% of the residuals. Its lower edge sets a90."""
        return ndtri(0.1) * self.sigma, ndtri(0.9) * self.sigma

    def band(self, sizes: Array) -> Array:
        low, high = self.scatter_band()
        return np.add.outer(self.intercept + self.slope * self.axis(sizes), [low, 0, high])

    def _residuals(self) -> Array:
        return self.transform.working(self.runs.signals) - self.line(self.x)

    def _rises(self) -> bool:
        return bool(self.line.slope > 0)

    def _own_facts(self) -> dict[str, str]:
        return {
            "intercept": f"{self.intercept:.4g}",
            "slope": f"{self.slope:.4g}",
            "sigma": f"{self.sigma:.4g}",
            "R²": f"{self.r2:.1%}",
        }


@dataclass(frozen=True, eq=False, repr=False)
class NormalLine(LineModel):
    """What the Berens models of plain and of measured signals share."""

    method = "berens"
    title = "Berens"
    about = (
        "It fits a straight line to the signal against the size. It assumes that the "
        "scatter round the line is normal, equal at all sizes, and independent from flaw to flaw."
    )
    assumes = ("linearity", "ks", "ad", "bp", "dw")
    bound: str
    seed: int

    @property
    def about_the_bound(self) -> str:
        if self.transform.interval is None or self.bound in ("lambda", "bootstrap"):
            return ""
        return (
            "It takes the Box-Cox lambda as known, although lambda was estimated from these "
            "data. So it can hold less often than 95 times in 100."
        )

    def _own_warnings(self) -> list[Caution]:
        cautions = super()._own_warnings()
        if self.bound == "handbook" and self.transform.interval is not None:
            cautions.append(NOT_THE_HANDBOOKS)
        return cautions

    def _own_facts(self) -> dict[str, str]:
        return super()._own_facts() | {"bound": self.bound}
