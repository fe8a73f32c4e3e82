"""Thirty tables as people keep them. Each gives the clean result, or its cause is named."""

import datetime
import re

import numpy as np
import pytest
from openpyxl.styles import Font

from mapod_teach.errors import InputError
from mapod_teach.files.reader import read_runs

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

CHANCE = np.random.default_rng(3)
A = np.sort(CHANCE.uniform(0.3, 3, 24)).round(2).tolist()
Y = (40 * np.array(A) + 15 + CHANCE.normal(0, 6, 24)).round(1).tolist()
Z = (np.array(Y) + CHANCE.normal(0, 3, 24)).round(1).tolist()
H = [int(y + CHANCE.normal(0, 15) > 70) for y in Y]
FLAWS = [(f"S{i + 1}", *flaw) for i, flaw in enumerate(zip(A, Y, Z, H, strict=True))]
HEAD = ["Specimen", "Depth", "Amplitude"]
PLAIN = [[name, a, y] for name, a, y, _, _ in FLAWS]
SIGNAL, HITS = {"signal": "Amplitude"}, {"hits": "Found"}


def edited(row, column, cell):
    rows = [list(cells) for cells in PLAIN]
    rows[row][column] = cell
    return [HEAD, *rows]


def found(hit, miss):
    return [
        ["Specimen", "Depth", "Found"],
        *([s, a, hit if h else miss] for s, a, _, _, h in FLAWS),
    ]


def means(rows):
    return np.mean([row[1:] for row in rows], axis=0).round(2).tolist()


def strike_out(book):
    for cell in book["Data"][26]:
        cell.font = Font(strike=True)


def hide_last_row(book):
    book["Data"].row_dimensions[26].hidden = True


