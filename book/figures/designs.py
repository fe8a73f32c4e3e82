"""Chapter 4: three designs, how steady their answers are, and a first look at the runs."""

import math
from functools import cache
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.runs import smoother
from mapod_teach.show.style import DATA, FIT, MUTED, PALETTE, TRUTH, new_figure
from mapod_teach.study.designs import unit_design
from mapod_teach.study.laws import draw

TUBE = mt.tube_wear()
DESIGNS = {"Monte Carlo": "random", "Latin hypercube": "lhs", "Sobol'": "sobol"}
STUDIES = 100
MOST_RUNS = 256
EMPTY = ListedColormap(["white", "#f9dcb8"])
AXES = {
    "h2": ("Height h2 (mm)", (7.9, 13.1)),
    "ebav1_share": ("Gap ebav1, as a share", (-0.02, 1.02)),
    "a": ("Size a (mm)", (0.09, 0.61)),
}


def shares(design: str, n: int, seed: int = 0) -> Array:
    return unit_design(design, n, len(TUBE.laws), seed)


def signals_at(points: Array) -> Array:
    """The tube's signals for rows of shares, without the cost of a table for each study."""
    return TUBE.call(draw(TUBE.laws, dict(zip(TUBE.laws, points.T, strict=True))))


@cache
def repeated(design: str, n: int) -> Array:
    """One row of signals for each of 100 studies, as from `TUBE.run(n, design, seed)`."""
    if design != "lhs" and n < MOST_RUNS:  # the start of a longer design is the shorter one
        return repeated(design, MOST_RUNS)[:, :n]
    points = np.vstack([shares(design, n, seed) for seed in range(STUDIES)])
    return signals_at(points).reshape(STUDIES, n)


@cache
def reference() -> Array:
    """So many runs that their average is the truth, for our purpose."""
    return signals_at(shares("sobol", 2**15, seed=STUDIES))


def error_of_mean(design: str, n: int) -> float:
    """The typical (root mean square) error of a study's average signal, in mV."""
    return _typical(repeated(design, n).mean(axis=1) - reference().mean())


def error_of_count(design: str, n: int) -> float:
    """The same for the share of the study's flaws that are found."""
    found = (repeated(design, n) > TUBE.threshold).mean(axis=1)
    return _typical(found - np.mean(reference() > TUBE.threshold))


def empty_boxes(points: Array, side: int) -> Array:
    """Which boxes of the square of the first two inputs hold no run."""
    return np.histogram2d(points[:, 0], points[:, 1], side, [(0, 1), (0, 1)])[0] == 0


def four_designs() -> Figure:
    fig, axes = new_figure(columns=2, rows=2, height=6.6)
    fig.set_figwidth(6.4)
    steps = (np.arange(4) + 0.5) / 4
    grid = np.array([(x, y) for x in steps for y in steps])
    plans = {"Grid": grid} | {name: shares(design, 16) for name, design in DESIGNS.items()}
    for ax, (name, points) in zip(axes.flat, plans.items(), strict=True):
        _square(ax, points, 4, dot=7)
        ax.plot(points[:, 0], np.full(16, 0.02), "|", color=FIT, markersize=11, mew=1.6)
        ax.set(title=name, xlabel="Share of input 1", ylabel="Share of input 2")
    return fig


def design_and_runs(design: str, n: int) -> lesson.View:
    fig, (left, right) = new_figure(columns=2, height=3.8, width_ratios=[1, 1.2])
    points = shares(design, n)
    _square(left, points, 8, dot=4)
    left.set(title="One study", xlabel="Share of depth a", ylabel="Share of depth P2")

    truth, means = reference().mean(), repeated(design, n).mean(axis=1)
    right.plot(means, np.arange(1, STUDIES + 1), "o", color=FIT, markersize=4, mew=0)
    right.axvline(truth, color=TRUTH, linewidth=1.2)
    right.text(truth, STUDIES + 4, " true average")
    reach = 4.2 * reference().std() / np.sqrt(16)
    right.set(xlim=(truth - reach, truth + reach), ylim=(-2, STUDIES + 14), yticks=[1, 50, 100])
    right.set(title="100 studies", xlabel="Average signal (mV)", ylabel="Study number")
    return fig, {
        "Empty boxes": f"{empty_boxes(points, 8).sum()} of 64",
        "Typical error of the average": f"{error_of_mean(design, n):.1f} mV",
    }


def empty_slices(n: int) -> Array:
    """Which slices of the first input hold no Sobol' run, in the round that run n belongs to."""
    slices = 2 ** math.ceil(math.log2(n))
    return np.histogram(shares("sobol", n)[:, 0], slices, (0, 1))[0] == 0


