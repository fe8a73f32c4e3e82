import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.stattools import durbin_watson as plain_durbin_watson

import mapod_teach as mt
from mapod_teach.pod import durbin_watson as module
from mapod_teach.pod.durbin_watson import durbin_watson


def checks(a, y, **options):
    return mt.check(mt.berens(mt.Runs(pd.DataFrame({"a": a, "y": y}), "a", "y"), "none"), **options)


def residuals_of(x, y):
    return y - np.polyval(np.polyfit(x, y, 1), x)


def test_each_test_rejects_a_tenth_of_ideal_studies():
    rng = np.random.default_rng(0)
    a = np.repeat(np.arange(1.0, 21), 3)
    results = [checks(a, a + rng.normal(size=60)) for _ in range(500)]
    for key in results[0]:
        assert np.mean([not r[key].passed for r in results]) == pytest.approx(0.1, abs=0.04), key


@pytest.mark.parametrize(
    ("fault", "keys"),
    [
        (lambda a, e: np.exp(e), ["ks", "ad"]),
        (lambda a, e: 3 * a * e, ["bp"]),
        (lambda a, e: 15 * a**2 + e, ["linearity", "dw"]),
        (lambda a, e: 2 * np.sin(40 * a) + e, ["dw"]),
    ],
)
def test_each_fault_is_found(fault, keys):
    a, e = np.linspace(0.005, 1, 200), np.random.default_rng(0).normal(size=200)
    result = checks(a, 20 * a + fault(a, e))
    assert all(result[key].p < 0.002 and "Rejected" in result[key].verdict for key in keys)


def test_durbin_watson_is_the_average_over_all_orders_of_ties():
    x = np.array([1.0, 1, 1, 2, 3, 3, 4])
    r = residuals_of(x, np.random.default_rng(1).normal(size=7))
    orders = itertools.product(itertools.permutations((0, 1, 2)), itertools.permutations((4, 5)))
    mean = np.mean([plain_durbin_watson(r[[*first, 3, *second, 6]]) for first, second in orders])
    assert durbin_watson(x, r)[0] == pytest.approx(mean)


def test_the_large_sample_p_value_meets_the_exact_one(monkeypatch):
    rng = np.random.default_rng(2)
    x = rng.integers(0, 900, 1200).astype(float)
    r = residuals_of(x, rng.normal(size=1200))
    exact = durbin_watson(x, r)
    monkeypatch.setattr(module, "MOST_SIZES_EXACT", 10)
    assert durbin_watson(x, r) == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("floor", [None, 100])
def test_the_same_call_gives_the_same_p_values(ideal_table, floor):
    first, second = (
        mt.check(mt.berens(mt.Runs(ideal_table(), "a", "y", floor=floor))) for _ in "12"
    )
    assert [test.p for test in first.values()] == [test.p for test in second.values()]


@pytest.mark.filterwarnings("ignore:The flaws have only two sizes")
def test_two_sizes_cannot_show_a_bend():
    a = np.repeat([1.0, 2], 25)
    result = checks(a, 5 * a + np.random.default_rng(0).normal(size=50))
    assert result.linearity.verdict.startswith("Not tested")
    assert result.dw.verdict.startswith("Not tested")


def test_the_level_acts_and_every_test_is_drawn(ideal_table):
    frame = ideal_table()
    assert not checks(frame["a"], frame["y"] ** 0.3, level=0.999).passed
    assert len(checks(frame["a"], frame["y"]).plot().axes) == 5


@pytest.mark.parametrize(("period", "hint"), [(2, "Sobol' design"), (20, "groups of flaws")])
def test_the_durbin_watson_verdict_tells_the_direction(period, hint):
    a = np.arange(1.0, 61)
    y = a + np.where(a % period < period / 2, 1, -1) + np.random.default_rng(0).normal(0, 0.3, 60)
    model = mt.berens(mt.Runs(pd.DataFrame({"a": a, "y": y}), "a", "y"), "none")
    assert hint in mt.check(model).dw.verdict


@pytest.mark.parametrize("log_size", [False, True])
def test_the_five_tests_against_their_definitions(log_size):
    rng, x = np.random.default_rng(3), np.linspace(0.1, 3, 50)
    y = 5 * x + rng.standard_t(4, 50)  # heavy tails part the two forms of Breusch-Pagan
    frame = pd.DataFrame({"a": np.exp(x) if log_size else x, "y": y})
    ours = mt.check(mt.berens(mt.Runs(frame, "a", "y"), "none", log_size))
    r = residuals_of(x, y)

    curved = np.polyfit(x, y, 2, full=True)[1][0]
    f = (r @ r - curved) / (curved / 47)
    assert (ours.linearity.statistic, ours.linearity.p) == pytest.approx((f, stats.f.sf(f, 1, 47)))
    koenker = 50 * np.corrcoef(x, r**2)[0, 1] ** 2
    assert (ours.bp.statistic, ours.bp.p) == pytest.approx((koenker, stats.chi2.sf(koenker, 1)))
    for key in ("ks", "ad"):
        peer = stats.goodness_of_fit(stats.norm, r, statistic=key, n_mc_samples=4000, rng=0)
        assert ours[key].statistic == pytest.approx(peer.statistic)
        assert ours[key].p == pytest.approx(peer.pvalue, abs=0.05)  # ours is read from a table
    ideal = rng.normal(size=(50, 20_000))
    ideal -= np.vander(x, 2) @ np.polyfit(x, ideal, 1)
    below = np.mean(plain_durbin_watson(ideal) < plain_durbin_watson(r))
    assert ours.dw.statistic == pytest.approx(plain_durbin_watson(r))
    assert ours.dw.p == pytest.approx(2 * min(below, 1 - below), abs=0.02)
