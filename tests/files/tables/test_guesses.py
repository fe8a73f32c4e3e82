"""A guess never overrules what the user named, and is a warning if it changes the numbers."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from mapod_teach.errors import InputError, PodWarning
from mapod_teach.files.reader import read_runs

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

ALIKE = ["a", "A", "a_1", "a1", "Depth", "depth", "size", "Size (mm)", "signal", "Signal", "s*"]


def numbers(seed, width, n=9):
    return np.random.default_rng(seed).uniform(1, 9, (n, width)).round(2)


def csv(header, rows):
    return "\n".join(",".join(map(str, row)) for row in [header, *rows]).encode()


@settings(max_examples=150)
@given(st.lists(st.sampled_from(ALIKE), min_size=3, max_size=6), st.integers(0, 99), st.data())
def test_the_columns_named_are_the_columns_fitted(header, seed, data):
    cells = numbers(seed, len(header))
    size, *signals = data.draw(st.permutations(range(len(header))))[: data.draw(st.integers(2, 3))]

    def choose(index):
        by_name = header.count(header[index]) == 1 and data.draw(st.booleans())
        return header[index] if by_name else index + 1

    try:
        runs = read_runs(csv(header, cells), choose(size), [*map(choose, signals)])
    except InputError as error:  # only blocks with the very same header may be refused
        assert header.count(header[size]) > 1 and "blocks" in str(error)
        return
    assert list(runs.sizes) == list(cells[:, size]) * len(signals)
    assert list(runs.signals) == list(cells[:, signals].T.ravel())


def flawed(draw, rows):
    """Things that invite a guess. Each may leave the rows as they are."""
    body = np.array(rows, float)
    label = draw(st.sampled_from(["Mean", "Max", "Total", "Media", "spare", "", "S99", "# old"]))
    numbers = draw(st.sampled_from([body.mean(0), body.max(0), body[0] + 0.5, body.sum(0)]))
    rows = [[f"S{i}", *row] for i, row in enumerate(rows)]
    if draw(st.booleans()):
        rows.insert(draw(st.sampled_from([0, 4, len(rows)])), [label, *numbers.round(3)])
    if draw(st.booleans()):
        rows = [[row[0], row[1], f'"{1000 * row[2]:,.0f}"'] for row in rows]
    rows = [[*row, "Ann"] for row in rows]
    if draw(st.booleans()):
        rows += [[*row[:3], "Bob"] for row in rows]
    return rows


@settings(max_examples=200, phases=[Phase.generate])  # shrinking a failure takes a minute
@given(st.integers(0, 99), st.data())
def test_with_no_warning_the_numbers_are_those_of_the_plain_reading(seed, data):
    """The plain reading: each row is one flaw, under the names given, as Python reads numbers."""
    rows = flawed(data.draw, (numbers(seed, 2) / [1, 5]).round(3).tolist())
    names = data.draw(st.permutations(["size", "signal"]))
    header = data.draw(st.sampled_from([names, ["u", "v"], ["3", "2"]]))
    named = data.draw(st.booleans())
    lines = list(rows)
    lines.insert(data.draw(st.sampled_from([0, 4, len(rows) - 1])), [])
    content = csv(["flaw", *header, "inspector"], lines)
    try:
        runs = read_runs(content, *(header if named else []))
    except InputError:
        return
    if runs.warnings:
        return
    assert named or header == names
    assert header != ["3", "2"]  # they may as well be positions
    plain = pd.DataFrame([row[1:3] for row in rows], columns=header).apply(
        pd.to_numeric, errors="coerce"
    )
    order = header if named else ["size", "signal"]
    assert runs.frame.to_numpy().tolist() == plain[order].to_numpy().tolist()


CELLS = numbers(0, 4)
REVERSED = np.column_stack([CELLS[:, :2], CELLS[::-1, 0], CELLS[:, 3]])


@pytest.mark.parametrize(
    ("content", "size", "signal", "warning"),
    [
        (csv(["a", "y", "a", "y"], REVERSED), "a", "y", "different orders"),
        (csv(["a 1", "y", "a 2", "z"], REVERSED), "a 1", ["y", "z"], "'a 2' lists other sizes"),
        (csv(["a", "y", "a", "z"], CELLS), 1, 4, "'a #2' lists other sizes"),
        (b",Gain,Peak,\n" + csv(["a", "y", "y", "z"], CELLS), "a", "y", "occurs under 'Gain'"),
        (csv(["a", "y", "", "z"], CELLS), "a", "y", "Column 3 has values but no name"),
        (b"1,2,3,4\n" + csv(["a", "y", "w", "z"], CELLS), "a", "y", "above the header"),
        (csv([1, 2, 3, 4], CELLS), 1, 2, "read as column names"),
        (csv(["u", *CELLS[:, 0]], [["v", *CELLS[:, 1]]]), 1, 2, "on its side"),
    ],
)
def test_each_guess_is_a_warning_and_no_note(content, size, signal, warning):
    runs = read_runs(content, size, signal)
    assert warning in " ".join(runs.warnings)
    assert warning not in " ".join(runs.notes)


@pytest.mark.parametrize("pair", [("a", "A"), ("Depth", "depth"), ("a_1", "a1")])
@pytest.mark.parametrize("place", [1, 2])
def test_a_name_that_differs_only_in_spelling_is_another_column(pair, place):
    header = [pair[0], "y", "z"]
    header.insert(place, pair[1])
    runs = read_runs(csv(header, CELLS), pair[0], ["y", "z"])
    assert (list(runs.sizes), runs.warnings) == (list(CELLS[:, 0]) * 2, ())


def test_a_name_that_fits_two_spellings_is_asked_about():
    with pytest.raises(InputError, match="fits several columns: 'Amp', 'amp'"):
        read_runs(csv(["a", "Amp", "amp", "z"], CELLS), "a", "AMP")


@pytest.mark.parametrize(
    ("header", "options", "signals"),
    [
        (["a", "insp1", "INSP2", "insp x"], {"signal": "insp*"}, ("insp1", "INSP2", "insp x")),
        (["a", "insp*", "insp1", "insp2"], {"signal": "insp*"}, ("insp*",)),
        (["a", "a1", "a2", "a10"], {"signal": "a?"}, ("a1", "a2")),
        (["a", "a1", "a2", "a3"], {"signal": "a*", "inputs": ["a2"]}, ("a1", "a3")),
        (["a", "a1", "a2", "a3"], {"signal": ["a2", "a*"]}, ("a2", "a1", "a3")),
        (["a", "y", "x1", "x2"], {"signal": "y", "inputs": ["*"]}, ("y",)),
        (["a", "y1 [V]", "y2 [V]", "z"], {"signal": "y* [V]"}, ("y1", "y2")),
    ],
)
def test_patterns(header, options, signals):
    runs = read_runs(csv(header, CELLS), "a", **options)
    assert runs.signal_columns == signals
    assert len(runs.frame.columns) == 1 + len(signals) + len(runs.inputs)


def test_a_pattern_passes_over_text_aloud_and_finds_its_sheet(workbook):
    rows = [["a", "insp1", "insp2", "insp date"], *([*row[:3], "May"] for row in CELLS)]
    data = workbook(Other=[["a", "b"], *CELLS[:, :2]], Data=rows)
    runs = read_runs(data, "a", "insp*")
    assert runs.signal_columns == ("insp1", "insp2")
    assert "'insp date'" in runs.warnings[0]


@pytest.mark.parametrize(
    ("size", "signal", "message"), [("a", "q*", "fits 'q\\*'"), ("y*", "a", "several columns")]
)
def test_a_pattern_that_settles_nothing(size, signal, message):
    with pytest.raises(InputError, match=message):
        read_runs(csv(["a", "y1", "y2", "z"], CELLS), size, signal)


def test_a_guess_keeps_its_kind():
    rows = "".join(f"{size},{3 * size + size % 3}\n" for size in range(2, 12))
    with pytest.warns(PodWarning) as issued:
        runs = read_runs(f"p,q\n{rows}".encode())
    assert {caution.kind for caution in runs.warnings} == {"guess"}
    assert {each.message.kind for each in issued} == {"guess"}
    assert not set(runs.warnings) & set(runs.notes)
