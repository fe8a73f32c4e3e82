"""False calls, against closed forms on a Gaussian case and against SciPy's exact interval."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mapod_teach as mt

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")

NOISE = stats.norm(50, 20)


def ideal(n, law=NOISE):
    """A sample with no luck in it."""
    return law.ppf((np.arange(n) + 0.5) / n)


@pytest.mark.parametrize("method", ["count", "normal"])
@pytest.mark.parametrize("threshold", [50, 80, 100])
def test_the_rate_is_the_normal_tail(method, threshold):
    calls = mt.false_calls(ideal(20_000), threshold, method)
    assert calls.rate == pytest.approx(NOISE.sf(threshold), rel=0.01)
    assert calls.rate < calls.upper < 1.2 * calls.rate


@pytest.mark.parametrize("threshold", [-100, 60, 90, 500])
def test_the_counted_bound_is_clopper_and_pearsons(threshold):
    calls = mt.false_calls(ideal(200), threshold)
    exact = stats.binomtest(calls.count, 200, alternative="less").proportion_ci(0.95)
    assert calls.upper == pytest.approx(exact.high)


def test_the_normal_bound_covers_95_times_in_100():
    samples = NOISE.rvs((1000, 15), random_state=0)
    held = [mt.false_calls(sample, 100, "normal").upper >= NOISE.sf(100) for sample in samples]
    assert np.mean(held) == pytest.approx(0.95, abs=0.02)


@given(st.floats(0.011, 0.4), st.sampled_from([0.8, 0.95]))
def test_threshold_for_is_the_lowest_that_proves_the_rate(rate, confidence):
    for method in ("count", "normal"):
        calls = mt.false_calls(ideal(300)[::-1], 0, method, confidence=confidence)
        threshold = calls.threshold_for(rate)
        assert calls.at(threshold).upper <= rate * (1 + 1e-6)
        assert calls.at(threshold - 0.01).upper > rate


def test_the_trade_has_both_closed_forms():
    study = mt.Study(
        lambda a, e: 800 * a + e, {"a": stats.uniform(0, 0.4)}, noise={"e": NOISE}, vectorized=True
    )
    thresholds = np.array([70, 85, 100])
    table = mt.false_calls(ideal(20_000), 0).trade(study.true_pod(s) for s in thresholds)
    assert list(table.index) == list(thresholds)
    assert table.false_calls.to_numpy() == pytest.approx(NOISE.sf(thresholds), rel=0.01)
    assert table.a90.to_numpy() == pytest.approx((thresholds - NOISE.ppf(0.1)) / 800, rel=0.01)


def test_a_normal_law_warns_where_it_is_wrong_or_unsupported():
    with pytest.warns(mt.PodWarning, match="do not follow a normal law"):
        mt.false_calls(ideal(300, stats.rayleigh(scale=30)), 80, "normal")
    with pytest.warns(mt.PodWarning, match="above every unflawed signal"):
        mt.false_calls(ideal(300), 150, "normal")
    assert mt.false_calls(ideal(300), 80, "normal").warnings == ()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: mt.false_calls([1, 2], 5), "5 or more"),
        (lambda: mt.false_calls(np.ones((9, 2)), 5), "one column"),
        (lambda: mt.false_calls(np.ones(9), 5, "normal"), "all equal"),
        (lambda: mt.false_calls(ideal(9), 5, "rayleigh"), "Unknown method"),
        (lambda: mt.false_calls(ideal(9), 5, confidence=95), "written 0.9"),
        (lambda: mt.false_calls(ideal(298), 5).threshold_for(0.01), "at least 299"),
        (lambda: mt.false_calls(ideal(9), 5).trade([100, 200]), "POD curves"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(mt.InputError, match=cause):
        call()
