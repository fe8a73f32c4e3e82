"""The recommended bound on every kind of table: what it must do, and a slice of its benchmark."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import guard_coverage
import mapod_teach as mt
from mapod_teach.pod.measured.groups import plausible_group_errors
from truths import PLAIN, TUNED

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")


def plain(n=60, seed=0):
    return TUNED["Normal"].runs("central", n, seed).frame.rename(columns={"y0": "y"})


def kinds(choice):
    return [warning.kind for warning in choice.warnings]


@pytest.mark.parametrize(
    ("truth", "place", "studies", "most_misses"),
    [
        ("Peak at a90", "central", 40, 8),
        ("15% give no signal", "central", 40, 4),
        ("Crack, size alone", "high", 30, 3),
        ("Left-skewed, censored", "central", 40, 4),
        ("Left-skewed, read 3 times", "central", 40, 3),
        ("8 growing cracks", "central", 40, 4),
        ("Hits, POD ceiling of 85%", "central", 30, 2),
    ],
)
def test_a_slice_of_the_benchmark(truth, place, studies, most_misses):
    row = guard_coverage.measure(truth, 60, studies, [place]).iloc[0]
    assert round(studies * (1 - row.coverage)) <= most_misses
    assert row.own_coverage <= row.coverage


def test_where_all_is_well_the_bound_is_given_and_is_narrow():
    row = guard_coverage.measure("Normal", 60, 60, ["central"]).iloc[0]
    assert row.coverage > 0.93 and row.given > 0.9 and row.no_rung < 0.04
    assert 0.08 < row.margin < 0.12


def test_the_tube_at_100_mv_needs_the_allowance():
    row = guard_coverage.measure("Tube", 100, 12, ["low"]).iloc[0]
    assert row.own_coverage < 0.7 and row.coverage > 0.9 and row.margin < 0.16


def test_the_stored_table_has_every_cell():
    table = pd.read_csv(guard_coverage.TABLE)
    assert table.groupby("truth").size().to_dict() == dict.fromkeys(guard_coverage.TRUTHS, 6)
    assert (table.studies >= np.where(table.kind == "metamodel", 200, 500)).all()


@settings(max_examples=8)
@given(st.integers(0, 999), st.sampled_from(["Normal", "Left-skewed", "Shrinking"]))
def test_copies_of_the_readings_change_nothing(seed, truth):
    table = TUNED[truth].runs("central", 60, seed).frame.eval("y1 = y0").eval("y2 = y0")
    once, thrice = (mt.Runs(table, "a", names) for names in ("y0", ["y0", "y1", "y2"]))
    bound = mt.progressive(once, 200).a90_95
    assert mt.progressive(thrice, 200).a90_95 == pytest.approx(bound, rel=1e-4, nan_ok=True)


def test_censoring_one_weak_reading_hardly_moves_the_bound():
    changes = []
    for seed in range(15):
        table = plain(seed=seed)
        whole, censored = (mt.Runs(table, "a", "y", floor=f) for f in (None, 1.1 * table.y.min()))
        changes.append(mt.progressive(censored, 200).a90_95 / mt.progressive(whole, 200).a90_95 - 1)
    assert np.nanmedian(np.abs(changes)) < 0.02


@settings(max_examples=6)
@given(st.integers(0, 999), st.sampled_from([5, 40]), st.floats(1e-3, 1e3))
def test_units_row_order_and_the_names_of_groups_do_not_matter(seed, groups, unit):
    table = plain(80, seed).assign(z=lambda f: f.y * (1 + np.sin(99 * f.a) / 9))
    table["block"] = np.arange(80) % groups
    other = table.sample(frac=1, random_state=seed)
    other = other.assign(a=other.a * unit, y=other.y / unit, z=other.z / unit, block=-other.block)
    first = mt.robust(mt.Runs(table, "a", ["y", "z"], group="block", floor=60)).pod(200)
    runs = mt.Runs(other, "a", ["z", "y"], group="block", floor=60 / unit)
    second = mt.robust(runs).pod(200 / unit)
    assert second.a90_95 / unit == pytest.approx(first.a90_95, rel=1e-4, nan_ok=True)


@pytest.mark.parametrize("count", [8, 40])
def test_a_crack_read_many_times_is_worth_one_crack(count):
    """Each crack keeps its own shift as it grows, so its 20 readings tell hardly more than one."""
    shifts = stats.norm.ppf((np.arange(count) + 0.5) / count)
    a, specimen = np.tile(np.linspace(1, 11, 20), count), np.repeat(np.arange(count), 20)
    y = a + shifts[specimen] + np.random.default_rng(0).normal(0, 0.05, len(a))
    table = pd.DataFrame({"a": a, "y": y, "specimen": specimen})
    grouped = mt.progressive(mt.Runs(table, "a", "y", group="specimen"), 5, "none")
    k = stats.nct.ppf(0.95, count - 1, stats.norm.ppf(0.9) * count**0.5) / count**0.5
    assert 5 + 0.95 * k < grouped.a90_95 < 5 + 1.4 * k  # the tolerance limit of so many values
    assert kinds(grouped) == ["groups"] * (count < 29)
    assert mt.check(grouped.model).groups.statistic > 0.99
    assert "own-bound" in kinds(grouped.ladder.model("berens"))

    forgotten = mt.progressive(mt.Runs(table, "a", "y"), 5, "none")
    assert forgotten.a90_95 < 5 + 0.9 * k and "forgotten-group" in kinds(forgotten)


def test_few_groups_that_look_alike_may_still_differ():
    """With only groups and a mean, the doubt in the mean is Student's."""
    groups = np.repeat(np.arange(4), 25)
    own = np.tile(stats.norm.ppf((np.arange(25) + 0.5) / 25), 4)
    shifts = np.array([-0.24, -0.08, 0.08, 0.24])
    luck, chance = (np.arange(20_000) + 0.5) / 20_000, np.random.default_rng(0)
    errors, _ = plausible_group_errors(
        own + shifts[groups], np.ones((100, 1)), groups, luck, chance.standard_normal((20_000, 4))
    )
    whole = errors[:, 0] + chance.standard_normal(20_000) / 10  # the flaws' own scatter
    students = stats.t.ppf(0.975, 3) * shifts.std(ddof=1) / 2
    assert np.quantile(np.abs(whole), 0.95) == pytest.approx(students, rel=0.07)


