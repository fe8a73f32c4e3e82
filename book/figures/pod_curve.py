"""Chapter 1: a practice inspection, so simple that its true POD curve has a formula."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import PercentFormatter
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.show import lesson
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, THRESHOLD, TRUTH, new_figure

GAIN = 800.0  # mV for each mm of depth
SCATTER = 40.0  # mV
LEVEL = 200.0  # mV, the threshold
TRIAL_SIZES = np.array([0.15, 0.20, 0.25, 0.30, 0.35, 0.40])  # mm
FLAWS_A_SIZE = 50
SIZE_LABEL = "Flaw size (mm)"

PRACTICE = mt.Study(
    lambda a, error: GAIN * a + error,
    {"a": stats.uniform(0.15, 0.25)},
    noise={"error": stats.norm(0, SCATTER)},
    vectorized=True,
)


def true_pod(size: Any, threshold: float = LEVEL, scatter: float = SCATTER) -> Any:
    return stats.norm.sf(threshold, GAIN * size, scatter)


def true_size(probability: float, threshold: float = LEVEL, scatter: float = SCATTER) -> float:
    return float(threshold + stats.norm.ppf(probability) * scatter) / GAIN


def trial_signals() -> Array:
    """One row of signals for each of the trial's sizes."""
    errors = np.random.default_rng(0).normal(0, SCATTER, (len(TRIAL_SIZES), FLAWS_A_SIZE))
    return GAIN * TRIAL_SIZES[:, None] + errors


def trial_counts() -> Array:
    return (trial_signals() > LEVEL).sum(axis=1)


@cache
def estimate(flaws: int, study: int) -> mt.Curve:
    """The curve that one study gets. Each study has flaws of its own."""
    with lesson.quiet():
        runs = PRACTICE.run(flaws, design="random", seed=study)
        return mt.berens(runs, transform="none").pod(LEVEL)


def hundred_studies() -> tuple[Array, Array]:
    """a90 and a90/95 from studies 1 to 100, of 40 flaws each."""
    curves = [estimate(40, study) for study in range(1, 101)]
    return np.array([c.a90 for c in curves]), np.array([c.a90_95 for c in curves])


def trial() -> Figure:
    fig, ax = new_figure(height=4.2)
    signals = trial_signals()
    sizes = TRIAL_SIZES[:, None] + np.linspace(-0.011, 0.011, FLAWS_A_SIZE)
    found = signals > LEVEL
    ax.plot(sizes[found], signals[found], "o", color=FIT, markersize=3.5, label="found")
    ax.plot(sizes[~found], signals[~found], "x", color=FAIL, markersize=4.5, label="missed")
    ax.axhline(LEVEL, color=THRESHOLD, linestyle="--")
    ax.text(0.428, LEVEL - 8, "threshold", color=THRESHOLD, ha="right", va="top")
    for size, count in zip(TRIAL_SIZES, trial_counts(), strict=True):
        ax.text(size, 445, f"{count} of {FLAWS_A_SIZE}\nfound", ha="center", color=FIT, size=11)
    ax.set(xlabel=SIZE_LABEL, ylabel="Signal (mV)", xlim=(0.12, 0.43), ylim=(0, 510))
    ax.xaxis.grid(False)
    ax.legend(loc="lower right", markerscale=1.5, handletextpad=0.1)
    return fig


def shares_and_curve() -> Figure:
    fig, ax = new_figure()
    sizes = _pod_axes(ax, 0.1, 0.43)
    ax.plot(sizes, true_pod(sizes), color=TRUTH, label="true POD curve")
    shares = trial_counts() / FLAWS_A_SIZE
    ax.plot(TRIAL_SIZES, shares, "o", color=FIT, markersize=8, clip_on=False, label="share found")
    for probability in (0.5, 0.9):
        size = true_size(probability)
        _read_off(ax, size, probability, MUTED)
        ax.text(size + 0.004, 0.03, f"a{100 * probability:.0f}", weight="bold")
    ax.legend(loc="center right")
    return fig