def rounds() -> Figure:
    fig, ax = new_figure(height=3.1)
    counts, first = (2, 4, 8, 12, 16), shares("sobol", 16)[:, 0]
    for row, (old, n) in enumerate(pairwise((0, *counts))):
        empty = empty_slices(n)
        edges, band = np.linspace(0, 1, len(empty) + 1), [row - 0.35, row + 0.35]
        ax.pcolormesh(edges, band, [empty], cmap=EMPTY, vmin=0, vmax=1, edgecolor=MUTED, lw=0.6)
        ax.plot(first[:old], np.full(old, row), "o", color=DATA, markerfacecolor="white")
        ax.plot(first[old:n], np.full(n - old, row), "o", color=FIT, markersize=7)
    ax.set_yticks(range(len(counts)), [f"{n} runs" for n in counts])
    ax.set(xlabel="Share of one input", xlim=(-0.01, 1.01), ylim=(len(counts) - 0.5, -0.5))
    ax.spines["left"].set_visible(False)
    ax.grid(False)
    return fig


def error_against_runs() -> Figure:
    fig, ax = new_figure(height=4)
    powers, every = [16, 32, 64, 128, 256], range(16, MOST_RUNS + 1)
    for (name, design), colour, style in zip(
        DESIGNS.items(), (DATA, PALETTE[2], FIT), (":", "--", "-"), strict=True
    ):
        counts = powers if design == "lhs" else every
        errors = [error_of_mean(design, n) for n in counts]
        ax.plot(counts, errors, style, color=colour, linewidth=1.8, label=name)
    dips = [error_of_mean("sobol", n) for n in powers]
    ax.plot(powers, dips, "o", color=FIT, markersize=7, label="a power of two")
    ax.set(xscale="log", yscale="log", xlabel="Number of runs N", ylabel="Typical error (mV)")
    for axis, ticks in ((ax.xaxis, powers), (ax.yaxis, [0.5, 1, 2, 5, 10, 20, 50])):
        low, high = axis.get_view_interval()
        ticks = [tick for tick in ticks if low <= tick <= high]
        axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
        axis.set_minor_locator(NullLocator())
    ax.legend(loc="lower left")
    return fig


def four_clouds() -> Figure:
    """Made-up clouds: what r sees, and what it does not."""
    fig, axes = new_figure(columns=2, rows=2, height=4.6)
    fig.set_figwidth(6.4)
    x = np.linspace(-1, 1, 100)
    noise = np.random.default_rng(0).normal(size=100)
    clouds = {
        "Rises": x + 0.25 * noise,
        "No effect": noise,
        "Falls, then rises": x**2 + 0.08 * noise,
        "Scatter grows": (x + 1.05) * noise,
    }
    for ax, (name, y) in zip(axes.flat, clouds.items(), strict=True):
        dots(ax, x, y)
        smoother(ax, x, y)
        title = f"{name}: r = {np.corrcoef(x, y)[0, 1]:z.2f}".replace("-", "−")
        ax.set(title=title, xticks=[], yticks=[], xlabel="input", ylabel="signal")
    return fig


@cache
def random_runs(n: int, number: int) -> mt.Runs:
    return TUBE.run(n, "random", seed=number)


def correlation(name: str, n: int, number: int) -> float:
    return float(random_runs(n, number).correlations([name])["pearson"].item())


@cache
def true_trend(name: str) -> tuple[Array, Array]:
    """The mean input and the mean signal in each of 16 equal groups of very many runs."""
    column = TUBE.design(len(reference()), seed=STUDIES)[name].to_numpy()
    groups = column.argsort().reshape(16, -1)
    return column[groups].mean(axis=1), reference()[groups].mean(axis=1)


def trend_or_luck(name: str, n: int, number: int) -> lesson.View:
    fig, ax = new_figure(height=3.6)
    runs = random_runs(n, number)
    x = runs.frame[name].to_numpy()
    dots(ax, x, runs.signals)
    smoother(ax, x, runs.signals)
    ax.plot(*true_trend(name), "--", color=TRUTH, linewidth=1.5)
    label, ends = AXES[name]
    ax.set(xlabel=label, ylabel="ProjY (mV)", xlim=ends, ylim=(0, 2000))
    ax.legend(ax.lines[1:], ["smoother", "true trend"], loc="upper left", ncols=2)
    return fig, {"Correlation r": f"{correlation(name, n, number):z.2f}".replace("-", "−")}


def _square(ax: Axes, points: Array, side: int, dot: float) -> None:
    """The first two shares of each run, with the empty boxes coloured."""
    edges = np.linspace(0, 1, side + 1)
    ax.pcolormesh(edges, edges, empty_boxes(points, side).T, cmap=EMPTY, vmin=0, vmax=1)
    ax.hlines(edges, 0, 1, color="#c9ced3", linewidth=0.7)
    ax.vlines(edges, 0, 1, color="#c9ced3", linewidth=0.7)
    ax.plot(points[:, 0], points[:, 1], "o", color=DATA, markersize=dot, mew=0, clip_on=False)
    ax.set(xlim=(0, 1), ylim=(0, 1), xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    ax.grid(False)


def _typical(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))
