"""The one look of every figure: colours by role, large text, and no global state."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

# Okabe and Ito's hues, which colour-blind readers can tell apart. A role keeps its colour
# through the whole book. Vary the line style too, so that a grey print still reads.
DATA = "#3d4852"
FIT = "#0072b2"
BOUND = "#d55e00"
THRESHOLD = "#a8457f"
TRUTH = "#000000"
MUTED = "#8a949e"
PASS = "#007f5f"
FAIL = "#c43d00"
PALETTE = (FIT, BOUND, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", TRUTH, MUTED)

# Text is large beside the figure, for phones and projectors. The paper is opaque white,
# so that the same picture reads on a dark page.
HOUSE_STYLE: dict[Any, Any] = {
    "figure.facecolor": "white",
    "savefig.facecolor": "white",
    "axes.facecolor": "white",
    "font.size": 12,
    "axes.titlesize": 12,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # a fixed place spares a slow search at each drawing
    "axes.edgecolor": DATA,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ec",
    "xtick.labelsize": 11,
    "ytick.labelsize": 11,
    "lines.linewidth": 2.2,
    "lines.markersize": 5,
    "legend.fontsize": 11,
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "svg.fonttype": "path",  # the same letters on every machine
    "svg.hashsalt": "mapod",  # equal parts of two pictures become equal text
}


@contextmanager
def styled() -> Iterator[None]:
    """Apply the house style, as `with styled():` or as `@styled()`, and then undo it."""
    with mpl.rc_context(HOUSE_STYLE):
        yield


class HouseFigure(Figure):
    """A figure that keeps its style when saved, and shows itself at the end of a cell."""

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        # Matplotlib makes the ticks only now, long after the plotting function has returned.
        with styled():
            super().savefig(*args, **kwargs)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=144)
        return picture.getvalue(), {"width": round(96 * self.get_figwidth())}


def new_figure(
    columns: int = 1, rows: int = 1, *, height: float | None = None, **subplot_kw: Any
) -> tuple[Figure, Any]:
    """A figure and its axes, as from `Figure.subplots`, which takes the other keywords.

    The width is fixed, so that text has one size on the page; `height` is in inches.
    More than two columns are hard to read on a phone: add a row instead.
    """
    width, row_height = (6.4, 3.8) if columns == 1 else (8.0, 3.5)
    height = height or row_height + 2.8 * (rows - 1)
    with styled():
        figure = HouseFigure(figsize=(width, height), layout="constrained")
        return figure, figure.subplots(rows, columns, **subplot_kw)


def plain(text: object) -> str:
    """A user's text, made safe as a label: dollar signs would otherwise start a formula."""
    return str(text).replace("$", r"\$")
