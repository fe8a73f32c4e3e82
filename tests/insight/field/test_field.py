"""Noise and bias, against closed forms on a Gaussian case and against brute force."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mapod_teach as mt

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")

GAUSSIAN = mt.Study(
    lambda a, e: 800 * a + e,
    {"a": stats.uniform(0.1, 0.6)},
    noise={"e": stats.norm(0, 40)},
    vectorized=True,
)
RUNS = GAUSSIAN.run(60)
LINE = mt.berens(RUNS, "none")
SIZES = np.linspace(0.12, 0.68, 15)
SIMULATED = np.linspace(170, 330, 8)
MEASURED = 0.85 * SIMULATED + np.random.default_rng(0).normal(0, 20, 8)


def closed_form(size, threshold, noise, ratio):
    mean = ratio * (LINE.intercept + LINE.slope * size)
    return stats.norm.sf(threshold, mean, np.hypot(ratio * LINE.sigma, noise))


@pytest.mark.parametrize(
    ("threshold", "noise", "ratio"),
    [(200, 30, 1), (200, 0, 0.8), (250, 120, 1.2), (150, 3, 0.6), (-20, 150, 1)],
)
def test_variances_add_on_a_gaussian_case(threshold, noise, ratio):
    curve = mt.field_pod(LINE, threshold, noise=noise, ratio=ratio)
    assert curve(SIZES) == pytest.approx(closed_form(SIZES, threshold, noise, ratio), abs=1e-3)
    assert closed_form(curve.a90, threshold, noise, ratio) == pytest.approx(0.9, abs=1e-3)


def test_a_study_gives_the_true_curve_and_no_bound():
    curve = mt.field_pod(GAUSSIAN, 200, noise=30, ratio=0.9)
    assert curve.a90 == pytest.approx(stats.norm.ppf(0.9, 200, np.hypot(36, 30)) / 720, rel=1e-3)
    assert not curve.has_bound


def test_noise_acts_on_the_measured_scale_under_box_cox():
    model, rng = mt.berens(mt.known_case().run(100)), np.random.default_rng(0)
    curve = mt.field_pod(model, 120, noise=60, ratio=0.9)  # the shaken threshold passes zero
    for size in (0.15, 0.25, 0.35):
        y = rng.normal(model.intercept + model.slope * size, model.sigma, 400_000)
        signals = 0.9 * np.maximum(1 + model.lam * y, 0) ** (1 / model.lam)
        assert curve(size) == pytest.approx(np.mean(rng.normal(signals, 60) > 120), abs=3e-3)


@pytest.mark.parametrize("method", [mt.berens, mt.binomial_berens, mt.robust])
def test_a_known_ratio_only_moves_the_threshold(method):
    model = method(RUNS, "none")
    field, plain = mt.field_pod(model, 200, ratio=0.8), model.pod(250)
    assert (field.a90, field.a90_95) == pytest.approx((plain.a90, plain.a90_95), rel=1e-4)


def test_a_choice_keeps_its_guard():
    choice = mt.progressive(mt.paper_case().run(100), 150)
    assert mt.field_pod(choice, 200).a90_95 == pytest.approx(choice.at(200).curve.a90_95, rel=1e-4)
    assert choice.at(200).curve.a90_95 > choice.at(200).own_curve.a90_95


def test_the_family_and_its_bound_follow_the_ranges():
    curve = mt.field_pod(GAUSSIAN, 200, noise=30, ratio=(0.7, 1.0))
    # The POD rises with the ratio, so the bound is the curve of the 5% ratio.
    assert curve.a90_95 == pytest.approx(
        stats.norm.ppf(0.9, 200, np.hypot(0.715 * 40, 30)) / (0.715 * 800), rel=3e-3
    )
    family = mt.field_pod(LINE, 200, noise=(10, 60)).family(0.35)
    ends = closed_form(0.35, 200, np.array([60, 10]), 1)
    assert (family.min(), family.max()) == pytest.approx(ends, abs=2e-3)


def test_two_doubts_add_by_squares():
    """Against a direct simulation of plausible lines and plausible ratios together."""
    bias, rng, draws = mt.model_bias(SIMULATED, MEASURED), np.random.default_rng(1), 200_000
    fit = sm.OLS(RUNS.signals, sm.add_constant(RUNS.sizes)).fit()
    widen = np.sqrt(58 / rng.chisquare(58, draws))
    errors = rng.multivariate_normal([0, 0], fit.cov_params(), draws)
    intercept, slope = (fit.params + widen[:, None] * errors).T
    ratio = bias.ratio + bias.error * rng.standard_t(7, draws)
    spread = np.hypot(ratio * widen * np.sqrt(fit.scale), 20)
    a90 = (stats.norm.ppf(0.9, 200, spread) / ratio - intercept) / slope
    curve = mt.field_pod(LINE, 200, noise=20, ratio=bias)
    assert curve.a90_95 - curve.a90 == pytest.approx(np.quantile(a90, 0.95) - curve.a90, rel=0.08)
    assert (curve.lower(SIZES, 0.99) <= curve.lower(SIZES) + 1e-12).all()


@settings(max_examples=5)
@given(st.floats(1e-6, 1e6), st.floats(5, 60))
def test_units_do_not_matter_and_noise_costs(unit, noise):
    frame = pd.DataFrame({"a": RUNS.sizes, "s": RUNS.signals * unit})[::-1]
    scaled = mt.binomial_berens(mt.Runs(frame, "a", "s"), "none")
    model = mt.binomial_berens(RUNS, "none")
    here = mt.field_pod(model, 200, noise=noise, ratio=(0.8, 1))
    there = mt.field_pod(scaled, 200 * unit, noise=noise * unit, ratio=(0.8, 1))
    assert (there.a90, there.a90_95) == pytest.approx((here.a90, here.a90_95), rel=1e-5)
    assert mt.field_pod(model, 200, noise=noise + 30, ratio=0.9).a90 > here.a90


def test_too_few_runs_still_give_no_bound():
    curve = mt.field_pod(mt.binomial_berens(GAUSSIAN.run(20), "none"), 200, noise=9, ratio=(0.8, 1))
    assert np.isnan(curve.a90_95)
    assert any("at least 29 runs" in text for text in curve.warnings)


def test_it_prints_and_draws_its_family():
    curve = mt.field_pod(LINE, 200, noise=(10, 30), ratio=0.9)
    assert "in the field" in repr(curve)
    assert len(curve.plot().axes[0].lines) == 32 + len(LINE.pod(200).plot().axes[0].lines)


def test_the_bias_is_a_regression_through_zero():
    bias, fit = mt.model_bias(SIMULATED, list(MEASURED)), sm.OLS(MEASURED, SIMULATED).fit()
    assert bias.ratio == pytest.approx(fit.params[0])
    assert bias.interval == pytest.approx(fit.conf_int()[0])
    assert bias.scatter == pytest.approx(np.sqrt(fit.scale))


def test_an_offset_and_unexplained_scatter_are_reported():
    with pytest.warns(mt.PodWarning, match="One ratio"):
        mt.model_bias(SIMULATED, SIMULATED + 80)
    bias = mt.model_bias(SIMULATED, MEASURED)
    with pytest.warns(mt.PodWarning, match="does not explain"):
        mt.field_pod(LINE, 200, ratio=bias)
    assert mt.field_pod(LINE, 200, noise=20, ratio=bias).warnings == ()
    exact = mt.model_bias(SIMULATED, 0.9 * SIMULATED)
    assert mt.field_pod(LINE, 200, ratio=exact).warnings == ()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: mt.field_pod(LINE.pod(200), 200), "not a POD curve"),
        (lambda: mt.field_pod(LINE, 200, noise=-1), "zero or more"),
        (lambda: mt.field_pod(LINE, 200, noise=(30, 10)), "low, high"),
        (lambda: mt.field_pod(LINE, 200, noise="20"), "finite number"),
        (lambda: mt.field_pod(LINE, 200, ratio=0), "1 for no bias"),
        (lambda: mt.field_pod(mt.berens(RUNS), -5, noise=20), "threshold is -5"),
        (lambda: mt.model_bias([1, 2], [1, 2]), "3 or more"),
        (lambda: mt.model_bias([1, 2, 3], [1, 2, 3, 4]), "one of each"),
        (lambda: mt.model_bias([1, 2, 3], [1, None, 3]), "number 2"),
        (lambda: mt.model_bias([1, 2, 3], ["a", "b", "c"]), "not all numbers"),
        (lambda: mt.model_bias([1, 2, 3], [-1, -2, -3]), "same sign"),
        (lambda: mt.model_bias([1, 2, 30], [30, 2, 1]), "same order"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(mt.InputError, match=cause):
        call()
