"""What all fitted models share. Fitting needs no threshold; only the curve does."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from ..arrays import Array
from ..curve import Curve, Recipe
from ..errors import Caution, InputError, warn
from ..options import finite_number
from ..printing import Printable, quantity
from ..study import Runs
from .measured.flawless import false_call_warnings
from .measured.groups import forgotten_groups, groups_are_ignored
from .measured.odd_inspectors import inspector_warnings
from .transform import Transform, size_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

HANDBOOK_FLAWS = 40
FAR_FROM_CENTRE = 1.0  # standard deviations of size: the outer fifth of an even spread
NEAR_AN_END = Caution(
    "own-bound",
    "a90 lies near an end of the sizes studied. The bound carries runs there along a fitted "
    "trend, and can be too hopeful. Add flaws, so that a90 lies nearer the middle.",
)


@dataclass(frozen=True, eq=False, repr=False)
class Model(Printable):
    """A model of the transformed signal, fitted to runs."""

    # A method describes itself. The command, the form and the report ask nothing else of it.
    method: ClassVar[str]  # its name, as in `mapod pod --method`
    title: ClassVar[str]
    about: ClassVar[str]  # what it does and assumes, for a report
    assumes: ClassVar[tuple[str, ...]]  # the tests of chapter 7 on which it depends
    fit: ClassVar[Callable[..., Any]]  # from runs to the model; its arguments are the options
    uses_inputs: ClassVar[bool] = False
    allows_for_groups: ClassVar[bool] = False
    middle_name: ClassVar[str] = "median"  # of its band
    extrapolates: ClassVar[float] = 2  # how many spans of the studied sizes it may go past them

    runs: Runs
    transform: Transform
    log_size: bool

    def __post_init__(self) -> None:
        # That runs were chosen matters when they are fitted, and not when they are made.
        chosen = [caution for caution in self.warnings if caution.kind == "not-typical"]
        warn(*self._own_warnings(), *chosen)

    def pod(self, threshold: float) -> Curve:
        """The POD curve of the rule "a signal above `threshold` is a detection"."""
        threshold = finite_number("threshold", threshold)
        y_s = self.transform.level(threshold)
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
            _recipe=self._recipe(y_s),
            # With no run on the other side of the threshold, nothing supports extrapolation.
            _reach=None if beyond else reach(self.runs.size_range, self.extrapolates),
        )
        doubts = self.doubts_at(curve.a90)
        warn(*doubts)
        return curve._with_warnings(*doubts)

    def plot(self, threshold: float | None = None, ax: "Axes | None" = None) -> "Figure":
        """Draw the model over its runs."""
        from ..show.plots.models import plot_model

        return plot_model(self, threshold, ax)

    @property
    def lam(self) -> float | None:
        """The Box-Cox lambda; None if the signal was not transformed."""
        return self.transform.lam

    @property
    def x(self) -> Array:
        """The runs' sizes, or their logarithms."""
        return self.axis(self.runs.sizes)

    @property
    def y(self) -> Array:
        """The runs' transformed signals."""
        return self.transform(self.runs.signals)

    @property
    def residuals(self) -> Array:
        """Each transformed signal minus the model's value for it."""
        return self.transform.gain * self._residuals()

    @property
    def warnings(self) -> tuple[Caution, ...]:
        return (*self.runs.warnings, *self._own_warnings())

    def axis(self, sizes: Any) -> Any:
        """Sizes as the model sees them: as they are, or their logarithms."""
        return size_axis(sizes, self.log_size)

    def size_from(self, a: Any) -> Any:
        """Back from that axis to a size."""
        return np.exp(np.minimum(a, 700)) if self.log_size else a

    # What each method must supply

    @abstractmethod
    def _recipe(self, y_s: float) -> Recipe:
        """The POD and its bound, for a threshold on the working scale."""

    @abstractmethod
    def _residuals(self) -> Array:
        """On the working scale."""

    @abstractmethod
    def band(self, sizes: Array) -> Array:
        """The values of y below which 10%, 50% and 90% of the flaws lie: a row for each size."""

    # What a method may change

    @property
    def about_the_bound(self) -> str:
        """What a reader of a report must know about the method's own bound."""
        return ""

    def doubts_at(self, a90: float) -> list[Caution]:
        """Warnings that depend on where a90 lies."""
        return []

    def tested_residuals(self) -> tuple[Array, Array]:
        """Sizes, and residuals that are independent and of equal variance if the model is right."""
        return self.runs.sizes, self._residuals()

    def _own_facts(self) -> dict[str, str]:
        return {}

    def _own_warnings(self) -> list[Caution]:
        cautions = self.transform.warnings + inspector_warnings(self.runs)
        if self.runs.labels:
            cautions += forgotten_groups(self.runs, self._residuals())
        if not self.allows_for_groups:
            cautions += groups_are_ignored(self.runs)
        if len(self.runs) < HANDBOOK_FLAWS:
            text = (
                f"There are only {len(self.runs)} flaws. The handbook (MIL-HDBK-1823A) asks for at "
                f"least {HANDBOOK_FLAWS} with signals: with fewer, the tests see little."
            )
            cautions.append(Caution("few-flaws", text))
        return cautions

    def _rises(self) -> bool:
        return bool(np.cov(self.x, self.transform.working(self.runs.signals))[0, 1] > 0)

    @property
    def _centred_y(self) -> Array:
        """y less its mean. In some units the "- 1" of Box-Cox drowns every digit of y itself."""
        working = self.transform.working(self.runs.signals)
        return self.transform.gain * (working - working.mean())

    def _near_an_end(self, size: float) -> bool:
        distance = abs(self.axis(size) - self.x.mean())
        return bool(distance > FAR_FROM_CENTRE * self.x.std())

    def _facts(self) -> tuple[str, dict[str, str]]:
        facts = {
            "runs": f"{len(self.runs):,}",
            "transform": str(self.transform),
            "size": f"log of {self.runs.size}" if self.log_size else str(self.runs.size),
        }
        return f"{self.title} model", facts | self._own_facts()


def reach(studied: tuple[float, float], spans: float) -> tuple[float, float]:
    """The studied sizes, widened on each side by some times their span, but never past zero."""
    low, high = studied
    margin = spans * (high - low)
    if low < 0:
        return low - margin, high + margin
    return max(low - margin, low / 1000), high + margin


def _threshold_beyond_signals(runs: Runs, threshold: float) -> list[Caution]:
    low, high = runs.signals.min(), runs.signals.max()
    if low <= threshold <= high:
        return []
    above = threshold > high
    start = f"The threshold ({threshold:g}) is {'above' if above else 'below'}"
    limit = high if above else low
    if np.any(runs.censoring[runs.signals == limit] == (1 if above else -1)):
        text = (
            f"{start} the {'saturation' if above else 'floor'} "
            f"({quantity(limit, runs.signal_unit)}), so no reading shows which flaws pass it. "
            "The curve rests on the normal law alone. Check both values."
        )
    else:
        signals = f"{low:.4g} to {quantity(high, runs.signal_unit)}"
        text = f"{start} every signal ({signals}). Check it and its unit."
    return [Caution("threshold", text)]
