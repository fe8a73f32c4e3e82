"""Chapter 14: where the next run goes, on a made-up array probe and on the tube."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from pandas.io.formats.style import Styler
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.insight.adaptive import add_runs
from mapod_teach.insight.adaptive.proposal import propose, with_values
from mapod_teach.insight.adaptive.run_value import Candidates
from mapod_teach.pod.kriging import Kriging
from mapod_teach.show import lesson
from mapod_teach.show.style import BOUND, DATA, FIT, MUTED, PALETTE, TRUTH, new_figure
from mapod_teach.show.style import THRESHOLD as THRESHOLD_COLOUR

TUBE = mt.tube_wear()
THRESHOLD, FIRST_RUNS, TUBE_FIRST_RUNS, BATCH = 200.0, 12, 30, 5
POSITIONS = np.linspace(0, 10, 201)
CHOSEN = PALETTE[2]
LAWS = {"a": stats.uniform(0.1, 0.4), "x": stats.uniform(0, 10)}


def signal(a: Array, x: Array) -> Array:
    """An array probe that is weaker between its coils."""
    dips = 0.3 * np.exp(-(((x - 3) / 1.5) ** 2)) + 0.4 * np.exp(-(((x - 7.5) / 1.5) ** 2))
    return 1000 * a * (1 - dips)


PROBE = mt.Study(signal, LAWS, threshold=THRESHOLD, vectorized=True)


def true_a90() -> float:
    """The signal is proportional to size, so each position has one size from which it is found."""
    return float(np.quantile(THRESHOLD / signal(np.ones(1), np.linspace(0, 10, 10_001)), 0.9))


@cache
def probe_step(added: int) -> tuple[Kriging, mt.Curve, pd.DataFrame]:
    """The model after some chosen runs, its curve, and the run that it asks for next."""
    with lesson.quiet():
        if added == 0:
            model = mt.kriging(PROBE.run(FIRST_RUNS), transform="log")
        else:
            before, _, run = probe_step(added - 1)
            model = add_runs(before, run.assign(signal=PROBE.evaluate(run)))
        curve = model.pod(THRESHOLD)
    return model, curve, propose(model, curve, 1, seed=0)


def found_and_missed() -> Figure:
    fig, ax = new_figure(height=4.2)
    border = THRESHOLD / signal(np.ones(1), POSITIONS)
    ax.fill_between(POSITIONS, 0.1, border, color=MUTED, alpha=0.25, lw=0)
    ax.plot(POSITIONS, border, color=TRUTH, lw=1.5)
    a90 = true_a90()
    ax.axhline(a90, color=FIT, lw=1.2)
    ax.plot(POSITIONS, np.where(border > a90, a90, np.nan), color=FIT, lw=6)
    ax.text(10.1, a90, "a90", color=FIT, va="center")
    ax.text(7.0, 0.43, "found", ha="center", weight="bold")
    ax.text(7.5, 0.22, "missed", ha="center", weight="bold")
    _map(ax, probe_step(0)[0])
    return fig


def doubt_and_value() -> Figure:
    fig, (top, bottom) = new_figure(rows=2, height=5.6, sharex=True, height_ratios=[3, 2])
    model, curve, _ = probe_step(0)
    low, middle, high = _band(model, np.full(len(POSITIONS), curve.a90), POSITIONS)
    top.fill_between(POSITIONS, low, high, color=FIT, alpha=0.2, lw=0, label="95% band")
    top.plot(POSITIONS, middle, color=FIT, label="kriging")
    top.axhline(THRESHOLD, color=THRESHOLD_COLOUR, ls="-.", lw=1.5, label="threshold")
    top.set(title="What the model believes, at its a90", ylabel="Signal (mV)")
    top.legend(loc="upper center", ncols=3, columnspacing=1, handlelength=1.6)

    values = run_values()
    bottom.fill_between(POSITIONS, values / values.max(), color=CHOSEN, alpha=0.3, lw=0)
    bottom.plot(POSITIONS, values / values.max(), color=CHOSEN)
    _star(bottom, POSITIONS[values.argmax()], 1)
    bottom.set(title="What a run there is worth", xlabel="Position x (mm)", xlim=(0, 10))
    bottom.set(ylabel="Share of the best", ylim=(0, 1.15), yticks=[0, 0.5, 1])
    bottom.yaxis.set_major_formatter(PercentFormatter(1))
    return fig


def run_values() -> Array:
    """The worth of one more run at each position, at the first model's a90."""
    model, curve, _ = probe_step(0)
    points = model.scaled(np.full(len(POSITIONS), curve.a90), POSITIONS)
    level = model.transform.level(THRESHOLD)
    return Candidates.of(model.process, points, model.sample_at(curve.a90), level).values


