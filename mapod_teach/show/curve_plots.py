"""The POD curve as a picture."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ..curve import Curve
from .axes import figure_and_axes, label
from .style import BOUND, FIT, MUTED, TRUTH, plain, styled


@styled()
def plot_curve(
    curve: Curve,
    ax: Axes | None = None,
    *,
    truth: Curve | None = None,
    span: tuple[float, float] | None = None,
    legend: bool = True,
) -> Figure:
    """The curve, its lower bound, a90 and a90/95. A fixed `span` keeps the size axis still."""
    figure, ax = figure_and_axes(ax)
    span = span or _span(curve)
    sizes = np.linspace(*span, 200)
    if truth is not None:
        _draw(ax, sizes, truth(sizes), truth.a90, TRUTH, ":", _entry("true a90", truth.a90, curve))
    colour = TRUTH if curve.method == "truth" else FIT
    _draw(ax, sizes, curve(sizes), curve.a90, colour, "-", _entry("POD: a90", curve.a90, curve))
    if curve.has_bound:
        name = _entry("bound: a90/95", curve.a90_95, curve)
        _draw(ax, sizes, curve.lower(sizes), curve.a90_95, BOUND, "--", name)
    for edge, end in zip(curve.studied, span, strict=True):
        if (end - edge) * (edge - np.mean(curve.studied)) > 0:  # grey: no runs of these sizes
            ax.axvspan(edge, end, color=MUTED, alpha=0.15, lw=0)
    pod_axes(ax, span, label(curve.size_name, curve.size_unit))
    if legend:
        rises_early = curve(0.55 * span[0] + 0.45 * span[1]) > 0.6
        ax.legend(loc="lower right" if rises_early else "center left", handlelength=1.6)
    return figure


def pod_axes(ax: Axes, span: tuple[float, float], size_label: str) -> None:
    """Size across, POD up, and the 90% line."""
    ax.axhline(0.9, color=MUTED, lw=1)
    ax.set(xlim=span, ylim=(0, 1.03), xlabel=size_label, ylabel="POD", yticks=[0, 0.5, 0.9, 1])
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def _span(curve: Curve) -> tuple[float, float]:
    """The studied sizes, widened to show an extrapolated a90 or a90/95."""
    low, high = curve.studied
    margin = 0.04 * (high - low)
    marks = [size for size in (curve.a90, curve.a90_95) if not math.isnan(size)]
    left = [size - margin for size in marks if size < low]
    right = [size + margin for size in marks if size > high]
    return min([low, *left]), max([high, *right])


def _entry(name: str, size: float, curve: Curve) -> str:
    if math.isnan(size):
        return f"{name} not reached"
    return plain(f"{name} = {size:#.3g}".rstrip(".") + f" {curve.size_unit}").strip()


def _draw(
    ax: Axes, sizes: np.ndarray, pod: np.ndarray, mark: float, colour: str, style: str, name: str
) -> None:
    ax.plot(sizes, pod, color=colour, ls=style, label=name)
    if not math.isnan(mark):
        ax.plot([mark, mark], [0, 0.9], color=colour, ls=style, lw=1, marker="o", markevery=[1])
