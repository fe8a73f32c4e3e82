"""Chapter 9: polynomial chaos, first with one input and then on the tube."""

from functools import cache

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from numpy.polynomial import Legendre
from scipy import stats

import mapod_teach as mt
from mapod_teach.pod.chaos import Chaos
from mapod_teach.show import lesson
from mapod_teach.show.plots.axes import dots
from mapod_teach.show.plots.curves import plot_curve
from mapod_teach.show.style import BOUND, DATA, FIT, MUTED, PALETTE, TRUTH, new_figure

DEGREES = range(1, 9)
GAIN = 2000.0  # mV for each mm² of the made-up inspection
PARABOLA = mt.Study(
    lambda a, error: GAIN * a**2 + error,
    {"a": stats.uniform(0.1, 0.5)},
    noise={"error": stats.norm(0, 30)},
    vectorized=True,
)


@cache
def tube_model(n: int = 100, degree: int | None = None) -> Chaos:
    with lesson.quiet():
        return mt.chaos(mt.tube_wear().run(n), degree=degree)


@cache
def parabola_model(degree: int) -> Chaos:
    with lesson.quiet():
        return mt.chaos(PARABOLA.run(12, design="lhs"), "none", degree=degree)


def r2(model: Chaos) -> float:
    """The score on the runs that the model was fitted to."""
    errors = model.y - model.predict(model.runs.frame)["mean"]
    return float(1 - np.mean(errors**2) / model.y.var())


def variance_shares(model: Chaos) -> pd.Series:
    """Each term's share of the polynomial's variance, the largest first."""
    squares = model.coefficients.drop("mean") ** 2
    return (squares / squares.sum()).sort_values(ascending=False)


def scatter_has_causes() -> Figure:
    fig, axes = new_figure(columns=2, sharey=True)
    runs = mt.tube_wear().run(100)
    residuals = mt.berens(runs).residuals
    names = {
        "P2_share": "Second scar (low: none, 1: deepest)",
        "ebav1_share": "Gap to the bar (0: least, 1: most)",
    }
    for ax, (name, text) in zip(axes, names.items(), strict=True):
        ax.axhline(0, color=MUTED, lw=1)
        dots(ax, runs.frame[name].to_numpy(), residuals)
        ax.set_xlabel(text)
    axes[0].set_ylabel("Residual from the Berens line")
    return fig


def building_blocks() -> Figure:
    fig, ax = new_figure(height=3.4)
    heights = np.linspace(8, 13, 100)
    shapes = {"a slope": "-", "a bend": "--", "an S": ":"}
    for degree, (shape, style) in enumerate(shapes.items(), 1):
        block = np.sqrt(2 * degree + 1) * Legendre.basis(degree, domain=[8, 13])(heights)
        ax.plot(heights, block, style, color=PALETTE[degree - 1], label=f"degree {degree}: {shape}")
    ax.axhline(0, color=MUTED, lw=1)
    ax.set(xlabel="Height of the scar, h1 (mm)", ylabel="Value of the block", ylim=(-2.8, 3.6))
    ax.legend(loc="upper center", labelspacing=0.2)
    return fig


def overfitting(degree: int) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    model, sizes = parabola_model(degree), np.linspace(0.1, 0.6, 150)
    left.plot(sizes, GAIN * sizes**2, ":", color=TRUTH, label="true mean")
    fitted = model.predict(pd.DataFrame({"a": sizes}))["mean"]
    left.plot(sizes, fitted, color=FIT, label="polynomial")
    left.plot(model.runs.sizes, model.runs.signals, "o", color=DATA, label="runs")
    left.set(xlabel="Flaw size (mm)", ylabel="Signal (mV)", xlim=(0.1, 0.6), ylim=(-150, 900))
    left.legend(loc="upper left")

    fits = [parabola_model(d) for d in DEGREES]
    right.axvspan(degree - 0.3, degree + 0.3, color=MUTED, alpha=0.25, lw=0)
    right.plot(DEGREES, list(map(_fitted_score, DEGREES)), "s--", color=BOUND, label="R²")
    right.plot(DEGREES, [fit.q2 for fit in fits], "o-", color=FIT, label="Q²")
    right.set(xlabel="Degree", ylabel="Score", xticks=DEGREES, xlim=(0.5, 8.5), ylim=(0.4, 1.02))
    right.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    right.legend(loc="lower left")
    q2 = f"{model.q2:.1%}" if model.q2 > 0 else "below zero"
    return fig, {"R²": f"{_fitted_score(degree):.1%}", "Q²": q2}


@cache
def _fitted_score(degree: int) -> float:
    return r2(parabola_model(degree))


def largest_terms() -> Figure:
    fig, ax = new_figure()
    model = tube_model()
    shares = variance_shares(model)[:8]
    bars = ax.barh(shares.index, model.coefficients[shares.index], color=FIT)
    ax.bar_label(bars, [f"{share:.1%}" for share in shares], padding=4, size=11)
    ax.axvline(0, color=DATA, lw=1)
    ax.set(xlabel="Coefficient (on the scale of y)", xlim=(-0.5, 1.95))
    ax.invert_yaxis()
    ax.yaxis.grid(False)
    return fig


def band_and_curve() -> Figure:
    fig, (top, bottom) = new_figure(rows=2, height=6.8, sharex=True)
    study, model = mt.tube_wear(), tube_model()
    model.plot(study.threshold, top)
    top.set_xlabel("")
    curve = model.pod(study.threshold)
    plot_curve(curve, bottom, truth=study.true_pod(), span=curve.studied)
    bottom.set_xlabel("Depth of the deeper scar, a (mm)")
    return fig


def beside_the_truth(curve: mt.Curve) -> Figure:
    """A curve of the tube with the true one, on axes that stay still."""
    fig, ax = new_figure()
    truth = mt.tube_wear().true_pod(curve.threshold)
    plot_curve(curve, ax, truth=truth, span=(0.1, 0.6), legend=False)
    ax.set_xlabel("Depth of the deeper scar, a (mm)")
    ax.legend(loc="lower left", bbox_to_anchor=(-0.1, 1), ncols=2, labelspacing=0.3)
    fig.set_figheight(4.3)
    return fig


def degree_runs_threshold(degree: int, n: int, threshold: float) -> lesson.View:
    model = tube_model(n, degree)
    curve = model.pod(threshold)
    error = curve.a90 - mt.tube_wear().true_pod(threshold).a90
    return beside_the_truth(curve), {
        "Terms": len(model.coefficients),
        "R²": f"{r2(model):.1%}",
        "Q²": f"{model.q2:.1%}",
        "a90 minus the true a90": f"{error:+.3f} mm",
    }
