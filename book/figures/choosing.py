"""Chapter 11: a case for each rung of the ladder, and the paper's table."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from pandas.io.formats.style import Styler
from scipy import stats
from scipy.special import inv_boxcox

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod.methods import TITLES
from mapod_teach.pod.progressive import Choice
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.ladder import plot_ladder
from mapod_teach.show.style import DATA, FAIL, FIT, new_figure

RESULTS = Path(__file__).parents[1] / "results"
LEVEL = 200.0  # mV, the threshold of every case
BLOCKS = np.array([1.5, -1.5, 1.5, -1.5, 1.5])  # the shift of each tenth of a millimetre of sizes


def made_up(y: Callable[[Array, Array, Array], Array]) -> mt.Study:
    """A study whose transformed signal is y(size, a recorded input, an unrecorded one)."""
    return mt.Study(
        lambda a, x, unseen: inv_boxcox(np.maximum(y(a, x, unseen), -3), 0.3),
        {"a": stats.uniform(0.1, 0.5), "x": stats.uniform(-1, 2)},
        noise={"unseen": stats.norm(0, 1)},
        threshold=LEVEL,
        units={"a": "mm", "signal": "mV"},
        vectorized=True,
    )


def in_blocks(a: Array, u: Array) -> Array:
    shift = BLOCKS[(10 * a).astype(int).clip(1, 5) - 1]
    return inv_boxcox(2.5 + 43 * a + shift + stats.norm.ppf(u), 0.3)


CASES = {
    "Normal scatter": mt.known_case("normal"),
    "Skewed scatter": mt.known_case("left-skewed"),
    "S-shaped signal": made_up(
        lambda a, x, unseen: 17.5 + 70 * (a - 0.35) - 500 * (a - 0.35) ** 3 + 2 * x + 0.8 * unseen
    ),
    "Rippling input": made_up(
        lambda a, x, unseen: 2.5 + 43 * a + 10 * (0.7 - a) * np.sin(9 * x) + 0.3 * unseen
    ),
    "Shrinking scatter": mt.known_case("shrinking"),
    "Missing input": made_up(lambda a, x, unseen: 2.5 + 43 * a + x + 12 * (0.7 - a) * unseen),
    "Unmarked blocks": replace(mt.known_case("normal"), model=in_blocks),
    "The tube": mt.tube_wear(),
}


@cache
def choice(case: str, percent: float = 10) -> Choice:
    with lesson.quiet():
        return mt.progressive(CASES[case].run(100), LEVEL, level=percent / 100)


def case_and_level(case: str, percent: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2, height=5.2, width_ratios=(1, 2))
    chosen = choice(case, percent)
    residuals = chosen.ladder.model("berens").residuals
    left.axhline(0, color=FIT)
    dots(left, chosen.model.runs.sizes, stats.zscore(residuals))
    left.set(xlabel="Flaw size (mm)", xlim=(0.08, 0.62), ylim=(-4.5, 4.5))
    left.set_ylabel("Residual from the Berens line (in σ)")
    plot_ladder(chosen, right)
    return fig, {
        "Method": TITLES[chosen.method] + ("" if chosen.holds else ", but no rung holds"),
        "True a90": f"{CASES[case].true_pod().a90:.3f} mm",
        "a90": f"{chosen.curve.a90:.3f} mm",
        "Own a90/95": f"{chosen.own_curve.a90_95:.3f} mm",
        "Guarded a90/95": f"{chosen.curve.a90_95:.3f} mm" if chosen.guards else "the same",
    }


def stops() -> pd.DataFrame:
    """For each case, how many of 100 studies stop at each rung."""
    return pd.read_csv(RESULTS / "ladder_stops.csv", index_col="case")


def where_studies_stop() -> Figure:
    fig, ax = new_figure(height=4.4)
    counts = stops()
    ax.pcolormesh(counts, cmap="Blues", vmin=0, vmax=100, edgecolors="white")
    for (row, column), count in np.ndenumerate(counts.to_numpy()):
        colour = "white" if count > 60 else DATA
        ax.text(column + 0.5, row + 0.5, f"{count or ''}", color=colour, ha="center", va="center")
    names = ["Berens", "Binomial-\nBerens", "Chaos", "Kriging", "Robust", "No rung\nholds"]
    ax.set_xticks(np.arange(len(names)) + 0.5, names)
    ax.set_yticks(np.arange(len(counts)) + 0.5, counts.index)
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    ax.invert_yaxis()
    ax.grid(False)
    return fig


def too_small() -> pd.Series:
    """In how many of 100 studies with skewed scatter each rule reports less than the true a90."""
    return pd.read_csv(RESULTS / "ladder_rules.csv", index_col="rule")["too_small"]


def shopping() -> Figure:
    fig, ax = new_figure(height=2.9)
    rules = ["Take the smallest\na90/95", "The ladder,\nown bound", "The ladder,\nguarded bound"]
    bars = ax.barh(rules, too_small(), 0.6, color=[FAIL, FIT, FIT])
    ax.bar_label(bars, padding=4, bbox={"fc": "white", "ec": "none", "pad": 1})
    ax.axvline(5, color=DATA, ls="--", lw=1.4, zorder=0.9)
    ax.text(5.4, 2.35, "the promise: 5", color=DATA, size=11, va="center")
    ax.set(xlabel="Studies in 100 with a90/95 too small", ylim=(2.6, -0.5))
    ax.margins(x=0.1)
    ax.yaxis.grid(False)
    return fig


def paper_results() -> pd.DataFrame:
    return pd.read_csv(RESULTS / "paper_table.csv", index_col="method")


def paper_table() -> Styler:
    """The paper's sizes with the digits that it prints, and the stand-in's medians."""
    results = paper_results()
    columns = {}
    for size, name in (("a90", "a90"), ("a90_95", "a90/95")):
        printed = results[f"paper_{size}"].map(lambda mm: f"{mm:.3f}".removesuffix("0"))
        columns[f"{name}, paper"] = printed
        columns[f"{name}, stand-in"] = results[size].map("{:.3f}".format)
    table = pd.DataFrame(columns).rename(index=TITLES).rename_axis(index=None, columns="Size (mm)")
    roomy = "padding: 0.3em 0.8em; text-align: left"
    return table.style.set_uuid("paper").set_table_styles([{"selector": "th, td", "props": roomy}])
