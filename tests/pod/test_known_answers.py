"""Each method against an answer found another way. Only public names, and no outside data."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import special, stats

import mapod_teach as mt

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")
CONFIDENCES = [0.8, 0.95, 0.99]


def runs_of(a, y, **options):
    return mt.Runs(pd.DataFrame({"a": a, "y": y}), "a", "y", **options)


def straight(n, seed=0):
    a = np.linspace(0.01, 1, n)
    return a, 10 * a + np.random.default_rng(seed).normal(size=n)


def exact_confidence(a, y, threshold, size, bound):
    """The confidence with which a normal line's POD is at least `bound`, by the non-central t."""
    fit = sm.OLS(y, sm.add_constant(a)).fit()
    line = fit.get_prediction([1, size])
    t = (line.predicted_mean[0] - threshold) / line.se_mean[0]
    return stats.nct.cdf(t, len(a) - 2, stats.norm.ppf(bound) * fit.scale**0.5 / line.se_mean[0])


def clopper_pearson(hits, n, confidence=0.95):
    return stats.binomtest(hits, n, alternative="greater").proportion_ci(confidence).low


@pytest.mark.parametrize("confidence", CONFIDENCES)
def test_berens_is_the_tolerance_bound_of_a_line(confidence):
    a, y = straight(12)
    curve = mt.berens(runs_of(a, y), "none").pod(5)
    fit = sm.OLS(y, sm.add_constant(a)).fit()
    assert fit.predict([1, curve.a90])[0] - 5 == pytest.approx(1.2815516 * fit.scale**0.5)
    size = curve.size_at(0.9, confidence)
    assert exact_confidence(a, y, 5, size, 0.9) == pytest.approx(confidence)
    assert exact_confidence(a, y, 5, curve.a90_95, 0.9) == pytest.approx(0.95)


def box_cox_likelihoods(a, signals, lambdas):
    y = special.boxcox(signals[:, None], lambdas)
    squares = np.polyfit(a, y, 1, full=True)[1]
    return (lambdas - 1) * np.log(signals).sum() - len(a) / 2 * np.log(squares)


@pytest.mark.parametrize("threshold", [25, 200])
def test_the_lambda_bound_is_the_exact_one_averaged_over_lambda(ideal_table, threshold):
    a, signals = ideal_table(n=40).to_numpy().T
    a90_95 = mt.berens(runs_of(a, signals), bound="lambda").pod(threshold).a90_95
    lambdas = np.linspace(-0.2, 0.8, 51)
    confidences = [
        exact_confidence(a, special.boxcox(signals, k), special.boxcox(threshold, k), a90_95, 0.9)
        for k in lambdas
    ]
    chances = special.softmax(box_cox_likelihoods(a, signals, lambdas))
    assert chances @ confidences == pytest.approx(0.95, abs=0.008)


def test_the_bootstrap_bound_holds_in_95_percent_of_fresh_resamples():
    a, thresholds = np.linspace(0.01, 1, 40), np.array([1.2, 7, 55])
    # With so much scatter, each resample's lambda matters.
    signals = np.exp(4 * a + np.random.default_rng(0).normal(size=40))
    models = [mt.berens(runs_of(a, signals), bound="bootstrap", seed=s) for s in range(6)]
    a90_95 = np.mean([[model.pod(t).a90_95 for t in thresholds] for model in models], axis=0)
    lambdas, a90 = np.linspace(-0.5, 0.5, 101), []
    for rows in np.random.default_rng(99).integers(40, size=(6000, 40)):
        lam = lambdas[np.argmax(box_cox_likelihoods(a[rows], signals[rows], lambdas))]
        y = special.boxcox(signals[rows], lam)
        (slope, intercept), squares, *_ = np.polyfit(a[rows], y, 1, full=True)
        needed = special.boxcox(thresholds, lam) + 1.2816 * np.sqrt(squares[0] / 38)
        a90.append((needed - intercept) / slope)
    assert np.mean(np.array(a90) <= a90_95, axis=0) == pytest.approx(0.95, abs=0.012)


@pytest.mark.parametrize("limits", [{"floor": 7}, {"saturation": 3}])
def test_with_many_censored_readings_the_default_bound_meets_the_handbooks(limits):
    runs = runs_of(*straight(4000), **limits)
    default, wald = (mt.berens(runs, "none", bound=b).pod(5) for b in ("exact", "handbook"))
    assert default.a90 == pytest.approx(0.5 + 0.128, abs=0.02)
    assert default.a90_95 - default.a90 == pytest.approx(wald.a90_95 - wald.a90, rel=0.04)


