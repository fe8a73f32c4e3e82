"""Runs know which flaws share a block, and which unused columns could name one."""

import pickle

import numpy as np
import pandas as pd
import pytest

import mapod_teach as mt
from mapod_teach.show.report.tables import data_listing

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
BLOCKS = list("CABCABCABCAB")


def table(**changes):
    a = np.arange(1.0, 13)
    y = 10 + 2 * a + np.random.default_rng(0).normal(size=12)
    return pd.DataFrame({"a": a, "y": y, "block": BLOCKS} | changes)


def named(runs):
    return [runs.group_names[group] for group in runs.groups]


def test_groups_are_numbered_by_their_sorted_labels_whatever_the_order_of_the_rows():
    for frame in (table(), table().sample(frac=1, random_state=1)):
        runs = mt.Runs(frame, "a", "y", group="block")
        assert (runs.group, runs.group_names) == ("block", ("A", "B", "C"))
        assert runs.groups[np.argsort(runs.sizes)].tolist() == [2, 0, 1] * 4
        pd.testing.assert_frame_equal(runs.frame, frame)
    assert not runs.groups.flags.writeable
    assert "3, by block: A, B, C" in repr(runs)


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ([10, 9, 100] * 4, (9, 10, 100)),
        ([0.5, 2.0] * 6, (0.5, 2)),
        (["x", 10, 9] * 4, (9, 10, "x")),
        (pd.Categorical(BLOCKS, categories=list("ZCBA")), ("A", "B", "C")),
        (pd.array([2, 1] * 6, dtype="Int64"), (1, 2)),
    ],
)
def test_labels_may_be_text_or_numbers(labels, names):
    runs = mt.Runs(table(block=labels), "a", "y", group="block")
    assert runs.group_names == names and named(runs) == list(labels)


def test_with_no_group_each_flaw_is_its_own():
    runs = mt.Runs(table(z=np.arange(12.0)), "a", ["y", "z"])
    assert (runs.group, runs.group_names) == (None, ())
    assert runs.groups.tolist() == [*range(12)] * 2


def test_each_reading_has_its_group_and_rows_left_out_need_no_label():
    frame = table(z=np.arange(12.0))
    frame.loc[0, ["a", "block"]] = 0, None  # a flawless site
    frame.loc[1, ["y", "z", "block"]] = np.nan, np.nan, "gone"
    frame.loc[2, "y"] = np.nan
    runs = mt.Runs(frame, "a", ["y", "z"], group="block")
    assert runs.group_names == ("A", "B", "C")
    assert named(runs) == BLOCKS[3:] + BLOCKS[2:]


def test_each_trial_of_a_count_has_its_group_and_labels():
    frame = pd.DataFrame({"a": [1, 2, 3], "k": [0, 1, 3], "n": [2, 2, 3], "block": list("BAB")})
    days = pd.DataFrame({"day": [7, 7, 5]})
    runs = mt.Runs(frame, "a", hits="k", tried="n", group="block", labels=days)
    assert named(runs) == list("BBAABBB")
    assert {name: codes.tolist() for name, codes in runs.labels.items()} == {
        "day": [1, 1, 1, 1, 0, 0, 0]
    }


@pytest.mark.parametrize(
    ("frame", "group", "cause"),
    [
        (table(block=[*BLOCKS[:11], None]), "block", r"blank labels \(row 11\)"),
        (table(block=[" ", *BLOCKS[1:]]), "block", r"blank labels \(row 0\)"),
        (table(block=[np.nan, *range(11)]), "block", "blank labels"),
        (table(block="A"), "block", "holds for this one only"),
        (table(block=[[1], [2]] * 6), "block", "a word or a number"),
        (table(), "a", "two roles"),
        (table(), "plate", "Choose from: a, y, block"),
        (table(), ["block"], "name of one column"),
        (table(), table()["block"], "name of one column"),
    ],
)
def test_a_group_that_cannot_serve_is_refused(frame, group, cause):
    with pytest.raises(mt.InputError, match=cause):
        mt.Runs(frame, "a", "y", group=group)


def test_labels_that_look_alike_are_warned_of():
    runs = mt.Runs(table(block=["S 1", "s1", "S2"] * 4), "a", "y", group="block")
    assert len(runs.group_names) == 3
    assert [caution.kind for caution in runs.warnings] == ["data"]
    assert "'S 1' and 's1'" in runs.warnings[0]
    assert not mt.Runs(table(), "a", "y", group="block").warnings


def test_only_unused_columns_that_could_name_a_group_are_labels():
    frame = table(
        probe=[2.0, 1.0] * 6,
        day=pd.to_datetime(["2024-05-02", "2024-05-01"] * 6),
        gap=[None, *"AB" * 5, "A"],
        coil=[1, 2] * 6,
        lift_off=[0.5, 1.5] * 6,
        boxed=pd.Series([0.5, 1.5] * 6, dtype=object),
        serial=[f"F{i // 2 if i < 10 else i}" for i in range(12)],
        constant="steel",
        remark=["rust", "dent"] * 3 + [None] * 6,
        lists=[[1], [2]] * 6,
    )
    runs = mt.Runs(frame, "a", "y", ["coil"], group="block")
    assert list(runs.labels) == ["probe", "day", "gap"]
    assert runs.labels["probe"].tolist() == runs.labels["day"].tolist() == [1, 0] * 6
    assert runs.labels["gap"].tolist() == [2, *[0, 1] * 5, 0]
    assert not runs.labels["gap"].flags.writeable
    assert list(pickle.loads(pickle.dumps(runs)).labels) == list(runs.labels)


def test_labels_have_a_code_for_each_reading_of_a_flaw():
    frame = table(z=np.arange(12.0))
    frame.loc[0, "a"], frame.loc[1, "y"], frame.loc[2, "a"] = 0, np.nan, np.nan
    grouped = mt.Runs(frame, "a", ["y", "z"], group="block")
    inside = mt.Runs(frame, "a", ["y", "z"])
    beside = mt.Runs(frame[["a", "y", "z"]], "a", ["y", "z"], labels=frame[["block"]])
    assert inside.labels["block"].tolist() == grouped.groups.tolist()
    assert beside.labels["block"].tolist() == grouped.groups.tolist()
    assert "block" not in beside.frame
    with pytest.raises(mt.InputError, match="one row for each row"):
        mt.Runs(frame, "a", "y", labels=frame[:5])


def test_a_wide_table_gives_a_limited_number_of_labels():
    assert len(mt.Runs(table(**{f"c{i}": BLOCKS for i in range(50)}), "a", "y").labels) == 30


def test_the_report_lists_each_flaws_group():
    frame = table(z=np.arange(12.0))
    frame.loc[0, "y"] = np.nan
    header, *rows = data_listing(mt.Runs(frame, "a", ["y", "z"], group="block")).blocks[0]
    assert header == ["row", "block", "a", "y", "z"]
    assert [row[1] for row in rows] == BLOCKS


def test_added_runs_keep_the_group_and_the_labels():
    days = pd.DataFrame({"day": [1, 2] * 6})
    runs = mt.Runs(table(x=np.sin(np.arange(12))), "a", "y", ["x"], group="block", labels=days)
    model = mt.kriging(runs, "none", points=64)
    new = pd.DataFrame({"a": [6.5], "x": [0.1], "y": [23.0], "day": [1]})
    with pytest.raises(mt.InputError, match="grouped by 'block'"):
        mt.add_runs(model, new)
    joined = mt.add_runs(model, new.assign(block="D")).runs
    assert named(joined) == [*BLOCKS, "D"]
    assert joined.labels["day"].tolist() == [0, 1] * 6 + [0]
