"""The capstone, as a trainee and as an instructor meet it."""

import math

import numpy as np
import pandas as pd
import pytest

import mapod_teach as mt

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")


def handed_in(number, share_of_truth, qualified):
    case = mt.capstone(number)
    case.run(10)
    return case.check(share_of_truth * case.answer().true_a90, qualified)


def test_a_class_gets_different_cases_of_every_kind_and_both_answers():
    answers = pd.DataFrame([mt.capstone(number).answer() for number in range(1, 11)])
    assert list(answers.index) == list(range(1, 11))
    assert answers.true_a90.nunique() == 10
    assert set(answers.suits) == {"berens", "binomial-berens", "chaos", "kriging", "robust"}
    assert set(answers.good_enough) == {True, False}


@pytest.mark.parametrize("number", range(5))
def test_the_truth_is_that_of_the_runs_and_a_sound_study_finds_it(number):
    case = mt.capstone(number)
    curve = mt.progressive(case.run(case.budget), case.threshold).curve
    feedback = case.check(curve.a90_95, curve.a90_95 <= case.required_size)
    a90 = feedback.truth.a90
    assert curve.a90 == pytest.approx(a90, rel=0.1)
    assert feedback.verdict_follows
    at_a90 = mt.capstone(number).run(case.budget, "random", sizes=(a90, 1.0001 * a90))
    assert np.mean(at_a90.signals > case.threshold) == pytest.approx(0.9, abs=0.08)


def test_the_budget_is_enforced_and_a_refusal_costs_nothing():
    case = mt.capstone(3)
    pilot = case.run(40)
    for request in ({"n": case.runs_left + 1}, {"n": 5, "sizes": (0, 99)}, {"n": 5, "design": "x"}):
        with pytest.raises(mt.InputError):
            case.run(**request)
    assert case.runs_left == case.budget - 40
    runs = case.run(case.runs_left, sizes=(1, 2))
    assert len(set(runs.signals)) == case.budget
    assert (runs.signals[:40] == pilot.signals).all()
    assert ((runs.sizes[40:] >= 1) & (runs.sizes[40:] <= 2)).all()
    with pytest.raises(mt.InputError, match="All 100 runs are spent"):
        case.run(1)


def test_a_number_always_gives_the_same_runs():
    assert mt.capstone(7).run(20).frame.equals(mt.capstone(7).run(20).frame)


def test_no_run_follows_the_truth():
    case = mt.capstone(1)
    case.run(10)
    case.check(5.0, False)
    with pytest.raises(mt.InputError, match="seen the truth"):
        case.run(10)


def test_the_brief_gives_nothing_away():
    case = mt.capstone(2)
    brief, answer = repr(case), case.answer()
    assert f"{case.required_size:g} mm" in brief
    assert answer.suits not in brief
    assert f"{answer.true_a90:.2f}" not in brief


# Number 0 is easily good enough, 1 is not good enough, and 3 is only just good enough.
@pytest.mark.parametrize(
    ("number", "share", "qualified", "holds", "follows", "words"),
    [
        (0, 1.1, True, True, True, "qualified an inspection that is good enough"),
        (0, 0.9, True, False, True, "claims too much"),
        (0, 1.1, False, True, False, "safe, but costly"),
        (0, 2.0, True, True, False, "That was luck"),
        (0, 2.0, False, True, True, "very wide"),
        (1, 0.8, True, False, True, "Unsafe"),
        (1, 1.1, False, True, True, "refused an inspection that is not good enough"),
        (1, math.nan, True, True, False, "did not reach that"),
        (3, 1.1, False, True, True, "could not show it"),
    ],
)
def test_the_feedback_tells_each_outcome_apart(number, share, qualified, holds, follows, words):
    feedback = handed_in(number, share, qualified)
    assert (feedback.bound_holds, feedback.verdict_follows) == (holds, follows)
    assert words in repr(feedback)


def test_refusals_name_the_cause():
    with pytest.raises(mt.InputError, match="whole number"):
        mt.capstone("seven")
    case = mt.capstone(0)
    with pytest.raises(mt.InputError, match="nothing to check"):
        case.check(3.0, True)
    case.run(10)
    for answer, cause in [((3.0, "no"), "True or False"), ((-1, True), "size"), ((None, True), "")]:
        with pytest.raises(mt.InputError, match=cause or "finite number"):
            case.check(*answer)
    assert len(case.run(1)) == 11  # a refused answer does not end the study