def test_unequal_copies_have_the_error_of_a_weighted_mean():
    a, y = straight(60)
    counts = np.tile([1, 1, 5], 20)
    copies = {f"y{k}": np.where(counts > k, y, np.nan) for k in range(5)}
    runs = mt.Runs(pd.DataFrame({"a": a, **copies}), "a", list(copies))
    model = mt.berens(runs, "none", bound="handbook")
    curve = model.pod(np.average(y, weights=counts))
    error = model.sigma * np.sqrt(counts @ counts) / counts.sum()
    assert curve.a50 == pytest.approx(np.average(a, weights=counts))
    assert curve.size_at(0.5, 0.95) - curve.a50 == pytest.approx(1.644854 * error / model.slope)


@pytest.mark.parametrize("confidence", CONFIDENCES)
def test_binomial_berens_takes_the_step_that_a_binomial_test_asks_for(confidence):
    a, y = straight(95)
    curve = mt.binomial_berens(runs_of(a, y), "none").pod(5)
    steps = np.sort(a + (5 - y) / np.polyfit(a, y, 1)[0])  # where each run would be found
    hits = next(k for k in range(80, 96) if clopper_pearson(k, 95, confidence) >= 0.9)
    assert curve.a90 == pytest.approx(steps[86 - 1])  # 86 is the first count past 90% of 95
    assert curve.size_at(0.9, confidence) == pytest.approx(steps[hits - 1])
    between = steps[69:71].mean()
    assert curve.lower(between, confidence) == pytest.approx(clopper_pearson(70, 95, confidence))


def test_a_chaos_of_degree_one_is_berens():
    a, y = straight(12)
    curves = [mt.chaos(runs_of(a, y), "none", degree=1, seed=s).pod(5) for s in range(12)]
    assert curves[0].a90 == pytest.approx(mt.berens(runs_of(a, y), "none").pod(5).a90)
    a90_95 = np.mean([curve.a90_95 for curve in curves])
    assert exact_confidence(a, y, 5, a90_95, 0.9) == pytest.approx(0.95, abs=0.01)
    ends = np.mean([curve.interval(0.6, 0.8) for curve in curves], axis=0)
    assert exact_confidence(a, y, 5, 0.6, ends) == pytest.approx([0.9, 0.1], abs=0.015)


def test_kriging_with_nothing_but_noise_is_berens():
    a, y = straight(200)
    idle = np.random.default_rng(1).random(200)
    runs = mt.Runs(pd.DataFrame({"a": a, "y": y, "x": idle}), "a", "y", {"x": stats.uniform()})
    options = {"length_scale": 1, "nugget": 1e5, "points": 32}
    curves = [mt.kriging(runs, "none", seed=s, **options).pod(5) for s in range(12)]
    assert curves[0].a90 == pytest.approx(mt.berens(runs, "none").pod(5).a90, abs=0.001)
    a90_95 = np.mean([curve.a90_95 for curve in curves])
    # Its noise is that of maximum likelihood, which costs about a point at 200 runs.
    assert exact_confidence(a, y, 5, a90_95, 0.9) == pytest.approx(0.945, abs=0.012)


@pytest.mark.parametrize("method", [mt.chaos, mt.kriging])
def test_an_exact_metamodel_still_doubts_the_rows_that_stand_for_a_law(method):
    a, x = np.linspace(0.01, 1, 40), np.random.default_rng(0).permutation(np.linspace(-2, 2, 40))
    runs = mt.Runs(pd.DataFrame({"a": a, "x": x, "y": 10 * a + x}), "a", "y", ["x"])
    curves = [method(runs, "none", seed=s).pod(5) for s in range(6)]
    assert curves[0](0.6) == pytest.approx(30 / 40, abs=0.002)
    bound = np.mean([curve.lower(0.6) for curve in curves])
    assert bound == pytest.approx(stats.beta.ppf(0.05, 30, 10), abs=0.015)


@pytest.mark.parametrize("confidence", CONFIDENCES)
def test_with_two_sizes_the_quantile_bound_is_clopper_pearson_at_each(confidence):
    scatter = stats.norm.ppf((np.arange(60) + 0.5) / 60)
    runs = runs_of(np.repeat([1.0, 2.0], 60), np.r_[scatter + 3, scatter + 6.2])
    curve, hits = mt.quantile(runs, "none").pod(5), int(np.sum(scatter + 6.2 > 5))
    assert curve(2) == pytest.approx(hits / 60, abs=0.003)
    assert curve.lower(2, confidence) == pytest.approx(
        clopper_pearson(hits, 60, confidence), abs=0.003
    )


