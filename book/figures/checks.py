"""Chapter 7: what a test is, what each one looks at, and how often it is wrong."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod.checks import Checks
from mapod_teach.pod.durbin_watson import durbin_watson
from mapod_teach.pod.line import NormalLine, fit_line
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.checks import EXPECTED, plot_check, plot_groups
from mapod_teach.show.plots.runs import smoother
from mapod_teach.show.style import DATA, FAIL, FIT, MUTED, PASS, THRESHOLD, new_figure

from .faults import AIMED_AT, LEVEL, STUDIES, checked, false_calls, power, simulate

SIZE_LABEL = "Flaw size (mm)"
SHORT_NAMES = ["Linearity", "KS", "AD", "BP", "DW"]
FAULTS = {
    "Bend": "bend",
    "Skewed scatter": "skew",
    "Heavy tails": "tails",
    "Shrinking scatter": "shrink",
    "Related neighbours": "blocks",
}


@cache
def tube() -> NormalLine:
    return mt.berens(mt.tube_wear().run(100))


def neighbours_on_the_tube(design: str) -> Array:
    """The Durbin-Watson statistic and p-value of each of 100 studies."""
    models = (mt.berens(mt.tube_wear().run(100, design, seed)) for seed in range(100))
    return np.array([durbin_watson(model.x, model.residuals) for model in models])


def line_and_residuals() -> Figure:
    fig, (left, right) = new_figure(columns=2)
    model = tube()
    a, ends = model.runs.sizes, np.array(model.runs.size_range)
    left.vlines(a, model.y - model.residuals, model.y, color=MUTED, linewidth=0.8)
    left.plot(ends, model.intercept + model.slope * ends, color=FIT)
    dots(left, a, model.y)
    left.set(title="Runs and line", xlabel=SIZE_LABEL, ylabel="Transformed signal y")
    right.vlines(a, 0, model.residuals / model.sigma, color=MUTED, linewidth=0.8)
    right.axhline(0, color=FIT)
    dots(right, a, model.residuals / model.sigma)
    right.set(title="The line taken away", xlabel=SIZE_LABEL, ylabel="Residual (sigmas)")
    return fig


def ten_flaws() -> Figure:
    fig, ax = new_figure(height=3.3)
    found = np.arange(3, 11)
    chances = stats.binom.pmf(found, 10, 0.9)
    bars = ax.bar(found, chances, color=np.where(found <= 6, FAIL, FIT))
    ax.bar_label(bars, [f"{c:.1%}" for c in chances], size=11)
    ax.plot([2.6, 2.6, 6.4, 6.4], [0.06, 0.08, 0.08, 0.06], color=FAIL, linewidth=1.4)
    tail = stats.binom.cdf(6, 10, 0.9)
    ax.text(4.5, 0.095, f"6 or fewer:\n{tail:.1%} of trials", color=FAIL, ha="center")
    ax.set(xlabel="Flaws found, out of 10", ylabel="Share of trials", ylim=(0, 0.44))
    ax.set_title("If the POD really is 90%")
    ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.xaxis.grid(False)
    return fig


def chance_bends() -> Figure:
    fig, ax = new_figure(height=3.3)
    model = tube()
    signals = np.column_stack([model.y, np.random.default_rng(0).normal(size=(100, 20_000))])
    straight, curved = (np.polyfit(model.x, signals, degree, full=True)[1] for degree in (1, 2))
    ours, *others = 1 - curved / straight
    edges = ours * np.arange(21) / 12
    shares = np.histogram(others, edges)[0] / len(others)
    colours = [FIT] * 12 + [FAIL] * 8
    ax.bar(edges[:-1], shares, 0.92 * edges[1], align="edge", color=colours)
    ax.axvline(ours, color=FAIL, linestyle="--", linewidth=1.4)
    ax.text(ours, 0.47, "the tube ", color=FAIL, ha="right", weight="bold")
    beyond = np.mean(np.array(others) >= ours)
    ax.text(1.04 * ours, 0.04, f"this far or further:\n{beyond:.1%} of studies", color=FAIL)
    ax.set(xlabel="Bend: misfit that a curve removes", ylabel="Share of studies")
    ax.set(title="If the line really is straight", xlim=(0, edges[-1]), ylim=(0, 0.55))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_formatter(PercentFormatter(1, decimals=0))
    return fig


def without_and_with(key: str) -> Figure:
    """One test's picture of the same study, with no fault and with a strong one."""
    fig, axes = new_figure(columns=2, height=3.2)
    fault = AIMED_AT[key]
    name = next(text for text, value in FAULTS.items() if value == fault)
    for ax, strength, title in zip(axes, (0, 1.5), ("No fault", name), strict=True):
        plot_check(checked(fault, strength), key, ax)
        colour = PASS if checked(fault, strength)[key].passed else FAIL
        ax.set_title(f"{title}\n{ax.get_title('left').splitlines()[1]}", color=colour)
    axes[0].set(xlim=axes[1].get_xlim(), ylim=axes[1].get_ylim())
    return fig


