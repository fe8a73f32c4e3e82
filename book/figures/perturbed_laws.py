"""Chapter 13: the same flaws with new weights, and what that does to the POD."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.cases.tube.laws import HEIGHT, THICKNESS
from mapod_teach.insight.sensitivity.response import last_crossing, response_of
from mapod_teach.insight.sensitivity.tilting import effective_points, tilted_weights
from mapod_teach.show import lesson
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.plots.sensitivity import plot_perturbed
from mapod_teach.show.style import BOUND, FAIL, FIT, MUTED, THRESHOLD, TRUTH, new_figure
from mapod_teach.study.designs import unit_design

from .sobol import NAMES, TUBE

SIZE = 0.3  # mm
SIZES = np.linspace(0.1, 0.45, 71)
WALL, WALL_SD = float(THICKNESS.mean()), float(THICKNESS.std())
WALL_LABEL = "Wall thickness E (mm)"
AXES = {
    "ebav1_share": ("Gap ebav1 (share of its range)", 0.0, 1.0),
    "P2_share": ("Second scar P2 (share)", 0.0, 1.0),
    "h1": ("Height h1 (mm)", 8.0, 13.0),
    "E": (WALL_LABEL, 1.15, 1.39),
    "h2": ("Height h2 (mm)", 8.0, 13.0),
}


def wall_law(shift: float) -> stats.rv_continuous:
    return stats.norm(WALL + shift * WALL_SD, WALL_SD)


def wall_weights(walls: Array, shift: float) -> Array:
    return wall_law(shift).pdf(walls) / THICKNESS.pdf(walls)


def flaws_of_one_size(n: int, design: str, seed: int = 0) -> pd.DataFrame:
    flaws = TUBE.design(n, design, seed)[list(TUBE.inputs)].assign(a=SIZE)
    return flaws.assign(signal=TUBE.evaluate(flaws))


def same_flaws() -> Figure:
    fig, axes = new_figure(2, 2, height=4.8, sharex=True, sharey="row", height_ratios=[1, 2.8])
    flaws, x = flaws_of_one_size(128, "sobol"), np.linspace(1.16, 1.38, 100)
    found = flaws.signal > TUBE.threshold
    for (top, ax), shift, title in zip(
        axes.T, (0, -1), ("The law we assumed", "A thinner wall"), strict=True
    ):
        top.fill_between(x, wall_law(shift).pdf(x), color=MUTED, alpha=0.5, lw=0)
        top.set(title=title, yticks=[], ylim=(0, 14))
        areas = 22 * wall_weights(flaws.E.to_numpy(), shift)
        for rows, colour, marker in ((found, FIT, "o"), (~found, FAIL, "X")):
            style = {"c": colour, "marker": marker, "lw": 0, "alpha": 0.75}
            ax.scatter(
                flaws.E[rows], flaws.signal[rows], areas[rows] * (1 + (marker == "X")), **style
            )
        ax.axhline(TUBE.threshold, color=THRESHOLD, linestyle="--", lw=1.2)
        ax.text(1.378, TUBE.threshold - 6, "threshold", color=THRESHOLD, ha="right", va="top")
        ax.set(xlabel=WALL_LABEL, xlim=(1.16, 1.38), ylim=(50, None))
        ax.text(1.27, 55, "missed", color=FAIL, ha="center", va="bottom")
    axes[0, 0].set_ylabel("How\noften")
    axes[1, 0].set_ylabel("Signal (mV)")
    return fig


def shifted_laws() -> Figure:
    fig, axes = new_figure(2, 2, height=4.8, sharex="col")
    shares = (np.arange(2000) + 0.5) / 2000
    for row, (change, shift, title) in zip(
        axes, (("mean", -1, "Mean down by 1 sd"), ("spread", -0.5, "Spread halved")), strict=True
    ):
        for ax, law in zip(row, (THICKNESS, HEIGHT), strict=True):
            values = law.ppf(shares)
            new = law.pdf(values) * tilted_weights(values, change, shift) * len(values)
            ax.fill_between(values, law.pdf(values), color=MUTED, alpha=0.4, lw=0, label="old law")
            ax.plot(values, new, color=BOUND, label="new law")
            ax.set(title=title, yticks=[], ylabel="How often", ylim=(0, None))
    axes[1, 0].set_xlabel(WALL_LABEL)
    axes[1, 1].set(xlabel="Height h1 (mm)", xlim=(7, 14))
    axes[0, 1].legend(loc="upper right")
    return fig


@cache
def table(change: str) -> pd.DataFrame:
    return mt.perturbed_laws(TUBE, change=change, size=SIZE)


def all_inputs(change: str) -> Figure:
    fig, ax = new_figure()
    plot_perturbed(table(change).rename(index=NAMES, level="input"), ax)
    ax.set(ylim=(0.245, 0.35), xticks=table(change).loc["E"].index)
    return fig


@cache
def followed() -> tuple[pd.DataFrame, Array]:
    """The flaws that `perturbed_laws` draws, and whether each is found at each size."""
    response = response_of(TUBE)
    sample = response.sample(unit_design("sobol", 4096, len(TUBE.inputs)))
    hits = response.pods(SIZES, sample, TUBE.threshold)[0]
    return pd.DataFrame(sample, columns=list(TUBE.inputs)), hits


def reweighted(name: str, shift: float) -> tuple[Array, Array, float]:
    """The weights, the POD at each size, and a90."""
    flaws, hits = followed()
    weights = tilted_weights(flaws[name].to_numpy(), "mean", shift)
    return weights, weights @ hits, float(last_crossing(SIZES, weights @ hits - 0.9))


def _law(ax: Axes, name: str, weights: Array) -> None:
    label, low, high = AXES[name]
    values, edges = followed()[0][name], np.linspace(low, high, 21)
    old, new = (np.histogram(values, edges, weights=w)[0] for w in (None, weights))
    ax.stairs(old / len(values), edges, fill=True, color=MUTED, alpha=0.4, label="old law")
    ax.stairs(new, edges, color=BOUND, lw=2.2, label="new law")
    ax.set(xlabel=label, ylabel="How often", yticks=[], ylim=(0, 0.56))
    ax.legend(loc="upper center", handlelength=1.2)


def input_and_shift(name: str, shift: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    (_, old, old_a90), (weights, new, a90) = reweighted(name, 0), reweighted(name, shift)
    _law(left, name, weights)
    right.plot(SIZES, old, color=MUTED)
    right.plot(SIZES, new, "--", color=BOUND)
    right.plot([a90, a90], [0, 0.9], ":o", color=BOUND, lw=1.5, markevery=[1])
    pod_axes(right, (0.1, 0.45), "Flaw size (mm)")
    right.set_xticks([0.1, 0.2, 0.3, 0.4])
    return fig, {
        "a90": f"{a90:.3f} mm (was {old_a90:.3f})",
        f"POD at {SIZE} mm": f"{np.interp(SIZE, SIZES, new):.1%}",
        "Effective flaws": f"{effective_points(weights):,.0f} of {len(weights):,}",
    }


@cache
def far_shifts() -> tuple[Array, Array, Array]:
    """Shifts; the POD by reweighting each of 20 samples; and the POD from new runs."""
    shifts, found = np.linspace(0, -4, 9), []
    for seed in range(20):
        flaws = flaws_of_one_size(1000, "random", seed)
        weights = (wall_weights(flaws.E.to_numpy(), shift) for shift in shifts)
        found.append([np.average(flaws.signal > TUBE.threshold, weights=w) for w in weights])
    flaws = flaws_of_one_size(2048, "sobol").drop(columns="signal")
    again = [TUBE.evaluate(flaws.assign(E=flaws.E + shift * WALL_SD)) for shift in shifts]
    return shifts, np.array(found), np.mean(np.array(again) > TUBE.threshold, axis=1)


def too_far() -> Figure:
    fig, ax = new_figure()
    shifts, found, again = far_shifts()
    lines = ax.plot(shifts, found.T, color=BOUND, lw=1, alpha=0.55)
    lines[0].set_label("new weights: 20 samples")
    ax.plot(shifts, again, "o-", color=TRUTH, label="new runs")
    ax.set(xlabel="Shift of the mean wall (standard deviations)", ylabel=f"POD at {SIZE} mm")
    ax.set(ylim=(0, 1.02), xticks=range(-4, 1))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.legend(loc="lower right")
    return fig
