"""A fitted model over its runs."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from scipy.optimize import brentq
from scipy.special import ndtr

from ..arrays import Array
from ..pod.line import LineModel
from ..pod.metamodel import Metamodel
from ..pod.model import Model
from ..pod.quantile import QuantileModel
from ..pod.robust import Robust
from ..pod.transform import size_axis
from .axes import dots, figure_and_axes, label
from .style import FIT, THRESHOLD, plain, styled

SHARES = (0.1, 0.5, 0.9)  # the band's lower edge, its middle and its upper edge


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
    if isinstance(model, LineModel):
        sizes = np.linspace(*runs.size_range, 50 if model.log_size else 2)
        line = model.intercept + model.slope * size_axis(sizes, model.log_size)
        low, high = model.scatter_band()
        _trend_and_band(ax, sizes, line + low, line, line + high, name="line")
    elif isinstance(model, Metamodel | QuantileModel | Robust):
        sizes = (np.geomspace if model.log_size else np.linspace)(*runs.size_range, 81)
        lower, median, upper = scatter_quantiles(model, sizes).T
        _trend_and_band(ax, sizes, lower, median, upper, name="median")
    if threshold is not None:
        level = model.transform.usual(model.transform.level(threshold))
        ax.axhline(level, color=THRESHOLD, ls="--", label="threshold")
    if model.log_size:
        log_size_axis(ax)
    ax.set(xlabel=label(runs.size, runs.size_unit), ylabel=signal_label(model))
    if legend:
        ax.legend(loc="upper left", handlelength=1.4)
    return figure


def _trend_and_band(
    ax: Axes, sizes: Array, low: Array, middle: Array, high: Array, name: str
) -> None:
    ax.plot(sizes, middle, color=FIT, label=name)
    ax.fill_between(sizes, low, high, color=FIT, alpha=0.15, lw=0, label="80% of the scatter")


def scatter_quantiles(model: Metamodel | QuantileModel | Robust, sizes: Array) -> Array:
    """The values of y below which 10%, 50% and 90% of the flaws lie: a row for each size."""
    if not isinstance(model, Metamodel):
        return model.quantiles(sizes, SHARES).to_numpy()
    # At one size, each sampled value of the other inputs gives a normal law of its own.
    laws = map(model._on_sample, sizes)
    working = [[_mixture_quantile(mean, sd, share) for share in SHARES] for mean, sd in laws]
    return model.transform.usual(np.array(working))


def _mixture_quantile(mean: Array, sd: Array, share: float) -> float:
    low, high = np.min(mean - 5 * sd), np.max(mean + 5 * sd)
    return float(brentq(lambda y: ndtr((y - mean) / sd).mean() - share, low, high))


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
