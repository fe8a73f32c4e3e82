"""Whatever is made from a result keeps that result's warnings, and issues them."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.errors import quietly

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
LAWS = {"a": stats.uniform(0, 1), "x": stats.norm(), "z": stats.norm()}
STUDY = mt.Study(lambda a, x, z: 20 + 10 * a + x + z / 2, LAWS, vectorized=True)
FAILING = mt.Study(
    lambda a, x, z: np.where(z > 1.2, np.nan, STUDY.model(a, x, z)), LAWS, vectorized=True
)
UNFLAWED = np.random.default_rng(0).exponential(3, 200)


@cache
def fitted(method):
    with quietly():
        return getattr(mt, method)(FAILING.run(50), "none")


def warnings_of(result):
    return result.attrs["warnings"] if hasattr(result, "attrs") else result.warnings


def with_a_chosen_run(model):
    table = mt.next_runs(model, 25)
    return mt.add_runs(model, table.assign(signal=STUDY.evaluate(table)))


@pytest.mark.parametrize(
    ("method", "make"),
    [
        ("berens", lambda model: mt.field_pod(model, 25, noise=1)),
        ("berens", lambda model: mt.runs_needed(model, 0.05, 25)),
        ("berens", lambda model: mt.false_calls(UNFLAWED, 25).trade([model.pod(25)])),
        ("berens", lambda model: mt.sobol_indices(model, 25, points=64)),
        ("chaos", lambda model: mt.sobol_indices(model, 25, order=2, points=64)),
        ("chaos", lambda model: mt.perturbed_laws(model, 25, points=64)),
        ("kriging", lambda model: mt.next_runs(model, 25)),
        ("kriging", with_a_chosen_run),
        ("kriging", lambda model: mt.adaptive_design(STUDY, 25, start=model, budget=46)),
    ],
)
def test_failed_runs_are_never_forgotten(method, make):
    model = fitted(method)
    assert "runs failed" in model.warnings[0]
    assert model.warnings[0] in warnings_of(make(model))


@pytest.mark.parametrize("source", ["model", "choice"])
@pytest.mark.parametrize(("noise", "ratio"), [(0, 1), (0.5, 1), (0, 0.5)])
def test_the_field_keeps_an_extrapolation(source, noise, ratio):
    runs = STUDY.run(60, "random")
    model = mt.berens(runs, "none") if source == "model" else mt.progressive(runs, 25, "none")
    curve = model.pod(29) if source == "model" else model.at(29).curve
    assert any("extrapolation" in text for text in curve.warnings)
    with pytest.warns(mt.PodWarning, match="extrapolation"):
        field = mt.field_pod(model, 29 * ratio, noise=noise, ratio=ratio)
    assert set(curve.warnings) <= set(field.warnings)
    explained = any("come from the simulated curve" in text for text in field.warnings)
    assert explained == ((noise, ratio) != (0, 1))


def test_a_sound_curve_gives_the_field_no_warning():
    assert mt.field_pod(mt.berens(STUDY.run(60), "none"), 24, noise=0.5).warnings == ()


def test_a_plan_tells_what_most_of_its_studies_warned_of():
    options = {"method": "berens", "transform": "none", "studies": 10}
    assert "runs failed" in mt.runs_needed(FAILING, 0.05, 24, **options).warnings[0]
    assert mt.runs_needed(STUDY, 0.05, 24, **options).warnings == ()


def test_coverage_keeps_its_refusals():
    def choosy(runs):
        if runs.sizes[0] < 0.5:
            raise mt.InputError("Not these.")
        return mt.berens(runs)

    assert "Not these" in mt.coverage(STUDY, choosy, 40, studies=10, threshold=24).warnings[0]


@pytest.mark.parametrize("use", [lambda c: c.at(9), lambda c: c.threshold_for(0.01)])
def test_a_doubtful_normal_law_is_named_at_every_threshold(use):
    calls = mt.false_calls(UNFLAWED, 10, "normal")
    with pytest.warns(mt.PodWarning, match="do not follow a normal law"):
        use(calls)
