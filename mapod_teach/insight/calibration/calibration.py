"""Calibration: a simulator and a few measured flaws, joined in one POD curve.

`correction.py` has the mathematics.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Array, frozen
from ...curve import Curve, Recipe
from ...errors import Caution, InputError, listing, once, warn
from ...options import finite_number, whole_number
from ...pod.measured.flawless import false_call_warnings
from ...pod.metamodel import Metamodel
from ...pod.transform import Transform, size_axis
from ...printing import Printable, quantity
from ...study import Runs, Study
from . import doubts
from .bells import Bells
from .correction import (
    DRAWS,
    Corrections,
    explained_shares,
    flaw_weights,
    plausible_corrections,
    plausible_pods,
    with_local_errors,
)
from .flaws import Flaws, choose_lambda, measured_flaws
from .recipe import recipe
from .simulated import Field, simulate_field, simulate_flaws
from .simulators import simulator_of
from .versions import VERSIONS

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CANNOT_MEND = (
    "scatter that the specimens lack. Apart from their recorded inputs, they and their "
    "inspection must be typical of the field."
)
IN_DECIBELS = Caution(
    "guess",
    "The signal is in decibels, which are a logarithm already, so it is not transformed. "
    "If it is not in decibels, give the transform 'log'.",
)


def calibrate(
    study_or_metamodel: Study | Metamodel,
    measured: Runs,
    transform: str | float = "auto",
    log_size: bool = False,
    *,
    recorded: Iterable[str] | None = None,
    seed: int = 0,
) -> "Calibration":
    """Correct a fast study, or a chaos or kriging model, by 8 to 30 measured flaws.

    It fits measured = a gentle trend with size + slope * simulated + extra scatter, and the
    bound carries the doubt in all three. It cannot mend scatter that the specimens lack. Where
    the simulator has other physics than the field, such as another frequency, the bound can be
    a little too hopeful with no warning.
    The method is this course's own, and no standard describes it.

    measured:  runs with one signal for each flaw. Their `inputs` are those that were recorded,
               under the simulator's names. The other inputs follow the simulator's laws.
    transform: "log", "none", or a fixed lambda. "auto" is "log", or "none" for decibels.
    log_size:  let the correction drift with the logarithm of the size.
    recorded:  the columns to use in place of those `inputs`. They may have blank cells.
    """
    seed = whole_number("seed", seed, 0)
    simulator = simulator_of(study_or_metamodel, seed)
    flaws = measured_flaws(measured, simulator, recorded)
    lam = choose_lambda(measured, simulator, transform, log_size)
    ends = [*simulator.size_range, *measured.size_range]
    field = simulate_field(simulator, (min(ends), max(ends)), lam, seed)
    m, unknown = simulate_flaws(simulator, flaws.sizes, flaws.records, field.transform, seed)

    x = size_axis(flaws.sizes, log_size)
    y = field.transform.working(flaws.signals)
    simulated = m.mean(axis=0)
    v = unknown.variance
    _require_one_scale(y, simulated, v)
    drawn = plausible_corrections(x, y, _for_each_draw(m), unknown, seed)
    in_field = field.at(flaws.sizes).variance.mean()
    shares = explained_shares(drawn, in_field, v.mean() if flaws.records else in_field)
    drawn = with_local_errors(drawn, shares, seed)
    explained = float(np.median(shares))

    weights = flaw_weights(np.median(drawn.slope), np.median(drawn.extra), v)
    contradictions = doubts.contradictions(x, y, simulated, v, weights, bool(flaws.records))
    unused = [name for name in simulator.inputs if name in measured.frame]
    unused = [name for name in unused if name not in flaws.records]
    own = [
        *([IN_DECIBELS] if transform == "auto" and lam is None else []),
        *contradictions,
        *doubts.adds_nothing(explained, unused, bool(flaws.records)),
        *doubts.outside_the_study(measured, flaws, simulator),
        *doubts.too_alike(flaws, simulator),
    ]
    warn(*own)
    return Calibration(
        measured=measured,
        log_size=bool(log_size),
        size_unit=measured.size_unit or simulator.size_unit,
        # After a logarithm, the two signals need not have one unit.
        signal_unit=measured.signal_unit or ("" if lam == 0 else simulator.signal_unit),
        simulated_unit=simulator.signal_unit,
        explained=explained,
        contradicted=bool(contradictions),
        warnings=once(*simulator.warnings(list(flaws.records)), *measured.warnings, *own),
        _title=simulator.title,
        _flaws=flaws,
        _field=field,
        _m=frozen(simulated),
        _v=frozen(v),
        _drawn=drawn,
    )


def _for_each_draw(by_version: Array) -> Array:
    return by_version.repeat(DRAWS // VERSIONS, axis=0)


def _require_one_scale(y: Array, m: Array, v: Array) -> None:
    """No slope can bridge volts and millivolts."""
    simulated = np.sqrt(m.var() + v.mean())
    if not y.std() / 20 < simulated < 20 * y.std():
        raise InputError(
            "The measured and the simulated signals of these flaws differ more than 20 times in "
            "their spread, so they cannot be the same quantity. Check the signal column and its "
            "unit. If only the gain differs, use transform 'log'."
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Calibration(Printable):
    """A corrected simulator: y = trend(size) + slope * simulated + extra scatter.

    y and `simulated` are transformed signals. `pod(threshold)` gives the curve for the field.
    """

    measured: Runs
    log_size: bool
    size_unit: str
    signal_unit: str
    simulated_unit: str
    explained: float  # the share of the variance at one size that the recorded inputs explain
    contradicted: bool  # whether the flaws contradict the simulator
    warnings: tuple[Caution, ...]
    _title: str
    _flaws: Flaws
    _field: Field
    _m: Array
    _v: Array
    _drawn: Corrections

    def pod(self, threshold: float) -> Curve:
        """The POD curve of the corrected simulator. The threshold is in the measured unit."""
        measured = self.measured
        threshold = finite_number("threshold", threshold)
        if np.cov(self._x, self._y)[0, 1] <= 0:
            raise InputError(
                "The measured signal does not rise as the size grows, so there is no a90. "
                "Check the columns, or measure flaws over a wider range of sizes."
            )
        of_the_threshold = [*self._beyond(threshold), *false_call_warnings(measured, threshold)]
        warn(*of_the_threshold)
        curve = Curve(
            method="calibrated",
            threshold=threshold,
            studied=measured.size_range,
            size_name=measured.size,
            size_unit=self.size_unit,
            signal_unit=self.signal_unit,
            warnings=(*self.warnings, *of_the_threshold),
            _recipe=self._recipe(self.transform.level(threshold)),
            _reach=self._field.size_range,
        )
        falls = self._falls_again(curve)
        warn(*falls)
        return curve._with_warnings(*falls)

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Each flaw's measured signal against its simulated one, before and after correction."""
        from ...show.plots.calibration import plot_calibration

        return plot_calibration(self, ax)

    def table(self) -> pd.DataFrame:
        """Each flaw's signals: measured; simulated, with the 80% range that its unrecorded
        inputs allow (as if normal); and simulated and then corrected."""
        reach = 1.2816 * np.sqrt(self._v)
        corrected = self._drawn.trend(self._x).mean(axis=0) + self.slope * self._m
        working = {
            "simulated": self._m,
            "low": self._m - reach,
            "high": self._m + reach,
            "corrected": corrected,
        }
        columns = {"size": self._flaws.sizes, "measured": self._flaws.signals}
        columns |= {name: self.transform.signal(values) for name, values in working.items()}
        in_order = {name: self._flaws.as_in_runs(values) for name, values in columns.items()}
        return pd.DataFrame(in_order, index=self.measured.frame.index)

    def trend(self, sizes: ArrayLike) -> Array:
        """What the correction adds to slope * simulated at each size, on the scale of y."""
        x = size_axis(np.asarray(sizes, dtype=float), self.log_size)
        working = self._drawn.trend(x.ravel()).mean(axis=0).reshape(x.shape)
        return self.transform.gain * working + (1 - self.slope) * self.transform.offset

    @property
    def transform(self) -> Transform:
        return self._field.transform

    @property
    def recorded(self) -> tuple[str, ...]:
        """The inputs whose measured values were used."""
        return tuple(self._flaws.records)

    @property
    def adds_nothing(self) -> bool:
        """Whether the recorded inputs explain too little for the simulator to tighten the bound."""
        return self.explained < doubts.USEFUL

    @property
    def slope(self) -> float:
        """How strongly the inputs act in the field: 1 is as simulated."""
        return float(self._drawn.slope.mean())

    @property
    def extra(self) -> float:
        """The standard deviation of the scatter that the simulator lacks, on the scale of y."""
        return float(self.transform.gain * np.median(self._drawn.extra))

    @property
    def _x(self) -> Array:
        return size_axis(self._flaws.sizes, self.log_size)

    @property
    def _y(self) -> Array:
        return self.transform.working(self._flaws.signals)

    def _recipe(self, y_s: float) -> Recipe:
        def pods_at(size: float) -> Array:
            field = Bells(*map(_for_each_draw, self._field.at(size)))
            return plausible_pods(size_axis(size, self.log_size), field, self._drawn, y_s)

        return recipe(pods_at, self._drawn.weight, self._field.knots)

    def _facts(self) -> tuple[str, dict[str, str]]:
        low, high = np.quantile(self._drawn.slope, [0.025, 0.975])
        facts = {
            "simulator": self._title,
            "recorded inputs": listing(self.recorded, 30) or "none",
            "they explain": f"{self.explained:.0%} of the variance",
            "transform": str(self.transform),
            "size": f"log of {self.measured.size}" if self.log_size else str(self.measured.size),
            "measured signals": self._difference(),
            "slope": f"{self.slope:.2f} (95% interval {low:.2f} to {high:.2f})",
            "extra scatter": f"{self.extra:.3g}",
            "contradicted": "yes: read the warnings" if self.contradicted else "no",
            "cannot mend": CANNOT_MEND,
        }
        return f"Calibration by {len(self.measured)} measured flaws", facts

    def _difference(self) -> str:
        difference = self.transform.gain * np.mean(self._y - self._m)
        if self.transform.lam == 0:
            return f"{np.exp(difference):.3g} times the simulated ones, on average"
        unit = self.signal_unit if self.transform.lam is None else ""
        side = "above" if difference > 0 else "below"
        return f"{abs(difference):.3g} {unit}".strip() + f" {side} the simulated ones, on average"

    def _beyond(self, threshold: float) -> list[Caution]:
        low, high = self._flaws.signals.min(), self._flaws.signals.max()
        if low <= threshold <= high:
            return []
        text = (
            f"The threshold ({threshold:g}) is {'above' if threshold > high else 'below'} every "
            f"measured signal ({low:.4g} to {quantity(high, self.signal_unit)}), so no flaw "
            "checks the correction there. Check its unit, or measure flaws with signals near it."
        )
        return [Caution("threshold", text)]

    def _falls_again(self, curve: Curve) -> list[Caution]:
        """a90 is sought among the sizes of the specimens, and the field may hold larger flaws."""
        largest = self._field.size_range[1]
        if np.isnan(curve.a90) or curve.a90 >= largest or curve(largest) >= 0.9:
            return []
        text = (
            f"Past the largest specimen the POD falls again, to {curve(largest):.0%} at "
            f"{quantity(largest, curve.size_unit)}. a90 and a90/95 do not hold for such flaws. "
            "Measure some."
        )
        return [Caution("weak-bound", text)]
