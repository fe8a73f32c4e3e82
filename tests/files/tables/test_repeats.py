"""Repeated inspections give the wide file's runs, however they are laid out."""

import pandas as pd
import pytest

from mapod_teach.errors import InputError, PodWarning
from mapod_teach.files.reader import read_runs

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

WIDE = pd.DataFrame(
    {
        "flaw": [f"F{i}" for i in range(1, 8)],
        "size": [1, 2, 2, 3, 5, 5, 8],  # distinct flaws share a size
        "Ann": ["<10", 21, 25, 33, 52, 58, 80],
        "Max": [12, 19, 27, 30, 49, 55, ">90"],
    }
)
LONG = WIDE.melt(["flaw", "size"], var_name="inspector", value_name="signal")


def csv(frame, **options):
    return frame.to_csv(index=False, **options).encode()


def pooled(runs):
    readings = zip(runs.sizes, runs.signals, runs.censoring, strict=True)
    return len(runs), runs.repeats, sorted(readings)


EXPECTED = pooled(read_runs(csv(WIDE), "size", ["Ann", "Max"]))
OTHER_NAMES = LONG.rename(columns={"flaw": "kenmerk", "inspector": "wie"})
BY_FLAW = LONG.sort_values("flaw")
ROWS = {
    "by inspector": LONG,
    "by flaw": BY_FLAW,
    "shuffled": LONG.sample(frac=1, random_state=0),
    "plain ID": LONG.rename(columns={"flaw": "ID"}),
    "other inspectors for each flaw": LONG.assign(inspector=list("ABCDEFGBCDEFGA")),
    "rows numbered too": LONG.assign(ID=range(14)),
    "numbered inspectors": LONG.assign(inspector=[1] * 7 + [2] * 7),
    "specimen as the ID": LONG.rename(columns={"flaw": "Specimen No."}),
    "flaws numbered within plates": LONG.assign(
        plate=list("AAAABBB") * 2, flaw=[1, 2, 3, 4, 1, 2, 3] * 2
    ),
    "merged ID cells": BY_FLAW.assign(flaw=BY_FLAW.flaw.mask(BY_FLAW.flaw.duplicated())),
    "merged size cells": BY_FLAW.assign(size=BY_FLAW["size"].mask(BY_FLAW.flaw.duplicated())),
}


def test_the_wide_file():
    assert EXPECTED[:2] == (7, 2)
    assert (EXPECTED[2][0], EXPECTED[2][-1]) == ((1, 10, -1), (8, 90, 1))


@pytest.mark.parametrize("frame", ROWS.values(), ids=ROWS)
def test_inspectors_as_rows(frame):
    runs = read_runs(csv(frame), "size", "signal")
    assert pooled(runs) == EXPECTED
    assert "7 flaws and 2 inspections" in " ".join(runs.warnings)


def test_a_missing_row_is_a_blank_reading():
    with pytest.warns(PodWarning, match="1 blank reading"):
        runs = read_runs(csv(LONG.drop(index=3)), "size", "signal")
    assert (len(runs), runs.repeats, len(runs.signals)) == (7, 2, 13)


@pytest.mark.parametrize(
    "frame",
    [
        OTHER_NAMES,
        LONG.drop(columns="inspector"),
        LONG.drop(columns="flaw"),
        LONG.drop(columns="flaw").rename(columns={"inspector": "replicate"}),
        LONG.drop(columns="inspector").assign(hole=LONG.flaw, flaw=None, bar=LONG.inspector),
        # Each specimen holds two flaws of one size, and is seen by one inspector.
        LONG.assign(flaw=None, specimen=LONG.flaw, inspector=list("AAAABBB") * 2),
        LONG.drop(columns="inspector").rename(columns={"flaw": "specimen"}),
        LONG.drop(columns="flaw").drop(index=3),
        LONG.drop(columns="flaw").assign(ID=range(14)),
        LONG.drop(columns="inspector").head(8),
    ],
)
def test_rows_that_may_be_repeats_are_asked_about(frame):
    with pytest.raises(InputError, match="--flaw none"):
        read_runs(csv(frame), "size", "signal")
    assert len(read_runs(csv(frame), "size", "signal", flaw="none")) == len(frame)


@pytest.mark.parametrize(
    ("frame", "flaw"),
    [
        (OTHER_NAMES, "kenmerk"),
        (LONG.drop(columns="inspector"), "flaw"),
        (LONG.drop(columns="flaw").sample(frac=1, random_state=0), "size"),
    ],
)
def test_the_remedy_in_the_message_works(frame, flaw):
    with pytest.raises(InputError, match=f'--flaw {flaw}, or flaw="{flaw}" in Python'):
        read_runs(csv(frame), "size", "signal")
    assert pooled(read_runs(csv(frame), "size", "signal", flaw=flaw)) == EXPECTED


