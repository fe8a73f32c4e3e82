"""Runs save and load whole."""

import io
import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import mapod_teach as mt
from mapod_teach.files import load_runs, read_study_table, save_runs
from mapod_teach.files.law_records import from_record, to_record

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
SAMPLES = Path(__file__).with_name("samples")
SHARES = np.linspace(0.0013, 0.9987, 97)
TRIAL = """ID,Depth (µm),Ann (mV),Bob (mV),gap
F1,1,<50,61,3
F2,2,40,,1
F3,3,150,170,4
F4,,160,180,1
F5,5,240,>300,5
F6,6,999,310,9
""".encode()


def again(runs, folder):
    return load_runs(save_runs(runs, folder / "runs.json", overwrite=True))


def assert_same(one, other):
    assert repr(one) == repr(other)
    pd.testing.assert_frame_equal(one.frame, other.frame, check_exact=True)
    pd.testing.assert_frame_equal(one.failed, other.failed, check_exact=True)
    for name in ("sizes", "signals", "censoring", "flaws", "groups"):
        assert np.array_equal(getattr(one, name), getattr(other, name))
    assert (one.group, one.group_names) == (other.group, other.group_names)
    np.testing.assert_equal(dict(one.labels), dict(other.labels))
    for name in ("units", "floor", "saturation", "notes", "warnings", "hit_columns"):
        assert getattr(one, name) == getattr(other, name)


def test_censoring_repeats_units_and_warnings(tmp_path):
    runs = mt.read_runs(TRIAL, "Depth", ["Ann", "Bob"], ["gap"], floor=45, saturation=500)
    assert list(runs.censoring) == [-1, -1, 0, 0, 1, 0, 0, 1, 0] and runs.warnings
    with pytest.warns(mt.PodWarning, match="Left out 1 of 6 rows"):
        loaded = again(runs, tmp_path)
    assert_same(runs, loaded)
    assert dict(loaded.inputs) == {"gap": None}


def test_hits_under_numbered_columns(tmp_path):
    frame = pd.DataFrame(np.column_stack([np.arange(1, 7), [0, 0, 1, 0, 1, 1]]))
    runs = mt.Runs(frame, 0, hits=1)
    assert_same(runs, again(runs, tmp_path))


def test_failed_runs(tmp_path):
    runs = mt.Study(lambda a: a / (a < 0.75), {"a": stats.uniform()}).run(16)
    assert len(runs.failed) == 4
    assert_same(runs, again(runs, tmp_path))


def test_the_tube_study_gives_the_same_curve(tmp_path):
    runs = mt.tube_wear().run(64)
    loaded = again(again(runs, tmp_path), tmp_path)
    assert_same(runs, loaded)
    assert loaded.size_law.ppf(SHARES) == pytest.approx(runs.size_law.ppf(SHARES), abs=1e-6)
    before, after = (mt.chaos(r, 0.3).pod(200) for r in (runs, pickle.loads(pickle.dumps(loaded))))
    assert (after.a90, after.a90_95) == pytest.approx((before.a90, before.a90_95), rel=1e-5)


@given(st.lists(st.floats(-1e150, 1e150), min_size=5, max_size=9, unique=True), st.text())
def test_any_number_and_any_name_come_back_exactly(tmp_path_factory, signals, name):
    frame = pd.DataFrame({"a": range(len(signals)), f"y{name}": signals, "remark": name})
    runs = mt.Runs(frame, "a", f"y{name}", units={"a": name})
    assert_same(runs, again(runs, tmp_path_factory.getbasetemp()))


def through_json(law):
    return from_record("x", json.loads(json.dumps(to_record("x", law), allow_nan=False)))


@pytest.mark.parametrize(
    "law",
    [
        stats.norm,
        stats.lognorm(0.3, scale=np.float32(2)),
        stats.beta(2, b=5, loc=1),
        stats.truncnorm(-1, np.inf, 3, 2),
        stats.randint(1, 5),
        stats.rv_discrete(values=([0.5, 1.5, 4], [0.2, 0.3, 0.5])),
    ],
)
def test_scipy_laws_come_back_exactly(law):
    assert np.array_equal(through_json(law).ppf(SHARES), law.ppf(SHARES))


def test_a_law_of_ones_own_comes_back_closely_whatever_its_name():
    class Exponential(stats.rv_continuous):
        def _ppf(self, q):
            return -np.log1p(-q)

    law = through_json(Exponential(a=0, name="norm")())
    values = stats.expon.ppf(SHARES)
    assert law.ppf(SHARES) == pytest.approx(values, rel=1e-5)
    assert law.cdf(values) == pytest.approx(SHARES, abs=1e-6)
    assert law.pdf(values) == pytest.approx(np.exp(-values), rel=1e-3)
    assert list(law.ppf([0, 1])) == [0, np.inf]


