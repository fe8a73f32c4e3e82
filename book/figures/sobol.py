"""Chapter 12: which input makes one flaw harder to find than another."""

from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

import mapod_teach as mt
from mapod_teach.cases.tube.laws import CLEARANCE, WIDEST_GAP
from mapod_teach.insight.sensitivity.response import response_of
from mapod_teach.pod.model import Model
from mapod_teach.show import lesson
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.plots.sensitivity import plot_sobol
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, THRESHOLD, TRUTH, new_figure

TUBE = mt.tube_wear()
NAMES = {
    "P2_share": "second scar P2",
    "ebav1_share": "gap ebav1",
    "E": "wall E",
    "h1": "height h1",
    "ebav2_share": "gap ebav2",
    "h2": "height h2",
}
# Flaws behind each true figure: enough for an index to about 0.03, and a90 to 0.003 mm.
POINTS = 1024


def middle_gaps(a: Any) -> Any:
    """The middle half of the gap's range."""
    low, width = CLEARANCE - a, WIDEST_GAP - CLEARANCE + a
    return stats.uniform(low + width / 4, width / 2)


def upper_gaps(a: Any) -> Any:
    low, width = CLEARANCE - a, WIDEST_GAP - CLEARANCE + a
    return stats.uniform(low + width / 2, width / 2)


def lower_gaps(a: Any) -> Any:
    low, width = CLEARANCE - a, WIDEST_GAP - CLEARANCE + a
    return stats.uniform(low, width / 2)


GAP_LAWS = {"middle half": middle_gaps, "wider half": upper_gaps, "closer half": lower_gaps}


@cache
def model(method: str = "kriging") -> Model:
    return getattr(mt, method)(TUBE.run(100))


@cache
def indices(source: str, of: str) -> pd.DataFrame:
    if source == "truth":
        return mt.sobol_indices(TUBE, of=of, points=POINTS)
    return mt.sobol_indices(model(source), TUBE.threshold, of)


@cache
def true_curve(gaps: str | None = None) -> mt.Curve:
    study = TUBE if gaps is None else TUBE.with_laws(ebav1=GAP_LAWS[gaps])
    return study.true_pod(points=POINTS)


@cache
def detection_sizes() -> pd.DataFrame:
    """Simulated flaws, each with the size from which it is found."""
    response = response_of(TUBE)
    flaws = TUBE.design(512)[list(NAMES)]
    sizes = np.linspace(*TUBE.size_range, 40)
    found = response.sizes_found(sizes, flaws.to_numpy(), TUBE.threshold, 0.9)[0]
    return flaws.assign(found=found)


def slices(name: str, count: int) -> lesson.View:
    fig, ax = new_figure(height=3.4)
    flaws = detection_sizes()
    ax.plot(flaws[name], flaws.found, "o", color=MUTED, ms=3, mew=0, label="one flaw")
    edges = np.linspace(flaws[name].min(), flaws[name].max(), count + 1)
    in_slices = flaws.found.groupby(np.digitize(flaws[name], edges[1:-1]))
    means = in_slices.mean()
    left, right = edges[means.index], edges[means.index + 1]
    ax.hlines(means, left, right, FIT, lw=3.5, zorder=3, label="mean of a slice")
    unit = "share of its range" if name.endswith("_share") else "mm"
    ax.set(xlabel=f"The {NAMES[name]} ({unit})", ylabel="Detection size (mm)", ylim=(0.1, 0.55))
    ax.legend(loc="upper right", handlelength=1.2, borderaxespad=0)
    return fig, {"Spread of the means": f"{np.ptp(means):.2f} mm"}


