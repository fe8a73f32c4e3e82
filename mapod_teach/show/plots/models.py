"""A fitted model over its runs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ...pod.model import Model
from ..style import FIT, THRESHOLD, plain, styled
from .axes import dots, figure_and_axes, label


@styled()
def plot_model(
    model: Model, threshold: float | None = None, ax: Axes | None = None, *, legend: bool = True
) -> Figure:
    """The transformed signals against size, with the model's trend and its band of scatter.

    For every method, the band's lower edge meets the threshold at a90.
    """
    figure, ax = figure_and_axes(ax)
    runs = model.runs
    dots(ax, runs.sizes, model.y, "runs")
    sizes = (np.geomspace if model.log_size else np.linspace)(*runs.size_range, 81)
    low, middle, high = model.band(sizes).T
    ax.plot(sizes, middle, color=FIT, label=model.middle_name)
    ax.fill_between(sizes, low, high, color=FIT, alpha=0.15, lw=0, label="80% of the scatter")
    if threshold is not None:
        level = model.transform.usual(model.transform.level(threshold))
        ax.axhline(level, color=THRESHOLD, ls="--", label="threshold")
    if model.log_size:
        log_size_axis(ax)
    ax.set(xlabel=label(runs.size, runs.size_unit), ylabel=signal_label(model))
    if legend:
        ax.legend(loc="upper left", handlelength=1.4)
    return figure


def signal_label(model: Model) -> str:
    if model.lam is None:
        return label(model.runs.signal, model.runs.signal_unit)
    if model.lam == 0:
        return plain(f"log of {model.runs.signal}")
    return plain(f"{model.runs.signal}, transformed (λ = {model.lam:.2f})")


def log_size_axis(ax: Axes) -> None:
    """A log axis with plain numbers on it."""
    ax.set_xscale("log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())
