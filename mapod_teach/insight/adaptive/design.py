"""An adaptive design (chapter 14): fit, choose, run, and again, until a90/95 is near enough."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...curve import Curve
from ...errors import Caution, InputError, listing, quietly, warn
from ...limits import MAX_KRIGING_RUNS
from ...options import finite_number, threshold_of, true_or_false, whole_number
from ...pod.kriging import Kriging, kriging
from ...printing import Printable, quantity
from ...study import Runs, Study
from ...study.slow.progress import progress_bar
from .chosen_runs import add_runs, first_design, require_kriging
from .proposal import LARGEST_BATCH, propose, require_no_groups, require_same_columns, with_values

REASONS = {
    "budget": "the budget is spent",
    "width": "the width is reached",
    "floor": "more runs cannot reach the width",
    "trouble": "early, as the warning says",
}


@dataclass(frozen=True, eq=False, repr=False)
class AdaptiveDesign(Printable):
    """The last `model`, its `runs` and `curve`, and the `history` of the steps.

    `stopped` is "budget", "width", "floor" or "trouble"; the last two come with a warning.
    """

    model: Kriging
    curve: Curve
    stopped: str
    warnings: tuple[Caution, ...]
    _history: pd.DataFrame

    @property
    def runs(self) -> Runs:
        return self.model.runs

    @property
    def history(self) -> pd.DataFrame:
        """By number of runs: a50, a90, a90/95, and the width from a90 to a90/95.

        `model_width` allows for the Gaussian process alone, and `floor` for Monte Carlo alone.
        Runs lower only the first. The second needs more `points` in `kriging`.
        """
        return self._history.copy()

    def _facts(self) -> tuple[str, dict[str, str]]:
        curve, first = self.curve, len(first_design(self.model))
        return "Adaptive design", {
            "runs": f"{first:,} in the first design, {len(self.runs) - first:,} chosen",
            "a90": quantity(curve.a90, curve.size_unit),
            "a90/95": quantity(curve.a90_95, curve.size_unit),
            "width": quantity(curve.a90_95 - curve.a90, curve.size_unit),
            "stopped": REASONS[self.stopped],
        }


def adaptive_design(
    study: Study,
    threshold: float | None = None,
    *,
    budget: int = 60,
    width: float | None = None,
    start: int | Kriging = 30,
    batch: int = 5,
    seed: int = 0,
    progress: bool | None = None,
) -> AdaptiveDesign:
    """Run a study a batch at a time, each batch where it narrows a90/95 most.

    budget: the most runs in all, the first design included.
    width:  stop as soon as a90/95 - a90 is this small, in the unit of the size.
    start:  the number of runs in the first, Sobol', design. Or a kriging model to go on from:
            your own, with its transform and `points`, or the `model` of an earlier result.
    progress: True or False. By default a bar appears after two seconds.

    If a chosen run fails, or you interrupt it, the result holds all the runs made before.
    """
    if not isinstance(study, Study):
        raise InputError("adaptive_design runs a Study. For an outside simulator, use next_runs.")
    require_no_groups(study)
    threshold = threshold_of(study, threshold)
    if width is not None and finite_number("width", width) <= 0:
        raise InputError("The width is a90/95 minus a90. Give a value above zero.")
    true_or_false("progress", progress)
    batch, seed = whole_number("batch", batch, 1, LARGEST_BATCH), whole_number("seed", seed, 0)
    done = _first_count(study, start)
    budget = whole_number("budget of runs, the first design included,", budget, done + 1)
    if budget > MAX_KRIGING_RUNS:
        raise InputError(f"Kriging takes up to {MAX_KRIGING_RUNS:,} runs. Lower the budget.")

    with quietly(), progress_bar(budget, 0, progress) as bar:
        model, curve = _first_fit(study, start, threshold, seed)
        bar.update(done)
        steps, trouble = [history_row(model, curve)], ""
        while not (stopped := "trouble" if trouble else _why_stop(steps[-1], budget, width)):
            n = min(batch, budget - len(model.runs))
            table, trouble = _run_batch(study, model, curve, n, seed, bar)
            if len(table):
                model = add_runs(model, table)
                steps.append(history_row(model, curve := model.pod(threshold)))
                bar.set_postfix(width=steps[-1]["width"], refresh=False)
    remark = trouble or _missed_width(steps[-1], width, stopped, curve.size_unit)
    warnings = curve.warnings
    if remark:
        warnings += (Caution("stopped", remark),)
    warn(*warnings)
    return AdaptiveDesign(model, curve, stopped, warnings, pd.DataFrame(steps).set_index("runs"))


def _first_count(study: Study, start: Any) -> int:
    if isinstance(start, Real):
        return whole_number("number of runs to start with", start, len(study.laws) + 4)
    require_kriging(start)
    require_same_columns(study, start.runs)
    return len(start.runs)


def _first_fit(
    study: Study, start: int | Kriging, threshold: float, seed: int
) -> tuple[Kriging, Curve]:
    if isinstance(start, Kriging):
        return start, start.pod(threshold)
    runs = study.run(start, seed=seed)
    try:
        model = kriging(runs, seed=seed)
        return model, model.pod(threshold)
    except InputError as refusal:
        kept = InputError(
            f"{refusal} The runs made are in this error's `runs`. Fit kriging to them with the "
            "options you need, and give that model as start=."
        )
        kept.runs = runs  # type: ignore[attr-defined]
        raise kept from None


def history_row(model: Kriging, curve: Curve) -> dict[str, float]:
    return {
        "runs": len(model.runs),
        "a50": curve.a50,
        "a90": curve.a90,
        "a90_95": curve.a90_95,
        "width": curve.a90_95 - curve.a90,
        "model_width": curve.only("gaussian-process").a90_95 - curve.a90,
        "floor": curve.only("monte-carlo").a90_95 - curve.a90,
    }


def _why_stop(step: dict[str, float], budget: int, width: float | None) -> str:
    if width is not None and step["width"] <= width:
        return "width"
    # The floor is a rough figure until the model's own part is well below it.
    if width is not None and step["floor"] > max(width, 2 * step["model_width"]):
        return "floor"
    return "budget" if step["runs"] >= budget else ""


def _missed_width(step: dict[str, float], width: float | None, stopped: str, unit: str) -> str:
    if width is None or stopped == "width":
        return ""
    remedy = "Go on with start=result.model and a larger budget."
    if step["floor"] > width:
        remedy = (
            f"Monte Carlo alone gives {quantity(step['floor'], unit)}, which no run can lower. "
            "Four times the points halve it: fit the first design with kriging(points=4096) and "
            "a law for each input, then add the chosen runs with add_runs."
        )
    return f"The width is still above {quantity(width, unit)} after {step['runs']} runs. {remedy}"


def _run_batch(
    study: Study, model: Kriging, curve: Curve, n: int, seed: int, bar: Any
) -> tuple[pd.DataFrame, str]:
    """The runs that were made, one by one so that none is lost, and what ended them early."""
    try:
        table = with_values(study, propose(model, curve, n, seed))
    except InputError as refusal:
        return pd.DataFrame(), str(refusal)
    signals: list[float] = []
    trouble = ""
    for run in table.index:
        try:
            signals.append(_signal(study, model, table.loc[[run]], seed))
        except (Exception, KeyboardInterrupt) as error:
            inputs = listing((f"{name} = {table[name][run]:.6g}" for name in study.laws), 31)
            trouble = (
                f"Stopped at run {run} ({inputs}): {error!r}. The earlier runs are kept. "
                "Remove the cause, and go on with start=result.model."
            )
            break
        bar.update()
    made = table.iloc[: len(signals)].copy()
    made[model.runs.signal_columns[0]] = signals
    return made, trouble


def _signal(study: Study, model: Kriging, row: pd.DataFrame, seed: int) -> float:
    own_noise = int(np.random.default_rng([seed, row.index[0], 1]).integers(2**63))
    signal = float(study.evaluate(row, own_noise)[0])
    if not math.isfinite(signal) or (signal <= 0 and model.lam is not None):
        raise ValueError(f"the signal is {signal:g}, which the model's transform cannot take")
    return signal
