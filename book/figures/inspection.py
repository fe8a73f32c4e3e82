"""Chapter 2: the eddy currents, the signal that they give, and the inputs that change it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Rectangle

from mapod_teach.arrays import Array
from mapod_teach.cases.tube import Lissajous, lissajous, projy, tube_wear
from mapod_teach.cases.tube.geometry import BAR_WIDTH, COIL, COIL_SPACING, RADIUS, WALL, Ring
from mapod_teach.cases.tube.solver import Solver
from mapod_teach.show import lesson
from mapod_teach.show.style import BOUND, DATA, FIT, MUTED, PASS, new_figure

from .tube_drawings import BAR, COPPER

DEPTH = 0.3  # mm, the scar of the examples
# For each input: its name in the figure, and a low and a high value in mm.
RANGES = {
    "a": ("depth a", 0.1, 0.6),
    "P2": ("second depth P2", 0, 0.3),
    "ebav1": ("gap ebav1", 0.1, 1),
    "h1": ("height h1", 8, 13),
    "E": ("wall E", 1.21, 1.33),
    "ebav2": ("gap ebav2", 0.4, 1),
    "h2": ("height h2", 8, 13),
}
# Half the height of the instrument's screen, in mV, at each frequency in kHz.
SCREEN = {100: 990, 240: 480, 500: 290}


def currents() -> Figure:
    fig, axes = new_figure(rows=2, height=4.4, sharex=True)
    tube, centres = Ring().blocks(), np.array([-0.5, 0.5]) * COIL_SPACING
    solver = Solver(tube, COIL, centres)
    depths, z = np.linspace(1e-6, WALL - 1e-6, 12), np.linspace(-7, 7, 57)
    r, along = np.meshgrid(RADIUS - WALL + depths, z, indexing="ij")
    for ax, frequency in zip(axes, (100, 500), strict=True):
        strength = np.abs(solver.current_density(tube, frequency, r, along))
        share = 100 * strength / strength.max()
        shades = ax.contourf(z, depths, share, np.arange(0, 101, 10), cmap="Blues")
        ax.add_patch(Rectangle((-8, 0), 16, WALL, fill=False, edgecolor=DATA))
        top = COIL.outer - (RADIUS - WALL)
        for centre in centres:
            corner = (centre - COIL.length / 2, top - (COIL.outer - COIL.inner))
            ax.add_patch(Rectangle(corner, COIL.length, COIL.outer - COIL.inner, color=COPPER))
            ax.text(centre, top - 0.36, "coil", ha="center", va="center")
        ax.set(xlim=(-7, 7), ylim=(-2.1, 1.4), title=f"{frequency} kHz")
        ax.set_yticks([0, WALL], ["inner face", "outer face"])
        ax.grid(False)
    axes[1].set_xlabel("Position along the tube (mm)")
    fig.colorbar(shades, ax=axes, label="Current (% of the strongest)", ticks=[0, 50, 100])
    return fig


def channels() -> Figure:
    fig, ax = new_figure(height=3.3)
    curve = lissajous(DEPTH)
    ax.axvspan(-BAR_WIDTH / 2, BAR_WIDTH / 2, color=BAR, alpha=0.3, linewidth=0)
    ax.text(0, 285, "bars and scar", ha="center")
    ax.plot(curve.positions, curve.x, "--", color=DATA, label="X")
    ax.plot(curve.positions, curve.y, color=FIT, label="Y")
    ax.set(xlabel="Position of the probe (mm)", ylabel="Channel (mV)", ylim=(-300, 340))
    ax.legend(loc="lower left")
    return fig


def three_numbers() -> Figure:
    fig, ax = new_figure(height=4.1)
    curve = lissajous(DEPTH)
    _screen(ax, 240, wide=1.8)
    ax.plot(curve.x, curve.y, color=FIT)
    ends = np.array(curve.chord)
    ax.plot(ends.real, ends.imag, "o--", color=DATA, linewidth=1.6)
    ax.annotate(
        f"amplitude {curve.amplitude:.0f} mV",
        (ends.real.min() / 2, ends.imag.max() / 2),
        (-400, -110),
        color=DATA,
        weight="bold",
        arrowprops={"arrowstyle": "-", "color": DATA},
    )
    ax.add_patch(Arc((0, 0), 150, 150, theta2=curve.phase, color=PASS, linewidth=2.4, zorder=3))
    ax.text(40, 82, f"phase {curve.phase:.0f}°", color=PASS, weight="bold")
    _mark_projy(ax, curve, 330)
    ax.text(330, curve.y.max() + 12, f"ProjY\n{curve.projy:.0f} mV", color=BOUND, ha="center")
    return fig


def bars_and_scar() -> Figure:
    fig, axes = new_figure(columns=2, height=3.2, sharey=True)
    for ax, depth, title in zip(axes, (0, DEPTH), ("Bars alone", "Bars and a scar"), strict=True):
        curve = lissajous(depth)
        _screen(ax, 250, wide=1.4)
        ax.plot(curve.x, curve.y, color=FIT)
        _mark_projy(ax, curve, 310)
        ax.set_title(title)
        ax.text(-335, -230, f"amplitude {curve.amplitude:.0f} mV", color=DATA)
        ax.text(335, 195, f"ProjY {curve.projy:.0f} mV", color=BOUND, ha="right")
    axes[1].set_ylabel("")
    return fig


def one_tube(depth: float, height: float, gap: float, frequency: int) -> lesson.View:
    fig, ax = new_figure(height=4)
    curve = lissajous(depth, h1=height, ebav1=gap, frequency=frequency)
    unworn = lissajous(0, ebav1=gap, frequency=frequency)
    _screen(ax, SCREEN[frequency], wide=1.8)
    ax.plot(unworn.x[::2], unworn.y[::2], "--", color=MUTED, linewidth=1.4, label="with no scar")
    ax.plot(curve.x, curve.y, color=FIT, label="this tube")
    _mark_projy(ax, curve, 1.72 * SCREEN[frequency])
    ax.legend(loc="lower left", borderaxespad=0.1, labelspacing=0.2)
    threshold = tube_wear(frequency).threshold
    above = "above" if curve.projy > threshold else "below"
    return fig, {
        "Amplitude": f"{curve.amplitude:.0f} mV",
        "Phase": f"{round(curve.phase) % 180}°",
        "ProjY": f"{curve.projy:.0f} mV, {above} the threshold of {threshold:.0f} mV",
    }


def swing(name: str) -> Array:
    """ProjY at the low and at the high value of one input, with the others held still."""
    inputs: dict = {"a": DEPTH, name: RANGES[name][1:]}
    return projy(**inputs)


def one_at_a_time() -> Figure:
    fig, ax = new_figure(height=4.2)
    for row, name in enumerate(RANGES):
        low, high = swing(name)
        ax.plot([low, high], [row, row], color=FIT, linewidth=5, alpha=0.4)
        ax.plot(low, row, "o", color=FIT, markerfacecolor="white", markersize=8, label="low value")
        ax.plot(high, row, "o", color=FIT, markersize=6, label="high value")
    ax.axvline(float(projy(DEPTH)), color=MUTED, linewidth=1, zorder=1)
    labels = [f"{label}\n{low:g} to {high:g} mm" for label, low, high in RANGES.values()]
    ax.set_yticks(range(len(RANGES)), labels)
    ax.set(xlabel="ProjY (mV)", xlim=(0, 1050), ylim=(len(RANGES) - 0.5, -0.5))
    ax.legend(handles=list(ax.lines[1:3]), loc="lower right")
    return fig


def _screen(ax: Axes, half_height: float, wide: float) -> None:
    """X and Y on one scale, so that angles are true."""
    limits = np.array([-half_height, half_height])
    ax.set(xlabel="X (mV)", ylabel="Y (mV)", xlim=wide * limits, ylim=limits, aspect="equal")
    ax.locator_params(nbins=5)
    ax.axhline(0, color=MUTED, linewidth=0.8)


def _mark_projy(ax: Axes, curve: Lissajous, x: float) -> None:
    for point in curve.points[[curve.y.argmin(), curve.y.argmax()]]:
        ax.plot([point.real, x], [point.imag] * 2, ":", color=BOUND, linewidth=1.2)
    ax.plot([x, x], [curve.y.min(), curve.y.max()], "_-", color=BOUND, markersize=10)
