"""From simulation to the field (chapter 16): the POD with measurement noise and model bias."""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Array, frozen
from ...curve import BoundFunction, Curve, Recipe
from ...errors import Caution, InputError, quietly, warn
from ...options import threshold_of
from ...pod.model import Model
from ...pod.progressive import Choice
from ...printing import quantity
from ...study import Study
from ...study.designs import unit_design
from .bias import Bias
from .doubts import Range, both_bounds, plausible_noises, plausible_ratios
from .survival import Survival, knots_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MEMBERS = 256
SIZES = 161

Source = Model | Choice | Study


def field_pod(
    model: Source,
    threshold: float | None = None,
    *,
    noise: float | Range = 0.0,
    ratio: float | Range | Bias = 1.0,
    seed: int = 0,
) -> "FieldCurve":
    """The POD when the measured signal is ratio * simulated signal + normal noise.

    model: a fitted model; a progressive choice, whose guard is kept; or a fast study, whose
           true POD is used.
    threshold: in the unit of the measured signal; by default, that of the choice or the study.
    noise: its standard deviation, in the unit of the measured signal.
    ratio: measured over simulated, so 1 is no bias; or the result of `model_bias`.

    Give (low, high) for a noise or ratio that may lie anywhere in that range. The curve is for
    the central values, and its bound allows for their doubt as well as that of the runs.
    It is nan outside the sizes studied. It keeps the warnings of the model's own curve.
    """
    _require_signals(model)
    threshold = threshold_of(model, threshold)
    shares = np.vstack([[0.5, 0.5], unit_design("sobol", MEMBERS, 2, seed)])
    noises, ratios = plausible_noises(noise, shares[:, 0]), plausible_ratios(ratio, shares[:, 1])
    with quietly():
        central = model.pod(threshold / ratios[0])
        knots = knots_for(threshold, noises, ratios)
        curves = tuple(None if _always_passed(model, s) else model.pod(s) for s in knots)
    survival = Survival(knots, curves)
    sizes = _grid(central)
    weights = survival.weights(threshold, noises, ratios)
    pods = np.clip(weights @ survival.table(lambda curve: curve(sizes)), 0, 1)
    pod, family = pods[0], pods[1:]

    @cache
    def lower(confidence: float) -> Array:
        bounds = []
        if doubtful:
            bounds.append(np.quantile(family, 1 - confidence, axis=0))
        if central.has_bound:
            bounds.append(weights[0] @ survival.table(lambda c: c.lower(sizes, confidence)))
        return both_bounds(sizes, pod, *bounds) if len(bounds) == 2 else bounds[0]

    def bound(at: Array, confidence: float) -> Array:
        return _between(at, sizes, lower(confidence))

    doubtful = bool(np.ptp(noises) or np.ptp(ratios))
    warnings = _inherited(model, central, changed=bool(noises[0] or ratios[0] != 1))
    if isinstance(ratio, Bias):
        warnings += [*ratio.warnings, *_unexplained(ratio, noises.max(), central.signal_unit)]
    warn(*warnings)
    any_bound: BoundFunction | None = bound if doubtful or central.has_bound else None
    why = central._recipe.why_no_bound if np.isnan(central.a90_95) else ""
    return FieldCurve(
        method=f"{central.method}, in the field",
        threshold=threshold,
        studied=central.studied,
        size_name=central.size_name,
        size_unit=central.size_unit,
        signal_unit=central.signal_unit,
        warnings=tuple(warnings),
        _recipe=Recipe(lambda at: _between(at, sizes, pod), any_bound, why_no_bound=why),
        noise=float(noises[0]),
        ratio=float(ratios[0]),
        _sizes=frozen(sizes),
        _family=frozen(family),
    )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FieldCurve(Curve):
    """A POD curve in the field, for the central `noise` and `ratio`, with its `family`."""

    noise: float
    ratio: float
    _sizes: Array
    _family: Array

    def family(self, size: Any) -> Array:
        """The POD under 256 plausible pairs of noise and ratio: one row for each pair."""
        return np.array([_between(size, self._sizes, member) for member in self._family])

    def plot(self, ax: "Axes | None" = None, *, truth: Curve | None = None) -> "Figure":
        """Draw the curve and its bound, over some members of its family."""
        from ...show.style import MUTED

        figure = super().plot(ax, truth=truth)
        if np.ptp(self._family, axis=0).max() > 1e-9:
            members = self._family[:32].T
            (ax or figure.axes[0]).plot(self._sizes, members, c=MUTED, lw=0.6, alpha=0.6, zorder=1)
        return figure

    def _facts(self) -> tuple[str, dict[str, str]]:
        title, facts = super()._facts()
        field = {"noise": quantity(self.noise, self.signal_unit), "ratio": f"{self.ratio:.3g}"}
        return title, field | facts


def _grid(curve: Curve) -> Array:
    """Sizes across the curve's range, and on both sides of a90 and a90/95, where it may jump."""
    low, high = curve.studied
    sizes = (np.geomspace if 0 < 20 * low < high else np.linspace)(low, high, SIZES)
    marks = np.add.outer([curve.a90, curve.a90_95], 1e-7 * (high - low) * np.array([-1, 1]))
    return np.union1d(sizes, marks[(low < marks) & (marks < high)])


def _between(at: Any, sizes: Array, pods: Array) -> Array:
    return np.interp(at, sizes, pods, left=np.nan, right=np.nan)


def _require_signals(model: Any) -> None:
    if not isinstance(model, Source) or (isinstance(model, Choice) and model.runs.hit_columns):
        raise InputError(
            "Noise and bias act on signals. Give a model of the signal, such as berens(runs), a "
            "progressive choice or a study: not a POD curve, a table or a hit/miss model."
        )


def _always_passed(model: Source, threshold: float) -> bool:
    """Under Box-Cox or log, every signal is above zero."""
    return threshold <= 0 and getattr(model, "lam", None) is not None


def _inherited(model: Source, central: Curve, changed: bool) -> list[Caution]:
    """The warnings of the curve that the field's is made from."""
    warnings = list(central.warnings)
    fitted = model.model if isinstance(model, Choice) else model
    about_the_curve = set(warnings) - set(getattr(fitted, "warnings", ()))
    if about_the_curve and changed:
        text = (
            "The warnings before this one come from the simulated curve, with no noise and a "
            f"threshold of {quantity(central.threshold, central.signal_unit)} (yours, divided by "
            "the ratio). The field's curve rests on it, so they apply here too."
        )
        warnings.append(Caution("other", text))
    return warnings


def _unexplained(ratio: Bias, noise: float, unit: str) -> list[Caution]:
    if not ratio.exceeds(noise):
        return []
    text = (
        f"The measured flaws scatter about the model by {quantity(ratio.scatter, unit)}, which a "
        f"noise of {quantity(noise, unit)} does not explain. So this curve may be too good. "
        "Give that scatter as the noise, or find what the model leaves out."
    )
    return [Caution("misfit", text)]
