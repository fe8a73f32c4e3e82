"""Chapter 10: kriging, first with one input and then on the tube."""

from functools import cache, lru_cache

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

import mapod_teach as mt
from figures.chaos import beside_the_truth
from mapod_teach.arrays import Array
from mapod_teach.pod.kriging import Kriging, matern
from mapod_teach.show import lesson
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, PALETTE, TRUTH, new_figure

SMALLEST, SPAN = 0.1, 0.5  # mm
SIZES = np.linspace(SMALLEST, SMALLEST + SPAN, 201)
LENGTH = 0.05  # mm
GOLDEN = (np.sqrt(5) - 1) / 2
SOURCES = {"monte-carlo": "Monte Carlo", "gaussian-process": "Gaussian process", "total": "total"}
RUN_COUNTS = (25, 50, 100, 200)
LOW_THRESHOLD = 100  # mV
STUDIES = 20


def wavy(a: Array) -> Array:
    """A made-up simulator with one input, in mV."""
    return 800 * a + 45 * np.sin(22 * a) + 20 * np.sin(47 * a)


def wavy_runs(n: int) -> mt.Runs:
    """Both ends first. Steps of the golden ratio then put each run in one of the widest gaps."""
    a = SMALLEST + SPAN * np.r_[0, 1, GOLDEN * np.arange(1, n - 1) % 1]
    return mt.Runs(pd.DataFrame({"a": a, "S": wavy(a)}), size="a", signal="S")


@cache
def wavy_model(n: int, length: float | None = LENGTH) -> Kriging:
    with lesson.quiet():
        return mt.kriging(wavy_runs(n), "none", length_scale=length and length / SPAN, nugget=0)


def prediction(model: Kriging) -> tuple[Array, Array]:
    """The predictor at SIZES, and the half-width of its 95% band."""
    mean, sd = model.predict(pd.DataFrame({"a": SIZES})).to_numpy().T
    return mean, 1.96 * sd


def share_inside(model: Kriging) -> float:
    mean, half = prediction(model)
    return float(np.mean(np.abs(mean - wavy(SIZES)) <= half))


@cache
def tube_model(n: int = 100, design: str = "sobol") -> Kriging:
    with lesson.quiet():
        return mt.kriging(mt.tube_wear().run(n, design=design))


@lru_cache(4)  # each holds megabytes of paths
def tube_curve(n: int, design: str, threshold: float) -> mt.Curve:
    with lesson.quiet():
        return tube_model(n, design).pod(threshold)


def _draw_wavy(ax: Axes, model: Kriging, *, truth: bool = True) -> None:
    mean, half = prediction(model)
    ax.plot(model.runs.sizes, model.runs.signals, "o", color=DATA, ms=7, zorder=3, label="runs")
    ax.plot(SIZES, mean, color=FIT, label="predictor")
    ax.fill_between(SIZES, mean - half, mean + half, color=FIT, alpha=0.18, lw=0, label="95% band")
    if truth:
        ax.plot(SIZES, wavy(SIZES), ":", color=TRUTH, label="true signal")
    ax.set(xlabel="Flaw size (mm)", ylabel="Signal (mV)", xlim=(0.09, 0.61), ylim=(30, 600))


def paths() -> Figure:
    fig, ax = new_figure(height=4.2)
    model = wavy_model(6)
    _draw_wavy(ax, model, truth=False)
    covariance = model.process.covariance((SIZES[:, None] - SMALLEST) / SPAN)
    covariance += 1e-9 * np.eye(len(SIZES))  # rounding could make it slightly negative
    normals = np.random.default_rng(0).standard_normal((len(SIZES), 6))
    errors = model.transform.gain * np.linalg.cholesky(covariance) @ normals
    lines = ax.plot(SIZES, prediction(model)[0][:, None] + errors, color=BOUND, lw=0.8, zorder=1)
    lines[0].set_label("possible paths")
    ax.legend(loc="upper left")
    return fig


def add_runs(n: int) -> lesson.View:
    fig, ax = new_figure(height=4.2)
    model = wavy_model(n)
    _draw_wavy(ax, model)
    newest = model.runs.sizes[-1], model.runs.signals[-1]
    ax.plot(*newest, "o", color=BOUND, ms=16, mfc="none", mew=2, label="newest run")
    ax.legend(loc="upper left")
    mean, half = prediction(model)
    return fig, {
        "Widest band": f"±{half.max():.0f} mV",
        "Largest true error": f"{np.abs(mean - wavy(SIZES)).max():.0f} mV",
    }


