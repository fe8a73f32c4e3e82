"""The coverage study, and a small seeded version of chapter 15's table."""

import math

import numpy as np
import pytest
from scipy import special, stats

import mapod_teach as mt
from mapod_teach.insight.coverage import Coverage

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")


def test_the_exact_bound_with_lambda_known_covers_95_percent():
    result = mt.coverage(mt.known_case(), "berens", studies=600, transform=0.3)
    true_a90 = (special.boxcox(200, 0.3) - 2.5 + 1.9 * stats.norm.ppf(0.9)) / 43
    assert result.true_a90 == pytest.approx(true_a90, abs=2e-4)
    assert result.interval[0] < 0.95 < result.interval[1]
    assert abs(result.bias) < 0.005 < result.margin < 0.06


def test_berens_fails_where_scatter_shrinks():
    assert mt.coverage(mt.known_case("shrinking"), mt.berens, studies=100).interval[1] < 0.5


@pytest.mark.parametrize("method", ["robust", "progressive"])
@pytest.mark.parametrize("case", ["left-skewed", "shrinking", "curved"])
def test_the_safe_bounds_keep_their_promise(method, case):
    result = mt.coverage(mt.known_case(case), method, studies=150)
    # The studies must rule out a poor bound. Failing to rule out a good one proves nothing.
    assert result.interval[0] > 0.86
    assert result.interval[1] > 0.95
    assert result.margin < 0.15
    assert result.no_bound < 0.05


def test_two_processes_give_what_one_gives():
    one, two = (mt.coverage(mt.known_case(), "berens", studies=30, jobs=jobs) for jobs in (1, 2))
    assert one.a90_95 == pytest.approx(two.a90_95, rel=1e-9)


def test_the_figures_are_plain_counts():
    result = Coverage(1.0, np.array([0.8, 1, 1.1, 1.2]), np.array([0.9, 1.1, 1.3, np.nan]), 9, "mm")
    assert (result.coverage, result.no_bound) == (0.75, 0.25)
    assert (result.bias, result.margin) == pytest.approx((0.05, 0.2))
    labels = [text.get_text() for text in result.plot().axes[0].get_legend().get_texts()]
    assert labels == ["holds: 2", "too small: 1", "true a90"]


def test_a_study_passes_only_with_a_bound_at_or_below_the_required_size():
    result = Coverage(1.0, np.ones(4), np.array([0.9, 1.1, 1.3, np.nan]), 9, "mm")
    assert [result.chance_of_passing(size) for size in (0.8, 1.1, 99)] == [0, 0.5, 0.75]
    for size in (math.nan, "1 mm", None):
        with pytest.raises(mt.InputError, match="required size"):
            result.chance_of_passing(size)


def test_a_method_that_never_answers_shows_it():
    result = mt.coverage(mt.known_case(), "binomial-berens", 20, studies=5)
    assert (result.no_bound, result.margin) == (1, math.inf)
    assert "100.0% of the studies" in repr(result)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "guess"}, "Unknown method"),
        ({"method": len}, "must return a model"),
        ({"threshold": 1e6}, "no a90 to cover"),
        ({"transform": "sqrt"}, "Unknown transform"),
        ({"method": "robust", "bound": "exact"}, "does not apply"),
        ({"studies": 0}, "number of studies"),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(mt.InputError, match=cause):
        mt.coverage(mt.known_case(), **{"studies": 2} | options)