@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_where_no_fit_can_change_a_hit_the_robust_count_is_clopper_pearson(confidence):
    a = np.repeat(np.linspace(0.01, 1, 24), 2)
    runs = runs_of(a, 10 * a + np.tile([-1, 1], 24))  # the threshold will lie in the gap
    models = [mt.robust(runs, "none", seed=seed) for seed in range(16)]
    bounds = [
        model.counted(np.array([0.5]), model.transform.level(5), confidence) for model in models
    ]
    lenient = 1 - 1.4 * (1 - confidence)
    assert np.mean(bounds) == pytest.approx(clopper_pearson(24, 48, lenient), abs=0.005)


def carried_signals(a, y, weights, size):
    """Chapter 15's recipe: a parabola and a linear scatter, fitted twice, carry the runs."""
    trust = weights
    for _ in range(2):
        middle = np.poly1d(np.polyfit(a, y, 2, w=np.sqrt(trust)))
        distances = np.abs(y - middle(a))
        line = np.poly1d(np.polyfit(a, distances, 1, w=np.sqrt(trust)))
        least = np.average(distances, weights=weights) / 4
        scatter = np.maximum(line(a), least)
        trust = weights / scatter**2
    z = (y - middle(a)) / scatter * np.sqrt(len(a) / (len(a) - 3))
    return middle(size) + max(line(size), least) * z


def test_the_robust_method_follows_its_recipe():
    a, rng = (
        np.linspace(0.01, 1, 48),
        np.random.default_rng(0),
    )  # so few that all runs count as near
    y = 4 * a + 6 * a**2 + (0.5 + a) * rng.normal(size=48)
    models = [mt.robust(runs_of(a, y), "none", seed=s) for s in range(8)]
    curves = [model.pod(6) for model in models]
    sizes = np.linspace(0.55, 0.95, 41)
    counted = [np.mean(carried_signals(a, y, np.ones(48), size) > 6) for size in sizes]
    assert curves[0](sizes) == pytest.approx(counted)
    pods = []
    for weights in rng.standard_exponential((2000, 49)):  # the last is the imaginary miss
        pods.append(weights[:48] @ (carried_signals(a, y, weights[:48], 0.8) > 6) / weights.sum())
    counts = [model.counted(np.array([0.8]), model.transform.level(6), 0.95) for model in models]
    assert np.mean(np.array(pods) >= np.mean(counts)) == pytest.approx(0.93, abs=0.015)
    assert np.all([curve.lower(0.8) for curve in curves] <= np.ravel(counts))


def test_the_neighbours_give_the_exact_berens_bound_of_the_nearest_flaws():
    a = np.linspace(0.01, 1, 100)
    y = 10 * a + np.resize([-1, 0.4, 1, -0.4], 100)
    near = slice(35, 65)  # 3 √N flaws about the middle, where the slope adds no doubt
    line = stats.linregress(a[near], y[near])
    sigma = np.std(y[near] - line.slope * a[near], ddof=2)
    k = stats.nct.ppf(0.95, 28, stats.norm.ppf(0.9) * 30**0.5) / 30**0.5
    model = mt.robust(runs_of(a, y), "none")
    level = model.transform.level(y[near].mean() - k * sigma)
    assert model.by_the_neighbours(a.mean(), level, 0.95) == pytest.approx(0.9, abs=0.004)


@pytest.mark.parametrize("link", ["logit", "probit", "cloglog", "loglog"])
def test_with_two_sizes_a_hit_miss_curve_passes_through_both_shares(link):
    found = np.r_[np.arange(40) < 20, np.arange(40) < 36]
    runs = mt.Runs(pd.DataFrame({"a": np.repeat([1, 2], 40), "hit": found}), "a", hits="hit")
    curve = mt.hit_miss(runs, link).pod()
    assert (curve.a50, curve.a90) == pytest.approx((1, 2))
    fall = stats.binom.logpmf(36, 40, 0.9) - stats.binom.logpmf(36, 40, curve.lower(2))
    assert 2 * fall == pytest.approx(3.841, abs=0.005)


@pytest.mark.parametrize("lam", [-1, 0, 2])
@pytest.mark.parametrize("log_size", [False, True])
def test_box_cox_finds_the_lambda_that_made_the_signals(lam, log_size):
    x, y = straight(500)
    signals = (2 + y / 2) ** (1 / lam) if lam else np.exp(y / 2)
    model = mt.berens(runs_of(np.exp(3 * x) if log_size else x, signals), log_size=log_size)
    lambdas = np.linspace(lam - 0.5, lam + 0.5, 1001)
    best = lambdas[np.argmax(box_cox_likelihoods(x, signals, lambdas))]
    assert model.lam == pytest.approx(best, abs=0.001)
    assert model.lam == pytest.approx(lam, abs=0.2)
