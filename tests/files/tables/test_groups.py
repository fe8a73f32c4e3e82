"""The group column of a file, and the unused columns that could be one."""

import json

import numpy as np
import pandas as pd
import pytest

import mapod_teach as mt
from mapod_teach.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")


def crossed(**levels):
    return pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)


def with_signals(frame):
    noise = np.random.default_rng(0).normal(size=len(frame))
    return frame.assign(y=(20 + 5 * frame["a"] + noise).round(3))


def read(frame, **options):
    return mt.read_runs(frame.to_csv(index=False).encode(), "a", "y", **options)


def named(runs):
    return [runs.group_names[group] for group in runs.groups]


def growing():
    frame = crossed(specimen=["S1", "S2", "S3", "S4"], inspection=range(1, 9))
    start = np.repeat([0, 1, 2, 3], 8)  # so that most lengths occur in several specimens
    return with_signals(frame.assign(a=0.5 * (start + frame["inspection"])))


def repeated():
    """Two plates, each with flaws numbered 1 to 5, read by two people."""
    frame = crossed(plate=["P", "Q"], flaw=range(1, 6), inspector=["Ann", "Bob"])
    return with_signals(frame.assign(a=1.5 * frame["flaw"]))


@pytest.mark.parametrize("order", [0, 1])
def test_a_growing_crack_is_not_folded_into_repeats(order):
    frame = growing().sample(frac=1, random_state=order)
    runs = read(frame, group="Specimen")
    assert (len(runs), runs.repeats, runs.warnings) == (32, 1, ())
    assert named(runs) == frame["specimen"].tolist() == runs.frame["specimen"].tolist()
    assert "Columns left out of the fit: 'inspection'." in runs.notes


def test_a_growing_crack_named_as_the_flaw_is_pointed_to_the_group():
    with pytest.raises(mt.InputError, match=r"If the flaw grew.*--group"):
        read(growing(), flaw="specimen")


def test_unused_labels_reach_the_runs_but_not_their_frame():
    frame = growing().drop(columns="inspection").assign(probe=[10, 9] * 16, gap=[0.5, 1.5] * 16)
    frame["gain (dB)"], frame["serial"] = [20, 26] * 16, [f"F{i}" for i in range(32)]
    frame.loc[0, "y"] = np.nan
    runs = read(frame)
    assert list(runs.frame) == ["a", "y"] and list(runs.labels) == ["specimen", "probe"]
    assert runs.labels["specimen"].tolist() == np.repeat(range(4), 8)[1:].tolist()
    assert runs.labels["probe"].tolist() == ([1, 0] * 16)[1:]


@pytest.mark.parametrize("flaw", [None, ["plate", "flaw"]])
def test_repeats_within_a_group_are_joined(flaw):
    frame = repeated().sample(frac=1, random_state=0)
    runs = read(frame, group="plate", flaw=flaw)
    assert (len(runs), runs.repeats) == (10, 2)
    assert named(runs) == frame.set_index("y")["plate"][runs.signals].tolist()


def test_flaws_known_by_their_size_are_paired_within_their_group():
    frame = repeated().drop(columns="flaw").sample(frac=1, random_state=0)
    with pytest.raises(mt.InputError, match="inspected again"):
        read(frame, group="plate")
    runs = read(frame, group="plate", flaw="a")
    assert (len(runs), runs.repeats) == (10, 2)
    assert named(runs) == frame.set_index("y")["plate"][runs.signals].tolist()


def test_joined_flaws_keep_the_labels_that_their_readings_share():
    frame = repeated().assign(day=[1, 2, 2, 1] * 5)
    runs = read(frame)
    assert list(runs.labels) == ["plate", "flaw"]
    plates = frame.set_index("y")["plate"][runs.signals]
    assert runs.labels["plate"].tolist() == (plates == "Q").tolist()


@pytest.mark.parametrize("name", ["flaw", "specimen"])
def test_the_group_is_never_the_flaws_identity(name):
    frame = crossed(**{name: range(1, 7)}, inspector=["Ann", "Bob"])
    frame = with_signals(frame.assign(a=1.5 * frame[name]))
    assert read(frame).repeats == 2
    runs = read(frame, group=name)
    assert (len(runs), runs.repeats, runs.group_names) == (12, 1, (1, 2, 3, 4, 5, 6))
    assert read(frame, group=name, flaw=name).repeats == 2


