"""Chapter 3: laws, dependent inputs and their shares, and what a law does to the POD."""

from functools import lru_cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.cases.tube.geometry import WALL
from mapod_teach.cases.tube.laws import CLEARANCE, HEIGHT, SIZE, THICKNESS, WIDEST_GAP
from mapod_teach.show import lesson
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, TRUTH, new_figure

WALL_SD = float(THICKNESS.std())
# Flaws counted at each size in the explorer: enough for a90 to the nearest 0.01 mm.
POINTS = 512
CLEARANCE_ARROW = {"arrowstyle": "<|-|>", "color": FIT, "shrinkA": 0, "shrinkB": 0}


def two_laws() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.3)
    chance = np.random.default_rng(0)
    for ax, law, edges, title, label in (
        (left, THICKNESS, np.linspace(1.15, 1.39, 17), "A normal law", "Wall thickness (mm)"),
        (right, HEIGHT, np.linspace(7, 14, 15), "A uniform law", "Scar height (mm)"),
    ):
        ax.hist(law.rvs(500, random_state=chance), edges, color=MUTED, alpha=0.55, rwidth=0.9)
        x = np.linspace(edges[0], edges[-1], 400)
        ax.plot(x, 500 * (edges[1] - edges[0]) * law.pdf(x), color=FIT)
        ax.set(title=title, xlabel=label, ylabel="Number of tubes", ylim=(0, 115))
    return fig


def share_to_value(name: str, share: float) -> lesson.View:
    fig, ax = new_figure(height=2.9)
    law, label, ends = {
        "E": (THICKNESS, "Wall E (mm)", (1.16, 1.38)),
        "h1": (HEIGHT, "Height h1 (mm)", (7, 14)),
    }[name]
    value, peak = law.ppf(share), law.pdf(law.median())
    x, below = np.linspace(*ends, 300), np.linspace(law.ppf(1e-4), value, 60)
    ax.plot(x, law.pdf(x), color=FIT)
    ax.fill_between(below, law.pdf(below), color=FIT, alpha=0.25, linewidth=0)
    ax.plot([value, value], [0, 1.08 * peak], color=BOUND)
    ax.text(value, 1.11 * peak, f"{value:.3f} mm", color=BOUND, ha="center")
    marks = law.ppf(np.linspace(0.02, 0.98, 9))
    ax.plot(marks, np.full(9, 0.04 * peak), "|", color=DATA, markersize=10, mew=1.6)
    ax.set(xlabel=label, ylabel="How often", xlim=ends, ylim=(0, 1.25 * peak), yticks=[])
    return fig, {"Value": f"{value:.3f} mm", "Tubes below it": f"{share:.0%}"}


def two_scars() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.3)
    depths = np.linspace(0.05, 0.65, 400)
    _draw_law(left, depths, SIZE.pdf(depths), "Size a (mm)", 3.3)
    left.set_title("The deeper scar")
    tubes = mt.tube_wear().design(200)
    two = tubes.P2 > 0
    right.plot(tubes.a[two], tubes.P2[two], "o", color=FIT, markersize=3.5, label="two scars")
    right.plot(tubes.a[~two], tubes.P2[~two], "|", color=BOUND, markersize=8, label="one scar")
    right.set(title="The other side", xlabel="Size a (mm)", ylabel="Second depth P2 (mm)")
    right.legend(loc="upper left", handletextpad=0.1)
    return fig


def careless_gaps() -> tuple[Array, Array]:
    """200 depths, with gaps drawn from one law that takes no notice of them."""
    tubes = mt.tube_wear().design(200)
    gaps = stats.uniform(-0.6, WIDEST_GAP + 0.6).ppf(tubes.ebav1_share)
    return tubes.a.to_numpy(), gaps


def impossible_tubes() -> Figure:
    fig, (left, right) = new_figure(columns=2, sharey=True)
    depths, gaps = careless_gaps()
    inside = gaps < -depths
    left.plot(depths[~inside], gaps[~inside], "o", color=DATA, markersize=3.5)
    left.plot(depths[inside], gaps[inside], "x", color=FAIL, markersize=6, markeredgewidth=1.6)
    right.plot(depths, mt.tube_wear().design(200).ebav1, "o", color=DATA, markersize=3.5)
    ends = np.array([0.1, 0.6])
    right.plot(ends, CLEARANCE - ends, "--", color=FIT, linewidth=1.6)
    right.annotate("", (0.45, -0.45), (0.45, CLEARANCE - 0.45), arrowprops=CLEARANCE_ARROW)
    right.text(0.44, -0.22, "clearance", color=FIT, ha="right", va="center")
    for ax, title in ((left, "One law for all depths"), (right, "A law for each depth")):
        ax.fill_between(ends, -0.85, -ends, color=FAIL, alpha=0.13, linewidth=0)
        ax.text(0.11, -0.79, "bar inside the metal", color=FAIL)
        ax.set(title=title, xlabel="Depth a (mm)", xlim=ends, ylim=(-0.85, 1.05))
    left.set_ylabel("Gap ebav1 (mm)")
    return fig


