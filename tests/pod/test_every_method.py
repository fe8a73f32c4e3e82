"""What every method owes its user, whatever its statistics."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mapod_teach as mt
from mapod_teach.pod.methods import METHODS

pytestmark = [
    pytest.mark.parametrize("method", METHODS.values(), ids=METHODS),
    pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning"),
]
few = settings(max_examples=5)


def sizes_of(method, frame, threshold=200, **options):
    curve = method(mt.Runs(frame, "a", "y"), **options).pod(threshold)
    return np.array([curve.a50, curve.a90, curve.a90_95])


@few
@given(st.integers(0, 999), st.integers(-6, 6), st.integers(-7, 7), st.booleans())
def test_units_do_not_matter(method, ideal_table, seed, size_power, signal_power, log_size):
    frame, scales = ideal_table(seed, 60), [10.0**size_power, 10.0**signal_power]
    scaled = sizes_of(method, frame * scales, 200 * scales[1], log_size=log_size)
    assert scaled / scales[0] == pytest.approx(sizes_of(method, frame, log_size=log_size), rel=1e-4)


@few
@given(st.integers(0, 999))
def test_row_order_does_not_matter_even_with_tied_sizes(method, ideal_table, seed):
    frame = ideal_table(seed, 60).round({"a": 2})
    frames = frame, frame.sample(frac=1, random_state=seed)
    assert sizes_of(method, frames[0]) == pytest.approx(sizes_of(method, frames[1]), rel=1e-5)
    first, second = (mt.check(method(mt.Runs(f, "a", "y"))) for f in frames)
    assert [t.p for t in first.values()] == pytest.approx([t.p for t in second.values()], abs=1e-4)


@few
@given(st.integers(0, 999), st.floats(150, 400))
def test_the_bound_lies_below_the_curve_and_a90_follows_the_threshold(
    method, ideal_table, seed, threshold
):
    model = method(mt.Runs(ideal_table(seed), "a", "y"))
    curve, sizes = model.pod(threshold), np.linspace(0, 0.7, 60)
    assert np.all((curve.lower(sizes) >= 0) & (curve.lower(sizes) <= curve(sizes)))
    assert np.all(curve.lower(sizes, 0.99) <= curve.lower(sizes) + 1e-3)
    assert curve.a50 < curve.a90 <= curve.a90_95
    assert curve.a90 < model.pod(1.5 * threshold).a90


def test_the_same_call_gives_the_same_result(method, ideal_table):
    assert list(sizes_of(method, ideal_table())) == list(sizes_of(method, ideal_table()))


def test_signals_that_are_all_near_one_large_value(method, ideal_table):
    frame = ideal_table().assign(y=lambda f: f["y"] ** 0.3)
    shifted = sizes_of(method, frame.assign(y=frame["y"] + 1.6e7), 1.6e7 + 5)
    assert shifted == pytest.approx(sizes_of(method, frame, 5, transform="none"), rel=0.02)


def test_a_fixed_lambda_acts(method, ideal_table):
    assert method(mt.Runs(ideal_table(), "a", "y"), transform=0.3).lam == 0.3
    assert sizes_of(method, ideal_table(), transform=1)[1] != sizes_of(method, ideal_table())[1]


@pytest.mark.parametrize(
    ("change", "options", "cause"),
    [
        (lambda f: f.assign(y=f["y"].mask(f.index == 7, 0)), {}, r"row 7\..*floor.*'none'"),
        (lambda f: f.assign(y=f["y"].mask(f.index == 7, -1)), {"transform": "log"}, "row 7"),
        (lambda f: f.assign(a=f["a"].mask(f.index == 7, -1)), {"log_size": True}, "row 7"),
        (lambda f: f.assign(a=1 - f["a"]), {}, "falls"),
        (lambda f: f, {"transform": "sqrt"}, "Unknown transform"),
        (lambda f: f, {"log_size": "no"}, "True or False"),
        (lambda f: f, {"threshold": -5}, "above zero"),
        (lambda f: f, {"threshold": math.nan}, "finite number"),
    ],
)
def test_bad_input_is_named(method, ideal_table, change, options, cause):
    with pytest.raises(mt.InputError, match=cause):
        sizes_of(method, change(ideal_table()), **options)


@pytest.mark.parametrize(("threshold", "side"), [(1e5, "above"), (0.01, "below")])
def test_a_threshold_beyond_every_signal(method, ideal_table, threshold, side):
    curve = method(mt.Runs(ideal_table(), "a", "y")).pod(threshold)
    assert math.isnan(curve.a90)
    assert f"{side} every signal" in curve.warnings[0]
    words = "a90 is not reached" if side == "above" else "a90 lies below"
    assert any(words in text for text in curve.warnings)


def test_an_a90_beyond_the_sizes_is_called_an_extrapolation(method, ideal_table):
    frame = ideal_table(n=2000).query("a < 0.28")
    with pytest.warns(mt.PodWarning, match=r"a90 = .* extrapolation"):
        assert sizes_of(method, frame)[1] > 0.28


def test_a_table_that_is_not_yet_runs_is_refused(method, ideal_table):
    with pytest.raises(mt.InputError, match=r"DataFrame.*mt\.Runs"):
        method(ideal_table())


def test_two_sizes_cannot_show_the_shape_between_them(method, ideal_table):
    frame = ideal_table().assign(a=lambda f: np.where(f["a"] < 0.35, 0.2, 0.5))
    assert "only two sizes" in method(mt.Runs(frame, "a", "y")).pod(200).warnings[0]


def test_a_size_that_was_not_reached_has_no_pod(method, ideal_table):
    curve = method(mt.Runs(ideal_table(), "a", "y")).pod(200)
    for function in (curve, curve.lower):
        assert math.isnan(function(math.nan))
        assert function([0.3, math.nan]) == pytest.approx([function(0.3), math.nan], nan_ok=True)
    with pytest.raises(mt.InputError, match="must be a number"):
        curve("deep")
