"""The methods and bounds of chapter 15, against other libraries and known truths."""

import math

import numpy as np
import pytest
from statsmodels.regression.quantile_regression import QuantReg

import mapod_teach as mt
from mapod_teach.pod.binomial_berens import clopper_pearson
from mapod_teach.pod.trust.quantile import quantile_line
from mapod_teach.pod.trust.robust import Count
from mapod_teach.pod.trust.trend import Trends

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")


@pytest.mark.parametrize("share", [0.1, 0.5, 0.85])
def test_a_quantile_line_agrees_with_statsmodels(ideal_table, share):
    x, y = ideal_table(n=101).to_numpy().T
    peer = QuantReg(y, np.c_[np.ones(101), x]).fit(share, p_tol=1e-9, max_iter=20_000).params
    assert quantile_line(x, y, share) == pytest.approx(peer, rel=1e-3)


def test_the_quantile_a90_is_where_the_ten_percent_line_meets_the_threshold(ideal_table):
    frame = ideal_table(n=301)
    intercept, slope = quantile_line(frame.a.to_numpy(), np.log(frame.y.to_numpy()), 0.1)
    a90 = mt.quantile(mt.Runs(frame, "a", "y"), "log").pod(200).a90
    assert a90 == pytest.approx((np.log(200) - intercept) / slope, rel=0.01)


@pytest.mark.parametrize("method", [mt.quantile, mt.robust])
def test_quantile_curves_do_not_cross(method):
    model = method(mt.known_case("shrinking").run(40, "random"))
    table = model.quantiles(np.linspace(0.01, 1.5, 30), np.arange(1, 20) / 20)
    assert (np.diff(table.to_numpy(), axis=1) >= 0).all()


@pytest.mark.parametrize("method", [mt.quantile, mt.robust])
@pytest.mark.parametrize("case", ["left-skewed", "shrinking", "heavy-tailed"])
def test_many_runs_give_the_true_a90(method, case):
    study = mt.known_case(case)
    curve = method(study.run(3000, "random")).pod(200)
    assert curve.a90 == pytest.approx(study.true_pod().a90, rel=0.025)
    # The neighbours' bell does not learn that heavy tails have a narrow middle.
    width = 1.12 if (method, case) == (mt.robust, "heavy-tailed") else 1.04
    assert curve.a90 <= curve.a90_95 < width * curve.a90


@pytest.mark.parametrize("method", [mt.quantile, mt.robust])
def test_there_is_no_bound_below_29_runs(method):
    curve = method(mt.known_case().run(28)).pod(200)
    assert math.isnan(curve.a90_95)
    assert any("at least 29 runs" in text for text in curve.warnings)


def test_with_nothing_to_fit_the_random_weights_give_clopper_pearson():
    draws, n = 40_000, 40
    weights = np.random.default_rng(0).standard_exponential((draws, n + 1))
    flat = Trends(np.zeros((draws, 1)), np.tile([0.0, 1.0], (draws, 1)), np.zeros((draws, 1)))
    z = np.tile(np.arange(n) - 2.5, (draws, 1))  # 37 hits
    count = Count(np.linspace(-1, 1, n), flat, z, weights[:, 1:], weights[:, 0], n)
    bound = np.quantile(count.pods(np.zeros(1), 0.0), 0.05)
    assert bound == pytest.approx(clopper_pearson(37, n), abs=0.003)


@pytest.mark.parametrize("bound", ["lambda", "bootstrap"])
def test_on_ideal_data_a_redrawn_bound_is_near_the_exact_one(ideal_table, bound):
    runs = mt.Runs(ideal_table(n=300), "a", "y")
    exact, redrawn = (mt.berens(runs, bound=name).pod(200) for name in ("exact", bound))
    assert redrawn.a90 == exact.a90
    assert redrawn.a90_95 - exact.a90 == pytest.approx(exact.a90_95 - exact.a90, rel=0.35)


def test_the_lambda_bound_refuses_a_fixed_transform(ideal_table):
    with pytest.raises(mt.InputError, match="transform is fixed"):
        mt.berens(mt.Runs(ideal_table(), "a", "y"), 0.3, bound="lambda")


def test_binomial_berens_warns_near_an_end_of_the_sizes():
    model = mt.binomial_berens(mt.known_case().run(100))
    assert model.pod(200).warnings == ()
    with pytest.warns(mt.PodWarning, match="near an end"):
        assert "near an end" in model.pod(25).warnings[-1]
