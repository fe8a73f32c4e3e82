"""The progressive choice (chapters 11 and 15): the ladder's method, with a guarded bound.

A test that passes proves nothing, so the chosen method's assumptions may still be wrong, and
its own a90/95 too small. The guard is a second bound that assumes less; the lower of the two is
recommended. Neither the choice nor the guard ever looks for the smallest a90/95.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..arrays import Array
from ..curve import Curve
from ..errors import InputError, quietly, warn
from ..options import fraction, whole_number
from ..printing import Printable, quantity
from ..study import Runs
from .binomial_berens import FEWEST_RUNS
from .ladder import Ladder, Step
from .metamodel import Metamodel
from .methods import TITLES
from .model import NOT_TYPICAL, Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MUCH_UNEXPLAINED = 0.25  # of the variance at one size


def progressive(
    runs: Runs,
    threshold: float,
    transform: str | float = "auto",
    log_size: bool = False,
    *,
    level: float = 0.10,
    seed: int = 0,
) -> "Choice":
    """Choose the simplest method whose assumptions pass their tests at this `level`.

    The rungs are Berens, Binomial-Berens, and then chaos and kriging if the runs have other
    inputs, or the robust method if they have none. The other options are those of `berens`.
    """
    level, seed = fraction("level", level), whole_number("seed", seed, 0)
    ladder = Ladder(runs, transform, log_size, level, seed)
    return _choose(ladder, ladder.climb(), threshold)


@dataclass(frozen=True, eq=False, repr=False)
class Choice(Printable):
    """The method that the ladder chose, why, and its curve.

    curve:     the chosen method's POD, with the guarded bound. This is the one to report.
    own_curve: the same POD with the method's own bound, as the paper would report it.
    steps:     why each rung was kept or left.
    guards:    the methods whose bounds guard `curve`.
    """

    model: Model
    curve: Curve
    own_curve: Curve
    steps: tuple[Step, ...]
    guards: tuple[str, ...]
    ladder: Ladder

    @property
    def method(self) -> str:
        return self.model.method

    @property
    def a50(self) -> float:
        return self.curve.a50

    @property
    def a90(self) -> float:
        return self.curve.a90

    @property
    def a90_95(self) -> float:
        """That of `curve`: the guarded one."""
        return self.curve.a90_95

    @property
    def holds(self) -> bool:
        """False if no rung's assumptions hold."""
        return self.steps[-1].holds

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.curve.warnings

    def at(self, threshold: float) -> "Choice":
        """The same choice at another threshold, with no new fit."""
        return _choose(self.ladder, self.steps, threshold)

    def curves(self) -> dict[str, Curve]:
        """Every method that can be fitted, each with its own bound."""
        return self.ladder.curves([*self.ladder.rungs, *self.guards], self.curve.threshold)

    def table(self) -> pd.DataFrame:
        """All methods side by side. It is for understanding, not for picking the best number."""
        rows = {
            name: (curve.a50, curve.a90, curve.a90_95, self.ladder.judge(name).holds)
            for name, curve in self.curves().items()
        }
        columns = ["a50", "a90", "a90_95", "holds"]
        return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("method")

    def plot(self) -> "Figure":
        """A flow chart of the ladder, with the path taken."""
        from ..show.ladder_plots import plot_ladder

        return plot_ladder(self)

    def _facts(self) -> tuple[str, dict[str, str]]:
        facts = {
            TITLES[step.method]: f"{'Kept' if step.holds else 'Not kept'}. {step.reason}"
            for step in self.steps
        }
        facts["a90"] = self.curve._size_text("a90")
        facts["a90/95"] = self.curve._size_text("a90_95")
        if self.guards:
            facts["a90/95"] += f" (guarded by: {', '.join(self.guards)})"
            facts["its own a90/95"] = f"{self.own_curve._size_text('a90_95')} (unguarded)"
        doubt = "" if self.holds else ", although no rung's assumptions hold"
        return f"Progressive choice: {TITLES[self.method]}{doubt}", facts


