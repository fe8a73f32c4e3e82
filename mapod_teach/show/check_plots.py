"""One picture for each test of the assumptions (chapter 7). Residuals are in sigmas."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

from ..pod.checks import Checks
from .axes import dots, figure_and_axes, label, thinned
from .runs_plots import smoother
from .style import DATA, FAIL, FIT, MUTED, PASS, new_figure, styled


@styled()
def plot_checks(checks: Checks) -> Figure:
    figure, axes = new_figure(2, 3, height=8.6)
    for ax, key in zip(axes.flat, ("linearity", "bp", "ks", "ad", "dw"), strict=False):
        plot_check(checks, key, ax)
    axes[-1, -1].remove()
    return figure


@styled()
def plot_check(checks: Checks, key: str, ax: Axes | None = None) -> Figure:
    """What one test looks at, with its p-value and outcome as the title."""
    figure, ax = figure_and_axes(ax)
    PICTURES[key](checks, ax)
    test = checks[key]
    outcome = "not rejected" if test.passed else "rejected"
    title = f"{test.name}\n" + ("not tested" if np.isnan(test.p) else f"{test.p_text}: {outcome}")
    ax.set_title(title, color=PASS if test.passed else FAIL)
    return figure


def _size_label(checks: Checks) -> str:
    return label(checks.model.runs.size, checks.model.runs.size_unit)


def _bend(checks: Checks, ax: Axes) -> None:
    ax.axhline(0, color=MUTED, lw=1.5, ls="--")
    dots(ax, checks.sizes, checks.residuals)
    smoother(ax, checks.sizes, checks.residuals)
    ax.set(xlabel=_size_label(checks), ylabel="residual (sigmas)")


def _scatter(checks: Checks, ax: Axes) -> None:
    distance = np.abs(checks.residuals)
    ax.axhline(distance.mean(), color=MUTED, lw=1.5, ls="--")
    dots(ax, checks.sizes, distance)
    smoother(ax, checks.sizes, distance)
    ax.set(xlabel=_size_label(checks), ylabel="distance (sigmas)")


def _largest_gap(checks: Checks, ax: Axes) -> None:
    residuals, n = np.sort(checks.residuals), len(checks.residuals)
    counted, normal = np.arange(1, n + 1) / n, stats.norm.cdf(residuals)
    grid, keep = np.linspace(-3.5, 3.5, 60), thinned(n)
    ax.plot(grid, stats.norm.cdf(grid), color=FIT, lw=1.5, label="normal law")
    ax.step(residuals[keep], counted[keep], where="post", color=DATA, lw=1.5, label="runs")
    # The staircase is furthest from the law just before or just after one of its steps.
    heights = np.stack([counted, counted - 1 / n])
    side, at = np.unravel_index(np.abs(heights - normal).argmax(), heights.shape)
    gap = [normal[at], heights[side, at]]
    ax.plot([residuals[at]] * 2, gap, color=FAIL, lw=4, solid_capstyle="butt", label="largest gap")
    ax.set(xlabel="residual (sigmas)", ylabel="share below")
    ax.legend(loc="upper left", handlelength=1, borderpad=0.1, labelspacing=0.2, framealpha=0)


def _tails(checks: Checks, ax: Axes) -> None:
    n = len(checks.residuals)
    expected = stats.norm.ppf((np.arange(n) + 0.5) / n)
    ax.axline((0, 0), slope=1, color=FIT, lw=1.5)
    # Thin the middle only: the tails are the point of this picture.
    keep = np.unique(np.r_[thinned(n), np.arange(n)[:200], np.arange(n)[-200:]])
    ax.plot(
        expected[keep], np.sort(checks.residuals)[keep], "o", color=DATA, ms=4, mew=0, alpha=0.6
    )
    ax.set(xlabel="expected if normal (sigmas)", ylabel="residual (sigmas)")


def _neighbours(checks: Checks, ax: Axes) -> None:
    # Equal sizes are shuffled, as in the test: sorting them by value would draw a false pattern.
    order = np.lexsort((checks.residuals, checks.sizes))
    order = order[np.random.default_rng(0).permutation(len(order))]
    residuals = checks.residuals[order[np.argsort(checks.sizes[order], kind="stable")]]
    dots(ax, residuals[:-1], residuals[1:])
    ax.set(xlabel="residual (sigmas)", ylabel="that of the next size")


PICTURES: dict[str, Callable[[Checks, Axes], None]] = {
    "linearity": _bend,
    "ks": _largest_gap,
    "ad": _tails,
    "bp": _scatter,
    "dw": _neighbours,
}
