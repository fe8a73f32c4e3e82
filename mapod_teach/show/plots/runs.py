"""A first look at a table of runs (chapter 4)."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from statsmodels.nonparametric.smoothers_lowess import lowess

from ...arrays import Array
from ...study import Runs
from ..style import FIT, new_figure, styled
from .axes import dots, label, thinned


@styled()
def plot_runs(runs: Runs, columns: Sequence[str] | None = None) -> Figure:
    """The signal against each column, with a local smoother and Pearson's correlation r."""
    correlations = runs.correlations(columns)["pearson"]
    across = min(len(correlations), 2)
    down = math.ceil(len(correlations) / across)
    height = 4.0 if down == 1 else 2.3 * down + 0.3
    figure, axes = new_figure(across, down, height=height, sharey=True, squeeze=False)
    frame = runs.frame
    for ax, (name, r) in zip(axes.flat, correlations.items(), strict=False):
        values = frame[name].to_numpy(float)[runs.flaws]
        dots(ax, values, runs.signals)
        smoother(ax, values, runs.signals)
        ax.set(xlabel=label(name, runs.units.get(str(name), "")))
        ax.locator_params(axis="x", nbins=6)  # long tick labels would touch in a narrow panel
        ax.set_title("constant" if math.isnan(r) else f"r = {r:z.2f}".replace("-", "−"))
    for ax in axes[:, 0]:
        ax.set_ylabel(label(runs.signal, runs.signal_unit))
    for ax in axes.flat[len(correlations) :]:
        ax.remove()
    key = ["one reading" if runs.repeats > 1 else "one run", "smoother (local mean)"]
    figure.legend(axes[0, 0].lines, key, loc="outside upper right", ncols=2)
    return figure


def smoother(ax: Axes, x: Array, y: Array, colour: str = FIT) -> None:
    """The local mean of y (LOWESS); where x has only a few values, the mean at each."""
    keep = thinned(len(x))
    keep = keep[np.isfinite(x[keep])]
    if len(levels := np.unique(x[keep])) < 5:
        ax.plot(levels, [y[x == level].mean() for level in levels], color=colour, marker="_")
        return
    with np.errstate(invalid="ignore", divide="ignore"):  # a window full of ties has no slope
        trend = lowess(y[keep], x[keep], frac=0.66, it=0, delta=0.02 * np.ptp(x[keep]))
    ax.plot(*trend.T, color=colour)
