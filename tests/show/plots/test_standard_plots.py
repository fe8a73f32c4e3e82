"""`runs.plot()` and `curve.plot()` draw the numbers that they claim, and hide none of them."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.show import lesson

# The true POD is 50% at a size of threshold / 800.
STUDY = mt.Study(
    lambda a, error: 800 * a + error,
    {"a": stats.uniform(0.2, 0.4)},
    noise={"error": stats.norm(0, 30)},
    units={"a": "mm"},
    vectorized=True,
)


def curve_at(threshold):
    with lesson.quiet():
        return mt.berens(STUDY.run(64), "none").pod(threshold)


def entries(figure):
    return [text.get_text() for text in figure.axes[0].get_legend().get_texts()]


@pytest.mark.parametrize("threshold", [50, 200, 320, 470, 900])
def test_the_legend_is_inside_the_picture_and_covers_no_curve(threshold):
    with lesson.quiet():
        figure = curve_at(threshold).plot(truth=STUDY.true_pod(threshold, points=256))
    figure.draw_without_rendering()
    legend = figure.axes[0].get_legend().get_window_extent()
    assert not legend.overlaps(figure.axes[0].get_window_extent())
    assert all(figure.bbox.contains(*corner) for corner in legend.corners())


def test_the_legend_gives_the_sizes_of_the_curve():
    curve = curve_at(320)
    assert entries(curve.plot()) == [
        f"POD: a90 = {curve.a90:.3f} mm",
        f"bound: a90/95 = {curve.a90_95:.3f} mm",
    ]


def test_an_extrapolation_is_shaded_and_named():
    assert "sizes not studied" in entries(curve_at(470).plot())


def test_finding_every_flaw_does_not_read_like_finding_none():
    smallest = STUDY.run(64).sizes.min()
    assert entries(curve_at(50).plot())[0] == f"POD: a90 < {smallest:.3f} mm"
    assert entries(curve_at(900).plot())[0] == "POD: a90 not reached"


def test_a_first_look_shows_the_correlation_and_the_local_mean():
    a, probe = np.repeat(np.linspace(1, 2, 20), 2), np.tile([0.0, 1.0], 20)
    frame = pd.DataFrame({"a": a, "probe": probe, "wall": 1.0, "S": 10 * a - 4 * probe})
    with lesson.quiet():
        size, two_values, constant = mt.Runs(frame, "a", "S", ["probe", "wall"]).plot().axes
    assert size.get_title("left") == f"r = {stats.pearsonr(a, frame['S']).statistic:.2f}"
    x, y = size.lines[1].get_data()
    assert y == pytest.approx(10 * x - 2)
    assert two_values.lines[1].get_ydata() == pytest.approx([15, 11])
    assert constant.get_title("left") == "constant"
