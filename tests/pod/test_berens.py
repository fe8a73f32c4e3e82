import math

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.special import boxcox

import mapod_teach as mt
from mapod_teach.pod.trust import redrawn_lines

TRUE_A90 = (boxcox(200, 0.3) - 2.5 + 1.9 * stats.norm.ppf(0.9)) / 43


@pytest.mark.parametrize("case", ["linear_box_cox", "linear_lambda_0.3"])
def test_reference_answers(case, expected, shared_data):
    case = expected[case]
    runs = mt.Runs(pd.read_csv(shared_data / case["file"]), "size", "signal")
    model = mt.berens(runs, case["transform"])
    curve, tests = model.pod(200), mt.check(model)
    binomial = mt.binomial_berens(runs, case["transform"]).pod(200)
    ours = {
        "lambda": model.lam,
        **{name: getattr(model, name) for name in ("intercept", "slope", "sigma", "r2")},
        "a90": curve.a90,
        "a90_95": curve.a90_95,
        "ks_p_lilliefors": tests.ks.p,
        "ks_p_plain": tests.ks.plain_p,
        "ad_p": tests.ad.p,
        "bp_p": tests.bp.p,
        "dw": tests.dw.statistic,
        "dw_p": tests.dw.p,
        "binomial_a90": binomial.a90,
        "binomial_a90_95": binomial.a90_95,
    }
    assert ours == pytest.approx(case["recomputed"], rel=1e-4)


def test_the_exact_bound_covers_95_percent_with_lambda_known(ideal_table):
    studies = 3000
    bounds = [
        mt.berens(mt.Runs(ideal_table(seed, 40), "a", "y"), 0.3).pod(200).a90_95
        for seed in range(studies)
    ]
    coverage = np.mean(np.array(bounds) >= TRUE_A90)
    assert coverage == pytest.approx(0.95, abs=2.6 * math.sqrt(0.95 * 0.05 / studies))


def test_the_line_agrees_with_statsmodels(ideal_table):
    frame = ideal_table()
    model = mt.berens(mt.Runs(frame, "a", "y"), "log", log_size=True)
    fit = sm.OLS(np.log(frame["y"]), sm.add_constant(np.log(frame["a"]))).fit()
    assert [model.intercept, model.slope] == pytest.approx(list(fit.params))
    assert (model.sigma**2, model.r2) == pytest.approx((fit.scale, fit.rsquared))
    assert model.residuals == pytest.approx(fit.resid.to_numpy())


def test_lambda_and_its_interval_follow_the_likelihood_with_its_jacobian(ideal_table):
    frame = ideal_table()

    def likelihood(lam):
        fit = sm.OLS(boxcox(frame["y"], lam), sm.add_constant(frame["a"])).fit()
        return fit.llf + (lam - 1) * np.log(frame["y"]).sum()

    transform = mt.berens(mt.Runs(frame, "a", "y")).transform
    best = likelihood(transform.lam)
    assert best > max(likelihood(transform.lam - 1e-3), likelihood(transform.lam + 1e-3))
    for end in transform.interval:
        assert 2 * (best - likelihood(end)) == pytest.approx(3.841, abs=0.01)


@pytest.mark.parametrize("n", [12, 100])
@pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
def test_the_simulated_bound_equals_the_exact_one(ideal_table, n):
    runs = mt.Runs(ideal_table(n=n), "a", "y")
    exact, simulated = (mt.berens(runs, bound=b).pod(200) for b in ("exact", "simulated"))
    assert simulated.a90_95 == pytest.approx(exact.a90_95, abs=0.01 / math.sqrt(n))
    sizes = np.linspace(0.1, 0.6, 20)
    assert simulated.lower(sizes, 0.9) == pytest.approx(exact.lower(sizes, 0.9), abs=0.006)


def test_the_handbook_bound_is_the_delta_method(ideal_table):
    frame = ideal_table()
    model = mt.berens(mt.Runs(frame, "a", "y"), 0.3, bound="handbook")
    curve, z, a = model.pod(200), stats.norm.ppf(0.8), frame["a"]
    size = (boxcox(200, 0.3) - model.intercept + z * model.sigma) / model.slope
    leverage = 1 / 100 + (size - a.mean()) ** 2 / ((a - a.mean()) ** 2).sum()
    error = model.sigma / model.slope * math.sqrt(leverage + z**2 / 200)
    assert curve.size_at(0.8, 0.99) == pytest.approx(size + stats.norm.ppf(0.99) * error)


def test_few_bootstrap_draws_never_put_a90_95_below_a90(ideal_table, monkeypatch):
    monkeypatch.setattr(redrawn_lines, "RESAMPLES", 2)
    runs = mt.Runs(ideal_table(), "a", "y")
    curves = [mt.berens(runs, bound="bootstrap", seed=seed).pod(200) for seed in range(20)]
    gaps = [curve.a90_95 - curve.a90 for curve in curves]
    assert min(gaps) == pytest.approx(0, abs=1e-9) and max(gaps) > 0.001


@pytest.mark.parametrize("hits", [0, 1, 7, 10])
def test_clopper_pearson_agrees_with_scipy(hits):
    from mapod_teach.pod.binomial_berens import clopper_pearson

    interval = stats.binomtest(hits, 10, alternative="greater").proportion_ci(0.95)
    assert clopper_pearson(np.array(hits), 10) == pytest.approx(interval.low)


@pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
def test_binomial_berens_needs_29_runs(ideal_table):
    few, enough = (mt.binomial_berens(mt.Runs(ideal_table(n=n), "a", "y")) for n in (28, 29))
    assert math.isnan(few.pod(200).a90_95)
    assert any("at least 29 runs" in text for text in few.pod(200).warnings)
    assert enough.pod(200).a90_95 > enough.pod(200).a90


def test_binomial_berens_counts_residuals(ideal_table):
    model = mt.binomial_berens(mt.Runs(ideal_table(), "a", "y"), 0.3)
    curve = model.pod(200)
    above = model.intercept + model.slope * 0.27 + model.residuals > boxcox(200, 0.3)
    assert curve(0.27) == above.mean()
    assert curve.lower(curve.a90_95) >= 0.9 > curve.lower(curve.a90_95 - 1e-9)


@pytest.mark.parametrize("floor", [None, 100])
def test_the_exact_bound_stays_up_far_beyond_the_sizes(ideal_table, floor):
    curve = mt.berens(mt.Runs(ideal_table(), "a", "y", floor=floor)).pod(200)
    assert curve.lower([1, 10, 100, 1000]) == pytest.approx(1, abs=1e-6)
