"""The progressive choice (chapter 11): the ladder's method, with a guarded bound."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import pandas as pd

from ..curve import Curve
from ..errors import Caution, InputError, quietly, warn
from ..options import fraction, true_or_false, whole_number
from ..printing import Printable
from ..study import Runs
from .ladder import Ladder, Step
from .measured.hit_ladder import HitLadder
from .methods import TITLES
from .refusals import require_runs
from .trust.guard import GUARDED_BY, NO_GUARD, guarded, guarding_curves, guards_of, wanted_guards

if TYPE_CHECKING:
    from matplotlib.figure import Figure

IN_LOG_SIZE = Caution(
    "guess",
    "No line in size passed its tests, and a line in the logarithm of the size fits better. So "
    "that is used. To prevent it, say so (--no-log-size, or log_size=False in Python).",
)


def progressive(
    runs: Runs,
    threshold: float | None = None,
    transform: str | float = "auto",
    log_size: bool | None = None,
    *,
    level: float = 0.10,
    seed: int = 0,
    link: str | None = None,
    ends: str | None = None,
) -> "Choice":
    """The recommended analysis of any table: the simplest method that holds, and its guard.

    The rungs are Berens, Binomial-Berens, chaos and kriging if the runs have other inputs, and
    the robust method. Each must pass its tests at this `level`. Hits take no threshold.

    log_size: by default, the logarithm is tried where no line in size holds.
    The other options are those of `berens`, or for hits those of `hit_miss`.
    """
    require_runs(runs)
    true_or_false("log_size", log_size)
    settings = (bool(log_size), fraction("level", level), whole_number("seed", seed, 0))
    ladder = _ladder_for(runs, transform, settings, link, ends)
    if log_size is None:
        ladder = ladder.on_the_better_scale()
    return _climb(ladder, threshold, (IN_LOG_SIZE,) if ladder.log_size and not log_size else ())


def _ladder_for(
    runs: Runs, transform: Any, settings: tuple[bool, float, int], link: Any, ends: Any
) -> Ladder:
    if runs.hit_columns:
        if transform not in ("auto", "none"):
            raise InputError("The option 'transform' does not apply to hits. Leave it out.")
        return HitLadder(runs, "none", *settings, link or "logit", ends or "auto")
    if link or ends:
        name = "link" if link else "ends"
        raise InputError(
            f"The option '{name}' does not apply to signals, only to hits. Leave it out."
        )
    return Ladder(runs, transform, *settings)


def _climb(ladder: Ladder, threshold: Any, said: tuple[Caution, ...]) -> "Choice":
    steps = ladder.climb()
    model = ladder.chosen(steps)
    guards = guards_of(model, ladder)
    doubts = [*said, *ladder.warnings]
    if not steps[-1].holds and model.runs.signal_columns:  # hits name their own misfit
        text = (
            f"No method's assumptions hold for these runs. {steps[-1]} The curve is that of "
            f"'{model.method}': look at the plots before you rely on it."
        )
        doubts.append(Caution("misfit", text))
    if wanted_guards(model) and not guards:
        doubts.append(NO_GUARD)
    return _at_threshold(model, steps, guards, ladder, tuple(doubts), threshold)


@dataclass(frozen=True, eq=False, repr=False)
class Choice(Printable):
    """The method that the ladder chose, why, and its curve.

    curve:     the chosen method's POD, with the guarded bound. This is the one to report.
    own_curve: the same POD with the method's own bound, as the paper would report it.
    steps:     why each rung was kept or left.
    guards:    the methods whose bounds guard `curve`.
    """

    model: Any  # a Model, or for hits a HitMiss
    curve: Curve
    own_curve: Curve
    steps: tuple[Step, ...]
    guards: tuple[str, ...]
    ladder: Ladder
    _doubts: tuple[Caution, ...]  # the ladder's own warnings, at any threshold
    _own_curves: dict[str, Curve]  # those that are known so far, by method

    @property
    def runs(self) -> Runs:
        return self.ladder.runs

    @property
    def lam(self) -> float | None:
        return self.model.lam

    @property
    def log_size(self) -> bool:
        return self.ladder.log_size

    @property
    def threshold(self) -> Any:
        """None for hits."""
        return None if self.runs.hit_columns else self.curve.threshold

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
        return _at_threshold(
            self.model, self.steps, self.guards, self.ladder, self._doubts, threshold
        )

    def of_other_runs(self, runs: Runs, threshold: float | None = None) -> "Choice":
        """The choice for other runs, such as one inspector's, on the same scales."""
        ladder = replace(self.ladder, runs=runs, transform="none" if self.lam is None else self.lam)
        return _climb(ladder, self.threshold if threshold is None else threshold, ())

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
        if self.log_size:
            facts["size"] = f"log of {self.runs.size}"
        facts["a90"] = self.curve._size_text("a90")
        facts["a90/95"] = self.curve._size_text("a90_95")
        if self.guards:
            facts["a90/95"] += (
                f" (guarded by {', '.join(GUARDED_BY[name] for name in self.guards)})"
            )
            facts["its own a90/95"] = f"{self.own_curve._size_text('a90_95')} (unguarded)"
        if self.runs.hit_columns and self.model.about_the_bound:
            facts["note"] = self.model.about_the_bound
        doubt = "" if self.holds else ", although no rung's assumptions hold"
        return f"Progressive choice: {TITLES[self.method]}{doubt}", facts


def _at_threshold(
    model: Any,
    steps: tuple[Step, ...],
    guards: tuple[str, ...],
    ladder: Ladder,
    doubts: tuple[Caution, ...],
    threshold: Any,
) -> Choice:
    with quietly():
        models = {name: ladder.model(name) for name in (model.method, *guards)}
        curves = {name: each.pod(threshold) for name, each in models.items()}
        own = curves[model.method]
        bounds = [curve for name in guards for curve in guarding_curves(models[name], curves[name])]
        of_guards = [each for name in guards for each in models[name].warnings]
        on_the_bound = [each for each in of_guards if each.kind in ("groups", "left-out")]
        curve = guarded(own._with_warnings(*doubts, *on_the_bound), bounds)
    said = [caution for caution in model.runs.warnings if caution.kind != "not-typical"]
    warn(*(caution for caution in curve.warnings if caution not in said))
    return Choice(model, curve, own, steps, guards, ladder, doubts, curves)