def _choose(ladder: Ladder, steps: tuple[Step, ...], threshold: float) -> Choice:
    model = _last_fitted(ladder, steps)
    own = ladder.curve(model.method, threshold)
    wanted = _guards_for(model)
    guards = _bounds(ladder, wanted, threshold)
    if wanted and not guards:  # too many runs for kriging
        guards = _bounds(ladder, ["robust"], threshold)
    remarks = [*_doubts(steps, model), *_unguarded(model, bool(guards))]
    for name, guard in guards.items():
        remarks += ladder.model(name)._doubts_at(guard.a90)
    with quietly():
        curve = _guarded(own._with_warnings(*remarks), list(guards.values()))
    said = set(ladder.runs.warnings) - {NOT_TYPICAL}
    warn(*(text for text in curve.warnings if text not in said))
    return Choice(model, curve, own, steps, tuple(guards), ladder)


def _last_fitted(ladder: Ladder, steps: tuple[Step, ...]) -> Model:
    """The rung that holds, or else the highest that could be fitted."""
    for step in reversed(steps):
        if step.method == "binomial-berens" and not step.holds:
            continue  # it has nothing over Berens then, and may have no bound
        try:
            return ladder.model(step.method)
        except InputError:
            continue
    return ladder.model("berens")


def _guards_for(model: Model) -> list[str]:
    """The methods that do without what this one assumes."""
    if model.method == "robust":
        return []
    if not isinstance(model, Metamodel):
        return ["robust"]
    # A metamodel takes whatever its inputs leave unexplained for normal, equal scatter.
    noisy = _unexplained_share(model) > MUCH_UNEXPLAINED
    return ["kriging"] * (model.method == "chaos") + ["robust"] * noisy


def _unexplained_share(model: Metamodel) -> float:
    x, y = model.x, model._centred_y
    trend = np.polynomial.Polynomial.fit(x, y, min(2, len(np.unique(x)) - 1))
    return float(np.mean(model.residuals**2) / np.mean((y - trend(x)) ** 2))


def _bounds(ladder: Ladder, methods: list[str], threshold: float) -> dict[str, Curve]:
    """The curves of those methods that can give a bound from so many runs."""
    enough = len(ladder.runs) >= FEWEST_RUNS
    return ladder.curves([name for name in methods if enough or name != "robust"], threshold)


def _guarded(own: Curve, guards: list[Curve]) -> Curve:
    """The same POD, with the lowest of the bounds, and so the largest a90/95."""
    if not guards:
        return own
    curves = [own, *guards]

    def lowest(sizes: Array, confidence: float) -> Array:
        return np.min([curve.lower(sizes, confidence) for curve in curves], axis=0)

    def size_at(probability: float, confidence: float | None) -> float:
        if confidence is None:
            return own._solve(probability, None)
        if (probability, confidence) == (0.9, 0.95):  # these are known already
            return float(np.max([curve.a90_95 for curve in curves]))
        return float(np.max([curve._solve(probability, confidence) for curve in curves]))

    why = own._why_no_bound
    if np.isfinite(own.a90_95):
        why = (
            f"The method's own bound gives {quantity(own.a90_95, own.size_unit)}, but only if "
            "all its assumptions are true, and the guard cannot confirm it. Add runs, above all "
            "at sizes near a90 and beyond."
        )
    return replace(own, _bound=lowest, _inverse=size_at, _why_no_bound=why, _parts={})


def _doubts(steps: tuple[Step, ...], model: Model) -> list[str]:
    if not steps[-1].holds:
        return [
            f"No method's assumptions hold for these runs. {steps[-1]} The curve is that of "
            f"'{model.method}': look at the plots before you rely on it."
        ]
    if model.method == "robust":
        return [
            "The assumptions of Berens and Binomial-Berens do not hold, and there are no other "
            "inputs for chaos or kriging. So the robust method is used."
        ]
    return []


def _unguarded(model: Model, guarded: bool) -> list[str]:
    if guarded or not _guards_for(model):
        return []
    return [
        f"This a90/95 has no guard, which needs {FEWEST_RUNS} flaws or more, each inspected once "
        "and not censored. It holds only if the method's assumptions are true."
    ]
