"""Chapter 21: a made-up surface probe, and made-up fields that differ from its simulator.

The fields are those of the stored coverage table, under the same names.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.insight.calibration import Calibration
from mapod_teach.show import lesson
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.style import (
    BOUND,
    DATA,
    FAIL,
    FIT,
    MUTED,
    THRESHOLD,
    TRUTH,
    new_figure,
)

RESULTS = Path(__file__).parents[1] / "results" / "calibration_coverage.csv"
LEVEL = 40.0  # mV, the threshold
RECORDED = ("lift_off", "length")
USUAL, WRONG_WAY = "gain and power", "input acts the wrong way"
UNRECORDED, ROUGH = "nothing recorded", "specimens lack scatter"
METHODS = ("simulation alone", "measurement alone", "joined")
SIZE_LABEL = "Flaw depth (mm)"
SIZES = np.linspace(0.3, 2.2, 60)


def probe(a: Array, lift_off: Array, length: Array, wobble: Array) -> Array:
    return 100 * a**1.4 * np.exp(-lift_off / 0.25 + 0.06 * wobble) * np.sqrt(length / 10)


def weaker(z: Array, scatter: float = 0.08, **inputs: Array) -> Array:
    """z is an input that the simulator lacks."""
    return 0.4 * probe(**inputs) ** 1.15 * np.exp(scatter * z)


def wrong_way(a: Array, lift_off: Array, length: Array, wobble: Array, z: Array) -> Array:
    return 0.7 * probe(a, 0.24 - lift_off / 2, length, wobble) * np.exp(0.08 * z)


FIELDS: dict[str, Callable[..., Array]] = {
    USUAL: weaker,
    WRONG_WAY: wrong_way,
    ROUGH: partial(weaker, scatter=0.4),
}
LAWS = {
    "a": stats.uniform(0.3, 3.7),
    "lift_off": stats.gamma(4, scale=0.04),
    "length": stats.uniform(5, 15),
    "wobble": stats.norm(),
}
STUDY = mt.Study(probe, LAWS, units={"a": "mm", "signal": "mV"}, vectorized=True)


@cache
def field(name: str) -> mt.Study:
    if name == UNRECORDED:
        return field(USUAL)
    return replace(STUDY, model=FIELDS[name], laws={**LAWS, "z": stats.norm()})


@cache
def results() -> pd.DataFrame:
    return pd.read_csv(RESULTS).set_index(["truth", "method", "flaws"]).sort_index()


def stored(figure: str, truth: str = USUAL, method: str = "joined", flaws: int = 10) -> float:
    return float(results()[figure][truth, method, 0 if method == METHODS[0] else flaws])


def true_a90(name: str) -> float:
    return stored("true_a90", name)


@cache
def trial(flaws: int = 10, number: int = 1, name: str = USUAL, share: float = 1.0) -> pd.DataFrame:
    """Simulated 'measurements'. The specimens have a `share` of the field's hidden scatter."""
    world = field(name)
    table = world.design(flaws, "random", number - 1)[list(world.inputs)]
    table = table.assign(a=np.geomspace(0.5, 3, flaws), z=share * table.z)
    table = table.round({"a": 2, "lift_off": 2, "length": 0})
    return table[["a", *RECORDED]].assign(signal=world.evaluate(table).round(1))


@cache
def simulation_alone() -> mt.Curve:
    with lesson.quiet():
        return mt.berens(STUDY.run(200, "random"), "log", True).pod(LEVEL)


@cache
def answers(
    flaws: int, number: int, name: str, share: float
) -> tuple[Calibration, dict[str, mt.Curve]]:
    """The calibration of one trial, and the curve of each method."""
    with lesson.quiet():
        inputs = () if name == UNRECORDED else RECORDED
        table = trial(flaws, number, name, share)
        runs = mt.Runs(table, "a", "signal", inputs, units=STUDY.units)
        fit = mt.calibrate(STUDY, runs, log_size=True)
        curves = simulation_alone(), mt.berens(runs, "log", True).pod(LEVEL), fit.pod(LEVEL)
    return fit, dict(zip(METHODS, curves, strict=True))


def simulated_signals(table: pd.DataFrame) -> Array:
    return STUDY.evaluate(table.assign(wobble=0.0))


@cache
def _many_signals(source: mt.Study) -> Array:
    """A row of signals for each of the sizes."""
    table = source.design(2048)
    inputs = {name: table[name].to_numpy() for name in source.inputs}
    return source.model(a=SIZES[:, None], **inputs)


