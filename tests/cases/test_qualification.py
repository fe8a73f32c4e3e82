"""The capstone with physics: its truths, its traps, and its marks."""

import math

import numpy as np
import pytest

import mapod_teach as mt
from figures import qualification as figures
from mapod_teach.cases.capstone.plants import PLANTS
from mapod_teach.cases.crack import echo

pytestmark = [
    pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning"),
    pytest.mark.xdist_group("qualification"),  # they share the true PODs
]

# The number: the field's gain and scatter in dB, and whether it is good enough.
FIELDS = {
    0: (-2, 0.7, True),
    1: (-1, 0.4, True),
    2: (-5, 1, False),
    3: (-0.3, 0.4, False),
    4: (3, 0.7, True),
    5: (-2.5, 3, False),
    6: (-0.7, 0.4, True),
}


def counted_pod(number, size, threshold, n=6000):
    """Plain random flaws through the bare simulator, with none of the capstone's code."""
    gain, scatter, _ = FIELDS[number]
    rng = np.random.default_rng(number)
    gains = rng.normal(gain, scatter, n)
    if number in (0, 2, 4):
        tilt, coupling = np.abs(rng.normal(0, 5, n)), rng.normal(0, 1.5, n)
        signals = echo(size, tilt, rng.uniform(80, 120, n), rng.uniform(0, 3, n), coupling) + gains
    else:
        tube = mt.tube_wear()
        flaws = tube.design(n, "random", seed=99)[list(tube.inputs)].assign(a=size)
        signals = tube.evaluate(flaws) * 10 ** (gains / 20)
    return np.mean(signals > threshold)


def handed_in(number, threshold, a90_95, qualified):
    return figures.case(number).check(threshold, a90_95, qualified)


@pytest.mark.parametrize("number", FIELDS)
def test_the_truth_is_that_of_an_independent_count(number):
    answer = mt.qualification(number).answer()
    assert counted_pod(number, answer.true_a90, answer.threshold) == pytest.approx(0.9, abs=0.015)
    at_required = counted_pod(number, answer.required_size, answer.threshold)
    assert (at_required >= 0.9) == answer.good_enough == FIELDS[number][2]


@pytest.mark.parametrize("number", [0, 1])
def test_the_true_false_call_rate_is_that_of_the_readings(number):
    threshold = mt.qualification(number).answer().threshold
    same_plant = [mt.qualification(number + len(PLANTS) * turn) for turn in range(40)]
    readings = np.concatenate([each.unflawed for each in same_plant])
    feedback = handed_in(number, threshold, math.nan, False)
    assert np.mean(readings > threshold) == pytest.approx(0.02, abs=0.003)
    assert feedback.false_calls == pytest.approx(0.02)
    ours = mt.false_calls(same_plant[0].unflawed, threshold).upper
    assert feedback.false_call_bound == pytest.approx(ours)


@pytest.mark.parametrize(
    ("number", "objections"),
    [(1, []), (2, ["size"]), (3, ["size"]), (4, []), (5, ["evidence"]), (6, ["size"])],
)
def test_a_sound_study_signs_only_what_works(number, objections):
    path = figures.sound_path(number)
    curve = path.curve()
    feedback = handed_in(number, path.threshold, curve.a90_95, not objections)
    assert list(feedback.objections) == objections
    assert feedback.verdict_follows
    assert feedback.works or objections
    assert feedback.bound_holds == feedback.typical
    assert not {caution.kind for caution in curve.warnings} & set(figures.WARNINGS)


@pytest.mark.parametrize(("number", "passes"), [(2, True), (4, False)])
def test_simulation_alone_misleads_both_ways(number, passes):
    path = figures.sound_path(number)
    alone = figures.Path(number, path.sizes, path.threshold, figures.SIMULATED).curve()
    feedback = handed_in(number, path.threshold, alone.a90_95, passes)
    assert feedback.verdict_follows
    assert feedback.works != passes


def test_a_sound_refusal_of_a_good_procedure_is_called_right():
    assert "To refuse was right" in repr(handed_in(6, 300, 0.47, False))
    assert "safe, but costly" in repr(handed_in(6, 300, 0.41, False))


def test_a_threshold_in_the_noise_finds_the_flaws_and_has_its_cost():
    feedback = handed_in(3, 160, 0.29, True)
    assert feedback.bound_holds
    assert list(feedback.objections) == ["false calls"]
    assert "too many false calls" in repr(feedback)


def test_runs_that_miss_the_measured_flaws_get_a_warning():
    assert "extrapolation" in {each.kind for each in figures.calibration(4, (2, 6)).warnings}


def test_a_bound_claims_too_much_where_the_field_never_reaches_90_percent():
    assert not handed_in(2, 0, 2.0, True).bound_holds
    assert handed_in(2, 0, math.nan, False).bound_holds


def test_a_number_always_gives_the_same_data_and_a_higher_one_new_data():
    first, again, higher = (mt.qualification(number) for number in (1, 1, 8))
    assert first.measured.frame.equals(again.measured.frame)
    assert (first.unflawed == again.unflawed).all()
    assert not np.isin(first.measured.signals, higher.measured.signals).any()


def test_the_brief_and_the_flaws_give_nothing_away():
    case = mt.qualification(6)
    assert list(case.measured.frame) == ["a", "ProjY"]
    assert PLANTS[6].secret not in repr(case)
    assert "simulated" in repr(case)


def test_refusals_name_the_cause_and_the_truth_ends_the_study():
    with pytest.raises(mt.InputError, match="whole number"):
        mt.qualification("two")
    case = mt.qualification(1)
    with pytest.raises(mt.InputError, match="Only 60"):
        case.run(61)
    case.run(20)
    with pytest.raises(mt.InputError, match="threshold"):
        case.check(math.nan, 0.3, True)
    assert len(case.run(1)) == 21
    assert case.check(-5, 0.3, True).false_calls == 1
    with pytest.raises(mt.InputError, match="seen the truth"):
        case.run(1)
