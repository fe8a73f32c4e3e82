"""Chapter 16: the paper's stand-in, taken into a made-up field with noise and a bias."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.insight.field import FieldCurve
from mapod_teach.pod.line import NormalLine
from mapod_teach.show import lesson
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, THRESHOLD, new_figure

LEVEL = 200.0  # mV, the threshold
NOISE, RATIO = 30.0, 0.8  # the truth of the made-up field
NOISE_PARTS = (10, 20, 20)  # mV: repeating, other inspectors and instruments, the material
THRESHOLDS = (75, 100, 125, 150, 175, 200)
SPAN = (0.12, 0.48)
SIZES = np.linspace(*SPAN, 90)
SIZE_LABEL = "Flaw size (mm)"


@cache
def model() -> NormalLine:
    return mt.berens(mt.paper_case().run(100))


@cache
def in_the_field(noise: float, ratio: float, threshold: float = LEVEL) -> FieldCurve:
    with lesson.quiet():
        return mt.field_pod(model(), threshold, noise=noise, ratio=ratio)


def unflawed(noise: float = NOISE) -> Array:
    """The amplitude of noise alone, at 300 places."""
    return np.random.default_rng(0).rayleigh(noise, 300)


def noise_and_bias(noise: float, ratio: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    _signals(left, noise, ratio)
    before, after = in_the_field(0, 1), in_the_field(noise, ratio)
    right.plot(SIZES, before(SIZES), color=MUTED, ls="--", label="simulation")
    right.plot(SIZES, after(SIZES), color=FIT, label="field")
    for curve, colour in ((before, MUTED), (after, FIT)):
        right.plot([curve.a90] * 2, [0, 0.9], color=colour, lw=1, marker="o", markevery=[1])
    pod_axes(right, SPAN, SIZE_LABEL)
    right.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=2, borderpad=0)
    return fig, {
        "a50": f"{after.a50:.3f} mm",
        "a90": f"{after.a90:.3f} mm",
        "POD at the simulation's a90": f"{after(before.a90):.0%}",
    }


def _signals(ax: Axes, noise: float, ratio: float) -> None:
    runs = model().runs
    errors = np.random.default_rng(0).standard_normal(len(runs))
    ax.plot(runs.sizes, runs.signals, "o", color=MUTED, mfc="none", ms=4, label="simulation")
    ax.plot(runs.sizes, ratio * runs.signals + noise * errors, "o", color=FIT, ms=4, label="field")
    ax.axhline(LEVEL, color=THRESHOLD, ls="--")
    ax.text(SPAN[1], LEVEL - 15, "threshold", color=THRESHOLD, ha="right", va="top")
    ax.set(xlim=SPAN, ylim=(-100, 900), xlabel=SIZE_LABEL, ylabel="Signal (mV)")
    ax.legend(loc="upper left", handletextpad=0)


def opening() -> Figure:
    return noise_and_bias(NOISE, RATIO)[0]


def three_noises() -> Figure:
    """Twelve readings of one flaw, as more and more is allowed to change between them."""
    fig, ax = new_figure(height=3.2)
    errors = stats.zscore(stats.norm.ppf((np.arange(12) + 0.5) / 12), ddof=1)
    spreads = np.sqrt(np.cumsum(np.square(NOISE_PARTS)))
    for row, spread in enumerate(spreads):
        ax.plot(240 + spread * errors, [row] * 12, "o", color=FIT, ms=7, alpha=0.7, mew=0)
        ax.text(240, row - 0.2, f"{spread:.0f} mV", ha="center", color=FIT)
    ax.axvline(LEVEL, color=THRESHOLD, ls="--")
    ax.text(LEVEL - 2, -0.3, "threshold", color=THRESHOLD, ha="right")
    rows = ["Same inspector", "+ other inspectors\nand instruments", "+ other material"]
    ax.set_yticks(range(3), rows)
    ax.set(xlim=(165, 305), ylim=(2.4, -0.6), xlabel="Signal (mV)")
    return fig


def families(guessed: FieldCurve, known: FieldCurve) -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.9, sharey=True)
    _family(left, guessed, "Ratio guessed")
    _family(right, known, "Ratio known better")
    right.set_ylabel("")
    fig.legend(*left.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return fig


def _family(ax: Axes, curve: FieldCurve, title: str) -> None:
    members = ax.plot(SIZES, curve.family(SIZES)[:32].T, color=MUTED, lw=0.6, alpha=0.7)
    members[0].set_label("the family")
    ax.plot(SIZES, curve(SIZES), color=FIT, lw=1.6, label="central curve")
    ax.plot(SIZES, curve.lower(SIZES), color=BOUND, ls="--", label="lower bound")
    for size, colour in ((curve.a90, FIT), (curve.a90_95, BOUND)):
        ax.plot([size, size], [0, 0.9], color=colour, lw=1, marker="o", markevery=[1])
    ax.text(curve.a90 - 0.003, 0.04, "a90", color=FIT, ha="right")
    ax.text(curve.a90_95 + 0.003, 0.04, "a90/95", color=BOUND)
    pod_axes(ax, (0.18, 0.42), SIZE_LABEL)
    ax.set_title(title)


def threshold_and_noise(threshold: float, noise: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    calls = mt.false_calls(unflawed(noise), threshold)
    heights = (np.arange(300) * 0.618) % 1  # spread evenly, so that each mark shows
    called = calls.signals > threshold
    left.plot(heights[~called], calls.signals[~called], "o", color=DATA, ms=3, mew=0)
    left.plot(heights[called], calls.signals[called], "x", color=FAIL, ms=6, mew=1.5)
    left.axhline(threshold, color=THRESHOLD, ls="--", label="threshold")
    left.legend(loc="upper right", borderpad=0)
    left.set(xlim=(-0.03, 1.03), ylim=(0, 245), xticks=[], ylabel="Signal (mV)")
    left.set(xlabel="300 places with no flaw")

    trade = calls.trade(in_the_field(noise, RATIO, level) for level in THRESHOLDS)
    curve = in_the_field(noise, RATIO, threshold)
    right.plot(trade.a90, trade.upper, color=BOUND, ls="--", label="upper bound")
    right.plot(trade.a90, trade.false_calls, color=FIT, label="counted")
    right.plot(curve.a90, calls.upper, "s", color=BOUND, ms=8)
    right.plot(curve.a90, calls.rate, "o", color=FIT, ms=8)
    right.set(xlim=(0.21, 0.35), ylim=(-0.01, 0.28), xlabel="a90 (mm)", ylabel="False calls")
    right.set_xticks([0.22, 0.26, 0.30, 0.34])
    right.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    right.legend(loc="upper right", handlelength=1.6)
    return fig, {
        "False calls": f"{calls.count} of 300",
        "Upper bound": f"{calls.upper:.1%}",
        "a90": f"{curve.a90:.3f} mm",
        "a90/95": f"{curve.a90_95:.3f} mm",
    }


def cost_of_a_margin(pilot: NormalLine) -> Figure:
    fig, ax = new_figure()
    margins = np.geomspace(0.0095, 0.05, 15)
    ax.plot([mt.runs_needed(pilot, m, LEVEL).runs for m in margins], margins, color=FIT)
    for margin in (0.04, 0.02, 0.01):
        runs = mt.runs_needed(pilot, margin, LEVEL).runs
        ax.plot(runs, margin, "o", color=FIT, ms=8)
        ax.annotate(f"{runs} runs", (runs, margin), (4, 8), textcoords="offset points", color=FIT)
    ax.set(xlim=(0, 1050), ylim=(0, 0.055), xlabel="Number of runs", ylabel="Margin")
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return fig
