"""The picture of a report. It reads in grey, and gives no answer away."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import AutoMinorLocator

from ....show.pictures import data_address, to_svg
from ....show.plots.axes import dots
from ....show.plots.curves import pod_axes
from ....show.style import BOUND, FIT, THRESHOLD, HouseFigure, styled
from .report import Report

SIZE = "Size (mm)"


@styled()
def picture(report: Report) -> str:
    """The signals, their residuals and the POD curve, as the address of one image."""
    figure = HouseFigure(figsize=(9, 5), layout="constrained")
    axes = figure.subplot_mosaic([["signals", "curve"], ["residuals", "curve"]])
    _signals(report, axes["signals"], axes["residuals"])
    _curve(report, axes["curve"])
    return data_address(to_svg(figure).encode(), "svg+xml")


def _signals(report: Report, above: Axes, below: Axes) -> None:
    runs, residuals = report.model.runs, report.model.residuals
    dots(above, runs.sizes, runs.signals)
    ends = [runs.sizes.argmin(), runs.sizes.argmax()]
    above.plot(runs.sizes[ends], (runs.signals - residuals)[ends], color=FIT, lw=1.5)
    above.axhline(report.inspection.threshold, color=THRESHOLD, ls="--", label="threshold")
    above.set(title="Signals and the Berens line", ylabel="Signal (mV)")
    above.legend(loc="upper left")
    dots(below, runs.sizes, residuals)
    below.axhline(0, color=FIT, lw=1.5)
    below.set(title="Residuals", xlabel=SIZE, ylabel="Residual (mV)")


def _curve(report: Report, ax: Axes) -> None:
    curve = report.curve
    rise = curve.a90_95 - curve.a50
    span = (max(0, curve.a50 - 1.5 * rise), curve.a90_95 + rise)
    sizes = np.linspace(*span, 120)
    ax.plot(sizes, curve(sizes), color=FIT, label="POD")
    ax.plot(sizes, curve.lower(sizes), color=BOUND, ls="--", label="lower bound")
    pod_axes(ax, span, SIZE)
    ax.set(title="POD curve", yticks=np.linspace(0, 1, 11))
    ax.xaxis.set_minor_locator(AutoMinorLocator())
    ax.grid(which="both", color="#cfd4d9", lw=0.5)
    ax.legend(loc="lower right")