def test_the_test_by_group_is_the_analysis_of_variance():
    runs = TUNED["5 blocks"].runs("central", 60, 0)
    model = mt.berens(runs)
    checks = mt.check(model)
    peer = stats.f_oneway(*(model.residuals[runs.groups == group] for group in range(5)))
    assert checks.groups.p == pytest.approx(peer.pvalue)
    assert checks.plot().axes[-1].get_title("left").startswith("By group")


def test_labels_that_mean_nothing_or_that_are_results_get_no_warning():
    for seed in range(10):
        table = plain(100, seed).assign(day=np.arange(100) % 7, found=lambda f: 1 * (f.y > 300))
        assert "forgotten-group" not in kinds(mt.berens(mt.Runs(table, "a", "y")))


def test_a_pod_that_levels_off_gets_no_bound_and_the_reason():
    table = plain(100)
    table.loc[::7, "y"] = 10.0 + np.arange(15)
    choice = mt.progressive(mt.Runs(table, "a", "y"), 200)
    assert math.isnan(choice.a90_95)
    assert any("may level off" in text for text in choice.warnings)


def test_hits_keep_the_handbooks_bound_and_need_no_threshold():
    runs = TUNED["Normal, as hits"].runs("central", 100, 1)
    choice = mt.progressive(runs)
    assert choice.a90_95 == choice.pod().a90_95 == mt.hit_miss(runs).pod().a90_95
    assert choice.method == "hit-miss" and choice.holds and choice.threshold is None
    assert choice.plot().axes and list(choice.table().index) == ["hit-miss"]


def test_every_result_of_hits_says_that_the_link_is_assumed(tmp_path):
    runs = TUNED["Normal, as hits"].runs("central", 100, 1)
    page = mt.report(runs, tmp_path / "hits.html").read_text("utf-8")
    for text in (repr(mt.progressive(runs)), repr(mt.hit_miss(runs)), page):
        assert "the link loglog is safer" in " ".join(text.split())
    assert "safer" not in repr(mt.progressive(runs, link="loglog"))


