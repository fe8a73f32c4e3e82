"""The POD curve (chapter 1). Every method returns one, and so does the brute-force truth."""

import math
from collections.abc import Callable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from scipy.optimize import brentq

from .arrays import Array
from .errors import Caution, InputError, Kind, instead_of_setting, once, warn
from .options import fraction, one_of
from .printing import Printable, quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

PodFunction = Callable[[Array], Array]
BoundFunction = Callable[[Array, float], Array]
# The probability and the confidence of each characteristic size.
TARGETS = {"a50": (0.5, None), "a90": (0.9, None), "a90_95": (0.9, 0.95)}


@dataclass(frozen=True)
class Recipe:
    """What a method supplies for one threshold. A `Curve` finds a50, a90 and a90/95 from it."""

    estimate: PodFunction
    bound: BoundFunction | None = None  # of sizes and a confidence
    # The size for a probability, and for a confidence too, where a method needs no search.
    size_at: Callable[[float], float] | None = None
    bounded_size_at: Callable[[float, float], float] | None = None
    why_no_bound: str = ""
    parts: Mapping[str, BoundFunction] = field(default_factory=dict)  # by source of error


@instead_of_setting(threshold="Ask the model for a new curve: curve = model.pod(150).")
@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Curve(Printable):
    """The probability of detection at each flaw size, with its lower bound.

    `curve(size)` is the POD and `curve.lower(size)` its 95% lower bound. `a50`, `a90` and
    `a90_95` are sizes; each is nan, with a warning that says why, where it is not reached.
    """

    method: str
    threshold: float
    studied: tuple[float, float]  # the smallest and the largest size in the runs
    size_name: str = "size"
    size_unit: str = ""
    signal_unit: str = ""
    warnings: tuple[Caution, ...] = ()  # those of the runs and the model; the curve adds its own
    _recipe: Recipe
    _reach: tuple[float, float] | None = None  # how far the method may be extrapolated

    a50: float = field(init=False)
    a90: float = field(init=False)
    a90_95: float = field(init=False)

    def __post_init__(self) -> None:
        remarks = []
        before = math.nan
        for name, (probability, confidence) in TARGETS.items():
            size = self._solve(probability, confidence)
            # On a curve that jumps, rounding could put these sizes out of order.
            size = before = max(size, before)
            object.__setattr__(self, name, size)
            if confidence is None or self.has_bound:
                remarks += self._remarks(size, probability, confidence)
        object.__setattr__(self, "warnings", once(*self.warnings, *remarks))
        warn(*remarks)

    @overload
    def __call__(self, size: float) -> float: ...
    @overload
    def __call__(self, size: Array | list[float]) -> Array: ...
    def __call__(self, size: Any) -> Any:
        """The POD at one size or at many."""
        return _same_shape(self._recipe.estimate, size)

    @overload
    def lower(self, size: float, confidence: float = 0.95) -> float: ...
    @overload
    def lower(self, size: Array | list[float], confidence: float = 0.95) -> Array: ...
    def lower(self, size: Any, confidence: float = 0.95) -> Any:
        """The one-sided lower bound on the POD; nan for a curve that has none, as the truth."""
        confidence = fraction("confidence", confidence, least=0.5)
        return _same_shape(lambda sizes: self._pods(sizes, confidence), size)

    def size_at(self, probability: float, confidence: float | None = None) -> float:
        """The size from which the POD, or its lower bound, stays at `probability` or above."""
        probability = fraction("probability", probability)
        if confidence is not None:
            confidence = fraction("confidence", confidence, least=0.5)
        size = self._solve(probability, confidence)
        if confidence is not None:
            size = max(size, self._solve(probability, None))
        warn(*self._remarks(size, probability, confidence))
        return size

    def interval(self, size: Any, confidence: float = 0.95, source: str = "total") -> Any:
        """A metamodel's two-sided interval on the POD, as (low, high), from one source of error.

        The sources are "monte-carlo", "total", and "gaussian-process" for kriging or
        "coefficients" for chaos.
        """
        bound = self._part(source)
        tail = (1 - fraction("confidence", confidence)) / 2
        low = _same_shape(lambda sizes: bound(sizes, 1 - tail), size)
        high = _same_shape(lambda sizes: bound(sizes, tail), size)
        return np.minimum(low, self(size)), np.maximum(high, self(size))

    def only(self, source: str) -> "Curve":
        """The same curve, with a lower bound that allows for one source of error alone."""
        return replace(self, _recipe=replace(self._recipe, bound=self._part(source)))

    def _with_warnings(self, *more: Caution) -> "Curve":
        """A copy that carries more warnings. `replace` would seek a50, a90 and a90/95 again."""
        curve = copy(self)
        object.__setattr__(curve, "warnings", once(*self.warnings, *more))
        return curve

    def _part(self, source: str) -> BoundFunction:
        if not self._recipe.parts:
            raise InputError("Only chaos and kriging tell their errors apart. Use lower(size).")
        return self._recipe.parts[one_of("source", source, self._recipe.parts)]

    @property
    def has_bound(self) -> bool:
        return self._recipe.bound is not None

    def plot(self, ax: "Axes | None" = None, *, truth: "Curve | None" = None) -> "Figure":
        """Draw the curve with its lower bound, a90 and a90/95, and the true curve if given."""
        from .show.plots.curves import plot_curve

        return plot_curve(self, ax, truth=truth)

    def _pods(self, sizes: Array, confidence: float | None) -> Array:
        """The POD; or with a confidence, its lower bound."""
        estimate = self._recipe.estimate(sizes)
        if confidence is None:
            return estimate
        if self._recipe.bound is None:
            return np.full(sizes.shape, np.nan)
        # A bound from random draws could stray above the curve that it bounds.
        return np.minimum(self._recipe.bound(sizes, confidence), estimate)

    def _solve(self, probability: float, confidence: float | None) -> float:
        recipe = self._recipe
        reach = self._reach or self.studied
        if confidence is None and recipe.size_at:
            size = recipe.size_at(probability)
        elif confidence is not None and recipe.bounded_size_at:
            size = recipe.bounded_size_at(probability, confidence)
        elif confidence is None or self.has_bound:
            return crossing(lambda a: self._pods(a, confidence), probability, self.studied, reach)
        else:
            return math.nan
        return float(size) if reach[0] <= size <= reach[1] else math.nan

    def _remarks(self, size: float, probability: float, confidence: float | None) -> list[Caution]:
        """What the reader must know about one characteristic size."""
        if self.studied[0] <= size <= self.studied[1]:
            return []
        kind: Kind = "not-reached" if math.isnan(size) else "extrapolation"
        text = self._why_outside(size, probability, confidence)
        return [Caution(kind, text)] if text else []

    def _why_outside(self, size: float, probability: float, confidence: float | None) -> str:
        name = f"a{100 * probability:g}" + (f"/{100 * confidence:g}" if confidence else "")
        low, high = self.studied
        studied = f"the sizes studied ({low:.4g} to {quantity(high, self.size_unit)})"
        if self._passes_everywhere(probability, confidence):
            if probability < 0.9 and math.isnan(size) and self._passes_everywhere(0.9, confidence):
                return ""  # what is said of a90 says this too
            return self._below_every_size(name, size, probability, confidence)
        if not math.isnan(size):
            return (
                f"{name} = {quantity(size, self.size_unit)} lies outside {studied}. "
                "It is an extrapolation: add flaws of that size before you rely on it."
            )
        if confidence is not None and not self.has_bound:
            return f"There is no {name}: this curve has no confidence bound."
        if (probability, confidence) == TARGETS["a90_95"] and self._recipe.why_no_bound:
            return f"There is no {name}. {self._recipe.why_no_bound}"
        first, last = self._pods(np.array(self.studied), confidence)
        what = "the POD" if confidence is None else "the lower bound on the POD"
        remedy = f"Add larger flaws{self._or_the_threshold}."
        if last < probability <= self(high):
            remedy = "The POD gets there, but these runs cannot prove it. Add more large flaws."
        span = f"{what} goes from {first:.1%} to {last:.1%}"
        return f"{name} is not reached: over {studied}, {span}. {remedy}"

    def _passes_everywhere(self, probability: float, confidence: float | None) -> bool:
        return bool(self._pods(np.linspace(*self.studied, 9), confidence).min() >= probability)

    def _below_every_size(
        self, name: str, size: float, probability: float, confidence: float | None
    ) -> str:
        what = "The POD" if confidence is None else "The lower bound on the POD"
        smallest = quantity(self.studied[0], self.size_unit)
        text = f"{what} is above {probability:.0%} at every size studied, so {name} lies below "
        text += f"{smallest}. "
        if not math.isnan(size):
            text += f"{name} = {quantity(size, self.size_unit)} is an extrapolation. "
        return text + f"To find it, add smaller flaws{self._or_the_threshold}."

    @property
    def _or_the_threshold(self) -> str:
        return "" if math.isnan(self.threshold) else ", or check the threshold and its unit"

    def _size_text(self, name: str) -> str:
        """a50, a90 or a90_95. "Not reached" would mislead where even the smallest flaws pass."""
        size = getattr(self, name)
        if math.isnan(size) and self._passes_everywhere(*TARGETS[name]):
            return f"below {quantity(self.studied[0], self.size_unit)}"
        return quantity(size, self.size_unit)

    def _facts(self) -> tuple[str, dict[str, str]]:
        facts = {
            "threshold": quantity(self.threshold, self.signal_unit),
            "a50": self._size_text("a50"),
            "a90": self._size_text("a90"),
        }
        if self.has_bound:
            facts["a90/95"] = self._size_text("a90_95")
        return f"POD curve ({self.method})", facts


