"""Chapter 18: a simulated trial saved as people save one, and a stand-in outside simulator."""

import io
import shlex
from contextlib import chdir, redirect_stdout
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.cli import main
from mapod_teach.files.description import EXAMPLE
from mapod_teach.insight.analysis import Analysis, analyse
from mapod_teach.show import lesson
from mapod_teach.show.markup import show_html
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.curves import plot_curve
from mapod_teach.show.plots.measured import mark_outcomes
from mapod_teach.show.report.page import report_page
from mapod_teach.show.report.upload import download_link
from mapod_teach.show.report.words import method_name
from mapod_teach.show.style import DATA, FIT, MUTED, THRESHOLD, new_figure

from .pod_curve import GAIN, LEVEL, SCATTER

FLAWS = 80
SPANS = {"Depth": (0.1, 0.55), "Length": (1.0, 10.5)}  # mm


@cache
def example() -> tuple[str, bytes]:
    """Chapter 1's practice inspection. The length has no effect, but deep flaws tend to be long."""
    chance = np.random.default_rng(0)
    depth = chance.uniform(0.15, 0.5, FLAWS).round(3)
    amplitude = (GAIN * depth + chance.normal(0, SCATTER, FLAWS)).round()
    table = pd.DataFrame(
        {
            "Flaw": [f"F{number:02}" for number in range(1, FLAWS + 1)],
            "Depth (mm)": depth,
            "Length (mm)": (15 * depth * chance.lognormal(0, 0.2, FLAWS)).round(1),
            "Amplitude (mV)": amplitude,
            "Found": np.where(amplitude > LEVEL, "yes", "no"),
        }
    )
    table.loc[3, ["Amplitude (mV)", "Found"]] = np.nan  # this flaw was never inspected
    rows = table.to_csv(index=False, sep=";", decimal=",", float_format="%g", lineterminator="\n")
    return "trial.csv", f"Practice trial with simulated flaws\n{rows}".encode()


@cache
def runs(size: str = "Depth", readings: str = "Amplitude") -> mt.Runs:
    with lesson.quiet():
        if readings == "Found":
            return mt.read_runs(example()[1], size, hits=readings)
        return mt.read_runs(example()[1], size, readings)


@cache
def analysis(size: str = "Depth", readings: str = "Amplitude", level: float = LEVEL) -> Analysis:
    with lesson.quiet():
        return analyse(runs(size, readings), None if readings == "Found" else level)


def downloads() -> None:
    name, table = example()
    page = report_page(analysis(), {}, title="A simulated practice trial", file=example())
    links = (
        download_link(name, table, "the example table"),
        download_link("trial-report.html", page, "its report"),
    )
    show_html(f'<p class="lesson-figure"><b>Download</b> {links[0]} and {links[1]}.</p>')


def three_ways() -> Figure:
    fig, ax = new_figure(height=3.3)
    ax.set(xlim=(0, 1), ylim=(0, 1))
    ax.set_axis_off()

    def box(x: float, y: float, text: str, colour: str) -> None:
        look = {"boxstyle": "round,pad=0.5", "fc": "white", "ec": colour, "lw": 2}
        ax.text(x, y, text, ha="center", va="center", bbox=look)

    def arrow(start: tuple[float, float], end: tuple[float, float]) -> None:
        ax.annotate("", end, start, arrowprops={"arrowstyle": "-|>", "color": MUTED, "lw": 2})

    starts = (
        "Measurements\nin a spreadsheet",
        "A simulator that\nreads a file",
        "A model\nin Python",
    )
    for y, text in zip((0.85, 0.5, 0.15), starts, strict=True):
        box(0.15, y, text, DATA)
        arrow((0.3, y), (0.44, 0.5 + 0.25 * (y - 0.5)))
    box(0.56, 0.5, "A table:\none row\nfor each flaw", FIT)
    arrow((0.68, 0.5), (0.77, 0.5))
    box(0.88, 0.5, "A report:\ncurve, tests,\nwarnings", FIT)
    return fig


def columns_and_threshold(size: str, readings: str, threshold: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    table = runs(size, readings)
    result = analysis(size, readings, LEVEL if table.hit_columns else threshold)
    if table.hit_columns:
        mark_outcomes(left, table)
        left.set(ylim=(-0.1, 1.1), ylabel="Found")
        left.set_yticks([0, 1], ["no", "yes"])
    else:
        dots(left, table.sizes, table.signals)
        left.axhline(threshold, color=THRESHOLD, ls="--", label="threshold")
        left.set(ylim=(0, 500), ylabel="Amplitude (mV)")
        left.legend(loc="lower right")
    left.set(xlabel=f"{size} (mm)", xlim=SPANS[size])
    plot_curve(result.curve, right, span=SPANS[size], legend=False)
    # Above the axes: inside, some setting always puts a curve or a size under it.
    right.legend(
        right.lines[0:3:2],
        ["POD", "bound"],
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2,
        handlelength=1.4,
    )
    return fig, {
        "Method": method_name(result),
        "a90": f"{result.curve.a90:#.3g} mm",
        "a90/95": f"{result.curve.a90_95:#.3g} mm",
        "Warnings in the report": len(result.warnings),
    }


def simulator(a: Array, wall: Array, gap: Array) -> Array:
    """A made-up formula, in place of a program that takes hours."""
    return 1200 * a / wall * np.exp(0.5 - gap)


@cache
def outside_study() -> dict[str, str]:
    """Run the chapter's commands in a folder that is then removed. Gives what each step shows."""
    with TemporaryDirectory() as folder, chdir(folder):
        Path("inputs.toml").write_text(EXAMPLE, encoding="utf-8")
        _mapod("design inputs.toml -n 64 -o design.csv")
        design = Path("design.csv").read_text(encoding="utf-8")
        table = pd.read_csv("design.csv", comment="#")
        table["amplitude"] = simulator(*table[["a", "wall", "gap"]].to_numpy().T)
        laws = "".join(line for line in design.splitlines(keepends=True) if line[0] == "#")
        Path("design.csv").write_text(laws + table.to_csv(index=False), encoding="utf-8")
        return {"design": design, "result": _mapod("pod design.csv --threshold 200")}


def _mapod(command: str) -> str:
    with redirect_stdout(io.StringIO()) as printed:
        assert main(shlex.split(command)) == 0
    return printed.getvalue()
