"""A POD floor and ceiling, and the tests that name them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

import mapod_teach as mt

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")


def trial(floor=0.0, ceiling=1.0, n=200, seed=0):
    rng = np.random.default_rng(seed)
    a = rng.uniform(0.05, 0.5, n)
    pod = floor + (ceiling - floor) * special.expit((a - 0.25) / 0.025)
    return pd.DataFrame({"a": a, "hit": 1 * (rng.random(n) < pod)})


def fit(frame, **options):
    return mt.hit_miss(mt.Runs(frame, "a", hits="hit"), **options)


def best_by_evolution(frame, ends, through=None):
    """The top of the likelihood by a global search; or of the curves through a (size, POD)."""

    def loss(guess):
        centre, width, floor, ceiling = guess
        if through:
            share = np.clip((through[1] - floor) / (ceiling - floor), 1e-12, 1 - 1e-12)
            centre = through[0] - width * special.logit(share)
        rise = special.expit((frame["a"].to_numpy()[:, None] - centre) / width)
        pod = np.clip(floor + (ceiling - floor) * rise, 1e-300, 1 - 1e-16)
        return -stats.bernoulli.logpmf(frame["hit"].to_numpy()[:, None], pod).sum(axis=0)

    floor = (0, 0.45 if ends in ("floor", "both") else 0)
    ceiling = ((through[1] if through else 0.6) if ends in ("ceiling", "both") else 1, 1)
    limits = [(0.1, 0.4), (1e-3, 0.2), floor, ceiling]
    options = {"vectorized": True, "updating": "deferred", "polish": False, "tol": 1e-7}
    return -optimize.differential_evolution(loss, limits, rng=0, **options).fun


@pytest.mark.parametrize(
    ("ends", "floor", "ceiling"), [("floor", 0.2, 1), ("ceiling", 0, 0.98), ("both", 0.15, 0.98)]
)
@pytest.mark.parametrize(("bound", "chi_square"), [("handbook", 3.841), ("one-sided", 2.706)])
def test_the_fit_and_its_bound_match_a_global_search(ends, floor, ceiling, bound, chi_square):
    frame = trial(floor, ceiling, n=300)
    model = fit(frame, ends=ends, bound=bound)
    assert model.log_likelihood == pytest.approx(best_by_evolution(frame, ends), abs=1e-3)
    fall = model.log_likelihood - best_by_evolution(frame, ends, (model.pod().a90_95, 0.9))
    assert 2 * fall == pytest.approx(chi_square, abs=0.03)


def test_a_large_trial_finds_both_ends():
    model = fit(trial(0.2, 0.95, n=40_000), ends="both")
    curve, true_a90 = model.pod(), 0.25 + 0.025 * special.logit(0.7 / 0.75)
    assert (model.floor, model.ceiling) == pytest.approx((0.2, 0.95), abs=0.01)
    assert (model.intercept, model.slope) == pytest.approx((-10, 40), rel=0.05)
    assert curve.a90 == pytest.approx(true_a90, rel=0.015)
    assert true_a90 < curve.a90_95 < 1.03 * true_a90


def test_a_floor_is_named_with_its_remedy():
    with pytest.warns(mt.PodWarning, match=r'POD floor: about \d\d% .*ends="floor"'):
        model = fit(trial(floor=0.2))
    assert [test.key for test in model.checks.failed if test.key != "lack_of_fit"] == ["floor"]
    mended = fit(trial(floor=0.2), ends="floor")
    assert mended.checks.passed and mended.pod().warnings == ()
    assert mended.pod().a90 < model.pod().a90


def test_a_ceiling_under_90_leaves_no_a90():
    frame = trial(ceiling=0.8)
    assert "So there is no a90" in fit(frame).pod().warnings[0]
    for ends in ("ceiling", "both", "auto"):
        curve = fit(frame, ends=ends).pod()
        assert np.isnan([curve.a90, curve.a90_95]).all() and 0.23 < curve.a50 < 0.3
        assert any("levels off" in text and "no a90" in text for text in curve.warnings)
        assert "Add larger flaws" not in " ".join(curve.warnings)


def test_a_ceiling_that_may_be_under_90_leaves_no_bound():
    curve = fit(trial(ceiling=0.93, seed=1), ends="ceiling").pod()
    assert np.isfinite(curve.a90) and np.isnan(curve.a90_95)
    assert "cannot rule out a POD ceiling" in curve.warnings[-1]


def test_auto_never_explains_one_large_miss_away():
    frame = pd.concat([trial(), pd.DataFrame({"a": [0.5], "hit": [0]})], ignore_index=True)
    model = fit(frame, ends="auto")
    assert model.ends == "none" and not model.checks.ceiling.passed
    (warning,) = model.warnings
    assert "Very large flaws were missed" in warning and "ceiling" not in warning


def test_auto_keeps_the_usual_curve_under_a_ceiling_above_90():
    model = fit(trial(ceiling=0.95, n=1000), ends="auto")
    assert model.ends == "none" and 'ends="ceiling"' in model.warnings[0]


def test_lack_of_fit_is_the_deviance_of_the_counts():
    import statsmodels.api as sm

    counts = pd.DataFrame({"a": range(1, 8), "found": [1, 6, 24, 9, 25, 29, 30], "n": 30})
    model = mt.hit_miss(mt.Runs(counts, "a", hits="found", tried="n"))
    outcomes = np.column_stack([counts["found"], 30 - counts["found"]])
    theirs = sm.GLM(outcomes, sm.add_constant(counts["a"]), sm.families.Binomial()).fit()
    test = model.checks.lack_of_fit
    assert test.statistic == pytest.approx(theirs.deviance)
    assert test.p == pytest.approx(stats.chi2.sf(theirs.deviance, 5)) and not test.passed
    assert "lack of fit" in model.warnings[-1]

    shares = model.shares()
    exact = stats.binomtest(9, 30).proportion_ci()
    assert tuple(shares.loc[3, ["low", "high"]]) == pytest.approx(exact)
    assert list(shares["expected"]) == pytest.approx(list(theirs.fittedvalues))


@pytest.mark.parametrize(
    ("floor", "ceiling", "words", "least", "most"),
    [(0.2, 1, "POD floor", 32, 40), (0, 0.85, "POD ceiling", 32, 40), (0, 1, ".", 0, 6)],
)
def test_how_often_an_end_is_named(floor, ceiling, words, least, most):
    said = [" ".join(fit(trial(floor, ceiling, seed=seed)).warnings) for seed in range(40)]
    assert least <= sum(words in text for text in said) <= most


@settings(max_examples=4)
@given(st.integers(0, 999), st.integers(-6, 6), st.sampled_from(["logit", "probit", "loglog"]))
def test_units_and_row_order_do_not_matter(seed, power, link):
    frame = trial(floor=0.2, seed=seed)
    other = frame.sample(frac=1, random_state=seed) * [10.0**power, 1]
    curve, again = (fit(table, link=link, ends="floor").pod() for table in (frame, other))
    assert again.a90_95 / 10.0**power == pytest.approx(curve.a90_95, rel=2e-3)
    assert np.all(np.diff(curve.lower(np.linspace(0, 1, 50))) >= 0)
