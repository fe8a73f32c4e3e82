"""Chapter 15: repeated studies, why a bound fails, the bounds that hold, and the whole table."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from scipy import special, stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.cases.known import RESPONSES
from mapod_teach.insight.coverage import Coverage
from mapod_teach.pod.model import Model
from mapod_teach.pod.trust.neighbours import CLOSEST, NEIGHBOURS
from mapod_teach.pod.trust.robust import nearest_runs
from mapod_teach.pod.trust.tables import nearest
from mapod_teach.pod.trust.trend import centred
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, PASS, THRESHOLD, TRUTH, new_figure

RESULTS = Path(__file__).parents[1] / "results" / "coverage.csv"
SHADES = ListedColormap(["white", "#fdb97d"])
SIZE_LABEL, SIGNAL_LABEL = "Flaw size (mm)", "Signal (mV)"
CASES = {
    "normal": "Normal",
    "left-skewed": "Left-skewed",
    "right-skewed": "Right-skewed",
    "heavy-tailed": "Heavy tails",
    "shrinking": "Shrinking",
    "growing": "Growing",
    "curved": "Curved",
    "tube": "The tube",
}
METHODS = {
    "berens": "Berens",
    "berens, handbook": "Berens, Wald",
    "berens, lambda": "Berens, λ drawn",
    "berens, bootstrap": "Berens, bootstrap",
    "binomial-berens": "Binomial-Berens",
    "quantile": "Quantile regression",
}
KINDS = {
    "plain": "Plain signals",
    "censored": "Censored",
    "repeated": "Repeated",
    "grouped": "In groups",
    "hits": "Hits and misses",
    "metamodel": "With other inputs",
}
PLACES: dict[str, dict[str, Any]] = {
    "low": {"marker": "v", "color": BOUND, "ls": ""},
    "central": {"marker": "o", "color": FIT, "ls": ""},
    "high": {"marker": "^", "color": DATA, "ls": ""},
}
# What each figure is called, the range that is shown, and where its promise lies.
FIGURES = {
    "coverage": ("Coverage (%)", (50, 100), 95),
    "own_coverage": ("Coverage (%)", (50, 100), 95),
    "margin": ("Margin (%)", (0, 50), 0),
    "given": ("Studies with a bound (%)", (0, 100), 0),
}


@cache
def hundred(case: str, method: str, n: int = 100) -> Coverage:
    return mt.coverage(mt.known_case(case), method, n, studies=100)


def studies(case: str, method: str = "berens", n: int = 100, top: float = 0.36) -> Figure:
    fig, ax = new_figure(height=4)
    hundred(case, method, n).plot(ax)
    ax.set_ylim(0.27, top)
    return fig


def truth_method_and_runs(case: str, method: str, n: int) -> lesson.View:
    result = hundred(case, method, n)
    fig = studies(case, method, n, top=0.44)
    numbers = {"Too small": f"{result.missed.sum()} of 100", "Margin": f"{result.margin:+.1%}"}
    if too_large := np.sum(result.a90_95 > 0.44):
        numbers["Above the picture"] = str(too_large)
    return fig, numbers


def _signal(model: Model, y: Array) -> Array:
    return special.inv_boxcox(y, model.lam)


def _true_edge(case: str, sizes: Array) -> Array:
    return special.inv_boxcox(RESPONSES[case](sizes, np.full(len(sizes), 0.1)), 0.3)


def why_it_fails() -> Figure:
    """So many runs that what is left is the method's own error, and not chance."""
    fig, axes = new_figure(columns=2, sharey=True, height=4)
    sizes = np.linspace(0.15, 0.4, 60)
    for ax, case in zip(axes, ("normal", "shrinking"), strict=True):
        model = mt.berens(mt.known_case(case).run(2000, "random"))
        edge = model.intercept + model.slope * sizes + stats.norm.ppf(0.1) * model.sigma
        ax.plot(model.runs.sizes[:700], model.runs.signals[:700], ".", color=MUTED, ms=3)
        ax.axhline(200, color=THRESHOLD, ls="--", lw=1.5, label="threshold")
        ax.plot(sizes, _signal(model, edge), color=FIT, label="10% line of Berens")
        ax.plot(sizes, _true_edge(case, sizes), color=TRUTH, ls=":", label="true 10% line")
        ax.set(title=f"{CASES[case]} scatter", xlabel=SIZE_LABEL, xlim=(0.2, 0.36), ylim=(0, 420))
        ax.set_xticks([0.2, 0.25, 0.3, 0.35])
    axes[0].set_ylabel(SIGNAL_LABEL)
    handles, names = axes[0].get_legend_handles_labels()
    fig.legend(handles, names, loc="outside lower center", ncols=3)
    return fig


