"""Chapter 6: from a line and its scatter to a POD curve and its bound, beside the truth."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod.berens import plausible_lines
from mapod_teach.pod.line import NormalLine
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.style import BOUND, FIT, MUTED, THRESHOLD, TRUTH, new_figure

from .pod_curve import against_the_truth

TUBE = mt.tube_wear()
DESIGNS = {"Sobol'": "sobol", "Latin hypercube": "lhs", "Monte Carlo": "random"}
SIZE_LABEL = "Scar depth a (mm)"
SIGNAL_LABEL = "Transformed signal y"
BELL_SIZES = (0.2, 0.25, 0.3)
NEAR = (0.1, 0.45)  # the sizes over which the POD climbs
FEW = 30


@cache
def model(design: str = "sobol", n: int = 100, seed: int = 0) -> NormalLine:
    with lesson.quiet():
        return mt.berens(TUBE.run(n, design, seed))


@cache
def truth(threshold: float = TUBE.threshold) -> mt.Curve:
    return TUBE.true_pod(threshold)


def line_and_bells() -> Figure:
    fig, (top, bottom) = new_figure(rows=2, height=6.4, sharex=True, height_ratios=[3, 2])
    fitted, ends = model(), np.array(NEAR)
    curve, level = fitted.pod(TUBE.threshold), fitted.transform(TUBE.threshold)
    line = fitted.intercept + fitted.slope * ends
    top.plot(fitted.x, fitted.y, "o", color=MUTED, markersize=3.5, mew=0, label="runs")
    top.plot(ends, line, color=FIT, label="line")
    top.axhline(level, color=THRESHOLD, linestyle="--", label="threshold")
    top.set(ylabel=SIGNAL_LABEL, ylim=line + fitted.sigma * np.array([-2, 1.5]))
    top.legend(loc="upper left", handlelength=1.4)
    sizes = np.linspace(*NEAR, 120)
    bottom.plot(sizes, curve(sizes), color=FIT)
    pod_axes(bottom, NEAR, SIZE_LABEL)
    for size in BELL_SIZES:
        _bell(top, size, fitted.intercept + fitted.slope * size, fitted.sigma, level)
        bottom.plot(size, curve(size), "o", color=FIT, markersize=9)
        bottom.annotate(
            f"{curve(size):.0%}", (size, curve(size)), (8, -6), textcoords="offset points", va="top"
        )
        bottom.axvline(size, color=MUTED, linewidth=1)
    return fig


def one_bell(size: float) -> lesson.View:
    fig, ax = new_figure(height=3.2)
    fitted, ends = model(), np.array(NEAR)
    level, line = fitted.transform(TUBE.threshold), fitted.intercept + fitted.slope * ends
    ax.plot(ends, line, color=FIT, label="line")
    ax.axhline(level, color=THRESHOLD, linestyle="--", label="threshold")
    _bell(ax, size, fitted.intercept + fitted.slope * size, fitted.sigma, level)
    ax.set(xlabel=SIZE_LABEL, ylabel=SIGNAL_LABEL, xlim=NEAR, ylim=(4.5, 12.2))
    ax.legend(loc="lower right", handlelength=1.4)
    return fig, {"POD": f"{fitted.pod(TUBE.threshold)(size):.0%}"}


def plausible() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.8)
    fitted, sizes = model(n=FEW), np.linspace(*NEAR, 60)
    height, slope, sigma = (draw[:, None] for draw in plausible_lines(fitted.line, 100, 0))
    lines = height + slope * (sizes - fitted.line.centre)
    pods = stats.norm.sf(fitted.transform.level(TUBE.threshold), lines, sigma)
    faint = {"color": FIT, "alpha": 0.16, "linewidth": 0.9}
    left.plot(sizes[[0, -1]], fitted.transform.usual(lines[:, [0, -1]]).T, **faint)
    near = fitted.x <= NEAR[1]
    dots(left, fitted.x[near], fitted.y[near])
    left.axhline(fitted.transform(TUBE.threshold), color=THRESHOLD, ls="--", label="threshold")
    left.set(title="100 plausible lines", xlabel=SIZE_LABEL, ylabel=SIGNAL_LABEL, xlim=NEAR)
    left.legend(loc="upper left", handlelength=1.4)
    curve = fitted.pod(TUBE.threshold)
    right.plot(sizes, pods.T, **faint)
    right.plot(sizes, curve(sizes), color=FIT, label="estimate")
    right.plot(sizes, curve.lower(sizes), "--", color=BOUND, label="lower\nbound")
    pod_axes(right, NEAR, SIZE_LABEL)
    right.set_title("Their POD curves")
    right.legend(loc="lower right", handlelength=1.4, borderaxespad=0.2)
    return fig


def threshold_design_runs(threshold: float, design: str, n: int) -> lesson.View:
    fig, ax = new_figure()
    curve, true = model(design, n).pod(threshold), truth(threshold)
    sizes = np.linspace(0.1, 0.6, 100)
    for pod, mark, colour, style, name in (
        (true, true.a90, TRUTH, ":", "true POD"),
        (curve, curve.a90, FIT, "-", "Berens"),
        (curve.lower, curve.a90_95, BOUND, "--", "lower bound"),
    ):
        ax.plot(sizes, pod(sizes), style, color=colour, label=name)
        ax.plot([mark, mark], [0, 0.9], style, color=colour, lw=1, marker="o", markevery=[1])
    pod_axes(ax, (0.1, 0.6), SIZE_LABEL)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, handlelength=1.6)
    shown = {"a90": curve.a90, "a90/95": curve.a90_95, "True a90": true.a90}
    numbers = {name: f"{size:.3f} mm" for name, size in shown.items()}
    if curve.a90_95 < true.a90:
        numbers["Take care"] = "a90/95 is below the true a90"
    return fig, numbers


@cache
def hundred_bounds(design: str) -> Array:
    """a90/95 from 100 studies of 100 runs, with the seeds 0 to 99."""
    with lesson.quiet():
        return np.array([model(design, 100, s).pod(TUBE.threshold).a90_95 for s in range(100)])


def repeated_studies() -> Figure:
    panels = {name: hundred_bounds(DESIGNS[name]) for name in ("Sobol'", "Monte Carlo")}
    return against_the_truth(panels, truth().a90, "a90/95 (mm)")


def _bell(ax: Axes, size: float, mean: float, sigma: float, level: float) -> None:
    """A normal law on its side, filled where the signal is above the threshold."""
    y = np.sort(np.append(mean + sigma * np.linspace(-3.2, 3.2, 80), level))
    edge = size + 0.085 * stats.norm.pdf(y, mean, sigma) * sigma
    ax.fill_betweenx(y, size, edge, where=y >= level, color=FIT, alpha=0.35, linewidth=0)
    ax.plot(edge, y, color=TRUTH, linewidth=1.2)
    ax.axvline(size, color=MUTED, linewidth=1)
