"""Chapter 20: pulse-echo ultrasound on a tilted crack, through all four steps."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import mapod_teach as mt
from mapod_teach.cases.crack import a_scan, echo
from mapod_teach.cases.crack.physics import CENTRE_FREQUENCY, directivity, wavenumber
from mapod_teach.curve import Curve
from mapod_teach.show import lesson
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, MUTED, THRESHOLD, TRUTH, new_figure
from mapod_teach.study import Runs

LEVEL = -3.0  # dB, the threshold
HOLE_HEIGHT = 80  # per cent of the screen
SPAN = (0.5, 6.0)
SIZES = np.geomspace(*SPAN, 70)
SIZE_LABEL = "Crack diameter (mm)"
METHODS = ("Berens", "Ladder, with the inputs", "Ladder, size and echo only")


@cache
def runs() -> Runs:
    return mt.tilted_crack().run(100)


@cache
def curve(method: str, threshold: float) -> Curve:
    table = runs()
    if method == METHODS[2]:
        table = mt.Runs(table.frame, size="a", signal="echo", units=table.units)
    with lesson.quiet():
        if method == "Berens":
            return mt.berens(table, transform="none", log_size=True).pod(threshold)
        return mt.progressive(table, threshold, transform="none", log_size=True).curve


def decibels(level: float) -> str:
    return f"{round(level, 1) + 0.0:.1f} dB".replace("-", "−")


def two_mirrors() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.1)
    _mirror(left, 1.0, "A small crack: a wide echo")
    _mirror(right, 4.0, "A large crack: a narrow echo")
    return fig


def _mirror(ax: Axes, a: float, title: str) -> None:
    """The crack is at the origin. Directions are measured from straight up."""
    tilt = np.radians(15)
    ax.add_patch(Rectangle((-6, -1.6), 14, 8.6, color="#eef1f4", lw=0))
    ax.add_patch(Rectangle((-1.3, 7), 2.6, 1.2, color=DATA))
    ax.text(0, 7.55, "probe", color="white", ha="center", va="center")
    ax.text(-5.7, 6.1, "steel", color=DATA)
    ax.annotate("", (0, 0.15), (0, 7), arrowprops={"arrowstyle": "->", "color": DATA, "lw": 1.5})
    ax.text(-0.3, 5.2, "pulse", color=DATA, ha="right")
    directions = tilt + np.linspace(-np.pi / 2, np.pi / 2, 240)
    sideways = np.sin(directions - tilt) - np.sin(tilt)
    reach = 6.5 * np.abs(directivity(wavenumber(CENTRE_FREQUENCY) * a / 2 * sideways))
    reach *= np.cos(directions - tilt)
    ax.fill(reach * np.sin(directions), reach * np.cos(directions), color=FIT, alpha=0.3, lw=0)
    ax.text(4.6, 4.4, "echo", color=FIT)
    ends = np.array([-0.5, 0.5]) * a
    ax.plot(ends * np.cos(tilt), -ends * np.sin(tilt), color=FAIL, lw=4)
    ax.text(-0.6 - a / 2, -0.4, "crack", color=FAIL, ha="right")
    ax.set(xlim=(-6, 8), ylim=(-1.6, 8.3), aspect="equal", title=title)
    ax.set_axis_off()


def size_and_tilt(a: float, tilt: float) -> lesson.View:
    fig, (left, right) = new_figure(columns=2)
    scan = a_scan(a, tilt)
    shown = np.abs(scan.times - scan.arrival) < 1.2
    times = scan.times[shown]
    left.plot(times, HOLE_HEIGHT * np.abs(scan.wave[shown]), color=FIT, lw=0.8)
    left.plot(times, HOLE_HEIGHT * scan.envelope[shown], color=FIT, lw=1.6)
    gate = HOLE_HEIGHT * 10 ** (LEVEL / 20)
    left.axhline(gate, color=THRESHOLD, ls="--")
    left.text(33.02, gate + 2, "threshold", color=THRESHOLD, size=11)
    left.set(xlim=(33, 34.7), ylim=(0, 100), xlabel="Time (µs)", ylabel="Screen height (%)")
    left.set(xticks=[33, 33.5, 34, 34.5], title="The A-scan")

    right.plot(SIZES, echo(SIZES), color=MUTED, ls=":", label="no tilt")
    right.plot(SIZES, echo(SIZES, tilt), color=FIT, label="this tilt")
    level = float(echo(a, tilt))
    right.plot(a, level, "o", color=FIT, ms=10)
    right.axhline(LEVEL, color=THRESHOLD, ls="--")
    right.set(xlim=(0.3, 6.3), ylim=(-33, 15), xlabel=SIZE_LABEL, ylabel="Echo (dB)")
    right.set(xticks=[2, 4, 6], yticks=[-24, -12, 0, 12], title="All sizes")
    right.legend(loc="lower right", ncols=2, columnspacing=1, handlelength=1.2)
    return fig, {"Echo": decibels(level), "The crack is": "found" if level > LEVEL else "missed"}


def cloud() -> Figure:
    fig, ax = new_figure()
    table = runs().frame
    steep = table.tilt > 8
    ax.plot(table.a[~steep], table.echo[~steep], "o", color=DATA, ms=4, label="tilt up to 8°")
    ax.plot(table.a[steep], table.echo[steep], "v", color=FAIL, ms=8, label="tilt over 8°")
    line = mt.berens(runs(), transform="none", log_size=True)
    ax.plot(SIZES, line.intercept + line.slope * np.log(SIZES), color=FIT, label="Berens line")
    ax.axhline(LEVEL, color=THRESHOLD, ls="--")
    ax.text(0.5, LEVEL - 1, "threshold", color=THRESHOLD, va="top")
    ax.set(xscale="log", ylim=(-36, 20), xlabel=f"{SIZE_LABEL}, log scale", ylabel="Echo (dB)")
    ax.set_xticks([0.5, 1, 2, 3, 4, 6], ["0.5", "1", "2", "3", "4", "6"])
    ax.minorticks_off()
    ax.legend(loc="upper left")
    return fig


def threshold_and_method(threshold: float, method: str) -> lesson.View:
    fig, ax = new_figure()
    truth, fitted = mt.tilted_crack().true_pod(threshold), curve(method, threshold)
    sizes = np.linspace(*fitted.studied, 56)
    ax.plot(sizes, truth(sizes), color=TRUTH, ls=":", label="true POD", zorder=3)
    ax.plot(sizes, fitted(sizes), color=FIT, label="estimate")
    ax.plot(sizes, fitted.lower(sizes), color=BOUND, ls="--", label="lower bound")
    pod_axes(ax, SPAN, SIZE_LABEL)
    if np.isfinite(fitted.a90_95):
        ax.plot([fitted.a90_95] * 2, [0, 0.9], color=BOUND, lw=1, marker="o", markevery=[1])
        ax.text(fitted.a90_95 + 0.05, 0.04, "a90/95", color=BOUND)
        verdict = "holds" if fitted.a90_95 >= truth.a90 else "is too small"
    else:
        verdict = "promises nothing"
    ax.legend(loc="lower left", bbox_to_anchor=(0, 0.99), ncols=3, borderpad=0)
    return fig, {
        "True a90": f"{truth.a90:.1f} mm" if threshold > -4 else f"{truth.a90:.2f} mm",
        "a90/95": f"{fitted.a90_95:.2f} mm" if np.isfinite(fitted.a90_95) else "not reached",
        "The bound": verdict,
    }
