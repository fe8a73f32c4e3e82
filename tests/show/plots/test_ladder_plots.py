"""The flow chart marks the path that was taken, and the comparison draws each method's sizes."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.show.plots.ladder import plot_methods
from mapod_teach.show.style import FAIL, PASS

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
N = 80
SIZES = np.linspace(1, 2, N)
SHARES = (np.random.default_rng(1).permutation(N) + 0.5) / N
NORMAL = stats.norm.ppf(SHARES)
SIGNALS = {
    "normal": 10 * SIZES + NORMAL,
    "skewed": 10 * SIZES + stats.expon.ppf(SHARES),
    "widening": 10 * SIZES + (0.2 + 2 * (SIZES - 1)) * NORMAL,
    "all faults": 10 * SIZES**3 + 3 * SIZES**4 * stats.expon.ppf(np.sort(SHARES)) ** 2,
    "noisy": 10 * SIZES + (1 + 8 * (SIZES - 1)) * NORMAL,
    "wavy": 10 * SIZES + 4 * np.sin(40 * SIZES) + 3 * NORMAL,
}


@cache
def choose(case, inputs=None, step=1, name="a", threshold=14):
    frame = pd.DataFrame({name: SIZES, "x": np.arange(N) % 7, "S": SIGNALS[case]})[::step]
    return mt.progressive(mt.Runs(frame, name, "S", inputs), threshold, "none", level=0.01)


def texts(choice, colour):
    return [text.get_text() for text in choice.plot().axes[0].texts if text.get_color() == colour]


@pytest.mark.parametrize(
    ("case", "kept", "left"),
    [
        ("normal", "1  Berens", []),
        ("skewed", "2  Binomial-Berens", ["1  Berens", "no: not normal"]),
    ],
)
def test_only_the_path_taken_is_in_colour(case, kept, left):
    assert texts(choose(case), PASS) == [kept, "yes", "Use it"]
    assert texts(choose(case), FAIL) == left


def test_a_table_of_size_alone_climbs_to_the_robust_method():
    assert texts(choose("widening"), PASS)[0] == "3  Robust"
    assert texts(choose("widening"), FAIL)[-2:] == ["2  Binomial-Berens", "no: unequal scatter"]


def test_where_no_rung_holds_nothing_looks_approved():
    choice = choose("wavy", inputs="x")
    assert texts(choice, PASS) == []
    assert texts(choice, FAIL)[-2:] == ["no: related residuals", "No rung holds"]
    assert f"no: Q² is only {choice.ladder.model('kriging').q2:.1%}" in texts(choice, FAIL)


@pytest.mark.parametrize("case", SIGNALS)
def test_every_word_of_the_chart_is_inside_the_picture_and_clear_of_the_others(case):
    figure = choose(case).plot()
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts if text.get_text()]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_the_comparison_draws_the_table_and_the_guarded_bound():
    choice = choose("skewed")
    top, bottom = plot_methods(choice).axes
    table = choice.table()
    assert [label.get_text() for label in bottom.get_yticklabels()] == [
        "Berens\n(fails its checks)",
        "Binomial-Berens\n(chosen)",
        "Robust\n(passes its checks)",
        "Binomial-Berens\n(guarded)",
    ]
    assert bottom.lines[0].get_xdata() == pytest.approx([*table.a90, choice.curve.a90])
    assert bottom.lines[1].get_xdata() == pytest.approx([*table.a90_95, choice.curve.a90_95])
    for line, a90 in zip(top.lines, table.a90, strict=False):
        sizes, pods = line.get_data()
        assert sizes[np.flatnonzero(pods < 0.9)[-1]] == pytest.approx(a90, abs=0.01)


def test_a_missing_size_is_said_in_words():
    few = plot_methods(choose("normal", step=4)).axes[1]
    assert "no a90/95" in [text.get_text() for text in few.texts]
    never = plot_methods(choose("normal", threshold=1000)).axes[1]
    assert {text.get_text() for text in never.texts} == {"no a90"}


def test_a_column_name_is_no_formula():
    figure = plot_methods(choose("normal", name=r"$\depth{$"))
    figure.draw_without_rendering()
    assert figure.axes[1].get_xlabel() == r"\$\depth{\$"
