"""Chapter 19: the capstone without code. Each number's whole budget is spent in one design."""

from functools import cache

import numpy as np
from matplotlib.figure import Figure

import mapod_teach as mt
from mapod_teach.cases.capstone.task import Capstone
from mapod_teach.pod.checks import Check
from mapod_teach.pod.metamodel import Metamodel
from mapod_teach.pod.methods import TITLES
from mapod_teach.pod.progressive import Choice
from mapod_teach.show import lesson
from mapod_teach.show.plots.checks import plot_check
from mapod_teach.show.plots.curves import plot_curve
from mapod_teach.show.plots.models import plot_model
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, PASS, THRESHOLD, TRUTH, new_figure

NUMBERS = {str(number): number for number in range(1, 11)}
METHODS = {
    TITLES[name]: name for name in ("berens", "binomial-berens", "chaos", "kriging", "robust")
}
VERDICTS = {"Not decided yet": "open", "Qualified": "yes", "Not qualified": "no"}


@cache
def solved(number: int) -> tuple[Capstone, Choice]:
    case = mt.capstone(number)
    with lesson.quiet():
        return case, mt.progressive(case.run(case.budget), case.threshold)


def three_outcomes() -> Figure:
    """A sketch, with no data behind it."""
    fig, ax = new_figure(height=3.3)
    rows = [
        (2, 0.45, 0.7, "Qualified"),
        (1, 0.85, 1.15, "Not qualified"),
        (0, 1.2, 1.45, "Not qualified"),
    ]
    for row, a90, bound, verdict in rows:
        ax.plot([a90, bound], [row, row], color=DATA, lw=1.5)
        ax.plot(a90, row, "o", color=FIT, ms=10, label="a90" if row == 0 else None)
        ax.plot(bound, row, "s", color=BOUND, ms=10, label="a90/95" if row == 0 else None)
        ax.text(1.55, row, verdict, color=PASS if bound < 1 else FAIL, weight="bold", va="center")
    ax.axvline(1, color=THRESHOLD, ls="--")
    ax.set(xlim=(0.3, 2.05), ylim=(-0.5, 2.5), xlabel="Flaw size")
    ax.set_xticks([1], ["required size"])
    ax.set_yticks([2, 1, 0], ["Study A", "Study B", "Study C"])
    ax.grid(False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, handletextpad=0.2)
    return fig


def climb(number: int, method: str) -> lesson.View:
    case, choice = solved(number)
    if method not in choice.ladder.rungs:
        raise mt.InputError(
            "This inspection records no other inputs, so chaos and kriging have nothing to use. "
            "Go on to the robust method."
        )
    model = choice.ladder.model(method)
    checks = mt.check(model)
    fig, (left, right) = new_figure(columns=2)
    plot_model(model, case.threshold, left, legend=False)
    plot_check(checks, "linearity", right)
    left.set(title="Runs and model", ylabel="signal, transformed")
    left.tick_params(labelleft=False)  # the scale of y differs for each number, and tells nothing
    right.set_title("Residuals", color=TRUTH)
    numbers = {
        "Inspection": case.inspection,
        "Runs": str(case.budget),
        "Threshold": f"{case.threshold:g} mV",
        "Other inputs": ", ".join(case.runs.inputs) or "none",
        "Tests that reject": ", ".join(map(_rejection, checks.failed)) or "none",
    }
    if isinstance(model, Metamodel):
        numbers["Q²"] = f"{model.q2:.1%}"
    return fig, numbers


def _rejection(test: Check) -> str:
    if test.key != "dw":
        return test.name
    return (
        f"{test.name} (neighbours {'alike' if test.statistic < 2 else 'opposite'}, {test.p_text})"
    )


def decide(number: int, verdict: str) -> lesson.View:
    case, choice = solved(number)
    curve, required = choice.curve, case.required_size
    fig, ax = new_figure(height=4.0)
    span = (0.85 * curve.a50, 1.1 * max(required, np.nanmax([curve.a90, curve.a90_95])))
    feedback = None if verdict == "open" else case.check(curve.a90_95, verdict == "yes")
    ax.axvline(required, color=THRESHOLD, ls="-.", label=f"required: {required:.2f} mm")
    plot_curve(curve, ax, truth=feedback.truth if feedback else None, span=span, legend=False)
    ax.legend(loc="lower left", bbox_to_anchor=(-0.1, 1), ncols=2, handlelength=1.6)
    if feedback is None:
        return fig, {
            "The ladder stops at": TITLES[choice.method],
            "Its own a90/95": f"{choice.own_curve.a90_95:.2f} mm",
            "Guarded a90/95": f"{curve.a90_95:.2f} mm",
            "Required size": f"{required:.2f} mm",
        }
    return fig, {
        "Guarded a90/95": feedback.on_the_bound,
        "Reasoning": feedback.on_the_reasoning,
        "Outcome": feedback.on_the_outcome,
        "What was hidden": feedback.secret,
    }
