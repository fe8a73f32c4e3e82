"""The progressive choice as pictures: the path up the ladder, and all methods side by side."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ...curve import Curve
from ...errors import InputError
from ...pod.ladder import Ladder
from ...pod.metamodel import GOOD_Q2, Metamodel
from ...pod.methods import TITLES
from ...pod.progressive import Choice
from ..style import BOUND, DATA, FAIL, FIT, MUTED, PALETTE, PASS, TRUTH, new_figure, styled
from .axes import figure_and_axes, label
from .curves import pod_axes

QUESTIONS = {
    "berens": "A line with normal, equal scatter?",
    "binomial-berens": "A line with equal scatter?",
    "chaos": "Good Q², and residuals that pass?",
    "kriging": "Good Q²?",
    "robust": "Independent residuals?",
    "hit-miss": "Does the curve fit the hits?",
}
FAULTS = {
    "linearity": "bent",
    "ks": "not normal",
    "ad": "not normal",
    "bp": "unequal scatter",
    "dw": "related residuals",
}
# A method keeps its colour and its dashes from one picture to the next.
LINES: dict[str, dict[str, Any]] = {
    "berens": {"color": PALETTE[4], "ls": "--"},
    "binomial-berens": {"color": PALETTE[3], "ls": "-", "lw": 1.4},
    "chaos": {"color": PALETTE[2], "ls": "-."},
    "kriging": {"color": FIT, "ls": "-"},
    "robust": {"color": DATA, "ls": (0, (4, 1, 1, 1, 1, 1)), "lw": 1.4},
}
WIDTH, HEIGHT = 0.7, 0.6  # of a rung's box; the chart is 1 wide, and the rungs are 1 apart


@styled()
def plot_ladder(choice: Choice, ax: Axes | None = None) -> Figure:
    """A flow chart, read from the bottom up. The path taken is bold and in colour."""
    rungs, alone = choice.ladder.rungs, ax is None
    figure, ax = figure_and_axes(ax)
    if alone:
        figure.set_size_inches(5.6, 0.9 * len(rungs) + 1.1)
    ax.set(xlim=(-0.01, 1.01), ylim=(-0.35, len(rungs) + HEIGHT + 0.05))
    ax.set_axis_off()
    _arrow(ax, (0.06, -0.35), (0.06, 0), DATA)
    ax.text(0.09, -0.2, "start", color=DATA, size=11, va="center")

    verdicts = {step.method: step.holds for step in choice.steps}
    for row, method in enumerate(rungs):
        holds = verdicts.get(method)  # None for a rung that was never reached
        fault = _fault(choice.ladder, method) if holds is False else ""
        _rung(ax, row, method, holds, fault)
    fallback = "" if choice.holds else f"{TITLES[choice.method]}, with a warning"
    _box(ax, len(rungs), "No rung holds", fallback or "Look at the runs", fallback and FAIL)
    return figure


def _rung(ax: Axes, row: int, method: str, holds: bool | None, fault: str) -> None:
    """One question, with "yes" to the right and "no" upwards."""
    yes, no = PASS if holds else "", FAIL if fault else ""
    _box(ax, row, f"{row + 1}  {TITLES[method]}", QUESTIONS[method], yes or no)
    middle = row + HEIGHT / 2
    _arrow(ax, (WIDTH, middle), (0.83, middle), yes)
    ax.text(WIDTH + 0.015, middle + 0.09, "yes", color=yes or MUTED, size=11)
    weight = "bold" if holds else "normal"
    ax.text(0.845, middle, "Use it", color=yes or MUTED, weight=weight, va="center")
    _arrow(ax, (0.06, row + HEIGHT), (0.06, row + 1), no)
    answer = f"no: {fault}" if fault else "no"
    ax.text(0.09, row + (1 + HEIGHT) / 2, answer, color=no or MUTED, size=11, va="center")


def _box(ax: Axes, row: int, title: str, line: str, colour: str) -> None:
    """With no colour, the box is off the path."""
    look: dict[str, Any] = {"edgecolor": MUTED, "facecolor": "none", "ls": ":"}
    if colour:
        look = {"edgecolor": colour, "facecolor": (colour, 0.08), "lw": 2}
    ax.add_patch(Rectangle((0, row), WIDTH, HEIGHT, **look))
    ax.text(0.025, row + 0.42, title, color=colour or MUTED, weight="bold", va="center")
    ax.text(0.025, row + 0.16, line, color=DATA if colour else MUTED, size=11, va="center")


def _arrow(ax: Axes, start: tuple[float, float], end: tuple[float, float], colour: str) -> None:
    look = {"color": colour or MUTED, "lw": 2.4 if colour else 0.8, "shrinkA": 0, "shrinkB": 1}
    ax.annotate("", end, start, arrowprops={"arrowstyle": "-|>", **look})


def _fault(ladder: Ladder, method: str) -> str:
    """Why a rung was left, in the few words that fit beside an arrow."""
    try:
        model = ladder.model(method)
    except InputError:
        return "cannot be fitted"
    if ladder.runs.hit_columns:
        return "the wrong shape"
    if isinstance(model, Metamodel) and model.q2 < GOOD_Q2:
        return f"Q² is only {model.q2:.1%}"
    faults = dict.fromkeys(FAULTS[test.key] for test in ladder.failed_tests(model))
    if len(faults) == 4:
        return "bent, not normal, unequal, related"  # in full, they would not fit
    return ", ".join(faults) or "too few runs"


@styled()
def plot_methods(choice: Choice, *, truth: Curve | None = None) -> Figure:
    """Every method's POD curve, and below them its a90 and its own a90/95."""
    curves = choice.curves()
    figure, (top, bottom) = new_figure(rows=2, height=6.6, height_ratios=(3, 2))
    span = _climb(list(curves.values()))
    sizes = np.linspace(*span, 200)
    for method, curve in curves.items():
        top.plot(sizes, curve(sizes), label=TITLES[method], **LINES.get(method, {}))
    if truth is not None:
        top.plot(sizes, truth(sizes), color=TRUTH, ls=":", label="true POD")
        bottom.axvline(truth.a90, color=TRUTH, ls=":", label="true a90")
    size_label = label(choice.curve.size_name, choice.curve.size_unit)
    pod_axes(top, span, size_label)
    top.legend(loc="best", labelspacing=0.3)

    rows = {f"{TITLES[name]}\n({_status(choice, name)})": curve for name, curve in curves.items()}
    if choice.guards:
        rows[f"{TITLES[choice.method]}\n(guarded)"] = choice.curve
    figure.set_figheight(4.8 + 0.45 * len(rows))
    top.get_gridspec().set_height_ratios((3, 0.45 * len(rows)))
    _sizes_by_method(bottom, rows, size_label)
    return figure


