"""What all fitted models share. Fitting needs no threshold; only the curve does."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..arrays import Array
from ..curve import Curve
from ..errors import InputError, warn
from ..options import finite_number
from ..printing import Printable, quantity
from ..study import Runs
from .flawless import false_call_warnings
from .odd_inspectors import inspector_warnings
from .transform import Transform, size_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

HANDBOOK_FLAWS = 40
FAR_FROM_CENTRE = 1.0  # standard deviations of size: the outer fifth of an even spread
NEAR_AN_END = (
    "a90 lies near an end of the sizes studied. The bound carries runs there along a fitted "
    "trend, and can be too hopeful. Add flaws, so that a90 lies nearer the middle."
)
# Of an adaptive design's runs. It matters when they are fitted, not when they are made.
NOT_TYPICAL = (
    "Some of these runs were chosen to lie near the threshold, so they are not typical of the "
    "field. Fit other methods to the first design alone, and extend kriging with add_runs."
)


@dataclass(frozen=True, eq=False, repr=False)
class Model(Printable):
    """A model of the transformed signal, fitted to runs."""

    method: ClassVar[str]
    assumes: ClassVar[tuple[str, ...]]  # the tests on which the method depends
    runs: Runs
    transform: Transform
    log_size: bool

    def __post_init__(self) -> None:
        warn(*self._own_warnings(), *[NOT_TYPICAL] * (NOT_TYPICAL in self.warnings))

    @property
    def lam(self) -> float | None:
        """The Box-Cox lambda; None if the signal was not transformed."""
        return self.transform.lam

    @property
    def x(self) -> Array:
        """The runs' sizes, or their logarithms."""
        return size_axis(self.runs.sizes, self.log_size)

    @property
    def y(self) -> Array:
        """The runs' transformed signals."""
        return self.transform(self.runs.signals)

    @property
    def _centred_y(self) -> Array:
        """y less its mean. In some units the "- 1" of Box-Cox drowns every digit of y itself."""
        working = self.transform.working(self.runs.signals)
        return self.transform.gain * (working - working.mean())

    @property
    def residuals(self) -> Array:
        """Each transformed signal minus the model's value for it."""
        return self.transform.gain * self._residuals()

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.runs.warnings, *self._own_warnings())

    def pod(self, threshold: float) -> Curve:
        """The POD curve of the rule "a signal above `threshold` is a detection"."""
        threshold = finite_number("threshold", threshold)
        level = self.transform.level(threshold)
        if not self._rises():
            raise InputError(
                "The signal falls, or does not rise, as the size grows, so there is no a90. "
                "Check the columns. If a flaw lowers your signal, analyse the drop instead."
            )
        beyond = _threshold_beyond_signals(self.runs, threshold)
        of_the_threshold = [*beyond, *false_call_warnings(self.runs, threshold)]
        warn(*of_the_threshold)
        curve = Curve(
            method=self.method,
            threshold=threshold,
            studied=self.runs.size_range,
            size_name=self.runs.size,
            size_unit=self.runs.size_unit,
            signal_unit=self.runs.signal_unit,
            warnings=(*self.warnings, *of_the_threshold),
            # With no run on the other side of the threshold, nothing supports extrapolation.
            _reach=None if beyond else self._reach(),
            **self._curve(level),
        )
        doubts = self._doubts_at(curve.a90)
        warn(*doubts)
        return curve._with_warnings(*doubts)

    def plot(self, threshold: float | None = None, ax: "Axes | None" = None) -> "Figure":
        """Draw the model over its runs."""
        from ..show.model_plots import plot_model

        return plot_model(self, threshold, ax)

    @abstractmethod
    def _residuals(self) -> Array:
        """On the working scale."""

    @abstractmethod
    def _curve(self, level: float) -> dict[str, Any]:
        """The method's part of a `Curve`, for a threshold on the working scale."""

    def _tested_residuals(self) -> Array:
        """The residuals, scaled to have equal variance if the model is right."""
        return self._residuals()

    def _doubts_at(self, a90: float) -> list[str]:
        """Warnings that depend on where a90 lies."""
        return []

    def _near_an_end(self, size: float) -> bool:
        distance = abs(size_axis(size, self.log_size) - self.x.mean())
        return bool(distance > FAR_FROM_CENTRE * self.x.std())

    def _rises(self) -> bool:
        return bool(np.cov(self.x, self.transform.working(self.runs.signals))[0, 1] > 0)

    def _reach(self) -> tuple[float, float]:
        return reach(self.runs.size_range, spans=2)

    def _own_warnings(self) -> list[str]:
        few = (
            f"There are only {len(self.runs)} flaws. The handbook (MIL-HDBK-1823A) asks for at "
            f"least {HANDBOOK_FLAWS} with signals: with fewer, the tests see little."
        )
        messages = self.transform.warnings + inspector_warnings(self.runs)
        if len(self.runs) < HANDBOOK_FLAWS:
            messages.append(few)
        return messages

    def _common_facts(self) -> dict[str, str]:
        return {
            "runs": f"{len(self.runs):,}",
            "transform": str(self.transform),
            "size": f"log of {self.runs.size}" if self.log_size else str(self.runs.size),
        }


def reach(studied: tuple[float, float], spans: float) -> tuple[float, float]:
    """The studied sizes, widened on each side by some times their span, but never past zero."""
    low, high = studied
    margin = spans * (high - low)
    return (max(low - margin, low / 1000) if low >= 0 else low - margin), high + margin


def require_runs(runs: object) -> None:
    if not isinstance(runs, Runs):
        raise InputError(
            f"A method is fitted to runs, not to this {type(runs).__name__}. Get runs from "
            "mt.Runs(table, size=..., signal=...), mt.read_runs(file) or study.run(100)."
        )


def require_plain_signals(runs: Runs, method: str) -> None:
    """Refuse what a method would otherwise have to drop or misread."""
    require_runs(runs)
    if runs.hit_columns:
        raise InputError(f"{method} needs signals, but these are hits. Use the hit/miss method.")
    if runs.censoring.any():
        raise InputError(
            f"{method} cannot use censored readings, and {np.count_nonzero(runs.censoring)} are "
            f"censored ({runs.name_rows(runs.censoring != 0)}). Use the Berens method."
        )
    if runs.repeats > 1:
        raise InputError(
            f"{method} cannot use repeated inspections of the same flaws. "
            "Use the Berens method, or analyse one inspection at a time."
        )


def _threshold_beyond_signals(runs: Runs, threshold: float) -> list[str]:
    low, high = runs.signals.min(), runs.signals.max()
    if low <= threshold <= high:
        return []
    side, limit, name = (1, high, "saturation") if threshold > high else (-1, low, "floor")
    if (runs.censoring[runs.signals == limit] == side).any():
        return [
            f"The threshold ({threshold:g}) is {'above' if side > 0 else 'below'} the {name} "
            f"({quantity(limit, runs.signal_unit)}), so no reading shows which flaws pass it. "
            "The curve rests on the normal law alone. Check both values."
        ]
    return [
        f"The threshold ({threshold:g}) is {'above' if side > 0 else 'below'} every "
        f"signal ({low:.4g} to {quantity(high, runs.signal_unit)}). Check it and its unit."
    ]
