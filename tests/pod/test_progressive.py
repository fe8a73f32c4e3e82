"""The ladder follows the tests, and its guard only ever widens the bound."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mapod_teach as mt
from mapod_teach.pod.trust.guard import guarding_curves

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")
LAWS = {"a": stats.uniform(0, 1), "x": stats.uniform(-1, 2)}


def runs_of(signal, n=100, inputs=True, noise=0.3):
    study = mt.Study(signal, LAWS, noise={"e": stats.norm(0, noise)}, vectorized=True)
    runs = study.run(n, "random")
    return runs if inputs else mt.Runs(pd.DataFrame({"a": runs.sizes, "y": runs.signals}), "a", "y")


def line(a, x, e):
    return 10 * a + e


def skewed(a, x, e):
    return 10 * a + np.exp(2 * e) / 2


def fan(a, x, e):
    return 10 * a + 3 * a * x + e


def kinked(a, x, e):
    return 10 * a + 4 * a * (x > 0.5) + e


@pytest.mark.parametrize(
    ("runs", "path"),
    [
        (runs_of(line), ["berens"]),
        (runs_of(skewed), ["berens", "binomial-berens"]),
        (runs_of(fan), ["berens", "binomial-berens", "chaos"]),
        (runs_of(kinked, 200, noise=0.01), ["berens", "binomial-berens", "chaos", "kriging"]),
        (runs_of(fan, inputs=False), ["berens", "binomial-berens", "robust"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_it_stops_at_the_first_rung_that_holds(runs, path):
    choice = mt.progressive(runs, 4, "none", level=0.01)
    assert [step.method for step in choice.steps] == path
    assert [step.holds for step in choice.steps] == [False] * (len(path) - 1) + [True]
    assert choice.method == path[-1]
    assert all("reject" in step.reason for step in choice.steps[:-1])
    assert set(path) <= set(choice.table().index)


def test_it_says_so_where_no_rung_holds():
    choice = mt.progressive(
        runs_of(lambda a, x, e: 10 * a + np.sin(25 * a) + e, inputs=False), 4, "none"
    )
    assert not choice.holds
    assert any("No method's assumptions hold" in text for text in choice.warnings)


def test_inputs_that_explain_little_leave_the_robust_rung():
    choice = mt.progressive(runs_of(lambda a, x, e: 10 * a + 40 * a**2 * e), 4, "none")
    assert [step.method for step in choice.steps][-2:] == ["kriging", "robust"] and choice.holds


@settings(max_examples=8)
@given(st.sampled_from(["normal", "left-skewed", "shrinking"]), st.integers(0, 999))
def test_the_guard_keeps_the_curve_and_never_narrows_the_bound(case, seed):
    runs = mt.known_case(case).run(100, "random", seed)
    choice, sizes = mt.progressive(runs, 200), np.linspace(0.1, 0.6, 20)
    alone = getattr(mt, choice.method.replace("-", "_"))(runs).pod(200)
    assert (choice.curve.a90, choice.own_curve.a90_95) == (alone.a90, alone.a90_95)
    assert choice.curve.a90_95 == max(alone.a90_95, mt.robust(runs).pod(200).a90_95)
    assert np.all(choice.curve.lower(sizes) <= alone.lower(sizes))


def test_another_threshold_gives_what_a_new_call_gives():
    runs = mt.known_case().run(100)
    moved, fresh = mt.progressive(runs, 200).at(300).curve, mt.progressive(runs, 300).curve
    assert (moved.a90, moved.a90_95) == (fresh.a90, fresh.a90_95)


def test_few_runs_get_an_unguarded_bound_and_a_warning():
    choice = mt.progressive(runs_of(line, 20, inputs=False), 4, "none", level=0.01)
    assert math.isfinite(choice.curve.a90_95)
    assert any("no guard" in text for text in choice.warnings)


@pytest.mark.parametrize(
    ("runs", "method", "guards"),
    [
        (runs_of(line), "berens", ("robust",)),
        (runs_of(fan, noise=0.1), "chaos", ("kriging",)),
        (runs_of(fan, noise=0.8), "chaos", ("kriging", "robust")),
    ],
)
def test_the_guarded_bound_is_the_lowest_at_every_size_and_confidence(runs, method, guards):
    choice, sizes = mt.progressive(runs, 4, "none", level=0.01), np.linspace(0.3, 0.9, 13)
    assert (choice.method, choice.guards) == (method, guards)
    alone = [getattr(mt, name)(runs, "none").pod(4) for name in (method, *guards)]
    if "kriging" in guards:
        alone += guarding_curves(mt.kriging(runs, "none"), alone[1])
    lowest = np.min([curve.lower(sizes, 0.9) for curve in alone], axis=0)
    assert np.any(lowest < alone[0].lower(sizes, 0.9))
    assert choice.curve.lower(sizes, 0.9) == pytest.approx(lowest)
    assert choice.curve.size_at(0.8, 0.9) == max(curve.size_at(0.8, 0.9) for curve in alone)
    assert choice.curve.a90_95 == max(curve.a90_95 for curve in alone)


def test_a_bound_that_the_guard_cannot_confirm_is_not_given():
    choice = mt.progressive(runs_of(line, 40, inputs=False, noise=2), 9, "none", level=0.01)
    assert math.isfinite(choice.own_curve.a90_95) and math.isnan(choice.curve.a90_95)
    assert any("guard cannot confirm" in text for text in choice.warnings)
