"""A beginner's mistakes in Python get their own cause and remedy."""

import numpy as np
import pytest
from scipy import stats

import mapod_teach as mt

LAWS = {"a": stats.uniform(0, 1), "x": stats.norm(0, 1)}


def line(a, x):
    return 20 + 10 * a + x


STUDY = mt.Study(line, LAWS, vectorized=True)
TAKE_A_THRESHOLD = {
    "true_pod": lambda **given: STUDY.true_pod(**given),
    "coverage": lambda **given: mt.coverage(STUDY, **given),
    "field_pod": lambda **given: mt.field_pod(STUDY, **given),
    "runs_needed": lambda **given: mt.runs_needed(STUDY, 0.05, **given),
    "sobol_indices": lambda **given: mt.sobol_indices(STUDY, **given),
    "perturbed_laws": lambda **given: mt.perturbed_laws(STUDY, **given),
    "adaptive_design": lambda **given: mt.adaptive_design(STUDY, **given),
}


@pytest.mark.parametrize("name", TAKE_A_THRESHOLD)
def test_a_threshold_as_text_or_never_set(name):
    with pytest.raises(mt.InputError, match=r"threshold is the text '40'.*no quotes"):
        TAKE_A_THRESHOLD[name](threshold="40")
    with pytest.raises(mt.InputError, match=r"no threshold yet.*threshold=200"):
        TAKE_A_THRESHOLD[name]()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"threshold": "40"}, "the text '40'"),
        ({"units": "mm"}, "units is 'mm'.*units={'a': 'mm'"),
        ({"laws": list(LAWS.values())}, "laws is a list.*dictionary"),
        ({"laws": {}}, "laws is empty"),
        ({"noise": stats.norm()}, "noise is a.*dictionary"),
        ({"vectorized": "no"}, "True or False"),
    ],
)
def test_an_option_of_the_wrong_kind(options, message):
    with pytest.raises(mt.InputError, match=message):
        mt.Study(line, **{"laws": LAWS, **options})


def test_pairs_for_a_dictionary_and_none_for_a_threshold_are_understood():
    study = mt.Study(line, list(LAWS.items()), threshold=None)
    assert dict(study.laws) == LAWS and "threshold" not in repr(study)


@pytest.mark.parametrize(
    ("law", "remedy"),
    [
        (stats.triang(2, 3, 5), r"triang\(c, low, width\)"),
        (stats.triang, r"triang\(c, low, width\)"),
        (lambda a: stats.triang(2 + a, 3, 5), r"triang\(c, low, width\)"),
        (stats.norm(1, 0), r"\(mean, sd\)"),
        (stats.norm([1, 2]), "a list as a parameter"),
        (stats.norm("1", 2), "a number for each"),
        (stats.uniform(1, -1), r"\(low, width\)"),
        (stats.gamma(-1), "scipy.stats.gamma"),
    ],
)
def test_a_bad_law_gets_the_remedy_of_its_own_kind(law, remedy):
    with pytest.raises(mt.InputError, match=f"law of 'x'.*{remedy}"):
        mt.Study(line, LAWS | {"x": law}).run(8)


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize(
    ("model", "message"),
    [
        (lambda a, x: None, "returned None.*return signal"),
        (lambda a, x: "12 mV", "returned text.*12 mV.*float"),
        (lambda a, x: a > x, "True or False"),
        (lambda a, x: (a, [x, x]), "one feature"),
        (lambda a, x: a + 1j * x, "one feature"),
    ],
)
def test_a_model_that_returns_no_number(model, message, vectorized):
    study = mt.Study(model, LAWS, vectorized=vectorized)
    with pytest.raises(mt.InputError, match=message):
        study.run(8)
    with pytest.raises(mt.InputError, match=message):
        study.true_pod(1, points=16)


def test_other_things_in_the_wrong_place():
    with pytest.raises(mt.InputError, match="Leave out vectorized"):
        mt.Study(lambda a, x: np.max(a + x), LAWS, vectorized=True).run(8)
    with pytest.raises(mt.InputError, match=r"column 'x' holds text.*steel"):
        STUDY.evaluate(STUDY.design(8).assign(x="steel"))
    with pytest.raises(mt.InputError, match="Give a Study"):
        mt.coverage(STUDY.run(8))
