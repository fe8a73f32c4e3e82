"""The least-squares line that Berens and Binomial-Berens both start from."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..arrays import Array
from ..errors import InputError
from .model import Model


@dataclass(frozen=True)
class Line:
    """y = intercept + slope * x, with residuals of standard deviation sigma."""

    intercept: float
    slope: float
    sigma: float
    n: int
    centre: float  # the mean of x
    spread: float  # the sum of squares of x about its mean

    def __call__(self, x: Any) -> Any:
        return self.intercept + self.slope * x

    def leverage(self, x: Any) -> Any:
        """The variance of the fitted line at x, in units of sigma squared."""
        return 1 / self.n + (x - self.centre) ** 2 / self.spread


def fit_line(x: Array, y: Array) -> Line:
    n, dx, dy = len(x), x - x.mean(), y - y.mean()
    slope = dx @ dy / (dx @ dx)
    residuals = dy - slope * dx
    sigma = np.sqrt(residuals @ residuals / (n - 2))  # the line itself used up two runs
    return Line(y.mean() - slope * x.mean(), slope, sigma, n, x.mean(), dx @ dx)


def fit_scattered_line(x: Array, y: Array) -> Line:
    """A line whose residuals are more than rounding errors."""
    line = fit_line(x, y)
    if line.sigma < 1e-7 * y.std():
        raise InputError(
            "The signals lie exactly on a line, so there is no scatter and the POD jumps from "
            "0 to 1. Let the other inputs vary, or add the noise of the measurement."
        )
    return line


@dataclass(frozen=True, eq=False, repr=False)
class LineModel(Model):
    """A model built on one line. Its coefficients are given on the usual scale of y."""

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

    def _residuals(self) -> Array:
        return self.transform.working(self.runs.signals) - self.line(self.x)

    def _rises(self) -> bool:
        return bool(self.line.slope > 0)

    def _line_facts(self) -> dict[str, str]:
        return self._common_facts() | {
            "intercept": f"{self.intercept:.4g}",
            "slope": f"{self.slope:.4g}",
            "sigma": f"{self.sigma:.4g}",
            "R²": f"{self.r2:.1%}",
        }
