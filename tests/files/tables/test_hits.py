"""Marks for hits, blanks that are misses, counts for each size, and flawless sites."""

import numpy as np
import pandas as pd
import pytest

from mapod_teach.errors import InputError
from mapod_teach.files import read_runs, read_study_table

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

FOUND = [0, 0, 1, 0, 1, 0, 1, 1]


def marked(*pairs):
    columns = {f"insp{j}": [pair[1 - hit] for hit in FOUND] for j, pair in enumerate(pairs, 1)}
    return csv(pd.DataFrame({"ID": [f"S{i}" for i in range(8)], "size": range(1, 9), **columns}))


def csv(frame):
    return frame.to_csv(index=False).encode()


@pytest.mark.parametrize("named", [{"size": "size", "hits": "insp1"}, {}])
@pytest.mark.parametrize("pair", ["XO", "xo", ("D", "ND"), "✓✗", "✔✘", "+-", "+−", "✓x", "X-"])
def test_marks_are_read_and_explained(pair, named):
    runs = read_runs(marked(pair), **named)
    assert (runs.hit_columns, list(runs.signals)) == (("insp1",), FOUND)
    assert f"Under 'insp1', '{pair[0]}' means found and '{pair[1]}' means missed." in runs.notes


def test_crosses_on_the_small_flaws_are_asked_about():
    with pytest.raises(InputError, match="X, so it may mean missed"):
        read_runs(marked("OX"), "size", hits="insp1")


def test_the_other_inspectors_show_what_a_lone_cross_means():
    runs = read_runs(marked("✓x", "xx"), "size", hits="insp*")
    assert list(runs.signals) == FOUND + [0] * 8


def test_a_stray_cell_among_marks_is_named():
    with pytest.raises(InputError, match="Line 6 has 'X\\?'"):
        read_runs(marked("XO").replace(b"5,X", b"5,X?"), "size", hits="insp1")


@pytest.mark.parametrize("pair", [("1", ""), ("X", ""), ("yes", ""), ("✓", ""), ("1", "-")])
def test_blanks_as_misses(pair):
    with pytest.raises(InputError, match="--blanks miss"):
        read_runs(marked(pair), "size", hits="insp1")
    assert list(read_runs(marked(pair), "size", hits="insp1", blanks="miss").signals) == FOUND


def test_na_is_still_not_inspected():
    data = marked(("1", "")).replace(b"S0,1,", b"S0,1,NA")
    runs = read_runs(data, "size", hits="insp1", blanks="miss")
    assert list(runs.signals) == FOUND[1:]
    assert "Blank cells under 'insp1' are misses: 3." in runs.notes


@pytest.mark.parametrize("pair", [("yes", "no"), "XO", "10"])
@pytest.mark.parametrize("named", [{"size": "size", "hits": "insp1"}, {"size": 2, "hits": 3}])
@pytest.mark.parametrize("line", [2, 5, 9])
def test_a_bad_size_is_named_on_any_line(pair, named, line):
    data = marked(pair).replace(b",%d," % (line - 1), b",about 2,")
    with pytest.raises(InputError, match=f"Line {line} has 'about 2' under 'size'"):
        read_runs(data, **named)


COUNTS = b"size,n,found\n0,30,1\n1,10,\n2,10,4\n3,12,11\n"


@pytest.mark.parametrize("read", [read_runs, read_study_table])
@pytest.mark.parametrize("named", [{"size": "size", "hits": "found"}, {}])
def test_counts_for_each_size(read, named):
    runs = read(COUNTS, tried="n", blanks="miss", **named)
    trials = pd.Series(runs.signals).groupby(runs.sizes).agg(["size", "sum"])
    assert trials.to_numpy().tolist() == [[10, 0], [10, 4], [12, 11]]
    assert (runs.flawless.size, runs.flawless.sum()) == (30, 1)


def test_one_row_of_counts():
    runs = read_runs(b"size,n,found\n1.27,46,45\n", "size", hits="found", tried="n")
    assert (len(runs), runs.signals.sum()) == (46, 45)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hits": "found"}, "Line 4 has '4'.*--tried"),
        ({"signal": "found", "tried": "n"}, "--hits"),
        ({"hits": "n", "tried": "n"}, "two roles"),
        ({"hits": "found", "tried": "n", "flaw": "size"}, "no flaw ID"),
        ({"signal": "found", "blanks": "miss"}, "<50"),
        ({"hits": "found", "blanks": "zero"}, "not as 'zero'"),
    ],
)
def test_options_that_cannot_act(options, message):
    with pytest.raises(InputError, match=message):
        read_runs(COUNTS, "size", **options)


@pytest.mark.parametrize("site_ids", [["B1", "B2", "B3"], [""] * 3, ["none"] * 3])
@pytest.mark.parametrize("flaw", [None, "flaw", "size"])
@pytest.mark.parametrize("by_flaw", [False, True])
def test_flawless_sites_in_long_form(site_ids, flaw, by_flaw):
    wide = pd.DataFrame(
        {
            "flaw": [*(f"F{i}" for i in range(8)), *site_ids],
            "size": [*range(1, 9), 0, 0, 0],
            "Ann": [*FOUND, 0, 1, 0],
            "Bob": [*FOUND, 0, 0, 0],
        }
    )
    long = wide.melt(["flaw", "size"], var_name="inspector", value_name="hit", ignore_index=False)
    long = long.sort_index(kind="stable") if by_flaw else long
    runs = read_runs(csv(long), "size", hits="hit", flaw=flaw)
    assert list(runs.signals) == FOUND * 2
    assert runs.flawless.tolist() == [[0, 0], [1, 0], [0, 0]]


def test_many_sites_do_not_pass_for_repeated_flaws():
    frame = pd.DataFrame(
        {"size": [*range(1, 9), *[0] * 20], "hit": FOUND + [0] * 20, "inspector": [1, 2] * 14}
    )
    runs = read_runs(csv(frame), "size", hits="hit")
    assert (len(runs), len(runs.flawless)) == (8, 20)


def test_one_size():
    runs = read_runs(b"size,found\n" + b"1.27,1\n" * 29, "size", hits="found")
    assert (len(runs), np.ptp(runs.sizes)) == (29, 0)


@pytest.mark.parametrize("pair", ["XO", "10"])
def test_a_blank_size_beside_a_reading_is_kept_for_the_warning(pair):
    runs = read_runs(marked(pair).replace(b"S7,8", b"S7,"), "size", hits="insp1")
    assert "line 9" in runs.warnings[0]
