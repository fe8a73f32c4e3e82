import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import ndtr

import mapod_teach as mt
from mapod_teach.insight.adaptive import add_runs
from mapod_teach.insight.adaptive.chosen_runs import NOT_TYPICAL
from mapod_teach.insight.adaptive.run_value import Candidates
from mapod_teach.pod.kriging import condition

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")


def wavy(a, x):
    return 100 * a * (1.5 + 0.5 * np.sin(9 * x))


STUDY = mt.Study(wavy, {"a": stats.uniform(0.1, 0.9), "x": stats.uniform(0, 1)}, threshold=50.0)
# A flaw is found if a (1.5 + 0.5 sin 9x) > 0.5, so a90 comes from the 10% quantile of the sine.
TRUE_A90 = 0.5 / (1.5 + 0.5 * np.quantile(np.sin(9 * np.linspace(0, 1, 100_001)), 0.1))


def fit(study=STUDY, n=14, **options):
    return mt.kriging(study.run(n), **{"transform": "none", "points": 128} | options)


def run(table, study=STUDY):
    return table.assign(signal=study.evaluate(table))


def design(study=STUDY, **options):
    return mt.adaptive_design(study, **{"progress": False, "batch": 3} | options)


@pytest.fixture(scope="module")
def model():
    return fit()


@pytest.fixture(scope="module")
def process():
    points = np.random.default_rng(0).random((8, 2))
    return condition(points, points[:, 0] + np.sin(5 * points[:, 1]), np.array([0.8, 0.3]), 0.01)


FLAWS = np.column_stack([np.full(40, 0.5), np.linspace(0, 1, 40)])
POINTS = np.random.default_rng(1).random((30, 2))


def test_a_runs_value_matches_simulated_surfaces(process):
    candidates, noise = Candidates.of(process, POINTS, FLAWS, 0.5), 0.01 * process.variance
    both = np.vstack([FLAWS, POINTS])
    rng = np.random.default_rng(2)
    paths = rng.multivariate_normal(process.predict(both)[0], process.covariance(both), 60_000)
    pods = ndtr((paths[:, :40] - 0.5) / np.sqrt(noise)).mean(axis=1)
    signals = paths[:, 40:] + rng.normal(0, np.sqrt(noise), (60_000, 30))
    falls = [pods.var() * np.corrcoef(pods, signal)[0, 1] ** 2 for signal in signals.T]
    assert candidates.values == pytest.approx(falls, abs=0.03 * max(falls))


def test_a_batch_is_the_greedy_choice_by_direct_conditioning(process):
    candidates = Candidates.of(process, POINTS, FLAWS, 0.5)
    covariance = process.covariance(POINTS)
    assert process.covariance(POINTS[:3], POINTS) == pytest.approx(covariance[:3])
    covariance += 0.01 * process.variance * np.eye(30)

    def fall(batch):
        shared = candidates.with_pod[batch]
        return shared @ np.linalg.solve(covariance[np.ix_(batch, batch)], shared)

    batch = []
    for _ in range(6):
        batch.append(max(set(range(30)) - set(batch), key=lambda i: fall([*batch, i])))
    assert list(candidates.best(6)) == batch


def test_the_loop_finds_a_known_a90(model):
    result = design(start=model, budget=27)
    history = result.history
    assert list(history.index) == [14, 17, 20, 23, 26, 27]
    assert (result.stopped, len(result.runs)) == ("budget", 27)
    assert result.curve.a90 == pytest.approx(TRUE_A90, rel=0.005)
    assert result.curve.a90_95 == history.a90_95[27] > TRUE_A90
    assert history.model_width[27] < history.model_width[14] / 5
    assert result.runs.signals == pytest.approx(wavy(result.runs.sizes, result.runs.frame.x))
    assert "14 in the first design, 13 chosen" in repr(result)
    history.loc[27, "a90"] = 0
    assert result.history.a90[27] == result.curve.a90


def test_the_loop_stops_at_a_width_and_can_go_on(model):
    whole = design(start=model, budget=20)
    wanted = whole.history.width[20]
    stopped = design(start=model, budget=50, width=wanted)
    assert stopped.stopped == "width"
    assert list(stopped.history.width <= wanted) == [False] * (len(stopped.history) - 1) + [True]
    resumed = design(start=design(start=model, budget=17).model, budget=20)
    pd.testing.assert_frame_equal(resumed.runs.frame, whole.runs.frame)


def test_a_width_below_the_floor_does_not_spend_the_budget(model):
    with pytest.warns(mt.PodWarning, match="Monte Carlo alone"):
        result = design(start=model, budget=200, width=1e-6)
    assert result.stopped == "floor"
    assert len(result.runs) < 60


def test_proposals_do_not_depend_on_units_or_row_order(model):
    frame = model.runs.frame[::-1] * [1e-3, 1, 1e6]
    runs = mt.Runs(frame, "a", "signal", STUDY.inputs, size_law=stats.uniform(1e-4, 9e-4))
    other = mt.next_runs(mt.kriging(runs, "none", points=128), 50e6, 4)
    table = mt.next_runs(model, 50, 4)
    pd.testing.assert_frame_equal(other * [1e3, 1], table)
    assert list(table.index) == [15, 16, 17, 18]
    assert not table.equals(mt.next_runs(model, 50, 4, seed=1))


@pytest.mark.parametrize("log_size", [False, True])
def test_proposals_follow_the_threshold(log_size):
    model = fit(n=30, log_size=log_size)
    for threshold in (30, 80):
        sizes = mt.next_runs(model, threshold, 5).a
        assert sizes.to_numpy() == pytest.approx(TRUE_A90 * threshold / 50, rel=0.35)
        assert sizes.between(0.1, 1).all()