def threshold_and_scatter(threshold: float, scatter: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    ends = np.array([0.0, 0.5])
    low, high = stats.norm.interval(0.95, GAIN * ends, scatter)
    left.fill_between(ends, low, high, color=FIT, alpha=0.2, linewidth=0, label="95% of signals")
    left.plot(ends, GAIN * ends, color=FIT, label="mean signal")
    left.axhline(threshold, color=THRESHOLD, linestyle="--", label="threshold")
    left.set(xlabel=SIZE_LABEL, ylabel="Signal (mV)", xlim=(0, 0.5), ylim=(0, 520))
    left.legend(loc="upper left", handlelength=1.4, borderaxespad=0, labelspacing=0.2)

    sizes = _pod_axes(right, 0, 0.5)
    a50, a90 = (true_size(probability, threshold, scatter) for probability in (0.5, 0.9))
    right.plot(sizes, true_pod(sizes), color=MUTED, linewidth=1, alpha=0.7)
    right.plot(sizes, true_pod(sizes, threshold, scatter), color=TRUTH)
    _read_off(right, a90, 0.9, MUTED)
    right.text(a90, 0.03, " a90 ", weight="bold", ha="left" if a90 < 0.42 else "right")
    false_calls = true_pod(0, threshold, scatter)
    return fig, {
        "a50": f"{a50:.3f} mm",
        "a90": f"{a90:.3f} mm",
        "False calls": f"{false_calls:.1%}" if false_calls >= 0.001 else "under 0.1%",
    }


def one_study(flaws: int, study: int) -> lesson.View:
    fig, ax = new_figure()
    curve = estimate(flaws, study)
    sizes = _pod_axes(ax, 0.12, 0.55)
    ax.plot(sizes, true_pod(sizes), color=TRUTH, linewidth=1.2, label="true curve")
    ax.plot(sizes, curve(sizes), color=FIT, label="estimate")
    ax.plot(sizes, curve.lower(sizes), color=BOUND, linestyle="--", label="lower bound")
    _read_off(ax, curve.a90_95, 0.9, BOUND)
    _read_off(ax, curve.a90, 0.9, FIT)
    ax.text(curve.a90 - 0.003, 0.03, "a90", color=FIT, weight="bold", ha="right")
    ax.text(curve.a90_95 + 0.003, 0.03, "a90/95", color=BOUND, weight="bold")
    ax.legend(loc="center right", handlelength=1.4, borderaxespad=0)
    shown = {"True a90": true_size(0.9), "Estimated a90": curve.a90, "a90/95": curve.a90_95}
    numbers = {name: f"{size:.3f} mm" for name, size in shown.items()}
    if curve.a90_95 > curve.studied[1]:
        numbers["Take care"] = "a90/95 is larger than any flaw in this study"
    return fig, numbers


def repeated_studies() -> Figure:
    a90, a90_95 = hundred_studies()
    return against_the_truth({"Estimated a90": a90, "a90/95": a90_95}, true_size(0.9), "Size (mm)")


def against_the_truth(panels: dict[str, Array], truth: float, size_label: str) -> Figure:
    """Two sets of 100 studies, with a cross on each size that lies below the true a90."""
    fig, axes = new_figure(rows=2, height=5, sharex=True, sharey=True)
    for ax, (name, sizes) in zip(axes, panels.items(), strict=True):
        numbers, small = np.arange(1, 101), sizes < truth
        ax.axhline(truth, color=TRUTH, linewidth=1.4)
        ax.text(102, truth, "true\na90", va="center")
        ax.plot(numbers[~small], sizes[~small], "o", color=FIT, markersize=4)
        ax.plot(numbers[small], sizes[small], "x", color=FAIL, markersize=6, markeredgewidth=1.6)
        ax.set(ylabel=size_label, xlim=(0, 101))
        ax.set_title(f"{name}: too small in {small.sum()} of 100 studies")
    axes[1].set_xlabel("Study number")
    return fig


def four_steps() -> Figure:
    fig, grid = new_figure(columns=2, rows=2, height=4, gridspec_kw={"hspace": 0.12, "wspace": 0.1})
    fig.set_figwidth(6.4)
    inspection, law, runs, curve = grid.flat
    titles = [
        "Describe the inspection",
        "Give each input a law",
        "Run the model",
        "Build the curve",
    ]
    for number, (ax, title) in enumerate(zip(grid.flat, titles, strict=True), 1):
        ax.set(xticks=[], yticks=[], xlim=(0, 1), ylim=(0, 1.05))
        ax.set_title(f"{number}  {title}")
    _sketch_tube(inspection)

    x = np.linspace(0, 1, 80)
    law.fill_between(x, 0.9 * np.exp(-(((x - 0.5) / 0.19) ** 2)), color=FIT, alpha=0.35)
    law.set(xlabel="wall thickness", ylabel="how often")

    sizes = np.linspace(0.05, 0.95, 40)
    signals = 0.12 + 0.75 * sizes + np.random.default_rng(0).normal(0, 0.08, 40)
    runs.plot(sizes, signals, "o", color=DATA, markersize=3.5)
    runs.axhline(0.5, color=THRESHOLD, linestyle="--")
    runs.text(1, 0.45, "threshold", color=THRESHOLD, ha="right", va="top")
    runs.set(xlabel="flaw size", ylabel="signal")

    curve.plot(x, stats.norm.cdf(x, 0.45, 0.12), color=FIT)
    curve.plot(x, stats.norm.cdf(x, 0.52, 0.13), color=BOUND, linestyle="--")
    curve.text(0.44, 0.65, "estimate", color=FIT, ha="right")
    curve.text(0.54, 0.3, "lower bound", color=BOUND)
    curve.set(xlabel="flaw size", ylabel="POD")
    return fig


def _sketch_tube(ax: Axes) -> None:
    ax.set_axis_off()
    for bottom in (0.02, 0.64):
        ax.add_patch(Rectangle((0, bottom), 1, 0.18, color=MUTED, linewidth=0))
    ax.fill([0.58, 0.62, 0.8, 0.84], [0.83, 0.72, 0.72, 0.83], color="white")
    ax.add_patch(Rectangle((0.2, 0.28), 0.32, 0.28, color=FIT))
    ax.plot([0, 0.2], [0.42, 0.42], color=FIT)
    ax.annotate("", (0.72, 0.42), (0.55, 0.42), arrowprops={"arrowstyle": "->"})
    ax.text(0.36, 0.42, "probe", color="white", ha="center", va="center")
    ax.text(0.71, 0.84, "flaw", color=FAIL, ha="center")
    ax.text(0.01, 0.86, "tube wall", color=DATA)


def _pod_axes(ax: Axes, smallest: float, largest: float) -> Array:
    """Label the axes of a POD curve. Returns the sizes at which to draw it."""
    ax.set(xlabel=SIZE_LABEL, ylabel="POD", xlim=(smallest, largest), ylim=(0, 1.04))
    ax.set_yticks([0, 0.5, 0.9, 1])
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return np.linspace(smallest, largest, 120)


def _read_off(ax: Axes, size: float, probability: float, colour: str) -> None:
    """The path of a finger: across from a probability, and down to its size."""
    ax.plot([0, size, size], [probability, probability, 0], ":", color=colour, linewidth=1.8)
