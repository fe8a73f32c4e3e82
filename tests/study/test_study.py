import math
import pickle

import numpy as np
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.study.designs import DESIGNS, unit_design


def line(a, x):
    return 10 * a + x


LAWS = {"a": stats.uniform(0, 1), "x": stats.norm(0, 1)}
STUDY = mt.Study(line, LAWS, threshold=5, vectorized=True)


@pytest.mark.parametrize("design", DESIGNS)
def test_designs_follow_the_laws_and_repeat(design):
    runs = STUDY.run(1000, design, seed=3)
    assert stats.kstest(runs.frame["x"], "norm").pvalue > 0.01
    assert runs.frame.equals(STUDY.run(1000, design, seed=3).frame)
    assert not runs.frame.equals(STUDY.run(1000, design, seed=4).frame)


@pytest.mark.filterwarnings("error")
def test_sobol_is_quiet_and_finite_at_any_n():
    assert np.isfinite(STUDY.run(100).frame).all(axis=None)


def test_a_latin_hypercube_has_one_run_in_each_slice():
    slices = np.sort((unit_design("lhs", 50, 3) * 50).astype(int), axis=0)
    assert (slices == np.arange(50)[:, None]).all()


def test_sobol_fills_space_better_than_chance():
    sobol, chance = (stats.qmc.discrepancy(unit_design(d, 128, 3)) for d in ("sobol", "random"))
    assert sobol < chance / 10


def test_true_pod_matches_the_closed_form():
    truth = STUDY.true_pod(5)
    assert truth.a90 == pytest.approx((5 + stats.norm.ppf(0.9)) / 10, abs=2e-4)
    sizes = np.linspace(0, 1, 17)
    assert truth(sizes) == pytest.approx(stats.norm.cdf(10 * sizes - 5), abs=1e-3)
    assert math.isnan(truth.a90_95) and not truth.warnings


@pytest.mark.filterwarnings("ignore:a50 is not reached")
def test_a_dependent_input_follows_its_parent():
    laws = {"a": stats.uniform(1, 1), "x": lambda a: stats.uniform(0, a)}
    study = mt.Study(lambda a, x: x, laws, vectorized=True)
    runs = study.run(200)
    assert list(runs.inputs) == ["x_share"]
    assert np.allclose(runs.frame["x"], runs.frame["x_share"] * runs.frame["a"])
    assert study.true_pod(0.15)(1.7) == pytest.approx(1 - 0.15 / 1.7, abs=1e-3)
    assert np.allclose(study.evaluate(runs.frame[["a", "x_share"]]), runs.signals)


def test_a_plain_python_model_gets_plain_floats():
    study = mt.Study(lambda a, x: math.exp(a) if x > 0 else a, LAWS)
    frame = study.run(20).frame
    assert np.allclose(frame["signal"], np.where(frame["x"] > 0, np.exp(frame["a"]), frame["a"]))


def test_noise_is_random_and_stays_out_of_the_table():
    study = mt.Study(line, {"a": LAWS["a"]}, noise={"x": LAWS["x"]}, vectorized=True)
    assert list(study.run(10).frame) == ["a", "signal"]
    means = [(r.signals - 10 * r.sizes).mean() for r in (study.run(64, seed=s) for s in range(80))]
    assert np.std(means) == pytest.approx(1 / 8, rel=0.25)
    assert study.true_pod(5).a90 == pytest.approx(STUDY.true_pod(5).a90)


def test_with_laws_has_its_own_truth():
    STUDY.true_pod(5)
    narrow = STUDY.with_laws(x=stats.norm(0, 0.5))
    assert narrow.true_pod(5).a90 == pytest.approx((5 + 0.5 * 1.28155) / 10, abs=2e-4)


def test_a_study_and_its_runs_survive_pickling():
    assert np.array_equal(pickle.loads(pickle.dumps(STUDY)).run(9).signals, STUDY.run(9).signals)
    assert len(pickle.loads(pickle.dumps(STUDY.run(9)))) == 9


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: mt.Study(line, LAWS, size="depth"), "Choose one of: a, x"),
        (lambda: mt.Study(line, {**LAWS, "x": 3}), "not a SciPy distribution"),
        (lambda: mt.Study(line, {**LAWS, "x": stats.uniform(1, -1)}), "impossible"),
        (lambda: mt.Study(line, {**LAWS, "z": stats.norm()}), "same names"),
        (lambda: mt.Study(line, {"x": lambda a: stats.norm(a), "a": LAWS["a"]}), "before it"),
        (lambda: mt.Study(lambda a, x: [a, x], LAWS, vectorized=True).run(9), "one real number"),
        (lambda: STUDY.run(100, "grid"), "Unknown design"),
        (lambda: STUDY.run(2), "from 5"),
        (lambda: STUDY.run(10**7), "200,000"),
    ],
)
def test_mistakes_are_named(make, cause):
    with pytest.raises(mt.InputError, match=cause):
        make()


def test_setting_the_threshold_says_what_to_write_instead():
    study = mt.known_case("normal")
    with pytest.raises(AttributeError, match=r"change THRESHOLD .* model\.pod\(150\)"):
        study.threshold = 150
    with pytest.raises(AttributeError, match=r"threshold of a curve .* model\.pod\(150\)"):
        study.true_pod().threshold = 150
    assert study.threshold == 200
