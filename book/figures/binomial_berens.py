"""Chapter 8: counting residuals, the bound on a count, and where both fail."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import special, stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod.binomial_berens import BinomialBerens, clopper_pearson
from mapod_teach.pod.line import NormalLine
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, THRESHOLD, TRUTH, new_figure

from .faults import Method, margins, simulate

LAMBDA, SIGMA = 0.3, 1.9  # as in `known_case`
REPEATS = 20
SHOWN = (0.08, 0.55)  # the explorer's sizes
METHODS: dict[str, Method] = {"Berens": mt.berens, "Binomial-Berens": mt.binomial_berens}
SIZE_LABEL, SIGNAL_LABEL = "Flaw size (mm)", "Transformed signal y"


def true_line(size: Array) -> Array:
    return 2.5 + 43 * size


@cache
def tube() -> BinomialBerens:
    return mt.binomial_berens(mt.tube_wear().run(100))


def same_sigma() -> Figure:
    fig, axes = new_figure(columns=2, height=3, sharey=True)
    x, cut = np.linspace(-4, 3.5, 200), stats.norm.ppf(0.05)
    for ax, name, law in zip(
        axes, ("Normal", "Skewed"), (stats.norm(), stats.pearson3(-1.5)), strict=True
    ):
        low = np.linspace(-4, cut, 60)
        ax.fill_between(x, law.pdf(x), color=FIT, alpha=0.25, linewidth=0)
        ax.fill_between(low, law.pdf(low), color=FAIL, linewidth=0)
        ax.axvline(cut, color=THRESHOLD, linestyle="--")
        ax.text(cut, 0.5, "threshold ", color=THRESHOLD, ha="right")
        ax.text(-2.9, 0.1, f"{law.cdf(cut):.1%}\nmissed", color=FAIL, ha="center")
        ax.set(title=f"{name} scatter", xlabel="Residual (sigmas)", yticks=[], ylim=(0, 0.58))
    axes[0].set_ylabel("How often")
    return fig


def count_at(size: float) -> lesson.View:
    fig, ax = new_figure(height=3)
    model, threshold = tube(), mt.tube_wear().threshold
    moved = np.sort(model.intercept + model.slope * size + model.residuals)
    found, numbers = moved > model.transform(threshold), np.arange(1, len(moved) + 1)
    ax.plot(numbers[found], moved[found], "o", color=FIT, markersize=4)
    ax.plot(numbers[~found], moved[~found], "x", color=FAIL, markersize=5)
    ax.axhline(model.transform(threshold), color=THRESHOLD, linestyle="--", label="threshold")
    ax.set(xlabel="The runs, from weakest to strongest", ylabel=SIGNAL_LABEL, ylim=(5, 12.5))
    ax.legend(loc="lower right")
    lower = model.pod(threshold).lower(size)
    return fig, {"Found": f"{found.sum()} of {len(found)}", "Lower bound": f"{lower:.1%}"}


def sliding(size: float = 0.25) -> Figure:
    fig, (left, right) = new_figure(columns=2, sharey=True, width_ratios=(3, 2), height=3.9)
    model = tube()
    a, level = model.runs.sizes, model.transform(mt.tube_wear().threshold)
    ends, centre = np.array(model.runs.size_range), model.intercept + model.slope * size
    moved = centre + model.residuals
    dots(left, a, model.y)
    left.plot(ends, model.intercept + model.slope * ends, color=FIT)
    left.axvline(size, color=DATA, linewidth=1)
    large = np.flatnonzero(a > 0.42)
    for run in large[np.argsort(model.residuals[large])[[0, -10, -1]]]:
        arrow = {"arrowstyle": "->", "color": TRUTH, "linewidth": 1.3}
        left.annotate("", (size, moved[run]), (a[run], model.y[run]), arrowprops=arrow)
    left.set(title=f"Slide each run to {size} mm", xlabel=SIZE_LABEL, ylabel=SIGNAL_LABEL)
    left.text(0.6, level - 0.1, "threshold", color=THRESHOLD, ha="right", va="top")

    found, numbers = moved > level, np.arange(1, len(a) + 1)
    right.plot(numbers[found], moved[found], "o", color=FIT, markersize=4)
    right.plot(numbers[~found], moved[~found], "x", color=FAIL, markersize=5)
    right.text(50, moved.max() + 0.4, f"{found.sum()} found", color=FIT, ha="center")
    right.text(50, moved.min() - 0.8, f"{(~found).sum()} missed", color=FAIL, ha="center")
    right.set(title="Then count", xlabel="Run number", ylim=(4.9, 14))
    for ax in (left, right):
        ax.axhline(level, color=THRESHOLD, linestyle="--")
    return fig


def ten_of_ten() -> Figure:
    fig, axes = new_figure(rows=3, height=5.4, sharex=True, sharey=True)
    found = np.arange(11)
    verdicts = {0.9: "quite usual", float(clopper_pearson(10, 10)): "the limit", 0.6: "too rare"}
    for ax, (pod, verdict) in zip(axes, verdicts.items(), strict=True):
        chances = stats.binom.pmf(found, 10, pod)
        ax.bar(found, chances, color=[MUTED] * 10 + [BOUND])
        share = f"{chances[-1]:.1%}\n{verdict}"
        ax.text(10.55, 0.02, share, color=BOUND, weight="bold", size=11)
        ax.set(title=f"If the POD is {100 * pod:.3g}%", xlim=(1.5, 12.8), xticks=found[2:])
        ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        ax.xaxis.grid(False)
    axes[1].set_ylabel("Share of trials")
    axes[2].set_xlabel("Flaws found, out of 10")
    return fig


def flaws_needed() -> Figure:
    fig, ax = new_figure()
    n = np.arange(5, 101)
    for misses, style in enumerate(("-", "--", ":")):
        bound = clopper_pearson(n - misses, n)
        name = ("no miss", "1 miss", "2 misses")[misses]
        ax.plot(n, bound, color=BOUND, linestyle=style, label=name)
        first = n[bound >= 0.9][0]
        ax.plot([first, first], [0.6, 0.9], color=DATA, linewidth=1, marker="o", markevery=[1])
        ax.text(first + 1, 0.61, f"{first}", weight="bold")
    ax.axhline(0.9, color=DATA, linewidth=1)
    ax.set(xlabel="Number of flaws, N", ylabel="Lower bound on the POD")
    ax.set(xlim=(0, 100), ylim=(0.6, 1), yticks=[0.6, 0.7, 0.8, 0.9, 1])
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.legend(loc="lower right")
    return fig


@cache
def skewed_models(n: int, skew: float) -> list[tuple[BinomialBerens, NormalLine]]:
    """Both methods, fitted to each of studies 1 to 20."""
    models = []
    for study in range(1, REPEATS + 1):
        a, y = simulate("skew", -skew, n, study)
        signals = special.inv_boxcox(np.maximum(y, -3), LAMBDA)
        with lesson.quiet():
            runs = mt.Runs(pd.DataFrame({"a": a, "signal": signals}), "a", "signal")
            models.append((mt.binomial_berens(runs, LAMBDA), mt.berens(runs, LAMBDA)))
    return models


@cache
def skewed_bounds(threshold: float, n: int, skew: float) -> Array:
    """a90/95 of each study: one row for Binomial-Berens, and one for Berens."""
    with lesson.quiet():
        pairs = skewed_models(n, skew)
        return np.array([[model.pod(threshold).a90_95 for model in pair] for pair in pairs]).T


def true_a90(threshold: float, skew: float) -> float:
    level = special.boxcox(threshold, LAMBDA)
    return float(level - 2.5 - SIGMA * stats.pearson3.ppf(0.1, skew)) / 43


def threshold_runs_and_skew(threshold: float, n: int, skew: float) -> lesson.View:
    fig, (top, bottom) = new_figure(rows=2, height=5, height_ratios=(5, 2), sharex=True)
    counted, a90 = skewed_models(n, skew)[0][0].pod(threshold), true_a90(threshold, skew)
    sizes = np.linspace(*SHOWN, 260)
    truth = stats.pearson3.sf((special.boxcox(threshold, LAMBDA) - true_line(sizes)) / SIGMA, skew)
    top.plot(sizes, truth, ":", color=TRUTH, label="true POD")
    top.plot(sizes, counted(sizes), color=FIT, label="count, study 1")
    top.plot(sizes, counted.lower(sizes), "--", color=BOUND, label="lower bound")
    pod_axes(top, SHOWN, "")
    top.legend(loc="lower right", handlelength=1.4, borderaxespad=0.2)

    numbers = {"True a90": f"{a90:.3f} mm"}
    names = ("Binomial-Berens", "Berens")
    for row, bounds in enumerate(skewed_bounds(threshold, n, skew)):
        small, heights = bounds < a90, row + np.linspace(-0.25, 0.25, REPEATS)
        inside = np.minimum(bounds, SHOWN[1])
        bottom.plot(inside[~small], heights[~small], "o", color=FIT, ms=4, clip_on=False)
        bottom.plot(bounds[small], heights[small], "x", color=FAIL, ms=6, mew=1.6)
        verdict = f"too small in {small.sum()} of {REPEATS}"
        numbers[f"{names[row]} a90/95"] = (
            f"none from {n} runs" if np.isnan(bounds).all() else verdict
        )
    for ax in (top, bottom):
        ax.axvline(a90, color=TRUTH, linewidth=1)
    bottom.set_yticks([0, 1], ["Binomial-\nBerens", "Berens"])
    bottom.set(title=f"a90/95 of {REPEATS} studies", xlabel=SIZE_LABEL, ylim=(1.5, -0.5))
    return fig, numbers


def many_studies(case: str) -> Figure:
    fig, axes = new_figure(rows=2, height=3.9, sharex=True, sharey=True)
    edges = np.arange(-10, 25) * 0.003
    for ax, (name, method) in zip(axes, METHODS.items(), strict=True):
        margin = margins(case, method, 200)
        counts = np.histogram(np.clip(margin, edges[0], edges[-1]), edges)[0]
        ax.bar(edges[:-1], counts, 0.0027, align="edge", color=np.where(edges[:-1] < 0, FAIL, FIT))
        ax.axvline(0, color=TRUTH, linewidth=1.4)
        ax.set(title=f"{name}: holds in {np.mean(margin >= 0):.0%}", ylabel="Studies")
    axes[0].text(0.02, 0.75, "too small", color=FAIL, transform=axes[0].transAxes)
    axes[1].set(xlabel="a90/95 minus the true a90 (mm)", xlim=edges[[0, -1]])
    return fig


@cache
def shrinking() -> BinomialBerens:
    return mt.binomial_berens(mt.known_case("shrinking").run(1000), LAMBDA)


def borrowed_scatter(threshold: float = 60) -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.9)
    model, sizes = shrinking(), np.array([0.1, 0.6])
    level, line = model.transform(threshold), model.intercept + model.slope * sizes
    counted = line + model.scatter_band()[0]
    true = true_line(sizes) + stats.norm.ppf(0.1) * SIGMA * (0.7 - sizes) / 0.35
    for ax, y, base in ((left, model.residuals, line), (right, model.y, 0)):
        ax.plot(model.runs.sizes, y, ".", color=MUTED, markersize=4, markeredgewidth=0)
        ax.plot(sizes, counted - base, color=FIT, label="by the count")
        ax.plot(sizes, true - base, color=TRUTH, linestyle="-.", linewidth=1.6, label="in truth")
    left.set(title="All sizes", xlabel=SIZE_LABEL, ylabel="Residual")
    left.legend(loc="lower right", handlelength=1.6, borderaxespad=0.2)

    right.axhline(level, color=THRESHOLD, linestyle="--")
    right.text(0.259, level - 0.1, "threshold", color=THRESHOLD, ha="right", va="top")
    for tenth, colour, name, side in (
        (counted, FIT, "counted \na90 ", "right"),
        (true, TRUTH, " true\n a90", "left"),
    ):
        a90 = float(np.interp(level, tenth, sizes))
        right.plot([a90, a90], [level, 4], ":", color=colour, marker="o", markevery=[0])
        right.text(a90, 4.15, name, color=colour, ha=side)
    right.set(title="Near the threshold", xlabel=SIZE_LABEL, ylabel=SIGNAL_LABEL)
    right.set(xlim=(0.15, 0.26), ylim=(4, 12))
    return fig