def one_run_at_a_time(added: int) -> lesson.View:
    fig, (left, right) = new_figure(columns=2, height=4, width_ratios=[1.3, 1])
    model, curve, run = probe_step(added)
    x, a = np.meshgrid(POSITIONS[::2], np.linspace(0.1, 0.5, 81))
    low, _, high = _band(model, a.ravel(), x.ravel())
    for edge, colour in ((low, "#b9d8ea"), (high, "white")):  # leaves the doubtful strip
        left.contourf(x, a, edge.reshape(x.shape), [0, THRESHOLD], colors=[colour], zorder=0)
    left.plot(POSITIONS, THRESHOLD / signal(np.ones(1), POSITIONS), ":", color=TRUTH, lw=1.5)
    _map(left, model)
    _star(left, run.x.iloc[0], run.a.iloc[0])
    left.set_title("Runs, and the doubt")

    curves = [probe_step(step)[1] for step in range(added + 1)]
    right.axhline(true_a90(), color=TRUTH, ls=":", lw=1.5, label="true a90")
    right.plot([each.a90_95 for each in curves], "s--", color=BOUND, label="a90/95")
    right.plot([each.a90 for each in curves], "o-", color=FIT, label="a90")
    right.set(title="The result so far", xlabel="Runs added", ylabel="Size (mm)")
    right.set(xlim=(-0.4, 8.4), ylim=(0.3, 0.36))
    right.legend(loc="upper right")
    return fig, _numbers(curve)


@cache
def tube_step(design: str, added: int) -> tuple[Kriging, mt.Curve]:
    """The same steps as `adaptive_design`, with each model and curve kept."""
    if design == "adaptive" and added == 0:
        return tube_step("sobol", 0)
    with lesson.quiet():
        if design == "sobol":
            model = mt.kriging(TUBE.run(TUBE_FIRST_RUNS + added))
        else:
            batch = added % BATCH or BATCH
            before, curve = tube_step(design, added - batch)
            runs = with_values(TUBE, propose(before, curve, batch, seed=0))
            model = add_runs(before, runs.assign(ProjY=TUBE.evaluate(runs)))
        return model, model.pod(TUBE.threshold)


def runs_on_the_tube(added: int, design: str) -> lesson.View:
    fig, (left, right) = new_figure(columns=2, height=3.9)
    (model, curve), truth = tube_step(design, added), TUBE.true_pod()
    _runs(left, model.runs.sizes, model.runs.signals, TUBE_FIRST_RUNS)
    left.axhline(TUBE.threshold, color=THRESHOLD_COLOUR, ls="-.", lw=1.5, label="threshold")
    left.set(title="The runs", xlabel="Depth a (mm)", ylabel="Signal (mV)")
    left.set(xlim=(0.1, 0.6), ylim=(0, 1500))
    left.legend(loc="upper left")

    sizes = np.linspace(0.26, 0.34, 60)
    right.axhline(0.9, color=MUTED, lw=1)
    right.plot(sizes, truth(sizes), ":", color=TRUTH, label="truth")
    right.plot(sizes, curve(sizes), color=FIT, label="POD")
    right.plot(sizes, curve.lower(sizes), "--", color=BOUND, label="bound")
    right.set(title="The curve near a90", xlabel="Depth a (mm)", ylabel="POD")
    right.set(xlim=(0.26, 0.34), ylim=(0.7, 1), yticks=[0.7, 0.8, 0.9, 1])
    right.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    right.legend(loc="lower right")
    return fig, _numbers(curve)


