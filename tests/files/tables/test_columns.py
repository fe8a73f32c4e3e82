"""Choosing columns by name, by position, or not at all."""

import pytest
from scipy import stats

from mapod_teach.errors import InputError
from mapod_teach.files.reader import read_runs
from mapod_teach.files.tables import preview

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")


def table(header):
    """Each column starts with ten times its position."""
    width = header.splitlines()[-1].count(",") + 1
    rows = [",".join(str(10 * (j + 1) + i * i) for j in range(width)) for i in range(6)]
    return "\n".join([header, *rows]).encode()


def positions(runs):
    return runs.sizes[0] / 10, runs.signals[0] / 10


@pytest.mark.parametrize(
    "name", ["Crack Depth (mm)", "crack depth", "CRACK_DEPTH", " crackdepth [mm]", 2, "2"]
)
def test_ways_to_name_a_column(name):
    assert positions(read_runs(table("ID,Crack Depth (mm),S"), name, "s")) == (2, 3)


@pytest.mark.parametrize(
    ("header", "size", "signal", "taken"),
    [
        ("a,A,S", "A", "a", (2, 1)),
        ("size (mm),size (in),S", "size (in)", "S", (2, 3)),
        ("size,Test (A),Test (B)", "size", "test b", (1, 3)),
        ("size,0.5,05", "size", "0.5", (1, 2)),
        ("size,100,200", "size", 200, (1, 3)),
        ("Probe 7,Lee\nID,size,100,200", "size", 100, (2, 3)),
        ("By,Lee,On,Monday\nID,size,1,2", "size", 2, (2, 4)),
        ("size,Inspector,,\n,1,2,3", "size", 3, (1, 4)),
        ("0,1,2", 0, 2, (1, 3)),
        (",Lee,Kim\nsize,signal,signal", "size", "Kim", (1, 3)),
        ("x,y", "x", "y", (1, 2)),
        ("h,y", "h", "y", (1, 2)),
        ("Title\nt,V", "t", "V", (1, 2)),
    ],
)
def test_unusual_headers(header, size, signal, taken):
    runs = read_runs(table(header), size, signal)
    assert (positions(runs), len(runs)) == (taken, 6)


def test_a_header_that_is_a_number_wins_and_a_warning_says_so():
    runs = read_runs(table("size,1,2,3"), "size", [2, 4])
    assert runs.signal_columns == ("2", "3")
    assert (
        "2 was taken as the name of the column at position 3, not as a position." in runs.warnings
    )
    assert "4 was taken as a position: the column '3'." in runs.notes


@pytest.mark.parametrize(
    ("header", "taken", "where"),
    [
        ("u,v", (1, 2), "warnings"),
        ("ID,u,v", (2, 3), "warnings"),
        ("Test B,size,specimen", (2, 1), "notes"),
        ("amplitude,u", (2, 1), "notes"),
        ("size,x1,x2,signal", (1, 4), "warnings"),
    ],
)
def test_a_plain_choice_is_made_aloud(header, taken, where):
    runs = read_runs(table(header))
    assert positions(runs) == taken
    assert sum("No column was named" in note for note in getattr(runs, where)) == 2


@pytest.mark.parametrize(
    ("header", "roles", "message"),
    [
        ("u,v,w", {}, "Say which column holds the size.*'u', 'v', 'w'"),
        ("ID,size", {}, "Say which"),
        ("ID,length,depth", {}, "Say which"),
        ("size,A,B", {"size": "size"}, "Say which column holds the signal"),
        ("size,S", {"signal": "amp"}, "no column 'amp'. The columns are: 'size', 'S'"),
        ("size,S", {"signal": 0}, "no column '0'"),
        ("size,S", {"signal": 3}, "no column '3'"),
        ("size (mm),S", {"size": "size (in)"}, "no column"),
        ("size (mm),size (in),S", {"size": "size"}, "fits several columns"),
        ("size,size,S", {"size": "size", "signal": "S"}, "same name, but other values"),
        ("size,S", {"size": 1, "signal": 1}, "two roles"),
        ("size,S", {"size": 1, "signal": ["S", "S"]}, "given 2 times"),
        ("size,A (V),B (mV)", {"size": 1, "signal": [2, 3]}, "one unit"),
    ],
)
def test_a_doubtful_choice_is_asked_for(header, roles, message):
    with pytest.raises(InputError, match=message):
        read_runs(table(header), **roles)


def test_inputs_with_and_without_laws():
    data, law = table("a,Lift-off (mm),gap,S"), stats.norm(20, 5)
    runs = read_runs(data, "a", inputs={"lift off": law, 3: None})
    assert dict(runs.inputs) == {"Lift-off": law, "gap": None}
    assert (list(runs.input_values[0]), runs.signal) == ([20, 30], "S")
    assert list(read_runs(data, "a", "S", ["GAP"]).inputs) == ["gap"]


def test_a_picker_can_offer_the_columns_of_a_preview():
    data = b"who,a (mm),S,S\n" + b"".join(b"P%d,%d,%d,7\n" % (i, i, i * i) for i in range(1, 7))
    found = preview(data)
    assert found.columns == ("who", "a", "S #1", "S #2")
    assert found.units == {"a": "mm"}
    assert found.first_rows.loc[3].tolist() == ["P2", "2", "4", "7"]
    assert read_runs(data, *found.columns[1:3]).signals[-1] == 36
