"""Chapter 17: simulated trials of the practice inspection, as an instrument would record them."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod.line import NormalLine
from mapod_teach.pod.measured.hit_miss import HitMiss
from mapod_teach.pod.measured.links import LINKS
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.plots.measured import mark_censored, mark_outcomes
from mapod_teach.show.style import BOUND, FIT, MUTED, PALETTE, THRESHOLD, TRUTH, new_figure

from .pod_curve import GAIN, LEVEL, SCATTER, SIZE_LABEL, true_pod, true_size

FLOOR, SATURATION = 150.0, 350.0  # mV
FLAWS = 100
SMALLEST, LARGEST = 0.05, 0.5  # mm
SPAN = (0.03, 0.52)
TRUE_A90 = true_size(0.9)
TREATMENTS = {"As censored": "censored", "As true values": "true", "Left out": "dropped"}
STUDIES = 100


def trial(seed: int = 0, flaws: int = FLAWS) -> pd.DataFrame:
    """The signals before the instrument limits them, and whether each passes the threshold."""
    chance = np.random.default_rng(seed)
    a = chance.uniform(SMALLEST, LARGEST, flaws)
    signal = GAIN * a + chance.normal(0, SCATTER, flaws)
    return pd.DataFrame({"a": a, "signal": signal, "found": signal > LEVEL})


@cache
def line_model(treatment: str, floor: float = FLOOR, seed: int = 0) -> NormalLine:
    """One of three ways to deal with readings at the floor or at saturation."""
    table = trial(seed)
    table["signal"] = table["signal"].clip(floor, SATURATION)
    if treatment == "dropped":
        table = table[table["signal"].between(floor, SATURATION, inclusive="neither")]
    low, high = (floor, SATURATION) if treatment == "censored" else (None, None)
    with lesson.quiet():
        return mt.berens(mt.Runs(table, "a", "signal", floor=low, saturation=high), "none")


@cache
def line_curve(treatment: str, floor: float = FLOOR, seed: int = 0) -> mt.Curve:
    with lesson.quiet():
        return line_model(treatment, floor, seed).pod(LEVEL)


@cache
def hit_model(link: str = "logit", flaws: int = FLAWS, missed: int = 0) -> HitMiss:
    """`missed` is how many of the largest flaws the inspector overlooks."""
    table = trial(0, flaws)
    table.loc[table["a"].nlargest(missed).index, "found"] = False
    with lesson.quiet():
        return mt.hit_miss(mt.Runs(table, "a", hits="found"), link)


def measured_share(study: str, outcome: str) -> float:
    """A share of 1,000 studies, as tests/benchmarks/measured_coverage.py found it."""
    table = pd.read_csv(Path(__file__).parents[1] / "results" / "measured_coverage.csv")
    return float(table["share"][(table["study"] == study) & (table["outcome"] == outcome)].item())


def hidden_signals() -> Figure:
    fig, ax = new_figure(height=4.4)
    table, runs = trial(), line_model("censored").runs
    hidden = table[runs.censoring != 0]
    ax.vlines(hidden["a"], hidden["signal"], runs.signals[runs.censoring != 0], MUTED, lw=0.6)
    ax.plot(
        hidden["a"], hidden["signal"], "o", color=MUTED, mfc="white", label="real signal, hidden"
    )
    _readings(ax, runs)
    for level, name in ((FLOOR, "floor"), (SATURATION, "saturation")):
        ax.axhline(level, color=BOUND, lw=0.8)
        x, side = (0.515, "right") if name == "floor" else (0.24, "left")
        ax.text(x, level - 8, name, color=BOUND, ha=side, va="top")
    ax.set_ylim(-70, 520)
    ax.legend(loc="upper left", handletextpad=0.1, labelspacing=0.2, framealpha=1)
    return fig


def three_lines() -> Figure:
    fig, ax = new_figure(height=4.4)
    _readings(ax, line_model("censored").runs, named=False)
    ends = np.array(SPAN)
    ax.plot(ends, GAIN * ends, ":", color=TRUTH, label="true line", zorder=3)
    looks = ((FIT, "-"), (PALETTE[4], "--"), (PALETTE[2], "-."))
    for (name, treatment), (colour, style) in zip(TREATMENTS.items(), looks, strict=True):
        model = line_model(treatment)
        ax.plot(ends, model.intercept + model.slope * ends, style, color=colour, label=name.lower())
    ax.legend(loc="upper left")
    return fig


def what_a_reading_says() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.0, sharey=True)
    signals = np.linspace(20, 320, 151)
    bell = stats.norm(170, SCATTER).pdf
    for ax in (left, right):
        ax.plot(signals, bell(signals), color=FIT)
        ax.set(xlabel="Signal (mV)", yticks=[], ylim=(0, 0.011), xlim=(20, 320))
    left.plot([210, 210], [0, bell(210)], color=BOUND, lw=3, marker="o", markevery=[1], ms=8)
    left.text(222, bell(210), "height", color=BOUND)
    left.set(title="Measured: 210 mV", ylabel="How often")
    right.fill_between(signals, bell(signals), where=signals <= FLOOR, color=BOUND, alpha=0.45)
    right.text(110, bell(210), "area", color=BOUND, ha="right")
    right.set_title("Censored: at most 150 mV")
    return fig


def floor_and_treatment(floor: float, treatment: str) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    model, curve, ends = line_model(treatment, floor), line_curve(treatment, floor), np.array(SPAN)
    runs = line_model("censored", floor).runs
    _readings(left, runs, named=False, limited=treatment != "dropped")
    left.plot(ends, GAIN * ends, ":", color=TRUTH, label="true", zorder=3)
    left.plot(ends, model.intercept + model.slope * ends, color=FIT, label="fitted")
    left.axhline(LEVEL, color=THRESHOLD, ls="--", lw=1.5, label="threshold")
    left.legend(loc="upper left", handlelength=1.4, borderaxespad=0, labelspacing=0.2)
    _curves(right, curve)
    right.legend(loc="lower right", handlelength=1.2, borderaxespad=0, labelspacing=0.2)
    return fig, {
        "At a limit": f"{np.count_nonzero(runs.censoring)} of {FLAWS}",
        "Slope": f"{model.slope:.0f} mV/mm (true: {GAIN:.0f})",
        **_sizes(curve),
    }


def repeated_trial(seed: int, flaws: int = 40, inspections: int = 4) -> pd.DataFrame:
    """The scatter is still 40 mV, but nine tenths of its variance belongs to the flaw."""
    chance = np.random.default_rng(seed)
    a = chance.uniform(SMALLEST, LARGEST, flaws)
    of_the_flaw = GAIN * a + chance.normal(0, SCATTER * np.sqrt(0.9), flaws)
    readings = chance.normal(of_the_flaw, SCATTER * np.sqrt(0.1), (inspections, flaws))
    return pd.DataFrame({"a": a, **dict(zip("ABCD", readings, strict=False))})


@cache
def repeated_bounds() -> Array:
    """a90/95 of each study: with every reading taken for a flaw, and with repeats declared."""
    bounds = []
    for seed in range(STUDIES):
        table = repeated_trial(seed)
        with lesson.quiet():
            tables = mt.Runs(table.melt("a"), "a", "value"), mt.Runs(table, "a", list("ABCD"))
            bounds.append([mt.berens(runs, "none").pod(LEVEL).a90_95 for runs in tables])
    return np.transpose(bounds)


def repeats_cluster() -> Figure:
    fig, ax = new_figure()
    table, ends = repeated_trial(0), np.array(SPAN)
    readings = table[list("ABCD")]
    ax.vlines(table["a"], readings.min(axis=1), readings.max(axis=1), MUTED, lw=1)
    for name, marker, colour in zip("ABCD", "os^D", PALETTE, strict=False):
        ax.plot(
            table["a"], table[name], marker, color=colour, ms=4, mew=0, label=f"inspector {name}"
        )
    ax.plot(ends, GAIN * ends, ":", color=TRUTH, label="true line")
    ax.set(xlabel=SIZE_LABEL, ylabel="Signal (mV)", xlim=SPAN)
    ax.legend(loc="upper left", labelspacing=0.2, markerscale=1.5)
    return fig


def hits_and_misses() -> Figure:
    fig = hit_model().plot()
    fig.axes[0].set_xlabel(SIZE_LABEL)
    return fig


def four_links() -> Figure:
    fig, (left, right) = new_figure(columns=2)
    sizes, tail = np.linspace(0.1, 0.45, 120), np.linspace(0.28, 0.5, 60)
    for link, colour, style in zip(LINKS, PALETTE, ("-", "--", "-.", ":"), strict=False):
        curve = hit_model(link).pod()
        left.plot(sizes, curve(sizes), style, color=colour, label=link)
        right.plot(tail, np.log10(np.maximum(1 - curve(tail), 1e-9)), style, color=colour)
    pod_axes(left, (0.1, 0.45), SIZE_LABEL)
    left.set_title("Alike in the middle")
    left.legend(loc="lower right", borderaxespad=0.1, labelspacing=0.2)
    right.set(title="Unlike in the tail", xlabel=SIZE_LABEL, ylabel="Flaws missed")
    right.set_yticks([-1, -2, -3, -4], ["1 in 10", "1 in 100", "1 in 1,000", "1 in 10,000"])
    right.set(xlim=(0.28, 0.5), ylim=(-4.2, -0.3))
    return fig


def link_and_misses(link: str, missed: int) -> lesson.View:
    fig, ax = new_figure()
    model = hit_model(link, FLAWS, missed)
    with lesson.quiet():
        curve = model.pod()
    mark_outcomes(ax, model.runs)
    _curves(ax, curve)
    ax.set_ylim(-0.05, 1.05)
    ax.legend(handles=ax.lines[2:5], loc="upper left", bbox_to_anchor=(0, 0.88), handlelength=1.6)
    numbers = _sizes(curve) | {"Log-likelihood": f"{model.log_likelihood:.1f}".replace("-", "−")}
    if any("large flaws" in text for text in model.warnings):
        numbers["Warning"] = "very large flaws were missed"
    return fig, numbers


def separation() -> Figure:
    fig, ax = new_figure(height=3.2)
    sizes = np.linspace(0.1, 0.4, 300)
    flaws = np.array([0.12, 0.15, 0.18, 0.2, 0.22, 0.28, 0.3, 0.33, 0.36, 0.38])
    for width, style, name in (
        (0.02, ":", "good"),
        (0.008, "--", "better"),
        (0.002, "-", "better still"),
    ):
        ax.plot(sizes, stats.logistic.cdf(sizes, 0.25, width), style, color=FIT, label=name)
    ax.plot(flaws, flaws > 0.25, "|", color=TRUTH, ms=14, mew=2)
    pod_axes(ax, (0.1, 0.4), SIZE_LABEL)
    ax.set_ylim(-0.07, 1.07)
    ax.legend(loc="center left", title="The fit is")
    return fig


def _readings(ax: Axes, runs: mt.Runs, named: bool = True, limited: bool = True) -> None:
    measured = runs.censoring == 0
    dots(ax, runs.sizes[measured], runs.signals[measured], "measured")
    if limited:
        mark_censored(ax, runs.sizes, runs.signals, runs.censoring)
    for line in [] if named else ax.lines:
        line.set_label("_")
    ax.set(xlabel=SIZE_LABEL, ylabel="Signal (mV)", xlim=SPAN, ylim=(-20, 480))


def _curves(ax: Axes, curve: mt.Curve) -> None:
    sizes = np.linspace(*SPAN, 100)
    ax.plot(sizes, true_pod(sizes), ":", color=TRUTH, label="true", zorder=3)
    ax.plot(sizes, curve(sizes), color=FIT, label="fitted")
    ax.plot(sizes, curve.lower(sizes), "--", color=BOUND, label="bound")
    pod_axes(ax, SPAN, SIZE_LABEL)


def _sizes(curve: mt.Curve) -> dict[str, str]:
    def millimetres(size: float) -> str:
        return "not reached" if np.isnan(size) else f"{size:.3f} mm"

    return {
        "a50": f"{millimetres(curve.a50)} (true: {true_size(0.5):.3f})",
        "a90": f"{millimetres(curve.a90)} (true: {TRUE_A90:.3f})",
        "a90/95": millimetres(curve.a90_95),
    }
