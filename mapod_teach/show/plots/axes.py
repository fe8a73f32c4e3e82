"""Small things that the standard plots share."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...arrays import Array
from ..style import DATA, new_figure, plain

MOST_POINTS = 3000  # more only make the picture heavy


def figure_and_axes(ax: Axes | None) -> tuple[Figure, Axes]:
    """The caller's axes, or new ones."""
    if ax is None:
        return new_figure()
    figure = ax.get_figure(root=True)
    assert figure is not None
    return figure, ax


def label(name: object, unit: str = "") -> str:
    """An axis label such as 'depth (mm)'. A header may already hold its unit."""
    has_unit = any(f"{left}{unit}{right}" in str(name) for left, right in ("()", "[]"))
    return plain(f"{name} ({unit})" if unit and not has_unit else name)


def thinned(n: int) -> Array:
    """The positions of the points to draw: all of them, or a repeatable sample."""
    if n <= MOST_POINTS:
        return np.arange(n)
    return np.sort(np.random.default_rng(0).choice(n, MOST_POINTS, replace=False))


def dots(ax: Axes, x: Array, y: Array, name: str | None = None) -> None:
    """One dot for each run."""
    keep = thinned(len(x))
    ax.plot(x[keep], y[keep], "o", color=DATA, ms=4, mew=0, alpha=0.6, label=name)