def length_scale(length: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2, width_ratios=(2, 3))
    apart = np.linspace(0, 0.3, 150)
    left.plot(apart, matern(np.sqrt(5) * apart / length), color=FIT)
    left.axvline(length, color=MUTED, ls="--", lw=1.2)
    left.set(xlabel="Distance apart (mm)", ylabel="Correlation", xlim=(0, 0.3), ylim=(0, 1.03))
    model = wavy_model(9, length)
    _draw_wavy(right, model)
    right.legend(loc="upper left", labelspacing=0.2, borderaxespad=0)
    return fig, {
        "Widest band": f"±{prediction(model)[1].max():.0f} mV",
        "Sizes where the band holds the truth": f"{share_inside(model):.0%}",
    }


def three_intervals() -> Figure:
    fig, (top, bottom) = new_figure(rows=2, height=6.8)
    study, sizes = mt.tube_wear(), np.linspace(0.15, 0.4, 80)
    truth, curve = study.true_pod(), tube_curve(RUN_COUNTS[0], "sobol", study.threshold)
    colours = dict(zip(SOURCES, (PALETTE[2], BOUND, DATA), strict=True))
    total, process, sampling = (curve.interval(sizes, source=s) for s in reversed(SOURCES))
    top.fill_between(sizes, *sampling, color=PALETTE[2], alpha=0.6, lw=0, label="Monte Carlo")
    top.plot(sizes, np.transpose(process), "--", color=BOUND, lw=1.6)[0].set_label(
        "Gaussian process"
    )
    top.fill_between(sizes, *total, color=DATA, alpha=0.2, lw=0, zorder=0.9, label="total")
    top.plot(sizes, curve(sizes), color=FIT, lw=1.4, label="kriging POD")
    top.plot(sizes, truth(sizes), ":", color=TRUTH, label="true POD")
    pod_axes(top, (0.15, 0.4), "Depth of the deeper scar, a (mm)")
    top.set_title(f"95% intervals from {RUN_COUNTS[0]} runs")
    top.legend(loc="lower right", labelspacing=0.3)

    for shift, (source, name), hatch in zip(
        (-1, 0, 1), SOURCES.items(), ("", "//", ""), strict=True
    ):
        widths = [interval_width(n, source) for n in RUN_COUNTS]
        places = np.arange(len(RUN_COUNTS)) + 0.26 * shift
        bottom.bar(places, widths, 0.24, color=colours[source], hatch=hatch, ec="white", label=name)
    bottom.set_xticks(range(len(RUN_COUNTS)), map(str, RUN_COUNTS))
    bottom.set(xlabel="Runs", ylabel="Width (POD)", title="Their widths at the estimated a90")
    bottom.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    bottom.set_yticks([0, 0.05, 0.1, 0.15])
    bottom.xaxis.grid(False)
    bottom.legend()
    return fig


def interval_width(n: int, source: str) -> float:
    curve = tube_curve(n, "sobol", mt.tube_wear().threshold)
    low, high = curve.interval(curve.a90, source=source)
    return float(high - low)


def runs_design_threshold(n: int, design: str, threshold: float) -> lesson.View:
    curve = tube_curve(n, design, threshold)
    error = curve.a90 - mt.tube_wear().true_pod(threshold).a90
    return beside_the_truth(curve), {
        "Q²": f"{tube_model(n, design).q2:.1%}",
        "a90 minus the true a90": f"{error:+.3f} mm",
        "a90/95 minus a90": f"{curve.a90_95 - curve.a90:.3f} mm",
    }


@cache
def low_threshold_bounds() -> Array:
    """a90/95 of each study: kriging's own, and the guarded one of the progressive choice."""
    bounds = []
    for seed in range(STUDIES):
        with lesson.quiet():
            choice = mt.progressive(mt.tube_wear().run(100, seed=seed), LOW_THRESHOLD)
            own = choice.ladder.model("kriging").pod(LOW_THRESHOLD)
        bounds.append([own.a90_95, choice.a90_95])
    return np.transpose(bounds)


def own_and_guarded() -> Figure:
    fig, axes = new_figure(columns=2, height=3.5, sharey=True)
    true_a90, numbers = mt.tube_wear().true_pod(LOW_THRESHOLD).a90, np.arange(1, STUDIES + 1)
    names = ("Kriging's own bound", "The guarded bound")
    for ax, name, bounds in zip(axes, names, low_threshold_bounds(), strict=True):
        small = bounds < true_a90
        ax.axhline(true_a90, color=TRUTH, ls=":", label="true a90")
        ax.plot(numbers[~small], bounds[~small], "o", color=FIT)
        ax.plot(numbers[small], bounds[small], "x", color=FAIL, ms=8, mew=2)
        ax.set(title=name, xlabel="Study number", xticks=[1, 5, 10, 15, 20])
    axes[0].set_ylabel("a90/95 (mm)")
    axes[0].legend(loc="upper left")
    return fig