def shares() -> Figure:
    fig, (left, right) = new_figure(columns=2)
    tubes, ends = mt.tube_wear().design(200), np.array([0.1, 0.6])
    for ax, column in ((left, tubes.ebav1), (right, tubes.ebav1_share)):
        ax.plot(tubes.a, column, "o", color=MUTED, markersize=3.5)
    for share in (0, 0.5, 1):
        left.plot(ends, mt.tube_wear().laws["ebav1"](ends).ppf(share), color=FIT)
        right.plot(ends, [share, share], color=FIT)
        left.text(0.61, mt.tube_wear().laws["ebav1"](0.6).ppf(share), f"{share:g}", color=FIT)
    left.set(title="The gap in mm", xlabel="Depth a (mm)", ylabel="ebav1 (mm)", xlim=(0.08, 0.68))
    right.set(title="The same gap as a share", xlabel="Depth a (mm)", ylabel="ebav1_share")
    right.set_yticks([0, 0.5, 1])
    return fig


def truth(mean: float = WALL, sd: float = WALL_SD, clearance: float = CLEARANCE) -> mt.Curve:
    """The true POD with other laws for the wall and for the gap at the deeper scar."""
    return _truth(mean, sd, clearance)


# Each curve keeps its signals, 1 MB, and a live slider can ask for over a thousand curves.
@lru_cache(maxsize=64)
def _truth(mean: float, sd: float, clearance: float) -> mt.Curve:
    study = mt.tube_wear().with_laws(
        E=stats.norm(mean, sd),
        ebav1=lambda a: stats.uniform(clearance - a, WIDEST_GAP - clearance + a),
    )
    return study.true_pod(points=POINTS)


def other_laws(mean: float, sd: float, clearance: float) -> lesson.View:
    fig, grid = new_figure(columns=2, rows=2, height=5.4, height_ratios=(1, 2.3))
    (wall, gap), lower = grid
    pod = fig.add_subplot(lower[0].get_gridspec()[1, :])
    for ax in lower:
        ax.remove()

    walls, gaps = np.linspace(1.07, 1.47, 120), np.linspace(-0.4, 1.1, 300)
    _draw_law(wall, walls, stats.norm.pdf(walls, mean, sd), "Wall E (mm)", 42)
    lowest = clearance - 0.3
    density = stats.uniform.pdf(gaps, lowest, WIDEST_GAP - lowest)
    _draw_law(gap, gaps, density, "Gap (mm), where a = 0.3 mm", 1.3)

    curve, sizes = truth(mean, sd, clearance), np.linspace(0.1, 0.6, 61)
    pod.plot(sizes, truth()(sizes), "--", color=MUTED, linewidth=1.6, label="the book's laws")
    pod.plot(sizes, curve(sizes), color=TRUTH, label="your laws")
    pod.plot([0.1, curve.a90, curve.a90], [0.9, 0.9, 0], ":", color=MUTED, linewidth=1.8)
    pod.text(curve.a90 + 0.004, 0.03, "a90", weight="bold")
    pod.set(xlabel="Size a (mm)", ylabel="True POD", xlim=(0.1, 0.6), ylim=(0, 1.04))
    pod.set_yticks([0, 0.5, 0.9, 1])
    pod.yaxis.set_major_formatter(PercentFormatter(1))
    pod.legend(loc="center right")
    return fig, {"a50": f"{curve.a50:.2f} mm", "a90": f"{curve.a90:.2f} mm"}


def _draw_law(ax: Axes, x: Array, density: Array, label: str, top: float) -> None:
    ax.fill_between(x, density, color=FIT, alpha=0.25, linewidth=0)
    ax.plot(x, density, color=FIT)
    ax.set(xlabel=label, ylabel="How often", xlim=(x[0], x[-1]), ylim=(0, top), yticks=[])
