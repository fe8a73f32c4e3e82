"""A fitted model over its runs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from ..pod.line import LineModel
from ..pod.model import Model
from ..pod.transform import size_axis
from .axes import dots, figure_and_axes, label
from .style import FIT, THRESHOLD, plain, styled


@styled()
def plot_model(
    model: Model, threshold: float | None = None, ax: Axes | None = None, *, legend: bool = True
) -> Figure:
    """The transformed signals against size, with the line and the band of its scatter."""
    figure, ax = figure_and_axes(ax)
    runs = model.runs
    dots(ax, runs.sizes, model.y, "runs")
    if isinstance(model, LineModel):
        sizes = np.linspace(*runs.size_range, 50 if model.log_size else 2)
        line = model.intercept + model.slope * size_axis(sizes, model.log_size)
        ax.plot(sizes, line, color=FIT, label="line")
        low, high = model.scatter_band()
        ax.fill_between(
            sizes, line + low, line + high, color=FIT, alpha=0.15, lw=0, label="80% of the scatter"
        )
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