def _status(choice: Choice, method: str) -> str:
    if not choice.ladder.judge(method).holds:
        return "fails its checks"
    return "chosen" if method == choice.method else "passes its checks"


def _climb(curves: list[Curve]) -> tuple[float, float]:
    """The studied sizes over which some curve still climbs: only there do the methods differ."""
    sizes = np.linspace(*curves[0].studied, 41)
    pods = np.array([curve(sizes) for curve in curves])
    climbing = np.flatnonzero((pods.max(axis=0) > 0.01) & (pods.min(axis=0) < 0.995))
    if len(climbing) == 0:
        return curves[0].studied
    return sizes[max(climbing[0] - 1, 0)], sizes[min(climbing[-1] + 1, len(sizes) - 1)]


def _sizes_by_method(ax: Axes, rows: dict[str, Curve], size_label: str) -> None:
    places = range(len(rows))
    a90, a90_95 = np.transpose([(curve.a90, curve.a90_95) for curve in rows.values()])
    ax.hlines(places, a90, a90_95, color=MUTED, lw=1.5)
    ax.plot(a90, places, "o", color=FIT, ms=8, label="a90")
    ax.plot(a90_95, places, "D", color=BOUND, ms=7, label="a90/95")
    across = ax.get_yaxis_transform()
    for place, curve in enumerate(rows.values()):
        if math.isnan(curve.a90_95):
            missing = "no a90" if math.isnan(curve.a90) else "no a90/95"
            ax.text(1, place - 0.2, missing, color=BOUND, size=11, ha="right", transform=across)
    ax.set_yticks(places, list(rows), linespacing=1)
    ax.set(xlabel=size_label, ylim=(len(rows) - 0.5, -0.6))
    ax.xaxis.set_major_locator(MaxNLocator(5))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0, handletextpad=0.3)
