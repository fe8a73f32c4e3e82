"""Chapter 5: the tube's signals on a ladder of powers, and how the best power is found."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats
from scipy.special import boxcox

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod.line import NormalLine
from mapod_teach.pod.transform import HALF_CHI2_95, log_likelihood, size_axis
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.models import log_size_axis
from mapod_teach.show.style import BOUND, DATA, FIT, MUTED, THRESHOLD, new_figure

TUBE = mt.tube_wear()
RUNS = TUBE.run(100)
SIZE_LABEL = "Scar depth a (mm)"
DEPTHS = np.array([0.1, 0.6])

# A made-up inspection that needs no transform: a straight line above a background signal.
STRAIGHT = mt.Study(
    lambda a, error: 150 + 800 * a + error,
    {"a": stats.uniform(0.02, 0.48)},
    noise={"error": stats.norm(0, 20)},
    threshold=400,
    vectorized=True,
)


@cache
def model(transform: str | float = "box-cox", log_size: bool = False) -> NormalLine:
    return mt.berens(RUNS, transform, log_size)


def score(lam: float, log_size: bool = False) -> float:
    """The log-likelihood, counted from that of the best lambda."""
    best = model().lam
    assert best is not None
    top = log_likelihood(best, RUNS.sizes, RUNS.signals)
    return log_likelihood(lam, size_axis(RUNS.sizes, log_size), RUNS.signals) - top


def fan(fitted: NormalLine) -> float:
    """The scatter in the deeper half of the runs, over that in the shallower half."""
    deep = fitted.runs.sizes > np.median(fitted.runs.sizes)
    return float(fitted.residuals[deep].std() / fitted.residuals[~deep].std())


def raw_signals() -> Figure:
    fig, (left, right) = new_figure(columns=2)
    raw = model("none")
    dots(left, RUNS.sizes, RUNS.signals)
    line = raw.intercept + raw.slope * DEPTHS
    left.plot(DEPTHS, line, color=FIT)
    worst = np.argmax(raw.residuals)
    size, signal = RUNS.sizes[worst], RUNS.signals[worst]
    foot = signal - raw.residuals[worst]
    left.annotate("", (size, signal), (size, foot), arrowprops={"arrowstyle": "->", "color": BOUND})
    left.text(size - 0.045, signal, "one residual", color=BOUND, ha="right", va="top")
    left.set(title="Signals and a line", xlabel=SIZE_LABEL, ylabel="ProjY (mV)")
    _residuals(right, RUNS.sizes, raw.residuals)
    right.set(title="Residuals", xlabel=SIZE_LABEL, ylabel="Residual (mV)")
    return fig


def rulers() -> Figure:
    fig, ax = new_figure(height=2.9)
    marks = np.array([100, 200, 400, 800])
    ladder = {1: "no change", 0.5: "square root", 0: "logarithm"}
    places = np.array([_between(marks, lam, 100, 800) for lam in ladder])
    rows = -np.arange(len(ladder))
    ax.plot(places, rows, color="#d5dade", linewidth=1)
    for row, place in zip(rows, places, strict=True):
        ax.plot(place, np.full(len(marks), row), "o-", color=FIT, linewidth=1.5, markersize=7)
        for at, mark in zip(place, marks, strict=True):
            ax.text(at, row + 0.14, str(mark), ha="center", size=11, color=DATA)
    names = [f"λ = {lam:g}\n{name}".replace("-", "−") for lam, name in ladder.items()]
    ax.set_yticks(rows, names)
    ax.set(xticks=[], ylim=(-2.3, 0.5), xlim=(-0.04, 1.05), xlabel="Signal (mV) on each ruler")
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.grid(False)
    return fig


def one_lambda(lam: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    fitted = model(lam)
    ends = RUNS.signals.min(), RUNS.signals.max()
    low, high = boxcox(ends, lam)
    # The smallest and the largest signal keep their places; all between them slide.
    dots(left, RUNS.sizes, _between(RUNS.signals, lam, *ends))
    left.plot(DEPTHS, (fitted.intercept + fitted.slope * DEPTHS - low) / (high - low), color=FIT)
    left.axhline(_between(TUBE.threshold, lam, *ends), color=THRESHOLD, ls="--", label="threshold")
    left.set(
        xlabel=SIZE_LABEL, ylabel="Transformed signal y", xlim=(0.08, 0.62), ylim=(-0.15, 1.15)
    )
    left.set_yticks([0, 1], ["least", "most"])
    left.legend(loc="upper left", handlelength=1.4, borderaxespad=0)
    _residuals(right, RUNS.sizes, fitted.residuals / fitted.sigma)
    right.set(xlabel=SIZE_LABEL, ylabel="Residual ÷ scatter", xlim=(0.08, 0.62), ylim=(-5, 5))
    return fig, {
        "Scatter, deep scars ÷ shallow scars": f"{fan(fitted):.1f}",
        "Runs above the threshold": int(np.sum(fitted.y > boxcox(TUBE.threshold, lam))),
        "Score": f"{score(lam):z.1f}".replace("-", "−"),
    }


def likelihood() -> Figure:
    fig, ax = new_figure()
    best, interval = model().lam, model().transform.interval
    assert best is not None and interval is not None
    lambdas = np.linspace(best - 0.6, best + 0.6, 81)
    ax.plot(lambdas, [score(lam) for lam in lambdas], color=FIT)
    ax.axvspan(*interval, color=FIT, alpha=0.12, linewidth=0)
    ax.axhline(-HALF_CHI2_95, color=MUTED, linestyle="--", linewidth=1.4)
    ax.text(lambdas[-1], -HALF_CHI2_95 + 0.2, "1.92 below the top", ha="right", color=DATA)
    ax.plot(best, 0, "o", color=FIT, markersize=8)
    ax.text(best, 0.6, f"best λ = {best:.2f}".replace("-", "−"), ha="center", weight="bold")
    ax.text(best, -11.4, "95% interval", ha="center", color=FIT)
    ax.set(xlabel="λ", ylabel="Score (log-likelihood)", ylim=(-12, 2), xlim=lambdas[[0, -1]])
    return fig


@cache
def straight(transform: str, log_size: bool = False) -> NormalLine:
    return mt.berens(STRAIGHT.run(100), transform, log_size)


def log_log_by_habit() -> Figure:
    fig, (left, right) = new_figure(columns=2)
    plain, logged = straight("none"), straight("log", True)
    ends = np.array(plain.runs.size_range)
    left.plot(ends, plain.intercept + plain.slope * ends, color=FIT)
    right.plot(ends, np.exp(logged.intercept + logged.slope * np.log(ends)), color=FIT)
    for ax, title in ((left, "As measured"), (right, "Log-log")):
        dots(ax, plain.runs.sizes, plain.runs.signals)
        ax.set(title=title, xlabel="Flaw size (mm)", ylabel="Signal (mV)")
    log_size_axis(right)
    right.set_yscale("log")
    right.set_yticks([150, 200, 300, 500], ["150", "200", "300", "500"])
    right.set_yticks([], minor=True)
    return fig


def _between(signals: Array | float, lam: float, least: float, most: float) -> Array:
    """Transformed signals, rescaled so that `least` lies at 0 and `most` at 1."""
    low, high = boxcox([least, most], lam)
    return (boxcox(signals, lam) - low) / (high - low)


def _residuals(ax: Axes, sizes: Array, residuals: Array) -> None:
    ax.axhline(0, color=FIT)
    dots(ax, sizes, residuals)
