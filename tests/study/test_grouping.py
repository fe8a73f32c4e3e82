"""A study in groups draws what a group shares once, and does not record it."""

import numpy as np
import pytest
from scipy import stats

import mapod_teach as mt

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
LAWS = {"a": stats.uniform(1, 9), "x": stats.norm(), "gain": stats.norm(0, 2)}
STUDY = mt.Study(
    lambda a, x, gain, drift: 3 * a + x + gain + drift,
    LAWS,
    noise={"drift": stats.norm(0, 1)},
    vectorized=True,
)


def offsets(runs):
    """What the recorded inputs leave of each signal, by group."""
    frame = runs.frame
    return (frame["signal"] - 3 * frame["a"] - frame["x"]).groupby(frame["group"])


@pytest.mark.parametrize("design", ["sobol", "lhs", "random"])
def test_a_group_shares_its_inputs_and_noises_unrecorded(design):
    runs = STUDY.in_groups(5, ["gain", "drift"]).run(62, design)
    assert (runs.group, runs.group_names, list(runs.inputs)) == ("group", (1, 2, 3, 4, 5), ["x"])
    assert list(runs.frame) == ["a", "x", "group", "signal"]
    assert sorted(np.bincount(runs.groups)) == [12, 12, 12, 13, 13]
    assert offsets(runs).std().max() < 1e-9 < offsets(runs).mean().std()


def test_what_is_not_shared_still_varies():
    assert offsets(STUDY.in_groups(5, "gain").run(200)).std().between(0.6, 1.4).all()


def test_shared_values_follow_their_laws_independently_and_change_with_the_seed():
    study = STUDY.in_groups(2000, ["gain", "drift"])
    one, other = (offsets(study.run(2000, seed=seed)).mean() for seed in (0, 1))
    assert stats.kstest(one, stats.norm(0, np.sqrt(5)).cdf).pvalue > 0.01
    assert abs(one.corr(other)) < 0.1
    assert study.run(2000).frame.equals(study.run(2000).frame)


def test_every_group_of_a_sobol_design_has_small_and_large_flaws():
    sizes = STUDY.in_groups(4, "gain").design(128).groupby("group")["a"]
    assert (sizes.max() - sizes.min()).min() > 7


def test_a_design_can_grow():
    study = STUDY.in_groups(3, ["gain", "drift"])
    assert study.run(32).frame[:16].equals(study.run(16).frame)


def test_the_truth_is_unchanged_and_the_groups_survive_new_laws():
    study = STUDY.in_groups(5, "gain")
    assert study.true_pod(15, points=256).a90 == STUDY.true_pod(15, points=256).a90
    assert study.with_laws(x=stats.norm(1)).run(20).group == "group"
    assert "5, each with its own gain" in repr(study) and STUDY.run(20).group is None


def test_a_dependent_input_shares_its_place_in_its_law():
    laws = {"a": stats.uniform(1, 9), "b": lambda a: stats.uniform(0, a)}
    runs = mt.Study(lambda a, b: b / a, laws).in_groups(3, "b").run(12)
    assert list(runs.frame) == ["a", "group", "signal"] and not runs.inputs
    assert runs.frame.groupby("group")["signal"].std().max() < 1e-9


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: STUDY.in_groups(1, "gain"), "from 2"),
        (lambda: STUDY.in_groups(3, []), "must share something"),
        (lambda: STUDY.in_groups(3, "a"), "Choose one of: x, gain, drift"),
        (lambda: STUDY.in_groups(9, "gain").run(8), "cannot fill 9 groups"),
        (
            lambda: mt.Study(STUDY.model, LAWS, "a", "group", noise=STUDY.noise).in_groups(3, "x"),
            "taken",
        ),
        (lambda: mt.adaptive_design(STUDY.in_groups(3, "x"), 15), "study in groups"),
        (lambda: STUDY.in_groups(3, "x").evaluate(STUDY.design(4).assign(group=0)), "from 1 to 3"),
    ],
)
def test_mistakes_are_named(attempt, cause):
    with pytest.raises(mt.InputError, match=cause):
        attempt()
