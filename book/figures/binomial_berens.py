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
from mapod_teach.show import lesson
from mapod_teach.show.axes import dots
from mapod_teach.show.curve_plots import pod_axes
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, THRESHOLD, TRUTH, new_figure

from .faults import simulate

LAMBDA, SIGMA = 0.3, 1.9  # as in `known_case`
STUDIES = 500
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
def skewed_runs(n: int, skew: float) -> mt.Runs:
    a, y = simulate("skew", -skew, n)
    signals = special.inv_boxcox(np.maximum(y, -3), LAMBDA)
    return mt.Runs(pd.DataFrame({"a": a, "signal": signals}), "a", "signal")


@cache
def both_curves(threshold: float, n: int, skew: float) -> tuple[mt.Curve, mt.Curve]:
    """Binomial-Berens, and Berens."""
    with lesson.quiet():
        runs = skewed_runs(n, skew)
        counted = mt.binomial_berens(runs, LAMBDA).pod(threshold)
        return counted, mt.berens(runs, LAMBDA).pod(threshold)


def true_a90(threshold: float, skew: float) -> float:
    level = special.boxcox(threshold, LAMBDA)
    return float(level - 2.5 - SIGMA * stats.pearson3.ppf(0.1, skew)) / 43


def threshold_runs_and_skew(threshold: float, n: int, skew: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2, width_ratios=(2, 3), height=3.7)
    runs, level = skewed_runs(n, skew), special.boxcox(threshold, LAMBDA)
    dots(left, runs.sizes, special.boxcox(runs.signals, LAMBDA))
    left.axhline(level, color=THRESHOLD, linestyle="--")
    left.set(xlabel=SIZE_LABEL, ylabel=SIGNAL_LABEL, xlim=(0.08, 0.62), ylim=(-4, 36))

    counted, berens = both_curves(threshold, n, skew)
    sizes = np.linspace(0.08, 0.62, 270)
    truth = stats.pearson3.sf((level - true_line(sizes)) / SIGMA, skew)
    right.plot(sizes, truth, color=TRUTH, linewidth=1.2, label="true curve")
    right.plot(sizes, counted(sizes), color=FIT, label="count")
    right.plot(sizes, counted.lower(sizes), color=BOUND, linestyle="--", label="its bound")
    right.plot(sizes, berens.lower(sizes), ":", color=MUTED, label="Berens\nbound")
    right.plot(counted.a90_95, 0.9, "o", color=BOUND, markersize=8)
    pod_axes(right, (0.08, 0.62), SIZE_LABEL)
    right.legend(loc="lower right", handlelength=1.4, borderaxespad=0)
    bound = "none below 29 runs" if n < 29 else f"{counted.a90_95:.3f} mm"
    return fig, {
        "True a90": f"{true_a90(threshold, skew):.3f} mm",
        "Counted a90": f"{counted.a90:.3f} mm",
        "Binomial-Berens a90/95": bound,
        "Berens a90/95": f"{berens.a90_95:.3f} mm",
    }


@cache
def margins(case: str) -> Array:
    """a90/95 minus the true a90: one row for Berens, one for Binomial-Berens."""
    study = mt.known_case(case)
    with lesson.quiet():
        studies = [study.run(100, "random", seed) for seed in range(STUDIES)]
        bounds = [
            [method(runs).pod(study.threshold).a90_95 for runs in studies]
            for method in (mt.berens, mt.binomial_berens)
        ]
    return np.array(bounds) - study.true_pod().a90


def coverage(case: str) -> Array:
    return np.mean(margins(case) >= 0, axis=1)


def many_studies(case: str) -> Figure:
    fig, axes = new_figure(rows=2, height=3.9, sharex=True, sharey=True)
    edges = np.arange(-10, 25) * 0.003
    for ax, name, margin in zip(axes, ("Berens", "Binomial-Berens"), margins(case), strict=True):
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
    fig, ax = new_figure(height=4.2)
    model, sizes = shrinking(), np.array([0.1, 0.6])
    ax.plot(model.runs.sizes, model.y, ".", color=MUTED, markersize=4, markeredgewidth=0)
    counted = model.intercept + model.slope * sizes + model.scatter_band()[0]
    true = true_line(sizes) + stats.norm.ppf(0.1) * SIGMA * (0.7 - sizes) / 0.35
    ax.plot(sizes, counted, color=FIT, label="by the count")
    ax.plot(sizes, true, color=TRUTH, linestyle="-.", linewidth=1.6, label="in truth")
    ax.axhline(model.transform(threshold), color=THRESHOLD, linestyle="--")
    ax.text(0.6, model.transform(threshold) + 0.5, "threshold", color=THRESHOLD, ha="right")
    ax.set(xlabel=SIZE_LABEL, ylabel=SIGNAL_LABEL)
    ax.legend(title="90% of signals lie above:", loc="upper left", alignment="left")
    return fig
