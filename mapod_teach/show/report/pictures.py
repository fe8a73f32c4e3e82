"""The standard plots, made fit for a report whose labels come from a user's file."""

import io
import re
import warnings
from dataclasses import dataclass

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from ...insight.analysis import Analysis
from ...insight.calibration.joined import Joined
from ...study import Runs
from ..pictures import data_address
from ..plots.ladder import plot_methods
from ..style import plain, styled

PIXELS_PER_INCH = 76  # so that a figure's letters are as large as the page's
MOST_VECTOR_POINTS = 500
LETTERS_PER_INCH = 10
PANELS = 8  # more do not fit on a printed page
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Picture:
    source: str
    width: int


def pictures(analysis: Analysis) -> dict[str, list[Picture]]:
    """The pictures of each part of the report. A part may have none."""
    model, choice = analysis.model, analysis.choice
    fit = model.plot(analysis.threshold)
    figures = {
        "curve": [analysis.curve.plot()],
        "model": [fit],
        "tests": [analysis.checks.plot()] if analysis.checks else [],
        "crew": [analysis.crew.plot()] if analysis.crew else [],
        "methods": [plot_methods(choice)] if choice and len(choice.curves()) > 1 else [],
    }
    return {part: [*map(picture, drawn)] for part, drawn in figures.items()}


def joined_pictures(joined: Joined) -> dict[str, list[Picture]]:
    return {
        "curve": [picture(joined.curve.plot())],
        "against": [picture(joined.calibration.plot())],
    }


def input_pictures(runs: Runs) -> list[Picture]:
    """The signal against the size and each input; none if there is only the size."""
    names = [runs.size, *runs.inputs] if runs.inputs else []
    return [picture(runs.plot(names[at : at + PANELS])) for at in range(0, len(names), PANELS)]


def picture(figure: Figure) -> Picture:
    """SVG whose letters the browser draws: it knows scripts that Matplotlib's font lacks."""
    for ax in figure.axes:
        room = np.multiply(ax.get_position().size, figure.get_size_inches()) * LETTERS_PER_INCH + 6
        for label, letters in zip((ax.xaxis.label, ax.yaxis.label), room, strict=True):
            label.set_text(_shortened(label.get_text(), int(letters)))
        for line in ax.lines:
            line.set_rasterized(np.size(line.get_xdata()) > MOST_VECTOR_POINTS)
    svg, no_metadata = io.StringIO(), dict.fromkeys(["Date", "Creator", "Format", "Type"])
    with styled(), mpl.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        Figure.savefig(figure, svg, format="svg", dpi=150, metadata=no_metadata)
    text = _NOT_XML.sub("", svg.getvalue())
    source = data_address(text[text.index("<svg") :].encode(), "svg+xml")
    return Picture(source, round(PIXELS_PER_INCH * figure.get_figwidth()))


def _shortened(label: str, letters: int) -> str:
    """Cut from the middle, since the end holds the unit or the transform."""
    text = label.replace(r"\$", "$")
    if max(map(len, text.split("\n"))) <= letters:
        return label
    text = " ".join(text.split())
    return plain(f"{text[: letters // 3]}…{text[-(2 * letters // 3) :]}")