def test_version_1_still_opens():
    runs = load_runs(SAMPLES / "runs-1.json")
    assert (runs.size, runs.signal_columns, runs.size_unit) == ("a", ("Ann", "Bob"), "µm")
    assert list(runs.signals) == [50, 45, 150, 240, 500, 61, 170, 300, 310]
    assert list(runs.censoring) == [-1, -1, 0, 0, 1, 0, 0, 1, 0]
    assert (runs.inputs["gap"].mean(), runs.inputs["gap"].std()) == (4, 2)
    assert runs.inputs["coil"].pmf(2) == 0.75
    assert runs.size_law.ppf(0.5) == pytest.approx(3.5)
    assert list(runs.failed["reason"]) == ["no mesh"] and runs.notes == ("Made up.",)


BLOCKS = b"""block,probe,a,y
=1+1,7,1,11
B,7,2,19
,,0,3
=1+1,8,3,32
B,8,4,38
=1+1,7,5,52
B,8,6,61
"""


@pytest.mark.parametrize(
    ("group", "version", "labels"), [("block", 2, ["probe"]), (None, 1, ["block", "probe"])]
)
def test_groups_and_labels_come_back_and_only_a_group_raises_the_version(
    tmp_path, group, version, labels
):
    runs = mt.read_runs(BLOCKS, "a", "y", group=group)
    loaded = again(again(runs, tmp_path), tmp_path)
    assert_same(runs, loaded)
    assert (loaded.group, list(loaded.labels)) == (group, labels)
    assert json.loads((tmp_path / "runs.json").read_text())["version"] == version


def test_runs_with_neither_get_no_new_key(tmp_path):
    again(mt.read_runs(TRIAL, "Depth", "Ann"), tmp_path)
    assert list(json.loads((tmp_path / "runs.json").read_text()))[-1] == "failed"


def test_days_come_back_as_text_in_the_same_order(tmp_path):
    days = pd.to_datetime(["2024-10-02", "2024-09-30"] * 3)
    frame = pd.DataFrame({"a": range(1, 7), "y": [1, 3, 2, 5, 4, 7], "day": days})
    assert again(mt.Runs(frame, "a", "y", group="day"), tmp_path).groups.tolist() == [1, 0] * 3


def test_version_2_still_opens():
    runs = load_runs(SAMPLES / "runs-2.json")
    assert (runs.group, runs.group_names) == ("block", ("=1+1", "B"))
    assert runs.groups.tolist() == [0, 1] * 3
    assert runs.labels["probe"].tolist() == [0, 0, 1, 1, 0, 1]


def test_no_file_is_replaced_unasked(tmp_path):
    (path := tmp_path / "runs.json").write_text("mine")
    runs = mt.known_case().run(8)
    for target, cause in [
        (path, "exists"),
        (tmp_path / "no" / "runs.json", "Cannot write"),
        (tmp_path / "runs.csv", "to_csv"),
    ]:
        with pytest.raises(mt.InputError, match=cause):
            save_runs(runs, target)
    assert path.read_text() == "mine"
    assert len(again(runs, tmp_path)) == 8 and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda data: data[:-40], "cut short"),
        (lambda data: data.replace(b'"version": 1', b'"version": 3'), "newer release"),
        (lambda data: data.replace(b'"version": 1', b'"version": 2'), "damaged"),
        (lambda data: data.replace(b'"table"', b'"tabel"'), "damaged"),
        (lambda data: data.replace(b'"norm"', b'"describe"'), "SciPy does not have"),
        (lambda data: TRIAL, "use read_runs"),
        (lambda data: pickle.dumps([1]), "not written by save_runs"),
    ],
)
def test_a_bad_file_is_named(spoil, cause):
    with pytest.raises(mt.InputError, match=cause):
        load_runs(spoil((SAMPLES / "runs-1.json").read_bytes()))


def test_read_study_table_takes_tables_and_saved_runs():
    saved = SAMPLES / "runs-1.json"
    assert_same(read_study_table(saved, size=None), load_runs(saved))
    assert_same(read_study_table(io.BytesIO(saved.read_bytes())), load_runs(saved))
    assert read_study_table(TRIAL, size="Depth", signal="Ann").signal == "Ann"
    with pytest.raises(mt.InputError, match="Leave out: floor"):
        read_study_table(saved, floor=3)
    with pytest.raises(mt.InputError, match="load_runs"):
        mt.read_runs(saved)