def test_blocks_under_one_another():
    def stacked(columns):
        parts = LONG.groupby("inspector")
        return b"\n".join(f"{who}\n".encode() + csv(part[columns]) for who, part in parts)

    assert pooled(read_runs(stacked(["flaw", "size", "signal"]), "size", "signal")) == EXPECTED
    with pytest.raises(InputError, match="more than one block"):
        read_runs(stacked(["size", "signal"]))
    assert pooled(read_runs(stacked(["size", "signal"]), "size", flaw="size")) == EXPECTED


def test_an_inspector_named_max_is_no_statistic():
    frame = LONG[["inspector", "flaw", "size", "signal"]]
    assert pooled(read_runs(csv(frame), "size", "signal")) == EXPECTED


def test_one_flaw_with_two_sizes():
    with pytest.raises(InputError, match=r"Line 15 has 'F7'.*size 8.*size 9"):
        read_runs(csv(LONG.assign(size=[*LONG["size"][:-1], 9])), "size", "signal")


def test_an_input_must_belong_to_the_flaw():
    same = read_runs(csv(LONG.assign(gap=list(range(7)) * 2)), "size", "signal", ["gap"])
    assert list(same.frame["gap"]) == list(range(7))
    with pytest.raises(InputError, match="'gap' changes"):
        read_runs(csv(LONG.assign(gap=range(14))), "size", "signal", ["gap"])


@pytest.mark.parametrize(
    "frame",
    [
        LONG.assign(flaw=range(14)),
        LONG.assign(flaw=range(14), specimen=LONG["size"]),
        LONG.assign(ID=range(14), inspector="Ann").drop(columns="flaw"),
        LONG[["size", "signal"]].assign(plate=list("AB") * 7),
        LONG[["size", "signal"]].assign(depth=LONG["size"] / 2, probe="P1"),
        LONG.drop(columns="flaw").assign(size=range(1, 15)),
    ],
)
def test_distinct_flaws_stay_distinct(frame):
    runs = read_runs(csv(frame), "size", "signal")
    assert (len(runs), runs.repeats) == (14, 1)


def test_a_bare_list_that_repeats_is_pointed_out():
    runs = read_runs(csv(LONG[["size", "signal"]]))
    assert len(runs) == 14
    assert "The same list of sizes occurs 2 times" in " ".join(runs.warnings)


def blocks(second, columns=("size", "signal")):
    parts = [WIDE.rename(columns={"Ann": "signal"}), second.rename(columns={"Max": "signal"})]
    return csv(pd.concat([p[list(columns)].reset_index(drop=True) for p in parts], axis=1))


@pytest.mark.parametrize("second", [WIDE, WIDE[::-1]], ids=["same order", "other order"])
@pytest.mark.parametrize(("size", "signal"), [("size", "signal"), (1, [2, 4]), (3, ["signal"] * 2)])
def test_blocks(second, size, signal):
    assert pooled(read_runs(blocks(second), size, signal)) == EXPECTED


def test_blocks_with_the_size_last():
    assert pooled(read_runs(blocks(WIDE[::-1], ("signal", "size")), "size", "signal")) == EXPECTED


def test_one_block_takes_its_own_sizes():
    assert list(read_runs(blocks(WIDE[::-1]), 3, 4).sizes) == list(WIDE["size"][::-1])
    with pytest.raises(InputError, match="position"):
        read_runs(blocks(WIDE[::-1]), "size", 4)


def test_blocks_that_disagree():
    with pytest.raises(InputError, match=r"not hold the same flaws. Line 5 has '3'.*4 under"):
        read_runs(blocks(WIDE.replace({"size": {3: 4}})), "size", "signal")


@pytest.mark.parametrize(
    ("frame", "size", "signal"),
    [
        (WIDE, "size", ["Ann", "Max"]),
        (WIDE.assign(flaw=range(1, 8)), "size", ["Ann", "Max"]),
        (WIDE.drop(columns="flaw"), "size", ["Ann", "Max"]),
        (WIDE.drop(columns="flaw").rename(columns={"Ann": 1, "Max": 2}), "size", [1, 2]),
        (WIDE.drop(columns="flaw").rename(columns={"size": "who"}), 1, ["Ann", "Max"]),
    ],
)
def test_a_table_on_its_side(frame, size, signal):
    runs = read_runs(b"A title\n" + frame.T.to_csv(header=False).encode(), size, signal)
    assert pooled(runs) == EXPECTED
    assert "on its side" in " ".join(runs.notes)


def test_the_same_header_three_times():
    rows = "".join(f"{a},{10 * a},{11 * a},{12 * a}\n" for a in range(2, 8))
    runs = read_runs(f"size,signal,signal,signal\n{rows}".encode(), "size", "signal")
    assert (len(runs), runs.repeats) == (6, 3)
    assert list(runs.signals / runs.sizes) == [10] * 6 + [11] * 6 + [12] * 6
