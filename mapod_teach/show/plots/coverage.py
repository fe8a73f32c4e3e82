"""Repeated studies as a picture: one line for each, from its a90 to its a90/95."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...insight.coverage import Coverage
from ..style import FAIL, FIT, TRUTH, styled
from .axes import figure_and_axes, label

MOST_SHOWN = 100


@styled()
def plot_studies(result: Coverage, ax: Axes | None = None) -> Figure:
    figure, ax = figure_and_axes(ax)
    shown = result.table().head(MOST_SHOWN)
    kinds = {
        "holds": (shown[~shown.missed & shown.a90_95.notna()], FIT, "o", 3.5),
        "too small": (shown[shown.missed], FAIL, "X", 7),
    }
    for name, (rows, colour, marker, size) in kinds.items():
        ax.vlines(rows.index, rows.a90, rows.a90_95, color=colour, lw=1, alpha=0.6)
        ax.plot(rows.a90_95, marker, color=colour, ms=size, label=f"{name}: {len(rows)}")
    ax.axhline(result.true_a90, color=TRUTH, lw=1.5, label="true a90")
    title = f"Study ({np.sum(shown.a90_95.isna())} give no a90/95)"
    ax.set(xlim=(0, len(shown) + 1), ylabel=label("a90/95", result.size_unit))
    ax.set_xlabel(title if shown.a90_95.isna().any() else "Study")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, handlelength=1.2, columnspacing=1)
    return figure
