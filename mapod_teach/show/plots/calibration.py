"""Measured signals against simulated ones, before and after the correction."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ...insight.calibration import Calibration
from ..style import DATA, FIT, MUTED, styled
from .axes import figure_and_axes, label


@styled()
def plot_calibration(calibration: Calibration, ax: Axes | None = None) -> Figure:
    """A bar shows how far a flaw's unrecorded inputs could move its simulated signal."""
    figure, ax = figure_and_axes(ax)
    flaws = calibration.table()
    ax.hlines(flaws.measured, flaws.low, flaws.high, color=MUTED, lw=1)
    ax.plot(flaws.simulated, flaws.measured, "o", color=DATA, mfc="white", label="as simulated")
    ax.plot(flaws.corrected, flaws.measured, "s", color=FIT, mew=0, label="corrected")
    ends = [flaws.measured.min(), flaws.measured.max()]
    ax.plot(ends, ends, color=MUTED, ls="--", lw=1.5, zorder=1, label="equal to measured")
    if calibration.transform.lam == 0:
        _log_axes(ax)
    ax.set_xlabel(label("Simulated signal", calibration.simulated_unit))
    ax.set_ylabel(label("Measured signal", calibration.signal_unit))
    ax.legend(loc="upper left", handlelength=1.4)
    return figure


def _log_axes(ax: Axes) -> None:
    """With plain numbers on them, and fewer over a wide range."""
    ax.set(xscale="log", yscale="log")
    for axis in (ax.xaxis, ax.yaxis):
        low, high = axis.get_view_interval()
        axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