def find_the_ratio(ratio: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    table, ends = trial().head(6), np.array([0, 130])
    left.plot(ends, ends, color=MUTED, ls="--", label="a perfect model")
    left.plot(ends, ratio * ends, color=FIT, label="your ratio")
    left.plot(simulated_signals(table), table.signal, "o", color=DATA, ms=7, label="one flaw")
    left.set(xlim=ends, ylim=ends, xlabel="Simulated signal (mV)", ylabel="Measured signal (mV)")
    left.legend(loc="upper left", handlelength=1.4)
    pods = np.mean(ratio * _many_signals(STUDY) > LEVEL, axis=1)
    truth = np.mean(_many_signals(field(USUAL)) > LEVEL, axis=1)
    right.plot(SIZES, pods, color=FIT, label="your ratio")
    right.plot(SIZES, truth, color=TRUTH, ls=":", label="the truth")
    pod_axes(right, (SIZES[0], SIZES[-1]), SIZE_LABEL)
    right.legend(loc="lower right", handlelength=1.4)
    return fig, {
        "a90 with your ratio": f"{a90_with(ratio):.2f} mm",
        "True a90": f"{true_a90(USUAL):.2f} mm",
    }


def a90_with(ratio: float) -> float:
    return float(np.interp(LEVEL, ratio * np.quantile(_many_signals(STUDY), 0.1, axis=1), SIZES))


def three_answers(flaws: int, number: int = 1, name: str = USUAL) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    fit, curves = answers(flaws, number, name, 1.0)
    _measured_against_simulated(left, fit)
    _bounds(right, curves, true_a90(name))
    return fig, _readout(curves)


def with_warnings(name: str, flaws: int) -> lesson.View:
    fig, numbers = three_answers(flaws, 1, name)
    fit = answers(flaws, 1, name, 1.0)[0]
    said = ["contradicted"] * fit.contradicted + ["adds nothing"] * fit.adds_nothing
    return fig, {**numbers, "Warnings": "; ".join(said) or "neither"}


def smooth_specimens(percent: int) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    fit, curves = answers(20, 1, ROUGH, percent / 100)
    table = field(ROUGH).design(150)
    table = table.assign(a=0.5 + (table.a - 0.3) * 2.5 / 3.7)
    ratios = field(ROUGH).evaluate(table) / simulated_signals(table)
    left.plot(table.a, ratios, "o", color=MUTED, ms=3.5, mew=0, label="field")
    flaws = trial(20, 1, ROUGH, percent / 100)
    left.plot(flaws.a, flaws.signal / simulated_signals(flaws), "s", color=FIT, label="specimens")
    left.set(xlim=(0.4, 3.1), ylim=(0, 3), xlabel=SIZE_LABEL, ylabel="Measured / simulated")
    left.legend(loc="upper left", ncols=2, handletextpad=0, columnspacing=0.6)
    _bounds(right, curves, true_a90(ROUGH))
    return fig, {**_readout(curves), "Contradicted": "yes" if fit.contradicted else "no"}


def _measured_against_simulated(ax: Axes, fit: Calibration) -> None:
    flaws, ends = fit.table(), (0, 450)
    ax.plot(ends, ends, color=MUTED, ls="--", lw=1.5)
    ax.plot(flaws.simulated, flaws.measured, "o", color=DATA, mfc="white", label="as simulated")
    ax.plot(flaws.corrected, flaws.measured, "s", color=FIT, mew=0, label="corrected")
    ax.axhline(LEVEL, color=THRESHOLD, ls="--", lw=1)
    ax.text(ends[1], LEVEL + 6, "threshold", color=THRESHOLD, ha="right", size=11)
    ax.set(xlim=ends, ylim=ends, xlabel="Simulated signal (mV)", ylabel="Measured signal (mV)")
    ax.legend(loc="upper left", handletextpad=0)


def _bounds(ax: Axes, curves: dict[str, mt.Curve], truth: float) -> None:
    """A bar from a90 to a90/95 for each method. With no bound, it runs off the axes."""
    low, high = 0.9, 2.8
    for row, curve in enumerate(curves.values()):
        bound = np.nan_to_num(curve.a90_95, nan=high + 1)
        ax.plot([curve.a90, bound], [row, row], color=MUTED, lw=3)
        ax.plot(curve.a90, row, "o", color=FIT, ms=7, label=None if row else "a90")
        ax.plot(bound, row, "D", color=BOUND, ms=7, label=None if row else "a90/95")
    ax.axvline(truth, color=TRUTH, ls=":", lw=1.5)
    ax.text(truth + 0.04, -0.45, "true a90", color=TRUTH, size=11)
    ax.set_yticks(range(3), [name.capitalize().replace(" ", "\n") for name in curves])
    ax.set(xlim=(low, high), ylim=(2.5, -0.7), xlabel=SIZE_LABEL)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 0.98), ncols=2, borderpad=0, handletextpad=0)


def _readout(curves: dict[str, mt.Curve]) -> dict[str, str]:
    return {
        f"a90/95, {name}": "none" if np.isnan(curve.a90_95) else f"{curve.a90_95:.2f} mm"
        for name, curve in curves.items()
    }


def coverages(method: str, flaws: int, typical: bool = True) -> pd.Series:
    """Of each made-up field."""
    rows = results().xs((method, 0 if method == METHODS[0] else flaws), level=["method", "flaws"])
    return rows.coverage[rows.typical == typical]


def how_often() -> Figure:
    fig, ax = new_figure(height=3.9)
    rows = [(METHODS[0], 0), *((method, n) for method in METHODS[1:] for n in (10, 20))]
    for row, (method, flaws) in enumerate(rows):
        typical = coverages(method, flaws)
        heights = row + 0.5 * ((np.arange(len(typical)) * 0.618) % 1 - 0.5)
        ax.plot(typical, heights, "o", color=FIT, alpha=0.6, mew=0, label="typical specimens")
        lacking = coverages(method, flaws, typical=False)
        ax.plot(lacking, [row], "X", color=FAIL, ms=9, mew=0, label="they lack scatter")
    ax.axvline(0.95, color=TRUTH, ls=":", lw=1.5)
    names = [method.capitalize() + f",\n{flaws} flaws" * bool(flaws) for method, flaws in rows]
    ax.set_yticks(range(len(rows)), names)
    ax.set(xlim=(-0.03, 1.03), ylim=(4.5, -0.5), xlabel="Coverage: how often a90/95 holds")
    ax.set_xticks([0, 0.25, 0.5, 0.75, 0.95])
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    handles, labels = ax.get_legend_handles_labels()
    fig.legend(handles[:2], labels[:2], loc="outside upper right", ncols=2, handletextpad=0)
    return fig
