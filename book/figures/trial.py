"""Chapter 22: plans for a measured trial, rehearsed on the paper's stand-in."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.insight.coverage import Coverage
from mapod_teach.show import lesson
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.style import DATA, FAIL, FIT, MUTED, PASS, THRESHOLD, TRUTH, new_figure

RESULTS = Path(__file__).parents[1] / "results" / "trial_plans.csv"
REQUIRED = 0.35  # mm
TRIALS = 200
FLAWS = (30, 60, 120)
SIZES = {
    "0.12 to 0.32": (0.12, 0.32),
    "0.2 to 0.4": (0.2, 0.4),
    "0.2 to 0.5": (0.2, 0.5),
    "0.1 to 0.9": (0.1, 0.9),
}
DEMONSTRATIONS = {"29 of 29": (29, 0), "45 of 46": (46, 1), "59 of 61": (61, 2)}  # flaws, misses


class Plan(NamedTuple):
    flaws: int = 60
    sizes: str = "0.2 to 0.5"
    hits: bool = False
    repeats: int = 1
    inspectors: int = 0  # who share out the flaws; 0 for a new one at each reading

    def rehearse(self, trials: int) -> Coverage:
        low, high = SIZES[self.sizes]
        study = mt.paper_case().with_laws(a=stats.uniform(low, high - low))
        if self.inspectors:
            study = study.in_groups(self.inspectors, shared="rest")
        return mt.coverage(
            study, n=self.flaws, studies=trials, inputs=False, hits=self.hits, repeats=self.repeats
        )


CREWS = {
    "3 inspectors, 60 flaws": Plan(inspectors=3),
    "3 inspectors, 120 flaws": Plan(120, inspectors=3),
    "6 inspectors, 60 flaws": Plan(inspectors=6),
    "12 inspectors, 60 flaws": Plan(inspectors=12),
}
PLANS = (
    *(Plan(n, sizes, hits) for sizes in SIZES for n in FLAWS for hits in (False, True)),
    Plan(30, repeats=4),
    *CREWS.values(),
)


@cache
def _bounds() -> dict[Plan, Array]:
    table = pd.read_csv(RESULTS, index_col=list(Plan._fields))
    return {Plan(*key): row for key, row in zip(table.index, table.to_numpy(), strict=True)}


@cache
def stored(plan: Plan) -> Coverage:
    """The benchmark's trials of one plan. Only their a90/95 was kept."""
    bounds = _bounds()[plan]
    truth = mt.paper_case().true_pod().a90
    return Coverage(truth, np.full(TRIALS, np.nan), bounds, plan.flaws, "mm")


def chance(plan: Plan, required: float = REQUIRED) -> float:
    return stored(plan).chance_of_passing(required)


def chance_of_a_count(rule: str, pod: float | Array) -> Array:
    flaws, misses = DEMONSTRATIONS[rule]
    return np.asarray(stats.binom.cdf(misses, flaws, 1 - pod))


def pod_and_rule(percent: float, rule: str) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    flaws, allowed = DEMONSTRATIONS[rule]
    missed = np.random.default_rng(0).random((20, 61))[:, :flaws] > percent / 100
    passed = missed.sum(axis=1) <= allowed
    trials = np.arange(1, 21)
    left.hlines(trials[~passed], 1, flaws, color=MUTED, lw=1)
    left.hlines(trials[passed], 1, flaws, color=PASS, lw=4)
    rows, columns = np.nonzero(missed)
    left.plot(columns + 1, rows + 1, "x", color=FAIL, mew=2)
    left.set(xlim=(0, 62), ylim=(21, 0), yticks=[1, 10, 20], xlabel="Flaw number", ylabel="Trial")
    left.set_title("Twenty trials")
    left.grid(False)

    pods = np.linspace(0.84, 1, 65)
    passing = float(chance_of_a_count(rule, percent / 100))
    right.plot(100 * pods, chance_of_a_count(rule, pods), color=FIT)
    right.plot(percent, passing, "o", color=FIT, ms=10, clip_on=False)
    right.set(xlim=(84, 100), xticks=[85, 90, 95, 100], xlabel="True POD (%)")
    _chance_axis(right, "Very many trials")
    return fig, {
        "Chance of passing": f"{passing:.1%}" if passing < 0.1 else f"{passing:.0%}",
        "Passed here": f"{passed.sum()} of 20",
    }


def _chance_axis(ax: Axes, title: str) -> None:
    ax.set(ylim=(0, 1.03), ylabel="Chance of passing", title=title)
    ax.yaxis.set_major_formatter(PercentFormatter(1))


def rehearsal() -> Figure:
    fig, ax = new_figure(height=3.4)
    result = stored(Plan())
    edges = np.arange(27, 43) / 100
    bounds = np.clip(result.a90_95[np.isfinite(result.a90_95)], 0.2701, 0.4199)
    ax.hist(bounds[bounds <= REQUIRED], edges, color=PASS, ec="white", label="pass")
    failing = {"color": FAIL, "ec": "white", "hatch": "//"}
    ax.hist(bounds[bounds > REQUIRED], edges, label="fail", **failing)
    ax.bar(0.44, np.isnan(result.a90_95).sum(), 0.01, **failing)
    for size, name, colour in (
        (result.true_a90, "true a90", TRUTH),
        (REQUIRED, "required size", THRESHOLD),
    ):
        ax.axvline(size, color=colour, ls="--")
        ax.text(size, 1.02, name, color=colour, ha="center", transform=ax.get_xaxis_transform())
    ax.set_xticks([0.3, 0.35, 0.4, 0.44], ["0.30", "0.35", "0.40", "none"])
    ax.set(xlim=(0.265, 0.455), xlabel="The trial's a90/95 (mm)", ylabel="Trials")
    ax.legend(loc="upper right")
    return fig


def flaws_and_sizes(flaws: int, sizes: str, hits: bool) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    truth, span = mt.paper_case().true_pod(), (0.08, 0.92)
    grid = np.linspace(*span, 120)
    left.axvspan(*SIZES[sizes], color=FIT, alpha=0.15, lw=0)
    left.plot(grid, truth(np.clip(grid, *truth.studied)), color=TRUTH)
    left.plot(np.linspace(*SIZES[sizes], flaws), np.full(flaws, 0.04), "|", color=FIT, mew=0.7)
    pod_axes(left, span, "Flaw size (mm)")
    left.set_title("The true POD, and the flaws")

    plan = Plan(flaws, sizes, hits)
    required = np.linspace(0.28, 0.42, 57)
    right.plot(required, [chance(plan, size) for size in required], color=FIT)
    right.axvline(REQUIRED, color=THRESHOLD, ls="--")
    right.plot(REQUIRED, chance(plan), "o", color=FIT, ms=10, clip_on=False)
    right.set(xlim=(0.28, 0.42), xticks=[0.3, 0.35, 0.4], xlabel="Required size (mm)")
    _chance_axis(right, f"{TRIALS} rehearsed trials")
    return fig, {
        f"Pass at {REQUIRED} mm": f"{chance(plan):.0%}",
        "No a90/95": f"{stored(plan).no_bound:.0%}",
    }


def crews() -> Figure:
    fig, ax = new_figure(height=3.0)
    chances = [chance(plan) for plan in CREWS.values()]
    bars = ax.barh(list(CREWS), chances, 0.6, color=FIT)
    ax.bar_label(bars, [f"{share:.0%}" for share in chances], padding=4, color=DATA)
    ax.set(xlim=(0, 1), xlabel=f"Chance of passing at {REQUIRED} mm")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.invert_yaxis()
    ax.grid(False, axis="y")
    return fig
