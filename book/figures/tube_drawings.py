"""Drawings of the tube, its bars, its scars and the probe. They are not to scale."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Polygon, Rectangle, Wedge

from mapod_teach.show.style import DATA, FAIL, FIT, new_figure

TUBE, BORE, BAR, COPPER, PROBE = "#aab4be", "#eef1f4", "#9ccbe8", "#e69f00", "#56616b"
OUTLINE: dict[str, Any] = {"edgecolor": DATA, "linewidth": 1.1}
OUTER, INNER = 11.0, 8.0
# For each side: its direction, and the depth, height and gap as drawn.
SIDES = ((1, 1.9, 14.5, -0.8), (-1, 1.0, 10.0, 1.3))


def overview() -> Figure:
    fig, (along, across) = new_figure(columns=2, height=4.5, width_ratios=(1.08, 1))
    _blank(along, (-21, 21), (-21, 21), "Cut along the tube")
    _blank(across, (-19.5, 19.5), (-21, 21), "Cut across, at the bars")
    _tube_along(along, half_length=20)
    _probe(along, centre=-10)
    along.annotate("", (0, 5), (0, -2.5), arrowprops={"arrowstyle": "-|>", "color": DATA, "lw": 2})
    along.text(0, 6, "the probe\nis pulled\nthrough", ha="center", size=12)
    _label(along, "tube", (-10, 15), (-17, 17))
    _label(along, "scar", (9.6, 6.7), (17, 13), FAIL)
    _label(along, "two\ncoils", (6.8, -8.6), (17, -13))
    _label(along, "", (6.8, -11.6), (14.3, -13))

    across.add_patch(Circle((0, 0), OUTER, facecolor=TUBE, **OUTLINE))
    across.add_patch(Circle((0, 0), INNER, facecolor=BORE, **OUTLINE))
    across.add_patch(Circle((0, 0), 5.6, facecolor=PROBE, **OUTLINE))
    across.add_patch(Wedge((0, 0), 7.2, 0, 360, width=1.6, facecolor=COPPER))
    across.text(0, 0, "probe", color="white", ha="center", va="center", size=13)
    for direction, depth, _, gap in SIDES:
        floor = OUTER - depth
        half_width = np.sqrt(OUTER**2 - floor**2)
        _box(across, direction * floor, direction * 12, 8, facecolor="white")
        across.plot([direction * floor] * 2, [-half_width, half_width], color=FAIL, linewidth=2.6)
        _bar(across, direction, gap, half_length=18)
    _label(across, "flat scars", (9.1, 5.4), (2, 15), FAIL)
    _label(across, "", (-10, 4.2), (-1.5, 13.8), FAIL)
    _label(across, "tube wall", (0, -9.5), (0, -15.5))
    return fig


def dimensions() -> Figure:
    fig, ax = new_figure(height=4.4)
    _blank(ax, (-23.5, 23.5), (-16.5, 15), "")
    _tube_along(ax, half_length=12)
    for (direction, depth, height, gap), side, size in zip(SIDES, "12", ("a", "P2"), strict=True):
        surface, floor, face = (direction * r for r in (OUTER, OUTER - depth, OUTER + gap))
        ax.plot([surface] * 2, [-height / 2, height / 2], ":", color=DATA, linewidth=1.2)
        ax.text(direction * 9.5, 13, f"side {side}", ha="center", weight="bold", size=13)
        _measure(ax, f"depth\n{size}", floor, surface, 3.2, direction * 4.6, FAIL)
        _measure(ax, f"gap\nebav{side}", surface, face, -3.2, direction * 4.3, FIT)
        x = direction * 17.8
        for z in (-height / 2, height / 2):
            ax.plot([surface, x + direction], [z, z], color=DATA, linewidth=0.7, zorder=0)
        ax.annotate("", (x, -height / 2), (x, height / 2), arrowprops=_arrow("<|-|>", DATA))
        ax.text(direction * 21, 0, f"height\nh{side}", ha="center", va="center")
    _measure(ax, "wall\nE", INNER, OUTER, -9.8, 4.3, DATA)
    ax.text(11.5, -13, "bar in its scar:\nthe gap is negative", color=FIT, ha="center", va="top")
    ax.text(
        -11.5, -13, "bar clear of the tube:\nthe gap is positive", color=FIT, ha="center", va="top"
    )
    return fig


def sectors() -> Figure:
    fig, (flat, ring) = new_figure(columns=2, height=3.7)
    floor, face, angle = 9.3, 12.0, np.radians(18)
    for ax, title in ((flat, "What is there"), (ring, "What is solved for that sector")):
        _blank(ax, (-17.5, 17.5), (-17, 17), title)
    flat.add_patch(Wedge((0, 0), OUTER, 0, 360, width=OUTER - INNER, facecolor=TUBE))
    _box(flat, floor, face, 8, facecolor="white")
    edge = np.sqrt(OUTER**2 - floor**2)
    flat.plot([floor] * 2, [-edge, edge], color=FAIL, linewidth=2.6)
    _box(flat, face, face + 3, 15, facecolor=BAR)
    _label(flat, "flat scar", (floor, -3), (0, -3), FAIL)
    flat.text(face + 1.5, -9, "flat bar", rotation=90, ha="center", va="center")

    # Along a slanting line, the scar is shallower and the bar is further away.
    groove, inner = floor / np.cos(angle), face / np.cos(angle)
    ring.add_patch(Wedge((0, 0), groove, 0, 360, width=groove - INNER, facecolor=TUBE))
    ring.add_patch(Circle((0, 0), groove, fill=False, edgecolor=FAIL, linewidth=2.6))
    ring.add_patch(Wedge((0, 0), inner + 3, 0, 360, width=3, facecolor=BAR))
    _label(ring, "groove", (0, -groove), (0, -3), FAIL)
    ring.text(0, -inner - 1.5, "ring", ha="center", va="center")
    for ax in (flat, ring):
        ax.add_patch(Wedge((0, 0), 17, 12, 24, fill=False, zorder=3, **OUTLINE))
        ax.text(0, 3.4, "one sector", ha="center")
    return fig


def _tube_along(ax: Axes, half_length: float) -> None:
    _box(ax, -INNER, INNER, half_length, facecolor=BORE)
    for direction, depth, height, gap in SIDES:
        floor, top = OUTER - depth, height / 2
        scar = np.array([(OUTER, top), (floor, top), (floor, -top), (OUTER, -top)])
        ends = np.array([(OUTER, -1), (INNER, -1), (INNER, 1), (OUTER, 1)]) * (1, half_length)
        ax.add_patch(Polygon(np.vstack([scar, ends]) * (direction, 1), facecolor=TUBE, **OUTLINE))
        ax.plot(direction * scar[:, 0], scar[:, 1], color=FAIL, linewidth=2.6)
        _bar(ax, direction, gap, half_length=6)


def _bar(ax: Axes, direction: int, gap: float, half_length: float) -> None:
    face = direction * (OUTER + gap)
    _box(ax, face, face + direction * 4.2, half_length, facecolor=BAR, **OUTLINE)
    ax.text(face + direction * 2.6, 0, "bar", rotation=90, ha="center", va="center", size=13)


def _probe(ax: Axes, centre: float) -> None:
    ax.plot([0, 0], [centre, centre + 7], color=PROBE, linewidth=4, solid_capstyle="butt")
    corner = (-5.2, centre - 3.2)
    ax.add_patch(FancyBboxPatch(corner, 10.4, 6.4, "round,pad=1.5", facecolor=PROBE, zorder=2))
    for bottom in (centre + 0.4, centre - 2.6):
        ax.add_patch(Rectangle((-7.2, bottom), 14.4, 2.2, facecolor=COPPER, zorder=3, **OUTLINE))


def _box(ax: Axes, left: float, right: float, half_height: float, **look: Any) -> None:
    ax.add_patch(Rectangle((left, -half_height), right - left, 2 * half_height, **look))


def _measure(
    ax: Axes, text: str, start: float, stop: float, z: float, text_x: float, colour: str
) -> None:
    """A length too short to hold its arrows: they point at it from both sides."""
    low, high = sorted((start, stop))
    for edge, tail in ((low, low - 1.8), (high, high + 1.8)):
        ax.annotate("", (edge, z), (tail, z), arrowprops=_arrow("-|>", colour))
    ax.plot([low, high], [z, z], color=colour, linewidth=1.3)
    ax.text(text_x, z, text, color=colour, ha="center", va="center")


def _label(
    ax: Axes, text: str, at: tuple[float, float], place: tuple[float, float], colour: str = DATA
) -> None:
    line = _arrow("-", colour) | {"shrinkA": 2 if text else 0}
    ax.annotate(text, at, place, color=colour, size=13, ha="center", va="center", arrowprops=line)


def _arrow(style: str, colour: str) -> dict[str, Any]:
    return {"arrowstyle": style, "color": colour, "lw": 1.3, "shrinkA": 0, "shrinkB": 0}


def _blank(ax: Axes, xlim: tuple[float, float], ylim: tuple[float, float], title: str) -> None:
    ax.set(xlim=xlim, ylim=ylim, aspect="equal")
    ax.set_title(title, loc="center")
    ax.set_axis_off()