def test_hits_in_few_blocks_get_a_wider_bound():
    table = TUNED["8 growing cracks"].runs("central", 200, 0).frame.eval("found = y0 > 200")
    alone, grouped = (mt.Runs(table, "a", hits="found", group=g) for g in (None, "block"))
    assert mt.progressive(grouped).a90_95 > 1.05 * mt.progressive(alone).a90_95
    assert "forgotten-group" in kinds(mt.hit_miss(alone))


def test_log_size_is_tried_only_if_the_user_did_not_choose():
    a = np.geomspace(0.05, 5, 80)
    table = pd.DataFrame({"a": a, "y": np.log(a) + np.random.default_rng(1).normal(0, 0.3, 80)})
    runs = mt.Runs(table, "a", "y")
    free, fixed = (mt.progressive(runs, -1, "none", log) for log in (None, False))
    assert (free.log_size, free.method, kinds(free)) == (True, "berens", ["guess"])
    assert free.a90 == pytest.approx(np.exp(-1 + 0.3 * stats.norm.ppf(0.9)), rel=0.1)
    assert not fixed.log_size and fixed.method == "robust"
    assert kinds(mt.progressive(runs, -1, "none", True)) == []


@pytest.mark.parametrize("length", [lambda a, x: a + 0.2 * x, lambda a, x: a * np.exp(0.3 * x)])
def test_an_input_that_goes_with_size_is_taken_with_it(length):
    chance = np.random.default_rng(0)
    a = chance.uniform(0.5, 3, 200)
    table = pd.DataFrame({"a": a, "length": length(a, chance.standard_normal(200))})
    runs = mt.Runs(table.eval("y = tanh(4 * (length - 1.2)) + a / 50"), "a", "y", ["length"])
    choice = mt.progressive(runs, 0.03, "none")
    sizes = np.linspace(0.5, 3, 1000)
    truth = np.interp(1.2, length(sizes, stats.norm.ppf(0.1)), sizes)
    assert choice.model.uses_inputs and choice.a90 == pytest.approx(truth, rel=0.06)
    assert choice.a90_95 > truth and any("goes with the size" in text for text in choice.warnings)


def test_the_evenness_of_a_sobol_design_is_no_fault():
    study = mt.tube_wear()
    for seed in range(10):
        runs = study.run(100, seed=seed)
        assert mt.progressive(mt.Runs(runs.frame, runs.size, runs.signal), 200).holds


def test_a_new_threshold_fits_nothing(monkeypatch):
    choice = mt.progressive(mt.Runs(plain(), "a", "y", floor=60), 200)
    monkeypatch.setattr(type(choice.ladder), "fit", None)
    assert choice.at(250).a90_95 > choice.a90_95


@pytest.mark.parametrize(
    ("study", "options", "seen"),
    [
        (PLAIN, {"floor": 100}, lambda runs: runs.censoring.any()),
        (PLAIN, {"repeats": 3}, lambda runs: len(set(runs.signals)) == 180),
        (PLAIN, {"hits": True}, lambda runs: runs.hit_columns),
        (PLAIN.in_groups(6, "z"), {"repeats": 2}, lambda runs: len(set(runs.signals)) == 60),
        (mt.tube_wear(), {"inputs": False}, lambda runs: not runs.inputs),
    ],
)
def test_coverage_takes_every_kind_of_study(study, options, seen):
    def method(runs):
        assert seen(runs)
        return mt.progressive(runs, None if runs.hit_columns else 200)

    options |= {"n": 60, "studies": 2, "threshold": 200}
    by_name, by_function = (mt.coverage(study, each, **options) for each in ("progressive", method))
    assert np.array_equal(by_name.a90_95, by_function.a90_95, equal_nan=True)


def test_where_there_is_no_true_a90_every_bound_is_a_miss():
    result = mt.coverage(TUNED["15% give no signal"].study, "berens", studies=10, threshold=200)
    assert result.true_a90 == math.inf and result.coverage == result.no_bound < 1
    assert "ends below 90%" in repr(result)
