"""The progressive choice (chapter 11): the ladder's method, with a guarded bound."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from ..curve import Curve
from ..errors import Caution, InputError, quietly, warn
from ..options import fraction, whole_number
from ..printing import Printable
from ..study import Runs
from .ladder import Ladder, Step
from .methods import TITLES
from .model import Model
from .trust.guard import NO_GUARD, guarded, guards_of, wanted_guards

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
    ladder = Ladder(
        runs, transform, log_size, fraction("level", level), whole_number("seed", seed, 0)
    )
    steps = ladder.climb()
    model = ladder.chosen(steps)
    return _at_threshold(model, steps, guards_of(model, ladder), ladder, threshold)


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
    _own_curves: dict[str, Curve]  # those that are known so far, by method

    @property
    def runs(self) -> Runs:
        return self.model.runs

    @property
    def lam(self) -> float | None:
        return self.model.lam

    @property
    def threshold(self) -> float:
        return self.curve.threshold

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
    def warnings(self) -> tuple[Caution, ...]:
        return self.curve.warnings

    def at(self, threshold: float) -> "Choice":
        """The same choice at another threshold, with no new fit."""
        return _at_threshold(self.model, self.steps, self.guards, self.ladder, threshold)

    def pod(self, threshold: float | None = None) -> Curve:
        """The guarded curve, asked for as from a model: by default, at this choice's threshold."""
        return self.curve if threshold in (None, self.threshold) else self.at(threshold).curve

    def curves(self) -> dict[str, Curve]:
        """Every method that can be fitted, each with its own bound."""
        methods = dict.fromkeys([*self.ladder.rungs, *self.guards])
        for method in methods.keys() - self._own_curves.keys():
            with suppress(InputError), quietly():
                self._own_curves[method] = self.ladder.model(method).pod(self.threshold)
        return {name: self._own_curves[name] for name in methods if name in self._own_curves}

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
        from ..show.plots.ladder import plot_ladder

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


def _at_threshold(
    model: Model, steps: tuple[Step, ...], guards: tuple[str, ...], ladder: Ladder, threshold: float
) -> Choice:
    doubts = _doubts(steps, model)
    if wanted_guards(model) and not guards:
        doubts.append(NO_GUARD)
    with quietly():
        curves = {name: ladder.model(name).pod(threshold) for name in (model.method, *guards)}
        for name in guards:
            doubts += ladder.model(name).doubts_at(curves[name].a90)
        own = curves[model.method]
        curve = guarded(own._with_warnings(*doubts), [curves[name] for name in guards])
    said = [caution for caution in model.runs.warnings if caution.kind != "not-typical"]
    warn(*(caution for caution in curve.warnings if caution not in said))
    return Choice(model, curve, own, steps, guards, ladder, curves)


def _doubts(steps: tuple[Step, ...], model: Model) -> list[Caution]:
    if not steps[-1].holds:
        text = (
            f"No method's assumptions hold for these runs. {steps[-1]} The curve is that of "
            f"'{model.method}': look at the plots before you rely on it."
        )
    elif model.method == "robust":
        text = (
            "The assumptions of Berens and Binomial-Berens do not hold, and there are no other "
            "inputs for chaos or kriging. So the robust method is used."
        )
    else:
        return []
    return [Caution("misfit", text)]
