"""One picture for each test of the assumptions (chapter 7). Residuals are in sigmas.

All five read alike: the dashed line is what the assumption expects, and blue is what the runs do.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter
from scipy import stats

from ...arrays import Array
from ...errors import InputError
from ...options import one_of
from ...pod.checks import Check, Checks
from ...pod.measured.groups import of_each_flaw
from ...pod.transform import size_axis
from ..style import DATA, FAIL, FIT, PASS, TRUTH, new_figure, plain, styled
from .axes import dots, figure_and_axes, label, thinned
from .models import log_size_axis
from .runs import smoother

EXPECTED: dict[str, Any] = {"color": TRUTH, "lw": 1.3, "ls": "--"}
GAP: dict[str, Any] = {"color": FAIL, "lw": 4, "solid_capstyle": "butt"}
RESIDUAL = "residual (sigmas)"
MOST_NAMED_GROUPS = 12
FEWEST_SIZES_TO_SMOOTH = 12  # with fewer, the mean at each size says more


@styled()
def plot_checks(checks: Checks) -> Figure:
    """The five pictures, in the order of the printed table, and a key, or else the groups."""
    figure, axes = new_figure(2, 3, height=8.6, gridspec_kw={"hspace": 0.08, "wspace": 0.06})
    for ax, key in zip(axes.flat, checks, strict=False):
        plot_check(checks, key, ax)
    if checks.groups:
        plot_groups(checks, axes[-1, -1])
        return figure
    axes[-1, -1].remove()
    entries = [
        Line2D([], [], label="what the assumption expects", **EXPECTED),
        Line2D([], [], label="what the runs do", color=FIT),
        Line2D([], [], label="one run", color=DATA, marker="o", ls="", ms=4, alpha=0.6),
        Line2D([], [], label="the largest gap", **GAP),
    ]
    title = f"Rejected means p below {checks.ks.level:g}.\nNot rejected proves nothing."
    figure.legend(handles=entries, title=title, loc="center", bbox_to_anchor=(0.77, 0.17))
    return figure


@styled()
def plot_check(checks: Checks, key: str, ax: Axes | None = None) -> Figure:
    """What one test looks at, with its p-value and outcome as the title."""
    draw = PICTURES[one_of("test", key, PICTURES)]
    figure, ax = figure_and_axes(ax)
    draw(checks, ax)
    outcome, colour = _outcome(checks[key])
    ax.set_title(f"{checks[key].name}\n{outcome}", color=colour)
    return figure


@styled()
def plot_groups(checks: Checks, ax: Axes | None = None) -> Figure:
    """Each group's residuals and their mean, from the weakest group to the strongest."""
    figure, ax = figure_and_axes(ax)
    runs, test = checks.model.runs, checks.groups
    if test is None:
        raise InputError("These runs have no groups. Name the column that holds them as the group.")
    residuals, groups = of_each_flaw(runs, stats.zscore(checks.model.residuals), runs.groups)
    means = np.bincount(groups, residuals) / np.bincount(groups)
    order = np.argsort(means)
    dots(ax, np.argsort(order)[groups], residuals)
    ax.hlines(means[order], np.arange(len(means)) - 0.4, np.arange(len(means)) + 0.4, FIT, lw=3)
    ax.axhline(0, **EXPECTED)
    named = order if len(order) <= MOST_NAMED_GROUPS else order[:0]
    names = [plain(str(runs.group_names[group])[:10]) for group in named]
    ax.set_xticks(range(len(named)), names, rotation=90 if len("".join(names)) > 16 else 0)
    ax.set(xlabel=label(str(runs.group), ""), ylabel=RESIDUAL, ylim=_reach(checks))
    outcome, colour = _outcome(test)
    ax.set_title(f"{test.name}\n{outcome}", color=colour)
    return figure


def _outcome(test: Check) -> tuple[str, str]:
    if np.isnan(test.p):
        return "not tested", DATA  # not green: nothing was passed
    if test.passed:
        return f"{test.p_text}: not rejected", PASS
    return f"{test.p_text}: rejected", FAIL


def _reach(checks: Checks) -> tuple[float, float]:
    """Limits that are even about zero, so that a skew shows as one."""
    reach = max(3.5, 1.08 * np.abs(checks.residuals).max())
    return -reach, reach


