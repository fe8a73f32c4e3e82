"""Berens on censored readings and repeated inspections."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats
from statsmodels.tools.numdiff import approx_hess

import mapod_teach as mt
from mapod_teach.pod.berens import exact_bound
from mapod_teach.pod.line import fit_line
from mapod_teach.pod.measured.censored import censored_t_bound, fit_censored_line
from mapod_teach.pod.methods import METHODS

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")
LIMITS = {"floor": 100, "saturation": 900}


def sizes_of(model, threshold=200):
    curve = model.pod(threshold)
    return np.array([curve.a50, curve.a90, curve.a90_95])


def p_values(model):
    return [test.p for test in mt.check(model).values()]


def log_likelihood(runs, intercept, slope, sigma, lam):
    """Straight from the definition, on the usual scale."""
    y, law = special.boxcox(runs.signals, lam), stats.norm(intercept + slope * runs.sizes, sigma)
    density = law.logpdf(y) + (lam - 1) * np.log(runs.signals)
    return np.choose(runs.censoring + 1, [law.logcdf(y), density, law.logsf(y)]).sum()


def test_the_line_and_lambda_are_the_top_of_the_censored_likelihood(ideal_table):
    runs = mt.Runs(ideal_table(), "a", "y", **LIMITS)
    model = mt.berens(runs)
    ours = np.array([model.intercept, model.slope, model.sigma, model.lam])
    top = log_likelihood(runs, *ours)
    assert -optimize.minimize(lambda p: -log_likelihood(runs, *p), ours).fun < top + 1e-7
    for lam in model.transform.interval:
        end = mt.berens(runs, lam)
        fall = top - log_likelihood(runs, end.intercept, end.slope, end.sigma, lam)
        assert 2 * fall == pytest.approx(3.841, abs=0.01)


def test_the_handbook_bound_is_the_delta_method_on_that_likelihood(ideal_table):
    runs = mt.Runs(ideal_table(), "a", "y", **LIMITS)
    model = mt.berens(runs, 0.3, bound="handbook")
    at, z = np.array([model.intercept, model.slope, model.sigma]), stats.norm.ppf(0.9)
    covariance = np.linalg.inv(-approx_hess(at, lambda p: log_likelihood(runs, *p, 0.3)))
    a90 = (special.boxcox(200, 0.3) - at[0] + z * at[2]) / at[1]
    gradient = np.array([-1, -a90, z]) / at[1]
    a90_95 = a90 + stats.norm.ppf(0.95) * np.sqrt(gradient @ covariance @ gradient)
    assert sizes_of(model)[1:] == pytest.approx([a90, a90_95], rel=1e-5)


def test_with_nothing_censored_the_default_bound_is_the_exact_one():
    x = np.linspace(0, 1, 15)
    y = 5 * x + np.random.default_rng(0).normal(size=15)
    fit = fit_censored_line(x, y, np.zeros(15, int))
    ours = censored_t_bound(x, fit.line, fit.covariance, 2, 0.95)
    assert ours == pytest.approx(exact_bound(x, fit_line(x, y), 2, 0.95), rel=1e-6)


def test_censoring_recovers_the_truth_where_least_squares_does_not(ideal_table):
    frame = ideal_table(n=5000)
    frame["y"] = frame["y"].clip(150, 600)
    right = mt.berens(mt.Runs(frame, "a", "y", floor=150, saturation=600), 0.3)
    assert (right.slope, right.sigma) == pytest.approx((43, 1.9), rel=0.04)
    assert right.r2 == pytest.approx(43**2 / 48 / (43**2 / 48 + 1.9**2), abs=0.01)
    assert right.residuals.mean() == pytest.approx(0, abs=1e-6)
    wrong = mt.berens(mt.Runs(frame, "a", "y"), 0.3)
    assert wrong.slope < 30 and sum("look censored" in text for text in wrong.warnings) == 2


def test_the_bound_and_the_tests_keep_their_levels_with_half_the_readings_censored():
    rng, a, outcomes = np.random.default_rng(0), np.linspace(0.1, 0.45, 40), []
    for _ in range(200):
        frame = pd.DataFrame({"a": a, "y": 800 * a + rng.normal(0, 40, 40)})
        model = mt.berens(mt.Runs(frame, "a", "y", floor=180, saturation=320), "none")
        too_small = model.pod(200).a90_95 < (200 + 40 * stats.norm.ppf(0.9)) / 800
        outcomes.append([too_small, *np.less(p_values(model), 0.1)])
    too_small, *rejections = np.mean(outcomes, axis=0)
    assert too_small == pytest.approx(0.05, abs=0.04)
    assert rejections == pytest.approx([0.1] * 5, abs=0.06)


@pytest.mark.parametrize(
    ("fault", "key"),
    [
        (lambda a, e: np.exp(e), "ad"),
        (lambda a, e: 3 * a * e, "bp"),
        (lambda a, e: 15 * a**2 + e, "linearity"),
    ],
)
def test_the_tests_find_a_fault_through_censoring_and_repeats(fault, key):
    a, e = np.linspace(0.001, 1, 300), np.random.default_rng(0).normal(size=(2, 300))
    frame = pd.DataFrame({"a": a, "y": 20 * a + fault(a, e[0]), "z": 20 * a + fault(a, e[1])})
    checks = mt.check(mt.berens(mt.Runs(frame, "a", ["y", "z"], floor=3), "none"))
    assert checks[key].p < 0.002 and len(checks.residuals) == 300


@pytest.mark.parametrize("bound", ["exact", "handbook"])
@pytest.mark.parametrize("limits", [{}, LIMITS], ids=["uncensored", "censored"])
def test_copies_of_one_inspection_add_nothing(ideal_table, bound, limits):
    frame = ideal_table().eval("z = y").eval("w = y")
    once, thrice = (
        mt.berens(mt.Runs(frame, "a", columns, **limits), bound=bound)
        for columns in ("y", ["y", "z", "w"])
    )
    assert sizes_of(thrice) == pytest.approx(sizes_of(once), rel=1e-6)
    assert thrice.transform.interval == pytest.approx(once.transform.interval, abs=1e-4)


def test_a_few_repeats_do_not_halve_the_study(ideal_table):
    frame = ideal_table().assign(z=lambda f: f["y"][:3])
    once, partly = (sizes_of(mt.berens(mt.Runs(frame, "a", c), 0.3)) for c in ("y", ["y", "z"]))
    assert partly[2] - partly[1] == pytest.approx(once[2] - once[1], rel=0.05)


def test_each_cell_is_censored_at_its_own_limit(ideal_table):
    frame = ideal_table(n=400).eval("z = y")
    floors = pd.Series({"y": 30, "z": 150})
    marks = -(frame[["y", "z"]] <= floors).astype(int)
    frame[["y", "z"]] = frame[["y", "z"]].clip(floors, axis=1)
    runs = mt.Runs(frame, "a", ["y", "z"], censored=marks)
    model = mt.berens(runs, 0.3)
    top = optimize.minimize(lambda p: -log_likelihood(runs, *p, 0.3), [2.5, 43, 1.9]).x
    assert [model.intercept, model.slope, model.sigma] == pytest.approx(top, rel=1e-4)
    swapped = mt.berens(mt.Runs(frame, "a", ["z", "y"], censored=marks), 0.3)
    assert sizes_of(swapped) == pytest.approx(sizes_of(model))
    assert model.warnings == ()
    unmarked = mt.berens(mt.Runs(frame, "a", ["y", "z"], floor=30), 0.3)
    assert any("'z' are exactly 150" in text and "<150" in text for text in unmarked.warnings)


@settings(max_examples=8)
@given(st.integers(0, 999), st.integers(-6, 6), st.integers(-7, 7), st.booleans())
def test_units_and_order_do_not_matter(ideal_table, seed, size_power, signal_power, log_size):
    frame = ideal_table(seed, 60).round({"a": 2})
    frame["z"] = frame["y"] * np.random.default_rng(seed).uniform(0.8, 1.2, 60)
    first = mt.berens(mt.Runs(frame, "a", ["y", "z"], **LIMITS), log_size=log_size)
    size, signal = 10.0**size_power, 10.0**signal_power
    other = frame.sample(frac=1, random_state=seed) * [size, signal, signal]
    runs = mt.Runs(other, "a", ["z", "y"], floor=100 * signal, saturation=900 * signal)
    second = mt.berens(runs, log_size=log_size)
    assert sizes_of(second, 200 * signal) / size == pytest.approx(sizes_of(first), rel=1e-5)
    assert p_values(second) == pytest.approx(p_values(first), abs=1e-4)


def test_signals_that_are_all_near_one_large_value(ideal_table):
    frame = ideal_table().assign(y=lambda f: f["y"] ** 0.3)
    plain = sizes_of(mt.berens(mt.Runs(frame, "a", "y", floor=4), "none"), 5)
    runs = mt.Runs(frame.assign(y=frame["y"] + 1.6e7), "a", "y", floor=1.6e7 + 4)
    assert sizes_of(mt.berens(runs), 1.6e7 + 5) == pytest.approx(plain, rel=1e-4)


@pytest.mark.parametrize("name", [name for name in METHODS if name != "berens"])
def test_other_methods_refuse_what_they_cannot_use(ideal_table, name):
    frame = ideal_table().eval("z = 1.1 * y").eval("hit = y > 200")
    refusals = [
        ({"hits": "hit"}, "hit/miss"),
        ({"signal": "y", "floor": 100}, "censored.*Berens"),
        ({"signal": ["y", "z"]}, "repeated.*Berens"),
    ]
    for roles, cause in refusals[: {"robust": 1, "binomial-berens": 2}.get(name)]:
        with pytest.raises(mt.InputError, match=cause):
            METHODS[name](mt.Runs(frame, "a", **roles))


@pytest.mark.parametrize(
    ("limits", "options", "cause"),
    [
        (LIMITS, {"bound": "simulated"}, "cannot use censored"),
        (LIMITS, {"bound": "lambda"}, "cannot use censored"),
        (LIMITS, {"bound": "bootstrap"}, "cannot use censored"),
        ({"floor": 200, "saturation": 230}, {}, "uncensored reading; a line needs 5"),
    ],
)
def test_what_berens_refuses(ideal_table, limits, options, cause):
    with pytest.raises(mt.InputError, match=cause):
        mt.berens(mt.Runs(ideal_table(), "a", "y", **limits), **options)


def test_heavy_censoring_and_a_threshold_under_the_floor_get_warnings(ideal_table):
    curve = mt.berens(mt.Runs(ideal_table(), "a", "y", floor=700), 0.3).pod(200)
    assert any("of the readings are censored" in text for text in curve.warnings)
    assert any("below the floor" in text for text in curve.warnings)


def test_the_ladder_and_the_plots_work(ideal_table):
    runs = mt.Runs(ideal_table().eval("z = 1.1 * y"), "a", ["y", "z"], **LIMITS)
    choice = mt.progressive(runs, 200, log_size=True)
    assert choice.own_curve.a90_95 == mt.berens(runs, log_size=True).pod(200).a90_95
    assert choice.a90_95 == mt.robust(runs, log_size=True).pod(200).a90_95
    marks = {line.get_label(): line for line in choice.model.plot(200).axes[0].lines}
    assert len(marks["at most this"].get_xdata()) == np.sum(runs.censoring < 0)
    assert len(marks["at least this"].get_xdata()) == np.sum(runs.censoring > 0)
    assert len(mt.check(choice.model).plot().axes) == 5