@cache
def stored() -> pd.DataFrame:
    """The benchmark's results, by design and number of runs."""
    path = Path(__file__).parents[1] / "results" / "adaptive_gain.csv"
    return pd.read_csv(path, index_col=["design", "runs"]).sort_index()


def gain() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=4, sharey=True)
    adaptive = stored().loc["adaptive"]
    sobol = pd.concat([adaptive[:1], stored().loc["sobol"]])  # both start from the same runs
    for rows, name, colour, style in (
        (sobol, "Sobol'", DATA, "o--"),
        (adaptive, "adaptive", CHOSEN, "D-"),
    ):
        for ax, column in ((left, "error"), (right, "width")):
            low, high = (rows[column] + sign * 2 * rows[f"{column}_se"] for sign in (-1, 1))
            ax.fill_between(rows.index, low, high, color=colour, alpha=0.15, lw=0)
            ax.plot(rows.index, rows[column], style, color=colour, ms=4, label=name)
            ax.set(xlabel="Number of runs N", xlim=(25, 165), xticks=[30, 60, 90, 120, 150])
    floor = adaptive.floor.iloc[-1]
    right.axhline(floor, color=TRUTH, ls=":", lw=1.5)
    right.text(163, floor - 0.0003, "floor", ha="right", va="top")
    left.set(title="Typical error of a90", ylabel="Size (mm)", ylim=(0, 0.02))
    left.set_yticks(np.linspace(0, 0.02, 5))
    right.set_title("Width, from a90 to a90/95")
    left.legend(loc="upper right")
    return fig


def table(rows: dict[str, tuple[str, int | None]]) -> Styler:
    """Some stored results, each named by its design and its number of runs (None: it varies)."""
    lines = {}
    for name, (design, runs) in rows.items():
        results = stored().loc[design].reset_index()
        row = results.iloc[0] if runs is None else results[results.runs == runs].iloc[0]
        lines[name] = {
            "Runs": f"{row.runs:.0f}",
            "Error of a90": f"{row.error:.4f}",
            "Width": f"{row.width:.4f}",
            "Coverage": f"{row.covered:.0f} of {row.studies:.0f}",
            "Error of a50": f"{row.a50_error:.4f}",
        }
    roomy = "padding: 0.3em 0.6em; text-align: left"
    style = pd.DataFrame(lines).T.rename_axis(columns="Sizes in mm").style
    style.set_uuid("-".join(str(runs) for _, runs in rows.values()))
    return style.set_table_styles([{"selector": "th, td", "props": roomy}])


def _band(model: Kriging, sizes: Array, positions: Array) -> list[Array]:
    """The low edge, the middle and the high edge of the 95% band on the signal, in mV."""
    y = model.predict(pd.DataFrame({"a": sizes, "x": positions}))
    return [np.exp(y["mean"] + sigmas * y["sd"]).to_numpy() for sigmas in (-1.96, 0, 1.96)]


def _map(ax: Axes, model: Kriging) -> None:
    _runs(ax, model.runs.input_values[:, 0], model.runs.sizes, FIRST_RUNS)
    ax.set(xlim=(0, 10), ylim=(0.1, 0.5), xlabel="Position x (mm)", ylabel="Size a (mm)")
    ax.set_yticks([0.1, 0.2, 0.3, 0.4, 0.5])
    ax.grid(False)


def _runs(ax: Axes, across: Array, up: Array, first: int) -> None:
    ax.plot(across[:first], up[:first], "o", color=DATA, mew=0, label="first design")
    ax.plot(across[first:], up[first:], "D", color=CHOSEN, mec="white", mew=0.5, label="added")


def _star(ax: Axes, across: float, up: float) -> None:
    ax.plot(across, up, "*", color=PALETTE[4], mec=TRUTH, mew=0.8, ms=15, clip_on=False)


def _numbers(curve: mt.Curve) -> dict[str, str]:
    sizes = {"a90": curve.a90, "a90/95": curve.a90_95, "Width": curve.a90_95 - curve.a90}
    return {name: f"{size:.4f} mm" for name, size in sizes.items()}
