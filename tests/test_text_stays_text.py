"""A user's names are never read as formulas, and every result prints on any console."""

import io
import sys
from functools import cache

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import mapod_teach as mt
from mapod_teach.printing import Printable
from mapod_teach.show.plots.sensitivity import plot_perturbed, plot_sobol

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
SIZE, INPUT, SIGNAL = "$a_$", "$x_$", "$Δ_$"
STUDY = mt.Study(
    lambda **x: 20 + 10 * x[SIZE] + x[INPUT] + np.exp(x["θ"]),
    {SIZE: stats.uniform(0.1, 2), INPUT: stats.norm(), "θ": stats.norm()},
    SIZE,
    SIGNAL,
    threshold=30,
    units={SIZE: "$μ_$", INPUT: "$u_$", SIGNAL: "$Ω_$"},
    vectorized=True,
)


@cache
def results():
    runs = STUDY.run(80)
    methods = [mt.berens, mt.binomial_berens, mt.chaos, mt.kriging, mt.quantile, mt.robust]
    models = [method(runs, "none") for method in methods]
    checks = mt.check(models[0])
    assert checks.ad.p < 0.001
    found = runs.frame.assign(hit=(runs.signals > 30) * 1)
    case = mt.capstone(0)
    case.run(40)
    return [
        *(STUDY, runs, *models, models[0].pod(30), checks, checks.ad, case, case.check(3, True)),
        mt.berens(mt.Runs(runs.frame, SIZE, SIGNAL, floor=24, units=STUDY.units)),
        mt.hit_miss(mt.Runs(found, SIZE, hits="hit", units=STUDY.units)),
        mt.progressive(runs, 30),
        mt.field_pod(models[0], 30, noise=(1, 2)),
        mt.coverage(STUDY, "berens", 40, studies=3),
        mt.runs_needed(models[0], 0.05, 30),
        mt.false_calls(runs.signals, 30),
        mt.model_bias([1, 2, 3, 4], [1.1, 1.9, 3.2, 4]),
        mt.adaptive_design(STUDY, start=models[3], budget=81),
    ]


def drawn(figure):
    """Every text of a figure, once it is laid out."""
    figure.savefig(io.BytesIO(), format="svg")
    return " ".join(text.get_text() for text in figure.findobj(lambda a: hasattr(a, "get_text")))


def test_every_result_plots():
    for result in results():
        if hasattr(result, "plot"):
            assert "$" not in drawn(result.plot()).replace(r"\$", ""), type(result)


def test_tables_of_indices_plot_by_our_means_and_by_those_of_pandas():
    sobol = mt.sobol_indices(STUDY, of="pod", size=1, points=64)
    pairs = mt.sobol_indices(STUDY, order=2, points=64)
    perturbed = mt.perturbed_laws(STUDY, points=256)
    figures = [plot_sobol(sobol), plot_sobol(pairs), plot_perturbed(perturbed, of="pod")]
    for plot in (
        sobol.plot,
        sobol[["first", "total"]].round(2).plot.barh,
        sobol.total.plot.bar,
        pairs.plot.bar,
        perturbed.plot,
        perturbed.a90.unstack("input").plot,
    ):
        figures.append(plot(ax=Figure().subplots()).figure)
    for figure in figures:
        assert r"\$x_\$" in drawn(figure)
    assert list(sobol.index) == [INPUT, "θ"]


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii", "utf-8"])
def test_every_result_prints(monkeypatch, encoding):
    console = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    for result in results():
        assert isinstance(result, Printable)
        print(result)
    printed = console.buffer.getvalue().decode(encoding)
    assert "p < 0.001" in printed
    assert ("$Ω_$" if encoding in ("utf-8", "cp437") else "$ohm_$") in printed
