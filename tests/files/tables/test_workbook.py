"""Workbooks, and the limits on size."""

import datetime
import io
import zipfile

import pytest

from mapod_teach.errors import InputError, PodWarning
from mapod_teach.files.reader import read_runs
from mapod_teach.files.tables import workbook as module
from mapod_teach.files.tables.table import read_table
from mapod_teach.limits import MAX_FILE_BYTES, MAX_ROWS

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

SIGNALS = [1.111, 1.222, 1.333, 1.444, 1.555, 1.666]
ROWS = [("size", "signal"), *enumerate(SIGNALS, 1)]
OTHER = [("size", "noise"), *((a, 7 + a) for a in range(1, 7))]


def test_empty_sheets_and_notes_are_passed_over(workbook):
    notes = [["Trial of 3 May"], ["Gain", 40], ["Probe", "P1"]]
    runs = read_runs(workbook(Empty=[], Notes=notes, Data=ROWS, Last=[]))
    assert list(runs.signals) == SIGNALS
    assert "sheet 'Data'" in runs.notes[0]
    assert "'Notes'" in " ".join(runs.notes)


def test_several_sheets_with_data(workbook):
    data = workbook(First=OTHER, Second=ROWS)
    with pytest.raises(InputError, match=r"'First', 'Second'.*--sheet"):
        read_runs(data, 1, 2)
    for option in ({"sheet": " SECOND"}, {"sheet": 2}, {"signal": "signal"}):
        assert list(read_runs(data, **option).signals) == SIGNALS
    with pytest.raises(InputError, match=r"no sheet 'Third'.*'First', 'Second'"):
        read_runs(data, sheet="Third")


def test_a_hidden_sheet_is_read_only_when_named(workbook):
    data = workbook(lambda book: setattr(book["Old"], "sheet_state", "hidden"), New=ROWS, Old=OTHER)
    assert "Hidden sheets were not read: 'Old'." in read_runs(data).notes
    assert read_runs(data, sheet="Old").signal == "noise"


def test_an_offset_table_keeps_the_row_numbers_of_the_sheet(workbook):
    rows = [[], [], [None, "Trial"], *([None, *row] for row in ROWS), [None, 7, "#DIV/0!"]]
    with pytest.warns(PodWarning, match="row 11"):
        runs = read_runs(workbook(Data=rows), 1, 2)
    assert list(runs.frame.index) == [5, 6, 7, 8, 9, 10]


def test_comments_above_the_header(workbook):
    comments = [("# law", 0, 1)] * 4
    rows = [("run", *ROWS[0]), *((f"R{a}", a, s) for a, s in ROWS[1:])]
    runs = read_runs(workbook(Data=comments + rows), "size", "signal")
    assert list(runs.signals) == SIGNALS
    assert "Left out as comments (#): rows 1, 2, 3, 4." in runs.notes


def test_cells_of_every_type(workbook):
    rows = [("size", 1, "found")] + [(str(a), a * 1.5, a % 2 == 0) for a in range(1, 7)]
    rows[1] = ("0,5", "<2", False)
    data = workbook(Data=rows)
    runs = read_runs(data, "size", 1)
    assert (runs.sizes[0], list(runs.signals[:2]), runs.censoring[0]) == (0.5, [2, 3], -1)
    assert list(read_runs(data, "size", hits="found").signals) == [0, 1] * 3


def test_a_size_that_became_a_date(workbook):
    with pytest.raises(InputError, match="Row 8 has '2024-05-01"):
        read_runs(workbook(Data=[*ROWS, (datetime.date(2024, 5, 1), 2.0)]))


def test_formulas_with_no_stored_result(workbook):
    rows = [("ID", "size", "signal"), *((a, a, f"=B{a + 1}*2") for a in range(1, 7))]
    with pytest.raises(InputError, match="formulas"):
        read_runs(workbook(Data=rows), "size", "signal")


def test_what_is_no_workbook(workbook):
    with zipfile.ZipFile(other := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    for data in (workbook(Data=ROWS)[:900], other, b"\xd0\xcf\x11\xe0" + bytes(600)):
        with pytest.raises(InputError, match="not a workbook that can be read"):
            read_runs(data)
    with pytest.raises(InputError, match="is empty"):
        read_runs(workbook(Data=[]))
    with pytest.raises(InputError, match="needs no encoding"):
        read_runs(workbook(Data=ROWS), encoding="utf-8")


def test_a_stray_far_cell_is_refused_before_the_sheet_is_loaded(workbook):
    def stray(value):
        return workbook(lambda book: book["Data"].cell(100_000, 200, value).fill, Data=ROWS)

    with pytest.raises(InputError, match="row 100,000 and column 200"):
        read_runs(stray("x"))
    assert len(read_runs(stray(None))) == 6


@pytest.mark.parametrize(
    ("limit", "message"), [("MAX_UNPACKED_BYTES", "unpacks to more"), ("MAX_LINES", "200,000 rows")]
)
def test_workbook_limits(workbook, monkeypatch, limit, message):
    monkeypatch.setattr(module, limit, 5)
    with pytest.raises(InputError, match=message):
        read_runs(workbook(Data=ROWS))


def test_text_limits():
    full = b"size,signal\n" + b"1,2\n" * MAX_ROWS
    assert len(read_table(full)) == MAX_ROWS
    for data in (full + b"1,2\n", full * 5):
        with pytest.raises(InputError, match="200,000 rows"):
            read_table(data)
    with pytest.raises(InputError, match="50 MB"):
        read_table(io.BytesIO(bytes(MAX_FILE_BYTES + 1)))
    with pytest.raises(InputError, match="30 inputs"):
        read_runs(full, 1, 2, range(3, 34))


def test_a_name_merged_over_two_inspectors_is_asked_about(workbook):
    top = [("size", "Amplitude", None, "Phase"), (None, "Ann", "Bob", "Ann", "Bob")]
    rows = [*top, *((a, s, s + 1, 7 * a, 8 * a) for a, s in ROWS[1:])]
    data = workbook(lambda book: book["Data"].merge_cells("B1:C1"), Data=rows)
    with pytest.raises(InputError, match="'Amplitude' fits several columns: 'Ann #1', 'Bob #1'"):
        read_runs(data, "size", "Amplitude")
    runs = read_runs(data, "size", ["Amplitude Ann", "Amplitude Bob"])
    assert list(runs.signals) == pytest.approx(SIGNALS + [s + 1 for s in SIGNALS])


@pytest.mark.parametrize(
    ("style", "last", "scale"),
    [("0%", 1.666, 100), ("0.0 %", "166.6 %", 100), ('0.0"%"', 1.666, 1), (r"0\%", 1.666, 1)],
)
@pytest.mark.parametrize("name", ["signal", "signal (% FSH)"])
def test_percentages_are_read_as_shown(workbook, style, last, scale, name):
    def show(book):
        for cell in book["Data"]["D"]:
            cell.number_format = style

    rows = [[], *([None, None, *row] for row in [("size", name), *ROWS[1:-1], (6, last)])]
    runs = read_runs(workbook(show, Data=rows), "size", "signal")
    assert list(runs.signals) == pytest.approx([scale * s for s in SIGNALS], rel=1e-14)
    assert list(runs.sizes) == [1, 2, 3, 4, 5, 6]
    assert ("45% is 45" in " ".join(runs.warnings)) == (scale == 100)


def test_a_plain_number_among_percentages_is_named(workbook):
    data = workbook(lambda book: setattr(book["Data"]["B2"], "number_format", "0%"), Data=ROWS)
    with pytest.raises(InputError, match=r"Row 3 .* the column is in %"):
        read_runs(data)