def _same_shape(function: PodFunction, size: Any) -> Any:
    try:
        sizes = np.asarray(size, dtype=float)
    except (TypeError, ValueError):
        raise InputError("A size must be a number. Give one, or a list of them.") from None
    # A size that was not reached is nan, and a method that counts would still find it a POD.
    values = np.full(sizes.shape, np.nan)
    known = ~np.isnan(sizes)
    if known.any():
        values[known] = function(sizes[known])
    return float(values) if sizes.ndim == 0 else values


def crossing(
    pod: PodFunction, probability: float, studied: tuple[float, float], reach: tuple[float, float]
) -> float:
    """The size from which `pod` stays at `probability` or above; nan if there is none.

    A curve that dips counts from its last dip. We leave the studied sizes only when we must.

    >>> round(crossing(lambda a: a / 10, 0.9, studied=(0, 10), reach=(0, 10)), 6)
    9.0
    """
    sizes = np.linspace(*studied, 49)
    short = pod(sizes) < probability
    if short[-1]:
        sizes = np.linspace(studied[1], reach[1], 25)
        short = np.logical_and.accumulate(pod(sizes) < probability)
    elif not short.any():
        sizes = np.linspace(reach[0], studied[0], 25)
        short = pod(sizes) < probability
    if short[-1] or not short.any():
        return math.nan
    last = np.flatnonzero(short)[-1]

    def gap(size: float) -> float:
        # On a flat stretch exactly at the probability we want its left end.
        return float(pod(np.array([size]))[0] - probability) or 1e-300

    left, right = sizes[last], sizes[last + 1]
    if gap(left) * gap(right) > 0:  # the crossing is on a grid point, to within rounding
        return float(left if gap(left) > 0 else right)
    return float(brentq(gap, left, right, xtol=1e-10 * (studied[1] - studied[0]), maxiter=500))
