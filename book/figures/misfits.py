"""Chapter 17: simulated hit/miss trials that the usual curve does not fit."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod.measured.hit_miss import HitMiss
from mapod_teach.show import lesson
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.plots.measured import mark_outcomes
from mapod_teach.show.style import BOUND, FIT, TRUTH, new_figure

from .measured import LARGEST, SMALLEST, SPAN
from .pod_curve import GAIN, LEVEL, SCATTER, SIZE_LABEL, true_pod, true_size

FLAWS = 200
TRIALS = {"Lucky hits": "lucky", "Missed at any size": "missed", "Sound": "sound"}
TRUE_ENDS = {"lucky": (0.2, 1.0), "missed": (0.0, 0.85), "sound": (0.0, 1.0)}
CURVES = {"From 0% to 100%": "none", "With a floor": "floor", "With a ceiling": "ceiling"}


def true_curve(kind: str, sizes: Array) -> Array:
    floor, ceiling = TRUE_ENDS[kind]
    return floor + (ceiling - floor) * true_pod(sizes)


def true_a90(kind: str) -> float:
    floor, ceiling = TRUE_ENDS[kind]
    return true_size((0.9 - floor) / (ceiling - floor)) if ceiling > 0.9 else np.nan


@cache
def model(kind: str, ends: str = "none") -> HitMiss:
    chance = np.random.default_rng(0)
    a = chance.uniform(SMALLEST, LARGEST, FLAWS)
    table = pd.DataFrame({"a": a, "found": chance.random(FLAWS) < true_curve(kind, a)})
    with lesson.quiet():
        return mt.hit_miss(mt.Runs(table, "a", hits="found"), ends=ends)


@cache
def curve(kind: str, ends: str = "none") -> mt.Curve:
    with lesson.quiet():
        return model(kind, ends).pod()


def two_misfits() -> Figure:
    fig, axes = new_figure(columns=2, sharey=True)
    sizes = np.linspace(*SPAN, 100)
    titles = {"lucky": "A POD floor of 20%", "missed": "A POD ceiling of 85%"}
    for ax, (kind, title) in zip(axes, titles.items(), strict=True):
        mark_outcomes(ax, model(kind).runs)
        ax.plot(sizes, true_curve(kind, sizes), ":", color=TRUTH, label="true")
        ax.plot(sizes, curve(kind)(sizes), color=FIT, label="usual curve")
        pod_axes(ax, SPAN, SIZE_LABEL)
        ax.set(ylim=(-0.05, 1.05), title=title)
    axes[1].set_ylabel("")
    fig.legend(handles=axes[0].lines[1:4], loc="outside lower center", ncols=3)
    return fig


def trial_and_ends(kind: str, ends: str) -> lesson.View:
    fig, ax = new_figure()
    sizes, fitted = np.linspace(*SPAN, 100), curve(kind, ends)
    mark_outcomes(ax, model(kind).runs)
    ax.plot(sizes, true_curve(kind, sizes), ":", color=TRUTH, label="true", zorder=3)
    ax.plot(sizes, fitted(sizes), color=FIT, label="fitted")
    ax.plot(sizes, fitted.lower(sizes), "--", color=BOUND, label="bound")
    pod_axes(ax, SPAN, SIZE_LABEL)
    ax.set_ylim(-0.05, 1.05)
    ax.legend(handles=ax.lines[2:5], loc="lower right", bbox_to_anchor=(1, 0.1), handlelength=1.6)

    def millimetres(size: float) -> str:
        return "none" if np.isnan(size) else f"{size:.3f} mm"

    failed = [test.name for test in model(kind, ends).checks.failed]
    return fig, {
        "a90": f"{millimetres(fitted.a90)} (true: {millimetres(true_a90(kind))})",
        "a90/95": millimetres(fitted.a90_95),
        "The tests find": ", ".join(failed) or "nothing",
    }


@cache
def crew() -> HitMiss:
    """Six inspectors and 70 flaws. D's signals are 80 mV too weak."""
    chance = np.random.default_rng(0)
    a = chance.uniform(SMALLEST, LARGEST, 70)
    of_the_flaw = GAIN * a + chance.normal(0, SCATTER / np.sqrt(2), 70)
    signals = chance.normal(of_the_flaw, SCATTER / np.sqrt(2), (6, 70))
    signals[3] -= 80
    table = pd.DataFrame(dict(zip("ABCDEF", signals > LEVEL, strict=True))).assign(a=a)
    with lesson.quiet():
        return mt.hit_miss(mt.Runs(table, "a", hits=list("ABCDEF")))


def one_weak_inspector() -> Figure:
    with lesson.quiet():
        fig = mt.inspectors(crew()).plot()
    fig.axes[0].set_xlabel(SIZE_LABEL)
    return fig


def named_share(study: str, outcome: str) -> float:
    """A share of 500 studies, as tests/benchmarks/hit_miss_misfits.py found it."""
    table = pd.read_csv(Path(__file__).parents[1] / "results" / "hit_miss_misfits.csv")
    return float(table["share"][(table["study"] == study) & (table["outcome"] == outcome)].item())