@pytest.mark.parametrize(("group", "flaw"), [("inspector", None), ("day", None), ("day", "a")])
def test_a_group_that_changes_between_the_readings_of_a_flaw_is_refused(group, flaw):
    frame = repeated().assign(day=[1, 2] * 10)
    with pytest.raises(mt.InputError, match=r"Line 3 has .* only one group"):
        read(frame, group=group, flaw=flaw)
    assert read(frame, group=group, flaw="none").groups.tolist() == [0, 1] * 10


@pytest.mark.parametrize(("name", "doubted"), [("block", False), ("day", True)])
def test_the_same_sizes_are_other_flaws_in_another_block_but_maybe_not_on_another_day(
    name, doubted
):
    runs = read(with_signals(crossed(**{name: ["A", "B"]}, a=range(1, 7))), group=name)
    assert any("same list of sizes" in text for text in runs.warnings) == doubted


def test_a_merged_label_holds_for_the_rows_below_it(workbook):
    frame = growing()[["specimen", "a", "y"]]
    labels = frame["specimen"].tolist()
    rows = [[None if i % 8 else labels[i], *frame.iloc[i, 1:]] for i in range(32)]
    file = workbook(Trial=[list(frame), *rows])
    runs = mt.read_runs(file, "a", "y", group="specimen")
    assert named(runs) == labels
    assert [c.kind for c in runs.warnings if "merged cell" in c] == ["guess"]
    assert mt.read_runs(file, "a", "y").labels["specimen"].tolist() == runs.groups.tolist()


@pytest.mark.parametrize("blank", ["", "NA"])
def test_a_stray_blank_label_is_refused_with_its_line(blank):
    frame = growing()
    frame.loc[3, "specimen"] = blank
    with pytest.raises(mt.InputError, match=r"blank labels \(line 5\)"):
        read(frame, group="specimen")


@pytest.mark.parametrize(
    ("labels", "names"), [(["10", "9"], (9, 10)), (["1.10", "1.1"], ("1.1", "1.10"))]
)
def test_labels_that_look_like_numbers_stay_apart(labels, names):
    frame = with_signals(pd.DataFrame({"a": range(1, 13), "lot": labels * 6}))
    assert read(frame, group="lot").group_names == names


def test_no_guess_and_no_pattern_takes_the_group():
    frame = with_signals(pd.DataFrame({"y0": [7, 3] * 6, "a": range(1, 13)}))
    file = frame.to_csv(index=False).encode()
    for signal in (None, "y*"):
        runs = mt.read_runs(file, signal=signal, group="y0")
        assert (runs.size, runs.signal_columns, runs.group_names) == ("a", ("y",), (3, 7))


def test_counts_have_groups():
    frame = crossed(block=["B", "A"], a=[1, 2, 3]).assign(k=[0, 1, 2, 1, 1, 2], n=2)
    runs = mt.read_runs(frame.to_csv(index=False).encode(), "a", hits="k", tried="n", group="block")
    assert named(runs) == ["B"] * 6 + ["A"] * 6


@pytest.mark.parametrize(
    ("group", "cause"),
    [("a", "two roles"), ("plate", "no column 'plate'"), (["specimen", "inspection"], "one col")],
)
def test_a_wrong_group_is_refused(group, cause):
    with pytest.raises(mt.InputError, match=cause):
        read(growing(), group=group)


def test_the_command_takes_a_group_and_its_report_escapes_the_labels(tmp_path, capsys):
    growing().replace("S1", "<i>S1</i>").to_csv(path := tmp_path / "t.csv", index=False)
    command = ["pod", str(path), "--size", "a", "--signal", "y", "--threshold", "32", "--group"]
    assert main([*command, "specimen", "--report", str(tmp_path / "r.html"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["n"] == 32
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "4, by specimen: &lt;i&gt;S1" in page and "<i>S1" not in page
    assert main([*command, "y"]) == 2
