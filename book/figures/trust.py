"""Chapter 15: repeated studies, why a bound fails, the bounds that hold, and the whole table."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from scipy import special, stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.cases.known import RESPONSES
from mapod_teach.insight.coverage import Coverage
from mapod_teach.pod.model import Model
from mapod_teach.pod.trust.robust import nearest_runs
from mapod_teach.pod.trust.trend import centred
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.style import BOUND, FAIL, FIT, MUTED, PASS, THRESHOLD, TRUTH, new_figure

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
    "robust": "Robust",
    "progressive, own bound": "Ladder, own bound",
    "progressive": "Ladder, guarded",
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

    near = nearest_runs(plain.u, at[0])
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
    shares.axvline(np.quantile(pods, 0.05), color=BOUND, ls="--", label="lower bound")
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
    fig, ax = new_figure(height=5.6)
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
    names = ("berens", "robust", "progressive")
    return fig, {f"Lowest coverage ({METHODS[m]})": f"{worst[m]:.1%}" for m in names}


def with_inputs() -> pd.DataFrame:
    names = {"chaos": "Polynomial chaos", "kriging": "Kriging"} | METHODS
    table = results().query("case == 'tube with inputs'").droplevel("case")
    table = table[["coverage", "bias", "margin"]]
    table = table.sort_index(level="n", ascending=[False], sort_remaining=False)
    table.index = [f"{names[method]}, N = {n}" for n, method in table.index]
    return table.map("{:.1%}".format).rename(columns=str.capitalize)
