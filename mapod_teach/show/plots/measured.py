"""Models of measured data over their readings (chapter 17)."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...arrays import Array
from ...errors import quietly
from ...pod.measured.censored_berens import MeasuredBerens
from ...pod.measured.hit_miss import HitMiss
from ...pod.measured.hit_miss_checks import observed_shares
from ...pod.measured.inspectors import Inspectors
from ...study import Runs
from ..style import BOUND, DATA, FIT, MUTED, PALETTE, plain, styled
from .axes import figure_and_axes, label, thinned
from .curves import pod_axes
from .models import log_size_axis, plot_model


@styled()
def plot_censored(
    model: MeasuredBerens, threshold: float | None = None, ax: Axes | None = None
) -> Figure:
    """The usual picture of a line, with a triangle that points to where a censored signal lies."""
    figure, ax = figure_and_axes(ax)
    plot_model(model, threshold, ax, legend=False)
    mark_censored(ax, model.runs.sizes, model.y, model.runs.censoring)
    ax.legend(loc="best" if len(model.y) < 1000 else "upper left", handlelength=1.4)
    return figure


def mark_censored(ax: Axes, sizes: Array, y: Array, sides: Array) -> None:
    keep = thinned(len(sizes))
    for side, marker, name in ((-1, "v", "at most this"), (1, "^", "at least this")):
        if (at := keep[sides[keep] == side]).size:
            ax.plot(sizes[at], y[at], marker, color=BOUND, ms=7, mew=0, label=name)


@styled()
def plot_hit_miss(model: HitMiss, threshold: None = None, ax: Axes | None = None) -> Figure:
    """The curve and its bound, over the hits and misses."""
    with quietly():
        curve = model.pod(threshold)
    alone = ax is None
    figure, ax = figure_and_axes(ax)
    runs = model.runs
    sizes = (np.geomspace if model.log_size else np.linspace)(*runs.size_range, 150)
    mark_outcomes(ax, runs)
    ends = {"none": "", "both": ", floor, ceiling"}.get(model.ends, f", {model.ends}")
    ax.plot(sizes, curve(sizes), color=FIT, label=f"POD ({model.link}{ends})")
    ax.plot(sizes, curve.lower(sizes), "--", color=BOUND, label="lower bound")
    if model.log_size:
        log_size_axis(ax)
    pod_axes(ax, ax.get_xlim(), label(runs.size, runs.size_unit))
    ax.set_ylim(-0.05, 1.05)
    if alone:  # the marks fill the top and the bottom, and the curve may be anywhere between
        figure.set_figheight(figure.get_figheight() + 0.5)
        ax.legend(loc="lower left", bbox_to_anchor=(-0.1, 1), ncols=2, handlelength=1.6)
    else:
        ax.legend(loc="center right", handlelength=1.6)
    return figure


def mark_outcomes(ax: Axes, runs: Runs) -> None:
    """A tick for each hit (top) and miss (bottom), and the share found among like sizes."""
    found = runs.signals == 1
    # Thin each kind apart and keep its ends: the largest miss is the one to see.
    kinds = [np.sort(runs.sizes[kind]) for kind in (~found, found)]
    kinds = [sizes[np.unique(np.r_[0, thinned(len(sizes)), len(sizes) - 1])] for sizes in kinds]
    heights = np.repeat([0, 1], [len(sizes) for sizes in kinds])
    ticks = np.concatenate(kinds)
    ax.plot(ticks, heights, "|", color=DATA, ms=10, alpha=0.7, label="hit (top) or miss")

    shares = observed_shares(runs, np.ones_like)
    ax.vlines(shares["size"], shares["low"], shares["high"], MUTED, lw=1.2)
    name = "share found, 95% bar"
    ax.plot(shares["size"], shares["share"], "o", color=DATA, mfc="white", ms=7, label=name)


@styled()
def plot_inspectors(crew: Inspectors, ax: Axes | None = None) -> Figure:
    """The pool's curve and bound, and each inspector's curve. Those who differ are in colour."""
    alone = ax is None
    figure, ax = figure_and_axes(ax)
    pool = crew.pool
    sizes = np.linspace(*pool.studied, 200)
    entries = {}
    looks = zip(cycle(PALETTE[2:6]), cycle(["-.", ":", (0, (5, 1, 1, 1, 1, 1))]))
    for name, curve in crew.curves.items():
        if curve is None:
            continue
        if name in crew.differ:
            colour, style = next(looks)
            (line,) = ax.plot(sizes, curve(sizes), color=colour, ls=style, lw=2.6, zorder=3)
            entries[plain(f"{str(name)[:20]} (differs)")] = line
        else:
            (entries["one inspector"],) = ax.plot(sizes, curve(sizes), color=MUTED, lw=1)
    (entries["all, pooled"],) = ax.plot(sizes, pool(sizes), color=FIT)
    (entries["pooled bound"],) = ax.plot(sizes, pool.lower(sizes), "--", color=BOUND)
    pod_axes(ax, pool.studied, label(pool.size_name, pool.size_unit))
    place: dict[str, Any] = {"loc": "lower right"}
    if alone:
        figure.set_figheight(figure.get_figheight() + 0.5)
        place = {"loc": "lower left", "bbox_to_anchor": (-0.1, 1), "ncols": 2}
    # The space keeps a name that starts with "_", which a legend would leave out.
    ax.legend(entries.values(), [f" {name}" for name in entries], **place)
    return figure