def test_dependent_inputs_come_with_their_values():
    laws = {"a": stats.uniform(0.1, 0.9), "x": lambda a: stats.uniform(0, a)}
    study = mt.Study(wavy, laws)
    model = fit(study)
    table = mt.next_runs(model, 50, 3, study=study)
    assert list(table) == list(study.design(1))
    assert table.x.to_numpy() == pytest.approx(table.a * table.x_share)
    with pytest.warns(mt.PodWarning, match="only the shares of x"):
        mt.next_runs(model, 50)


def test_chosen_runs_change_neither_lambda_nor_the_sample_of_inputs():
    runs = mt.Runs(STUDY.run(20).frame, "a", "signal", ["x"])
    first = mt.kriging(runs)
    table = run(mt.next_runs(first, 50, 12))
    grown = add_runs(first, table)
    assert grown.lam == first.lam != mt.kriging(grown.runs).lam
    assert sorted(grown.sample.points[:, 0]) == sorted(runs.frame.x)
    assert set(mt.next_runs(grown, 50, 5).x) <= set(runs.frame.x)
    in_two = add_runs(add_runs(first, table[:5]), table[5:])
    assert in_two.pod(50).a90_95 == grown.pod(50).a90_95
    assert NOT_TYPICAL not in grown.warnings
    assert NOT_TYPICAL in mt.berens(grown.runs).pod(50).warnings


def test_a_correlation_among_chosen_runs_is_no_fault(model):
    line = np.linspace(0.2, 0.9, 30)
    grown = add_runs(model, run(pd.DataFrame({"a": line, "x": line})))
    assert any("correlated" in text for text in mt.kriging(grown.runs, points=16).warnings)
    assert not any("correlated" in text for text in grown.warnings)


def test_a_noisy_study_of_size_alone_gets_fresh_noise_in_each_run():
    study = mt.known_case("normal")
    result = design(study, start=fit(study, 30, transform=0.3), budget=60, batch=10)
    chosen = result.runs.frame[30:]
    scatter = (chosen.signal**0.3 - 1) / 0.3 - (2.5 + 43 * chosen.a)
    assert scatter.round(6).nunique() == 30
    assert scatter.std() == pytest.approx(1.9, rel=0.35)


@pytest.mark.parametrize("fault", [RuntimeError("no licence"), KeyboardInterrupt(), math.nan])
def test_a_failed_run_loses_no_other(model, fault):
    calls = []

    def fragile(a, x):
        calls.append(a)
        if len(calls) == 5 and isinstance(fault, BaseException):
            raise fault
        return fault if len(calls) == 5 else wavy(a, x)

    with pytest.warns(mt.PodWarning, match="Stopped at run 19"):
        result = design(replace(STUDY, model=fragile), start=model)
    assert result.stopped == "trouble"
    assert list(result.runs.sizes[14:]) == calls[:4]


def test_a_refused_first_design_is_kept():
    study = replace(STUDY, model=lambda a, x: wavy(a, x) - 40)
    with pytest.raises(mt.InputError, match=r"above zero.*start=") as refusal:
        design(study)
    assert len(refusal.value.runs) == 30


def test_no_a90_stops_the_loop_and_refuses_a_proposal(model):
    with pytest.raises(mt.InputError, match=r"no a90 to aim at.*larger"):
        mt.next_runs(model, 150)
    result = design(threshold=150, start=model)
    assert (result.stopped, len(result.runs)) == ("trouble", 14)


def test_the_bar_shows_only_where_it_is_wanted(model, capsys, monkeypatch):
    design(start=model, budget=15, progress=True)
    assert "/15" in capsys.readouterr().err
    design(start=model, budget=15, progress=False)
    monkeypatch.setenv("MAPOD_TEACH_STATIC", "1")
    design(start=model, budget=15, progress=True)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": 30}, "31 or more"),
        ({"budget": 2001}, "up to 2,000"),
        ({"width": 0}, "above zero"),
        ({"batch": 0}, "batch"),
        ({"start": 3}, "6 or more"),
        ({"start": STUDY.run(10)}, "kriging\\(runs\\)"),
        ({"threshold": math.inf}, "finite"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_options_are_refused_before_any_run(options, message):
    study = replace(STUDY, model=lambda a, x: pytest.fail("a run was made"))
    with pytest.raises(mt.InputError, match=message):
        design(study, **options)


def test_other_refusals(model):
    new = run(mt.next_runs(model, 50, 2))
    for call, message in [
        (lambda: mt.next_runs(mt.berens(model.runs), 50), "only with a kriging model"),
        (lambda: mt.next_runs(model, 50, 0), "from 1 to 100"),
        (lambda: mt.next_runs(model, 50, study=mt.known_case()), "runs of this study"),
        (lambda: design(model.runs), "use next_runs"),
        (lambda: design(replace(STUDY, threshold=math.nan)), "no threshold"),
        (lambda: add_runs(model, new[["a", "x"]]), "no column 'signal'"),
        (lambda: add_runs(model, new.assign(signal=[1, np.nan])), "blank \\(run 16\\)"),
        (lambda: add_runs(fit(transform="log"), new.assign(signal=[0, 1])), "see run 15"),
        (lambda: add_runs(model, model.runs.frame[2:3]), "already has run 3"),
        (lambda: add_runs(model, new[:0]), "one row for each run"),
    ]:
        with pytest.raises(mt.InputError, match=message):
            call()