def threshold_gap() -> Figure:
    """The practice inspection at a50, where the two errors alone decide."""
    fig, (left, right) = new_figure(columns=2, height=3.7)
    tilt = np.linspace(-100, 100, 401)
    for wall, colour, style in ((20, FIT, "-"), (-20, BOUND, "--")):
        signal = 200 + tilt + wall
        left.plot(tilt, signal, style, color=colour, label=f"wall adds {wall} mV".replace("-", "−"))
        right.plot(tilt, signal > 200, style, color=colour)
    left.axhline(200, color=THRESHOLD, linestyle=":")
    left.text(98, 194, "threshold", color=THRESHOLD, ha="right", va="top")
    left.set(title="The signal only adds", ylabel="Signal (mV)", ylim=(70, 350))
    left.legend(loc="upper left", handlelength=1.6, borderaxespad=0)
    right.axvspan(-20, 20, color=MUTED, alpha=0.2, lw=0)
    right.text(
        24, 0.5, "only in this\nband does the\nwall matter", va="center", color=DATA, size=11
    )
    right.set(title="The verdict does not", ylim=(-0.15, 1.15))
    right.set_yticks([0, 1], ["missed", "found"])
    for ax in (left, right):
        ax.set(xlabel="What the tilt adds (mV)", xlim=(-100, 100))
    return fig


def _bars(ax: Axes, table: pd.DataFrame, truth: pd.DataFrame | None, legend: bool) -> None:
    named = None if truth is None else truth.rename(index=NAMES)
    plot_sobol(table.rename(index=NAMES), ax, truth=named, legend=legend)
    ax.set_xticks([0, 0.25, 0.5, 0.75, 1])


def against_truth(of: str) -> Figure:
    fig, axes = new_figure(columns=2, sharey=True, height=4.2)
    for ax, method in zip(axes, ("kriging", "chaos"), strict=True):
        _bars(ax, indices(method, of), indices("truth", of), legend=method == "chaos")
        ax.set(title=f"{method.capitalize()}, 100 runs", xlim=(0, 0.85))
    return fig


@cache
def pairs(source: str) -> pd.DataFrame:
    """Second-order indices of the detection size, the largest first."""
    if source == "truth":
        table = mt.sobol_indices(TUBE, of="size", order=2, points=POINTS)
    else:
        table = mt.sobol_indices(model(source), TUBE.threshold, "size", order=2)
    return table.sort_values("second", ascending=False)


def leading_pairs() -> Figure:
    fig, ax = new_figure(height=3.3)
    shown = pairs("kriging").head(4)
    plot_sobol(shown, ax, truth=pairs("truth"))
    ax.set_yticks(range(4), [f"{NAMES[one]}\nwith {NAMES[other]}" for one, other in shown.index])
    ax.set(xlim=(0, 0.1), title="Pairs of inputs")
    return fig


@cache
def at_size(size: float, threshold: float) -> pd.DataFrame:
    return mt.sobol_indices(model(), threshold, "pod", size=size)


@cache
def curve(threshold: float) -> mt.Curve:
    return model().pod(threshold)


def size_and_threshold(size: float, threshold: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2, height=3.9, width_ratios=[1, 1.25])
    table, pod, sizes = at_size(size, threshold), curve(threshold), np.linspace(0.11, 0.45, 60)
    left.plot(sizes, pod(sizes), color=FIT)
    left.plot([size, size], [0, pod(size)], ":o", color=TRUTH, markevery=[1], markersize=8, lw=1.5)
    pod_axes(left, (0.1, 0.45), "Flaw size (mm)")
    _bars(right, table, None, legend=True)
    right.set_xticks([0, 0.5, 1])
    leader = table.total.idxmax()
    numbers = {
        "POD at this size": f"{pod(size):.1%}",
        "Largest total index": f"{NAMES[str(leader)]}, {table.total.max():.0%}",
        "Sum of first-order indices": f"{table['first'].sum():.0%}",
    }
    if table.attrs["warnings"]:
        numbers["Take care"] = "nearly all flaws get the same verdict, so the indices are rough"
    return fig, numbers


def narrowed() -> Figure:
    fig, ax = new_figure(height=4)
    sizes = np.linspace(0.1, 0.45, 120)
    for gaps, colour, style in (
        ("wider half", FIT, "-."),
        ("middle half", "#009e73", "--"),
        (None, TRUTH, "-"),
        ("closer half", FAIL, ":"),
    ):
        pod = true_curve(gaps)
        label = f"{gaps or 'all gaps'}: {pod.a90:.2f} mm"
        ax.plot(sizes, pod(sizes), style, color=colour, label=label)
        ax.plot(pod.a90, 0.9, "o", color=colour, markersize=7)
    pod_axes(ax, (0.1, 0.45), "Flaw size (mm)")
    ax.legend(loc="lower right", title="True a90")
    return fig
