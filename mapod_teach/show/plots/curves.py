"""The POD curve as a picture."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...arrays import Array
from ...curve import Curve, PodFunction
from ..style import BOUND, FIT, MUTED, TRUTH, plain, styled
from .axes import figure_and_axes, label

_COMPACT: dict[str, Any] = {"handlelength": 1.6, "labelspacing": 0.3, "columnspacing": 1.2}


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
    alone = ax is None
    figure, ax = figure_and_axes(ax)
    span = span or _span(curve)
    sizes = np.linspace(*span, 200)
    if truth is not None:
        _draw(ax, sizes, truth, truth.a90, TRUTH, ":", "true a90", truth)
    if curve.method == "truth":
        _draw(ax, sizes, curve, curve.a90, TRUTH, "-", "true a90", curve)
    else:
        _draw(ax, sizes, curve, curve.a90, FIT, "-", "POD: a90", curve)
    if curve.has_bound:
        _draw(ax, sizes, curve.lower, curve.a90_95, BOUND, "--", "bound: a90/95", curve)
    _shade_unstudied(ax, curve.studied, span, named=alone)
    pod_axes(ax, span, label(curve.size_name, curve.size_unit))
    if legend and alone:  # no corner is free of an S-shaped curve in the middle of the axes
        figure.set_figheight(figure.get_figheight() + 0.5)
        ax.legend(loc="lower left", bbox_to_anchor=(-0.1, 1), ncols=2, **_COMPACT)
    elif legend:
        rises_early = curve(float(np.mean(span))) > 0.4
        ax.legend(loc="lower right" if rises_early else "center left", **_COMPACT)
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


def _shade_unstudied(
    ax: Axes, studied: tuple[float, float], span: tuple[float, float], named: bool
) -> None:
    """Grey over the sizes that have no runs, where the curve is an extrapolation."""
    strips = [(a, b) for a, b in ((span[0], studied[0]), (studied[1], span[1])) if a < b]
    for number, strip in enumerate(strips):
        name = "sizes not studied" if named and number == 0 else None
        ax.axvspan(*strip, color=MUTED, alpha=0.15, lw=0, label=name)


def _entry(name: str, pod: PodFunction, size: float, curve: Curve) -> str:
    sign = "="
    if math.isnan(size):
        if not pod(np.array(curve.studied)).min() >= 0.9:
            return f"{name} not reached"
        # "Not reached" would read as a poor inspection when the curve starts above 90%.
        sign, size = "<", curve.studied[0]
    return plain(f"{name} {sign} {size:#.3g}".rstrip(".") + f" {curve.size_unit}").strip()


def _draw(
    ax: Axes,
    sizes: Array,
    pod: PodFunction,
    mark: float,
    colour: str,
    style: str,
    name: str,
    curve: Curve,
) -> None:
    """One curve, and a line down from where it reaches 90%."""
    ax.plot(sizes, pod(sizes), color=colour, ls=style, label=_entry(name, pod, mark, curve))
    if not math.isnan(mark):
        ax.plot([mark, mark], [0, 0.9], color=colour, ls=style, lw=1, marker="o", markevery=[1])