def _against_size(checks: Checks, values: Array, ax: Axes) -> None:
    """The values, their local mean, and the level line that it should follow."""
    dots(ax, checks.sizes, values)
    sizes, group, counts = np.unique(checks.sizes, return_inverse=True, return_counts=True)
    if len(sizes) < FEWEST_SIZES_TO_SMOOTH:
        ax.plot(sizes, np.bincount(group, values) / counts, color=FIT)
    else:
        smoother(ax, size_axis(checks.sizes, checks.model.log_size), values)
        if checks.model.log_size:  # smoothed against log size, as tested
            ax.lines[-1].set_xdata(np.exp(ax.lines[-1].get_xdata()))
            ax.relim()
    ax.axhline(values.mean(), **EXPECTED)
    if checks.model.log_size:
        log_size_axis(ax)
    ax.set_xlabel(label(checks.model.runs.size, checks.model.runs.size_unit))


def _bend(checks: Checks, ax: Axes) -> None:
    _against_size(checks, checks.residuals, ax)
    ax.set(ylabel=RESIDUAL, ylim=_reach(checks))


def _scatter(checks: Checks, ax: Axes) -> None:
    _against_size(checks, np.abs(checks.residuals), ax)
    ax.set(ylabel="distance (sigmas)", ylim=(0, _reach(checks)[1]))


def _largest_gap(checks: Checks, ax: Axes) -> None:
    residuals, n = np.sort(checks.residuals), len(checks.residuals)
    counted, normal = np.arange(1, n + 1) / n, stats.norm.cdf(residuals)
    (low, high), keep = _reach(checks), thinned(n)
    ax.step(np.r_[low, residuals[keep], high], np.r_[0, counted[keep], 1], where="post", color=FIT)
    grid = np.r_[low, np.linspace(-3.4, 3.4, 60), high]
    ax.plot(grid, stats.norm.cdf(grid), **EXPECTED)
    # The staircase is furthest from the law just before or just after one of its steps.
    heights = np.stack([counted, counted - 1 / n])
    side, at = np.unravel_index(np.abs(heights - normal).argmax(), heights.shape)
    if not np.isnan(checks.ks.p):
        gap = np.array([normal[at], heights[side, at]])
        ax.plot([residuals[at]] * 2, gap, **GAP)
        # Both curves rise, so the upper left corner is always free.
        arrow = {"arrowstyle": "-", "color": FAIL}
        text, place = f"gap {np.ptp(gap):.1%}", (residuals[at], gap.mean())
        ax.annotate(text, place, (0.04, 0.8), textcoords=ax.transAxes, color=FAIL, arrowprops=arrow)
    ax.set(xlabel=RESIDUAL, ylabel="share below", xlim=(low, high))
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def _tails(checks: Checks, ax: Axes) -> None:
    n = len(checks.residuals)
    expected = stats.norm.ppf((np.arange(n) + 0.5) / n)
    # Thin the middle only: the tails are the point of this picture.
    keep = np.unique(np.r_[thinned(n), np.arange(n)[:200], np.arange(n)[-200:]])
    ax.plot(expected[keep], np.sort(checks.residuals)[keep], "o", color=FIT, ms=4, mew=0)
    ax.plot(expected[[0, -1]], expected[[0, -1]], **EXPECTED)
    ax.set(xlabel="expected if normal (sigmas)", ylabel=RESIDUAL, ylim=_reach(checks))


def _neighbours(checks: Checks, ax: Axes) -> None:
    # Equal sizes are shuffled, as in the test: sorting them by value would draw a false pattern.
    order = np.lexsort((checks.residuals, checks.sizes))
    order = order[np.random.default_rng(0).permutation(len(order))]
    residuals = checks.residuals[order[np.argsort(checks.sizes[order], kind="stable")]]
    dots(ax, residuals[:-1], residuals[1:])
    if not np.isnan(checks.dw.p):
        # The statistic is close to 2 - 2 r, where r is the correlation of neighbours.
        ends = np.array([residuals.min(), residuals.max()])
        ax.plot(ends, (1 - checks.dw.statistic / 2) * ends, color=FIT)
    ax.axhline(0, **EXPECTED)
    ax.set(xlabel=RESIDUAL, ylabel="next residual (sigmas)")
    ax.set(xlim=_reach(checks), ylim=_reach(checks))


PICTURES: dict[str, Callable[[Checks, Axes], None]] = {
    "linearity": _bend,
    "ks": _largest_gap,
    "ad": _tails,
    "bp": _scatter,
    "dw": _neighbours,
}