@cache
def runs() -> mt.Runs:
    return mt.known_case("shrinking").run(100, "random")


def quantile_lines() -> Figure:
    fig, ax = new_figure()
    model, sizes = mt.quantile(runs()), np.linspace(0.1, 0.6, 30)
    dots(ax, model.runs.sizes, model.y)
    for (share, y), style in zip(model.quantiles(sizes).items(), ("-", "-.", ":"), strict=True):
        ax.plot(sizes, y, color=FIT, ls=style, label=f"{share:.0%} line")
    level, a90 = model.transform(200), model.pod(200).a90
    ax.axhline(level, color=THRESHOLD, ls="--", lw=1.5, label="threshold")
    ax.plot(a90, level, "o", color=BOUND, ms=9, label="a90")
    ax.set(xlabel=SIZE_LABEL, ylabel="Transformed signal y")
    ax.legend(loc="upper left")
    return fig


def robust_steps(size: float = 0.32) -> Figure:
    fig, axes = new_figure(columns=2, rows=2, height=6.6)
    (fit, carry), (weigh, shares) = axes
    model, sizes = mt.robust(runs()), np.linspace(0.1, 0.6, 30)
    order = np.argsort(model.runs.sizes)
    a, y, level = model.runs.sizes[order], model.y[order], model.transform(200)
    plain, u, at = model.plain, centred(sizes, a), centred(np.array([size]), a)

    def along(u: Array, z: Array | float) -> Array:
        return model.transform.usual(plain.trends.middle(u)[0] + plain.trends.scatter(u)[0] * z)

    dots(fit, a, y)
    fit.plot(sizes, along(u, 0), color=FIT)
    fit.fill_between(sizes, along(u, -1.6), along(u, 1.6), color=FIT, alpha=0.2, lw=0)

    near = nearest_runs(plain.u, at[0], plain.flaws)
    moved = along(at, plain.z[0, near])
    carry.plot(a, y, "o", color=MUTED, ms=3, alpha=0.5)
    for run in range(near.start, near.stop, 9):
        way = np.linspace(a[run], size, 10)
        carry.plot(way, along(centred(way, a), plain.z[0, run]), color=FIT, lw=1)
    for chosen, colour, mark in ((moved > level, PASS, "o"), (moved <= level, FAIL, "X")):
        carry.plot(np.full(chosen.sum(), size), moved[chosen], mark, color=colour, ms=5)
    carry.text(0.98, 0.04, f"{np.sum(moved > level)} of {len(moved)} found", ha="right",
               transform=carry.transAxes)  # fmt: skip

    weigh.scatter(a, y, 22 * model.weighted.weights[0], color=FIT, alpha=0.6, lw=0)
    titles = ("1. Fit trend and scatter", f"2. Carry to {size} mm, count", "3. Weight at random")
    for ax, title in zip((fit, carry, weigh), titles, strict=True):
        ax.axhline(level, color=THRESHOLD, ls="--", lw=1.5)
        ax.set(title=title, xlabel=SIZE_LABEL, ylabel="Transformed signal y")

    pods = 100 * model.weighted.pods(at, model.transform.level(200))[0]
    shares.hist(pods, 20, color=FIT, alpha=0.5)
    bound = 100 * model.counted(np.array([size]), model.transform.level(200), 0.95)[0]
    shares.axvline(bound, color=BOUND, ls="--", label="lower bound")
    shares.set(title="4. Repeat 400 times", xlabel=f"POD at {size} mm (%)", ylabel="How often")
    shares.legend(loc="upper left")
    return fig


@cache
def results() -> pd.DataFrame:
    return pd.read_csv(RESULTS).set_index(["n", "method", "case"]).sort_index()


def grid(figure: str, n: int = 100) -> pd.DataFrame:
    """One figure of the stored table, with a row for each method and a column for each case."""
    return results()[figure].loc[n].unstack().loc[list(METHODS), list(CASES)]