# name: (rows, options, clean readings, what a message must name if the result is not clean)
TEXTS = {
    "two halves side by side, to fit a page": (
        [[*HEAD, "", *HEAD], *([*a, "", *b] for a, b in zip(PLAIN[:12], PLAIN[12:], strict=True))],
        SIGNAL, [Y], "under one another",
    ),
    "the right half has numbered names": (
        [[*HEAD, "Specimen.1", "Depth.1", "Amplitude.1"],
         *([*a, *b] for a, b in zip(PLAIN[:12], PLAIN[12:], strict=True))],
        SIGNAL, [Y], "under one another",
    ),
    "a heading and a subtotal for each plate": (
        [HEAD, ["Plate 1"], *PLAIN[:12], ["Plate 1 avg", *means(PLAIN[:12])], [],
         ["Plate 2"], *PLAIN[12:], ["Plate 2 avg", *means(PLAIN[12:])]],
        SIGNAL, [Y], "Plate 1 avg",
    ),
    "calibration shots before and after": (
        [HEAD, ["CAL", 1.0, 80.0], *PLAIN, ["CAL", 1.0, 79.5]], SIGNAL, [Y], "CAL|Line 27",
    ),
    "an example row left in the template": (
        [HEAD, ["e.g.", 1.5, 50], *PLAIN], SIGNAL, [Y], r"e\.g\.",
    ),
    "unused rows of a template, with zeros from formulas": (
        [HEAD, *PLAIN, *([f"S{i}", "", 0] for i in range(25, 31))], SIGNAL, [Y], "lines? 26",
    ),
    "-999 for a reading that was not taken": (
        [HEAD, *PLAIN, ["S25", 1.4, -999]], SIGNAL, [Y], "-999",
    ),
    "a footnote star on a reading": (edited(5, 2, f"{Y[5]}*"), SIGNAL, [Y], "Line 7"),
    "a tolerance in a size": (edited(0, 1, f"{A[0]} ± 0.05"), SIGNAL, [Y], "Line 2"),
    "ditto marks": (edited(8, 1, "〃"), SIGNAL, [Y], "Line 10"),
    "the letter O for a zero": (edited(0, 1, str(A[0]).replace("0", "O")), SIGNAL, [Y], "Line 2"),
    "a size in inches as a fraction": (edited(23, 1, '1/8"'), SIGNAL, [Y], "Line 25"),
    "the table pasted twice": ([HEAD, *PLAIN, HEAD, *PLAIN], SIGNAL, [Y], "same readings"),
    "a retest under the first test": (
        [HEAD, *PLAIN[:6], ["S6 retest", A[5], Z[5]], *PLAIN[6:]], SIGNAL, [Y], "retest",
    ),
    "a mean column among the inspectors": (
        [["Specimen", "Depth", "Amp 1", "Amp 2", "Amp mean"],
         *([s, a, y, z, round((y + z) / 2, 1)] for s, a, y, z, _ in FLAWS)],
        {"signal": "Amp*"}, [Y, Z], "Amp mean.* mean",
    ),
    "a header of three rows": (
        [["", "Flaw", "Inspection", ""], ["Specimen", "Depth", "Ann", "Bob"],
         ["", "(mm)", "(%FSH)", "(%FSH)"], *([s, a, y, z] for s, a, y, z, _ in FLAWS)],
        {"signal": ["Ann", "Bob"]}, [Y, Z], None,
    ),
    "each inspector's gain under the name": (
        [["Specimen", "Depth", "Ann", "Bob"], ["Gain dB", "", 42, 44],
         *([s, a, y, z] for s, a, y, z, _ in FLAWS)],
        {"signal": ["Ann", "Bob"]}, [Y, Z], "[Ll]ine 2",
    ),
    "column numbers under the header": ([HEAD, [1, 2, 3], *PLAIN], SIGNAL, [Y], "[Ll]ine 2"),
    "settings to the right of the table": (
        [[*HEAD, "", "Probe", "P7"], [*PLAIN[0], "", "Gain", 42], [*PLAIN[1], "", "MHz", 2.25],
         *([*row, "", "", ""] for row in PLAIN[2:])],
        SIGNAL, [Y], None,
    ),
    "the unit changes after a second header": (
        [["Specimen", "Depth (mm)", "Amplitude"], *PLAIN[:12], [],
         ["Specimen", "Depth (in)", "Amplitude"],
         *([s, round(a / 25.4, 4), y] for s, a, y in PLAIN[12:])],
        SIGNAL, [Y], "line 15",
    ),
    "a column for the unit of each size": (
        [[*HEAD, "Unit"], *([s, round(a * 1000), y, "µm"] for s, a, y in PLAIN[:5]),
         *([*row, "mm"] for row in PLAIN[5:])],
        SIGNAL, [Y], "µm",
    ),
    "accept and reject": (found("REJ", "ACC"), HITS, [H], "Line 2 has 'ACC'"),
    "hits and the share found below them": (
        [*found(1, 0), [], ["Hits", "", sum(H)], ["POD", "", f"{np.mean(H):.0%}"]],
        HITS, [H], "Line 27",
    ),
    "ticks, with a key below": (
        [*found("✓", "✗"), [], ["Key:", "✓", "found"], ["", "✗", "missed"]], HITS, [H],
        "Line 2[78]",
    ),
    "a column that marks void rows": (
        [[*HEAD, "Status"], *([*row, "ok"] for row in PLAIN), ["S25", 2.5, 3.0, "VOID"]],
        SIGNAL, [Y], "VOID",
    ),
}  # fmt: skip
# The same, with an edit of the workbook last.
BOOKS = {
    "a size that became a date": (
        edited(0, 1, datetime.date(2024, 5, 1)), SIGNAL, [Y], "Row 2", None,
    ),
    "a row struck out": ([HEAD, *PLAIN, ["S25", 2.5, 3.0]], SIGNAL, [Y], "row 26", strike_out),
    "a row hidden by a filter": (
        [HEAD, *PLAIN, ["S25", 2.5, 3.0]], SIGNAL, [Y], "row 26", hide_last_row,
    ),
    "a form with a block of details and signatures": (
        [["POD TRIAL RECORD"], ["Job", 4471, "Date", datetime.date(2024, 5, 1)],
         ["Gain", 42, "Range", 100], [], ["Specimen", "Depth\n(mm)", "Amplitude\n(% FSH)"], *PLAIN,
         [], ["Inspector", "A. Lee", "Level", 2], ["Signed", datetime.date(2024, 5, 2)]],
        SIGNAL, [Y], "Row 3[12]", None,
    ),
    "statistics labelled on their right": (
        [["Depth", "Amplitude", "Remark"], *(row[1:] for row in PLAIN),
         [*means(PLAIN), "<- average"]],
        SIGNAL, [Y], "[Rr]ow 26", None,
    ),
}  # fmt: skip


def check(content, options, clean, cause):
    try:
        runs = read_runs(content, "Depth", **options)
    except InputError as error:
        assert cause and re.search(cause, str(error)), error
        return
    if (list(runs.sizes), list(runs.signals)) != (A * len(clean), list(np.ravel(clean))):
        assert cause and re.search(cause, " ".join(runs.warnings)), runs.warnings


def as_text(rows):
    return "\n".join(";".join(map(str, row)) for row in rows).encode()


@pytest.mark.parametrize("name", TEXTS)
def test_text(name):
    rows, *rest = TEXTS[name]
    check(as_text(rows), *rest)


@pytest.mark.parametrize("name", BOOKS)
def test_workbook(workbook, name):
    rows, *rest, edit = BOOKS[name]
    check(workbook(edit, Data=rows), *rest)
