"""Straightening the data: the Box-Cox transform of the signal (chapter 5)."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats
from scipy.optimize import brentq, minimize_scalar

from ..arrays import Array
from ..errors import Caution, InputError
from ..options import finite_number, true_or_false
from ..study import Runs

LAMBDA_RANGE = (-3.0, 3.0)
HALF_CHI2_95 = stats.chi2.ppf(0.95, 1) / 2
# "echo_dB", "Gain (DB)", "dBV"; but not "feedback", nor an inspector whose initials are DB.
DECIBELS = re.compile(
    r"dB(V|m|u|µV|FS)?(?![a-z])|(?i:^db$(?<!DB)|.[ _(\[/]db(?![a-z])|d[eé][cz]ibel)"
)
IN_DECIBELS = Caution(
    "guess",
    "The signal is in decibels, which are a logarithm already, so it is not transformed. "
    "If it is not in decibels, give the transform 'box-cox'.",
)


# The mathematics


def log_likelihood(lam: float, x: Array, signals: Array) -> float:
    """How well a straight line in x fits the signals transformed with this lambda.

    Dividing by the geometric mean makes the transform's Jacobian 1, so the residuals
    of different lambdas can be compared directly.
    """
    y = special.boxcox(signals / geometric_mean(signals), lam)  # (S ** lam - 1) / lam
    x = x - x.mean()
    y = y - y.mean()
    residuals = y - x * (x @ y) / (x @ x)
    return -len(y) / 2 * math.log(max(residuals @ residuals / len(y), 1e-300))


def geometric_mean(signals: Array) -> float:
    return math.exp(np.log(signals).mean())


def best_lambda(likelihood: Callable[[float], float]) -> tuple[float, tuple[float, float]]:
    """The most likely lambda, and the 95% interval of those that are nearly as likely.

    >>> a = np.linspace(1, 5, 40)
    >>> signals = (a + 0.02 * np.sin(9 * a)) ** 2  # their square root is a straight line
    >>> round(best_lambda(lambda lam: log_likelihood(lam, a, signals))[0], 1)
    0.5
    """
    best = minimize_scalar(
        lambda lam: -likelihood(lam), bounds=LAMBDA_RANGE, method="bounded", options={"xatol": 1e-8}
    )

    def excess(lam: float) -> float:
        return likelihood(lam) + best.fun + HALF_CHI2_95

    low, high = (
        end if excess(end) > 0 else brentq(excess, end, best.x, xtol=1e-5) for end in LAMBDA_RANGE
    )
    return float(best.x), (float(low), float(high))


# The transform of one table


@dataclass(frozen=True)
class Transform:
    """y = (S^lambda - 1) / lambda for a signal S; log S if lambda is 0; S if lambda is None.

    Methods compute on a *working* scale: the same transform of S / typical. There the
    numbers are near 1 whatever the unit of S. The two scales differ only by a straight
    line, y = gain * working + offset, so they give the same POD.
    """

    lam: float | None
    typical: float = 1.0
    interval: tuple[float, float] | None = None  # 95%, where lambda was estimated
    decibels: bool = False  # why there is no transform, where the user did not say

    def __call__(self, signal: Any) -> Any:
        """The transformed signal y, on the usual scale."""
        return signal if self.lam is None else special.boxcox(signal, self.lam)

    def working(self, signal: Any) -> Any:
        return self(signal / self.typical)

    def signal(self, working: Any) -> Any:
        """Back from the working scale to a signal."""
        if self.lam is None:
            return working * self.typical
        # Values that no signal maps to go to the nearer end, 0 or infinity.
        signal = special.inv_boxcox(working, self.lam) * self.typical
        return np.where(1 + self.lam * working > 0, signal, 0.0 if self.lam > 0 else np.inf)

    @property
    def gain(self) -> float:
        return float(self.typical ** (1 if self.lam is None else self.lam))

    @property
    def offset(self) -> float:
        return 0.0 if self.lam is None else float(self(self.typical))

    def usual(self, working: Any) -> Any:
        return self.gain * working + self.offset

    def level(self, threshold: float) -> float:
        """The threshold on the working scale: it gets the same transform as the signal."""
        if self.lam is not None and threshold <= 0:
            raise InputError(
                f"The threshold is {threshold:g}, but Box-Cox and log need a value above zero. "
                "Check the threshold, or use transform 'none'."
            )
        return float(self.working(threshold))

    @property
    def warnings(self) -> list[Caution]:
        if self.decibels:
            return [IN_DECIBELS]
        if self.interval is None or min(abs(np.subtract(LAMBDA_RANGE, self.lam or 0))) > 1e-3:
            return []
        text = (
            f"The best lambda ({self.lam:.0f}) is at the end of the range searched, so the data "
            "do not settle it. Look at the plot, and compare with transform 'none' or 'log'."
        )
        return [Caution("misfit", text)]

    def __str__(self) -> str:
        if self.lam is None:
            return "none, for decibels" if self.decibels else "none"
        if self.interval is None:
            return "log" if self.lam == 0 else f"Box-Cox, lambda fixed at {self.lam:g}"
        low, high = self.interval
        return f"Box-Cox, lambda {self.lam:.3f} (95% interval {low:.2f} to {high:.2f})"


def size_axis(sizes: Any, log_size: bool) -> Any:
    """What the signal is regressed on: the size, or its logarithm."""
    # A flaw of size zero lies far to the left on a log axis; minus infinity would give nan.
    return np.log(np.maximum(sizes, 1e-300)) if log_size else sizes


def fit_transform(
    runs: Runs,
    transform: str | float = "auto",
    log_size: bool = False,
    likelihood: Callable[[float, Array, Array], float] = log_likelihood,
) -> Transform:
    """`transform` is "box-cox" (lambda is estimated), "log", "none", or a fixed lambda.

    "auto" is "box-cox", or "none" for a signal whose name or unit says decibels.
    """
    if isinstance(transform, str) and transform not in ("auto", "box-cox", "log", "none"):
        raise InputError(
            f"Unknown transform '{transform}'. Choose box-cox, log, none, or a number for lambda."
        )
    require_positive_sizes(runs, log_size)
    decibels = transform == "auto" and in_decibels(runs)
    if transform == "none" or decibels:
        return Transform(None, float(np.abs(runs.signals).mean()), decibels=decibels)
    _require_positive_signals(runs)
    typical = geometric_mean(runs.signals)
    if transform in ("auto", "box-cox"):
        x = size_axis(runs.sizes, log_size)
        lam, interval = best_lambda(lambda lam: likelihood(lam, x, runs.signals))
        return Transform(lam, typical, interval)
    lam = 0.0 if transform == "log" else finite_number("lambda", transform)
    if abs(lam) > 5:
        raise InputError(f"A lambda of {lam:g} distorts any signal. Give one from -5 to 5.")
    return Transform(lam, typical)


def in_decibels(runs: Runs) -> bool:
    if runs.signal_unit.lower() == "db" or DECIBELS.search(runs.signal_unit):
        return True
    return all(DECIBELS.search(str(name)) for name in runs.signal_columns)


def _require_positive_signals(runs: Runs) -> None:
    wrong = runs.signals <= 0
    if not wrong.any():
        return
    remedy = "Set a floor above zero if these readings are noise, or use transform 'none'."
    if in_decibels(runs) or np.mean(runs.signals < 0) > 0.2:  # too many for noise about zero
        remedy = (
            "If the signal is in decibels, it is a logarithm already: use transform 'none'. "
            "If these readings are only noise, set a floor above zero."
        )
    raise InputError(
        f"Box-Cox and log need signals above zero, but see {runs.name_rows(wrong)}. {remedy}"
    )


def require_positive_sizes(runs: Runs, log_size: bool) -> None:
    true_or_false("log_size", log_size)
    if log_size and (wrong := runs.sizes <= 0).any():
        raise InputError(
            f"The log of size needs sizes above zero, but see {runs.name_rows(wrong)}. "
            "Remove those rows, or do not take the log of size."
        )