def whole_table(figure: str, n: int) -> lesson.View:
    fig, ax = new_figure(height=4.2)
    values, broken = 100 * grid(figure, n).to_numpy(), grid("coverage", n).to_numpy() < 0.93
    ax.pcolormesh(broken, cmap=SHADES, vmin=0, vmax=1, edgecolors="#cccccc", lw=0.5)
    for (row, column), value in np.ndenumerate(values):
        text = "none" if np.isinf(value) else f"{value:.1f}".removesuffix(".0" * int(value == 100))
        weight = "bold" if broken[row, column] else "normal"
        ax.text(column + 0.5, row + 0.5, text, ha="center", va="center", size=11, weight=weight)
    ax.set_xticks(np.arange(len(CASES)) + 0.5, CASES.values(), rotation=90)
    ax.set_yticks(np.arange(len(METHODS)) + 0.5, METHODS.values())
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.invert_yaxis()
    ax.grid(False)
    ax.spines[:].set_visible(False)
    worst = grid("coverage", n).min(axis=1)
    names = ("berens", "binomial-berens", "quantile")
    return fig, {f"Lowest coverage ({METHODS[m]})": f"{worst[m]:.1%}" for m in names}


def two_more_witnesses() -> Figure:
    """A truth that deceives the count of all the flaws, for each of the other two witnesses."""
    fig, (hump, ceiling) = new_figure(columns=2, height=4)
    chance = np.random.default_rng(0)
    a, z = np.sort(chance.uniform(0.1, 0.6, 100)), chance.standard_normal(100)
    humped = 300 + 800 * a + (10 + 60 * np.exp(-(((a - 0.3) / 0.06) ** 2))) * z
    levelling = np.where(chance.random(100) < 0.15, 400 + 20 * z, 300 + 800 * a + 25 * z)
    panels = [
        (hump, humped, nearest(a, 0.3, CLOSEST, 100), "The neighbours"),
        (ceiling, levelling, nearest(a, 0.6, NEIGHBOURS, 100), "The largest flaws"),
    ]
    for ax, signals, asked, title in panels:
        missed = signals < 480
        ax.axvspan(a[asked][0], a[asked][-1], color=FIT, alpha=0.15, lw=0)
        dots(ax, a[~missed], signals[~missed])
        ax.plot(a[missed], signals[missed], "X", color=FAIL, ms=6)
        ax.axhline(480, color=THRESHOLD, ls="--", lw=1.5)
        ax.set(title=title, xlabel=SIZE_LABEL, ylim=(300, 850))
    hump.set_ylabel(SIGNAL_LABEL)
    return fig


@cache
def guard() -> pd.DataFrame:
    """The stored benchmark of the recommended bound: a row for each truth, N and place of a90."""
    table = pd.read_csv(RESULTS.with_name("guard_coverage.csv"))
    table["rank"] = table["kind"].map(list(KINDS).index)
    table = table.sort_values(["rank", "held_back", "truth"])
    return table.set_index(["truth", "n", "place"], drop=False)


def cell(figure: str, truth: str, n: int, place: str) -> float:
    return float(guard()[figure].to_dict()[truth, n, place])


def every_kind(figure: str, n: int) -> lesson.View:
    fig, ax = new_figure(height=10)
    table = guard()[guard()["n"] == n]
    rows = _rows_by_kind(ax, table)
    label, (low, high), line = FIGURES[figure]
    for (place, marker), shift in zip(PLACES.items(), (-0.22, 0, 0.22), strict=True):
        cells = table[(table["place"] == place) & np.isfinite(table[figure])]
        values = np.clip(100 * cells[figure], low, high)
        ax.plot(values, cells["truth"].map(rows) + shift, clip_on=False, label=place, **marker)
    if line:
        ax.axvline(line, color=DATA, ls="--", lw=1.2)
    ax.set(xlabel=label, xlim=(low, high))
    ax.tick_params(labeltop=True)
    fig.legend(title="Where a90 lies among the sizes", loc="outside upper right", ncols=3)
    short = f"{np.sum(table[figure] < 0.93)} of {len(table)}"
    numbers = {"Median": f"{table[figure].median():.0%}"}
    if figure.endswith("coverage"):
        numbers |= {"Lowest": f"{table[figure].min():.0%}", "Under 93%": short}
    return fig, numbers


def _rows_by_kind(ax: Axes, table: pd.DataFrame) -> dict[str, int]:
    """Write the truths down the axis, under a heading for each kind, and return their rows."""
    names: list[str] = []
    rows = {}
    for kind, truths in table.drop_duplicates("truth").groupby("kind", sort=False):
        names.append(KINDS[str(kind)])
        ax.axhspan(len(names) - 1.5, len(names) - 0.5, color=MUTED, alpha=0.15, lw=0)
        for truth, held_back in zip(truths["truth"], truths["held_back"], strict=True):
            rows[truth] = len(names)
            names.append(f"* {truth}" if held_back else truth)
    ax.set_yticks(range(len(names)), names, size=11)
    for text in ax.get_yticklabels():
        text.set_fontweight("bold" if text.get_text() in KINDS.values() else "normal")
    ax.set_ylim(len(names) - 0.5, -0.5)
    return rows
