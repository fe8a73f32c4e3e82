"""Sobol' indices and perturbed-law indices as pictures."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...options import one_of
from ..style import DATA, FIT, MUTED, PALETTE, TRUTH, plain, styled
from .axes import figure_and_axes, label

PALE = "#a9d3ee"
MARKERS = "osD^vPX"  # one fewer than the colours, so that a pair seldom comes back


@styled()
def plot_sobol(
    indices: pd.DataFrame,
    ax: Axes | None = None,
    *,
    truth: pd.DataFrame | None = None,
    legend: bool = True,
) -> Figure:
    """The bars of each row of `sobol_indices`, with their intervals, and the truth if given."""
    alone, rows = ax is None, np.arange(len(indices))
    figure, ax = figure_and_axes(ax)
    entries = []
    bars = [("first", "first-order", FIT, rows - 0.19), ("total", "total", PALE, rows + 0.19)]
    names = list(indices.index)
    if "second" in indices:
        bars = [("second", "second-order", FIT, rows + 0.0)]
        names = [f"{one} with {other}" for one, other in names]
    for kind, name, colour, y in bars:
        entries.append(ax.barh(y, indices[kind], 0.38, color=colour, label=name))
        ax.hlines(y, indices[f"{kind}_low"], indices[f"{kind}_high"], DATA, lw=1.2)
        if truth is not None:
            values = truth[kind].reindex(indices.index)
            marks = ax.plot(values, y, "D", color=TRUTH, mfc="white", label="truth", clip_on=False)
    ax.set(xlim=(0, 1), ylim=(len(rows) - 0.45, -0.55), xlabel="Share of the variance")
    ax.set_yticks(rows, [plain(name) for name in names])
    ax.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    ax.yaxis.grid(False)
    handles = [*entries, *(marks if truth is not None else [])]
    if alone:
        figure.set_figheight(max(3.0, 1.6 + 0.42 * len(rows)))
        ax.set_title(plain(f"What drives {indices.attrs.get('of', 'the result')}"))
    if legend and alone:  # a long bar may reach any corner
        figure.legend(handles=handles, loc="outside lower center", ncols=3)
    elif legend:
        ax.legend(handles=handles, loc="lower right", handlelength=1.2, labelspacing=0.2)
    return figure


@styled()
def plot_perturbed(
    indices: pd.DataFrame, ax: Axes | None = None, *, of: str = "a90", legend: bool = True
) -> Figure:
    """One line for each input of `perturbed_laws`. `of` is "a90", "pod" or "pli"."""
    figure, ax = figure_and_axes(ax)
    unit = indices.attrs.get("size_unit", "")
    where = plain(f"at {indices.attrs['size']:.3g} {unit}".strip())
    titles = {"a90": label("a90", unit), "pod": f"POD {where}", "pli": f"Change in misses {where}"}
    ax.set_ylabel(titles[one_of("quantity", of, titles)])
    lines, names = [], []
    by_input = indices.groupby(level="input", sort=False)
    for (name, rows), colour, marker in zip(by_input, cycle(PALETTE), cycle(MARKERS)):
        lines += ax.plot(
            rows.index.get_level_values("shift"), rows[of], color=colour, marker=marker
        )
        names.append(plain(name))
    ax.axvline(0, color=MUTED, lw=1, zorder=1)
    if indices.attrs["change"] == "mean":
        ax.set_xlabel("Shift of the mean (standard deviations)")
    else:
        ax.set_xlabel("Change in the standard deviation")
        ax.xaxis.set_major_formatter(PercentFormatter(1))
    if of != "a90":
        ax.yaxis.set_major_formatter(PercentFormatter(1))
    if legend:
        ax.legend(lines, names, loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1.4)
    return figure
