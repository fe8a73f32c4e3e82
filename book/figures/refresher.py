"""The statistics refresher: one picture for each idea, all from the practice inspection."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats

from mapod_teach.arrays import Array
from mapod_teach.show import lesson
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, TRUTH, new_figure

MEAN, SD = 240, 40  # mV: the signals of flaws of 0.3 mm
LAW = stats.norm(MEAN, SD)
READINGS = np.array([220, 290, 190, 260, 240])
CLAIM = stats.norm(260, SD / np.sqrt(16))  # means of 16 signals, if the supplier is right
SIGNALS = np.linspace(100, 380, 141)
STUDIES = 100


def five_readings() -> Figure:
    fig, ax = new_figure(height=2.9)
    flaws, mean = np.arange(1, 6), READINGS.mean()
    sd = READINGS.std(ddof=1)
    ax.axhspan(mean - sd, mean + sd, color=FIT, alpha=0.12, linewidth=0)
    ax.axhline(mean, color=FIT)
    ax.vlines(flaws, mean, READINGS, color=BOUND)
    ax.plot(flaws, READINGS, "o", color=DATA, markersize=8)
    for height, label in ((mean + sd, "+ 1 sd"), (mean, "mean"), (mean - sd, "− 1 sd")):
        ax.text(5.95, height + 3, label, color=FIT, ha="right")
    ax.set(xlabel="Flaw number", ylabel="Signal (mV)", xticks=flaws, xlim=(0.5, 6), ylim=(175, 305))
    return fig


def histograms() -> Figure:
    fig, axes = new_figure(columns=2, height=3)
    chance, edges = np.random.default_rng(0), np.arange(100, 381, 20)
    for ax, n in zip(axes, (30, 3000), strict=True):
        ax.hist(chance.normal(MEAN, SD, n), edges, color=MUTED, alpha=0.55, rwidth=0.9)
        ax.plot(SIGNALS, n * 20 * LAW.pdf(SIGNALS), color=FIT)
        ax.set(title=f"{n:,} flaws", xlabel="Signal (mV)", ylabel="Number of flaws")
    return fig


def _bell(ax: Axes, heights: Array, x: Array = SIGNALS, label: str = "Signal (mV)") -> None:
    ax.plot(x, heights, color=FIT)
    ax.set(xlabel=label, ylabel="How often", yticks=[], ylim=(0, 1.15 * heights.max()))


def quantile() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3)
    _bell(left, LAW.pdf(SIGNALS))
    below = np.linspace(SIGNALS[0], LAW.ppf(0.1), 40)
    left.fill_between(below, LAW.pdf(below), color=BOUND, alpha=0.5, linewidth=0)
    left.text(150, 0.002, "10%", color=BOUND, ha="right")
    right.plot(SIGNALS, LAW.cdf(SIGNALS), color=FIT)
    for share, name in ((0.1, "10% quantile"), (0.5, "median")):
        value = LAW.ppf(share)
        right.plot([100, value, value], [share, share, 0], ":", color=BOUND)
        right.text(value + (62 if share < 0.5 else 10), share - 0.03, name, color=BOUND)
    right.set(xlabel="Signal (mV)", ylabel="Share below", xlim=(100, 380), ylim=(0, 1.03))
    right.yaxis.set_major_formatter(PercentFormatter(1))
    return fig


def normal_law() -> Figure:
    fig, ax = new_figure(height=3.2)
    z = np.linspace(-3.5, 3.5, 141)
    _bell(ax, stats.norm.pdf(z), z, "Distance from the mean (sd)")
    for low, tint in ((-2, 0.12), (-1, 0.3), (0, 0.3), (1, 0.12)):
        part = np.linspace(low, low + 1, 20)
        ax.fill_between(part, stats.norm.pdf(part), color=FIT, alpha=tint, linewidth=0)
        ax.text(low + 0.5, 0.03, f"{np.ptp(stats.norm.cdf(part)):.1%}", ha="center")
    top = ax.secondary_xaxis("top", (lambda z: MEAN + SD * z, lambda s: (s - MEAN) / SD))
    top.set_xticks(MEAN + SD * np.arange(-3, 4))
    top.set_xlabel("Signal (mV)")
    return fig


def samples(n: int, studies: int = STUDIES) -> Array:
    """One row of N signals for each study."""
    return np.random.default_rng([0, n]).normal(MEAN, SD, (studies, n))


def sample_means() -> Figure:
    fig, ax = new_figure(height=2.9)
    counts = (4, 16, 64)
    for row, n in enumerate(counts):
        heights = row + np.linspace(-0.25, 0.25, STUDIES)
        ax.plot(samples(n).mean(axis=1), heights, "o", color=FIT, markersize=3.5, alpha=0.7)
    ax.axvline(MEAN, color=TRUTH, linewidth=1.4)
    ax.set(title="100 studies in each row", xlabel="Mean signal of one study (mV)")
    ax.set_yticks(range(3), [f"{n} flaws" for n in counts])
    ax.invert_yaxis()
    return fig


def lower_bounds(n: int, confidence: float, studies: int = STUDIES) -> tuple[Array, Array]:
    """Each study's mean, and its one-sided lower bound by Student's t."""
    signals = samples(n, studies)
    means, errors = signals.mean(axis=1), stats.sem(signals, axis=1)
    return means, means - stats.t.ppf(confidence / 100, n - 1) * errors


def flaws_and_confidence(n: int, confidence: float) -> lesson.View:
    fig, ax = new_figure(height=3.4)
    means, bounds = lower_bounds(n, confidence)
    number, wrong = np.arange(1, STUDIES + 1), bounds > MEAN
    ax.axhline(MEAN, color=TRUTH, linewidth=1.4, label="true mean")
    ax.plot(number[~wrong], bounds[~wrong], "o", color=FIT, markersize=4, label="bound holds")
    ax.plot(number[wrong], bounds[wrong], "x", color=FAIL, markersize=7, mew=2, label="too high")
    ax.set(xlabel="Study number", ylabel="Lower bound (mV)", xlim=(0, 101), ylim=(140, 305))
    ax.legend(loc="upper center", ncols=3, columnspacing=1, handletextpad=0.3)
    return fig, {
        "Bounds that hold": f"{np.sum(~wrong)} of {STUDIES}",
        "Usual gap from estimate to bound": f"{np.mean(means - bounds):.0f} mV",
    }


def twelve_flaws() -> tuple[Array, Array]:
    sizes = np.linspace(0.1, 0.5, 12)
    return sizes, 800 * sizes + np.random.default_rng(0).normal(0, SD, 12)


def fitted_line() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.2)
    sizes, signals = twelve_flaws()
    line = np.polyval(np.polyfit(sizes, signals, 1), sizes)
    for ax, removed, label in ((left, 0, "Signal (mV)"), (right, line, "Residual (mV)")):
        ax.plot(sizes, line - removed, color=FIT)
        ax.vlines(sizes, line - removed, signals - removed, color=BOUND)
        ax.plot(sizes, signals - removed, "o", color=DATA)
        ax.set(xlabel="Flaw size (mm)", ylabel=label)
    return fig


def two_rulers() -> Figure:
    fig, axes = new_figure(rows=2, height=2.6)
    signals = [50, 100, 200, 400, 800]
    for ax, place, title in (
        (axes[0], np.array(signals), "An ordinary ruler (mV)"),
        (axes[1], np.log(signals), "A logarithmic ruler (mV)"),
    ):
        ax.plot(place, np.zeros(5), "o", color=FIT, markersize=9, clip_on=False, zorder=3)
        ax.set_xticks(place, map(str, signals))
        ax.set(title=title, yticks=[], ylim=(0, 1))
        ax.spines["left"].set_visible(False)
        ax.grid(False)
    return fig


def p_value() -> Figure:
    fig, ax = new_figure(height=2.9)
    means, below = np.linspace(220, 300, 121), np.linspace(220, MEAN, 30)
    _bell(ax, CLAIM.pdf(means), means, "Mean of 16 signals (mV)")
    ax.fill_between(below, CLAIM.pdf(below), color=BOUND, alpha=0.6, linewidth=0)
    ax.plot([MEAN, MEAN], [0, 0.024], color=BOUND)
    ax.text(MEAN - 1, 0.021, "your result", color=BOUND, ha="right")
    ax.text(234, 0.004, f"p = {CLAIM.cdf(MEAN):.3f}", color=BOUND, ha="right")
    ax.set_title("If the true mean were 260 mV")
    return fig


def likelihood(mean: float) -> float:
    return float(stats.norm.pdf(READINGS, mean, SD).prod())


def two_guesses() -> Figure:
    fig, axes = new_figure(columns=2, height=3)
    for ax, mean in zip(axes, (200, MEAN), strict=True):
        heights = stats.norm.pdf(READINGS, mean, SD)
        _bell(ax, stats.norm.pdf(SIGNALS, mean, SD))
        ax.vlines(READINGS, 0, heights, color=BOUND)
        ax.plot(READINGS, heights, "o", color=DATA)
        ax.set_title(f"Guess: a mean of {mean} mV")
    return fig
