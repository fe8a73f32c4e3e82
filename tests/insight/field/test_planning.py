"""A plan is right if fresh studies of its size have the wanted margin."""

import numpy as np
import pytest
from scipy import stats

import mapod_teach as mt

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")

STUDY = mt.known_case("normal")


def typical_margin(fit, n, studies=40):
    curves = [fit(STUDY.run(n, seed=seed), 0.3).pod(200) for seed in range(5000, 5000 + studies)]
    return np.median([curve.a90_95 / curve.a90 - 1 for curve in curves])


@pytest.mark.parametrize("margin", [0.02, 0.05])
def test_a_berens_pilot_plans_the_margin_that_studies_then_have(margin):
    plan = mt.runs_needed(mt.berens(STUDY.run(2000), 0.3), margin, 200)
    assert typical_margin(mt.berens, plan.runs, 20) == pytest.approx(margin, rel=0.08)
    assert plan.warnings == ()


def test_a_large_plan_follows_the_large_sample_formula():
    model = mt.berens(STUDY.run(200), 0.3)
    a90, sizes, z = model.pod(200).a90, model.runs.sizes, stats.norm.ppf(0.9)
    variance = (model.sigma / model.slope) ** 2 * (
        1 + (a90 - sizes.mean()) ** 2 / sizes.var() + z**2 / 2
    )
    expected = variance * (stats.norm.ppf(0.95) / (0.002 * a90)) ** 2
    assert mt.runs_needed(model, 0.002, 200).runs == pytest.approx(expected, rel=0.06)


def test_a_study_plans_for_the_method_asked():
    plan = mt.runs_needed(STUDY, 0.03, method="binomial-berens", transform=0.3)
    assert typical_margin(mt.binomial_berens, plan.runs, 100) == pytest.approx(0.03, rel=0.2)
    assert "binomial-berens" in repr(plan)
    assert plan.runs > mt.runs_needed(STUDY, 0.03, method="berens", transform=0.3, studies=10).runs


def test_other_pilots_use_the_square_root_rule_and_say_that_it_is_rough():
    choice = mt.progressive(STUDY.run(100), 200)
    half = (choice.curve.a90_95 / choice.curve.a90 - 1) / 2
    with pytest.warns(mt.PodWarning, match="rough"):
        plan = mt.runs_needed(choice, half)
    assert (plan.runs, plan.method) == (400, "progressive")


def test_no_plan_is_below_the_handbook():
    assert mt.runs_needed(mt.berens(STUDY.run(100)), 0.5, 200).runs == 40
    table = STUDY.run(200).frame.assign(found=lambda frame: 1 * (frame.signal > 200))
    assert mt.runs_needed(mt.hit_miss(mt.Runs(table, "a", hits="found")), 0.9).runs == 60


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda pilot: mt.runs_needed(pilot, 5, 200), "written 0.9"),
        (lambda pilot: mt.runs_needed(pilot, 0.05), "threshold"),
        (lambda pilot: mt.runs_needed(pilot, 1e-5, 200), "Accept a wider"),
        (lambda pilot: mt.runs_needed(pilot, 0.05, 1e5), "no a90/95"),
        (lambda pilot: mt.runs_needed(pilot, 0.05, 200, method="robust"), "only to a study"),
        (lambda pilot: mt.runs_needed(pilot.runs, 0.05, 200), "fitted model"),
        (lambda _: mt.runs_needed(STUDY, 0.05, method="robust", bound="exact"), "does not apply"),
        (lambda _: mt.runs_needed(STUDY, 0.05, 1e5, method="berens", studies=10), "no a90/95"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(mt.InputError, match=cause):
        call(mt.berens(STUDY.run(50)))