@cache
def by_block() -> Checks:
    """The study with mixed blocks, and with the block named as its group."""
    a, y = simulate("mixed blocks", 1.5, 100)
    table = pd.DataFrame({"a": a, "y": y, "block": np.arange(len(a)) % 10 + 1})
    with lesson.quiet():
        return mt.check(mt.berens(mt.Runs(table, "a", "y", group="block"), "none"))


def mixed_blocks() -> Figure:
    """One study in two orders. Its blocks show in only one of them."""
    fig, (left, right) = new_figure(columns=2, height=3.5, sharey=True)
    checks = by_block()
    dots(left, checks.sizes, checks.residuals)
    left.axhline(0, **EXPECTED)
    left.set_title(f"By size, Durbin-Watson\n{checks.dw.p_text}: not rejected", color=PASS)
    left.set(xlabel=SIZE_LABEL, ylabel="Residual (sigmas)")
    plot_groups(checks, right)
    right.set(xlabel="Test block, weakest first", ylabel="")
    return fig


def dw_rejects(fault: str) -> int:
    """How many of 200 studies with a strong fault Durbin-Watson rejects."""
    rejections = 0
    for seed in range(200):
        a, y = simulate(fault, 1.5, 100, seed)
        rejections += durbin_watson(a, y - fit_line(a, y)(a))[1] < LEVEL
    return rejections


def one_fault(fault: str, strength: float, n: int) -> lesson.View:
    fig, (left, right) = new_figure(columns=2, width_ratios=(3, 2))
    checks = checked(fault, strength, n)
    inside = np.abs(checks.residuals) < 4.8
    dots(left, checks.sizes[inside], checks.residuals[inside])
    beyond = 4.8 * np.sign(checks.residuals[~inside])
    left.plot(checks.sizes[~inside], beyond, "D", color=DATA, markersize=5)
    smoother(left, checks.sizes, checks.residuals)
    left.axhline(0, **EXPECTED)
    left.set(xlabel=SIZE_LABEL, ylabel="Residual (sigmas)", xlim=(0.09, 0.61), ylim=(-5, 5))
    for row, test in enumerate(checks.values()):
        colour, marker = (PASS, "o") if test.passed else (FAIL, "X")
        right.plot(test.p, row, marker, color=colour, markersize=11, clip_on=False)
    right.axvspan(0, LEVEL, color=FAIL, alpha=0.15, linewidth=0)
    right.axvline(LEVEL, color=THRESHOLD, linestyle="--", linewidth=1.3)
    right.set_yticks(range(5), SHORT_NAMES)
    right.set(xlabel="p-value", xlim=(-0.06, 1), ylim=(4.5, -0.5), xticks=[LEVEL, 0.5, 1])
    verdicts = {
        test.name: test.p_text + ("" if test.passed else ", rejected") for test in checks.values()
    }
    return fig, verdicts


def good_studies(shown: int = 40) -> Figure:
    fig, ax = new_figure(height=3.3)
    calls = np.vstack([false_calls(), false_calls().any(axis=0)])
    for row, studies in enumerate(calls):
        numbers, first = np.arange(1, shown + 1), studies[:shown]
        ax.plot(numbers[~first], np.full((~first).sum(), row), ".", color=MUTED, markersize=4)
        ax.plot(numbers[first], np.full(first.sum(), row), "X", color=FAIL, markersize=8, mew=0)
        ax.text(shown + 2, row, f"{studies.mean():.0%}", va="center", weight="bold")
    ax.text(shown + 2, -0.7, f"Of all\n{STUDIES}", size=11)
    ax.axhline(4.5, color=DATA, linewidth=1)
    ax.set_yticks(range(6), [*SHORT_NAMES, "Any of them"])
    ax.set(xlabel="Study number", xlim=(0, shown + 1), ylim=(5.6, -0.6))
    ax.set_title("Rejections of studies with no fault")
    ax.grid(False)
    return fig


def power_bars() -> Figure:
    fig, ax = new_figure(height=4.4)
    for n, shift, colour in ((30, -0.2, MUTED), (100, 0.2, FIT)):
        powers = [power(key, n) for key in AIMED_AT]
        bars = ax.barh(np.arange(5) + shift, powers, 0.38, color=colour, label=f"N = {n}")
        ax.bar_label(bars, [f"{share:.0%}" for share in powers], padding=3, size=11)
    names = ["Bend,\nby linearity", "Skew,\nby KS", "Skew,\nby AD"]
    ax.set_yticks(range(5), [*names, "Shrinking\nscatter, by BP", "Related neigh-\nbours, by DW"])
    ax.set(xlabel="Power: studies in which the fault is found", xlim=(0, 1.13), ylim=(4.6, -0.6))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.yaxis.grid(False)
    fig.legend(loc="outside upper center", ncols=2)
    return fig
