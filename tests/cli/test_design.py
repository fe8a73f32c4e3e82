"""An outside simulator: describe the inputs, write a design, add signals, read it back."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.cli import main
from mapod_teach.files.description import EXAMPLE

SAMPLES = Path(__file__).parents[1] / "files" / "samples"
LAWS = {
    "a": stats.uniform(0.1, 0.5),
    "wall": stats.norm(1.27, 0.03),
    "gap": stats.lognorm(0.25, scale=0.5),
}


def simulator(a, wall, gap):
    return 100 + 1000 * a + 2000 * (wall - 1.27) + 0 * gap


@pytest.fixture
def design(tmp_path):
    def write(*options, description=EXAMPLE, status=0):
        (tmp_path / "inputs.toml").write_text(description, encoding="utf-8")
        path = tmp_path / "design.csv"
        assert main(["design", str(tmp_path / "inputs.toml"), "-o", str(path), *options]) == status
        return path

    return write


def in_a_spreadsheet(path, header="amplitude", separator=","):
    """The cells as a spreadsheet holds them once a column of signals is added."""
    lines = path.read_text(encoding="utf-8-sig").splitlines()
    rows = list(csv.reader(lines, delimiter=separator))
    top = next(i for i, row in enumerate(rows) if row[0] == "run")
    data = [[float(cell.replace(",", ".")) for cell in row] for row in rows[top + 1 :]]
    comments = [row + [""] * (5 - len(row)) for row in rows[:top]]
    return [*comments, [*rows[top], header], *([*row, simulator(*row[1:])] for row in data)]


def as_text(rows, comma=False, encoding="utf-8", **dialect):
    def cell(value):
        return value if isinstance(value, str) else f"{value:.10g}".replace(".", ".,"[comma])

    csv.writer(file := io.StringIO(), **dialect).writerows([*map(cell, row)] for row in rows)
    return file.getvalue().encode(encoding)


def as_workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def assert_laws(runs):
    assert (runs.size, list(runs.inputs)) == ("a", ["wall", "gap"])
    for law, wanted in zip([runs.size_law, *runs.inputs.values()], LAWS.values(), strict=True):
        assert law.ppf([0.1, 0.9]) == pytest.approx(wanted.ppf([0.1, 0.9]), rel=1e-14)
    assert (runs.size_unit, runs.units["gap"]) == ("mm", "mm")


@pytest.mark.parametrize("kind", ["sobol", "lhs", "random"])
def test_the_design_is_that_of_a_study(design, kind):
    table = pd.read_csv(design("-n", "20", "--design", kind, "--seed", "3"), comment="#")
    wanted = mt.Study(simulator, LAWS).design(20, kind, 3).reset_index()
    pd.testing.assert_frame_equal(table, wanted, rtol=1e-13, atol=0)


SAVES = {
    "CSV": as_text,
    "all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "German CSV": lambda rows: as_text(rows, True, "cp1252", delimiter=";"),
    "Unicode text": lambda rows: as_text(rows, encoding="utf-16", delimiter="\t"),
    "xlsx": as_workbook,
    "sorted": lambda rows: as_text([*rows[:7], *sorted(rows[7:], key=lambda row: row[1])]),
}


@pytest.mark.parametrize("save", SAVES.values(), ids=SAVES)
def test_the_laws_survive_a_spreadsheet(design, save):
    runs = mt.read_runs(save(in_a_spreadsheet(design("-n", "16"))))
    assert_laws(runs)
    assert runs.signal_unit == "mV" and not runs.warnings
    assert np.allclose(np.sort(runs.signals), np.sort(mt.Study(simulator, LAWS).run(16).signals))


def test_decimal_commas(design):
    path = design("--decimal", "comma")
    assert "\n1;0," in path.read_text()
    assert_laws(mt.read_runs(as_workbook(in_a_spreadsheet(path, separator=";"))))


def test_the_command_finds_the_true_a90(design, capsys):
    path = design()
    path.write_bytes(as_text(in_a_spreadsheet(path)))
    capsys.readouterr()
    options = ["--threshold", "400", "--method", "chaos", "--transform", "none", "--json"]
    assert main(["pod", str(path), *options]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["a90"] == pytest.approx((300 + 60 * stats.norm.ppf(0.9)) / 1000, abs=1e-3)
    assert not any("No law" in warning for warning in result["warnings"])


def test_a_plain_design_takes_its_laws_from_the_description(design):
    path = design("--plain")
    assert path.read_text().startswith("run,a,wall,gap\n")
    rows = in_a_spreadsheet(path, "Peak (V)")
    rows[0][2] = "Wall (mm)"
    runs = mt.read_runs(as_text(rows), laws=path.with_name("inputs.toml"))
    assert (runs.signal, runs.signal_unit, runs.inputs["Wall"].std()) == ("Peak", "V", 0.03)


def test_what_is_asked_for_wins_over_the_table(design):
    data = as_text(in_a_spreadsheet(design()))
    assert {n: law.std() for n, law in mt.read_runs(data, inputs=["wall"]).inputs.items()} == {
        "wall": 0.03
    }
    assert mt.read_runs(data, inputs={"wall": stats.norm(1, 2)}).inputs["wall"].std() == 2
    other = EXAMPLE.replace("0.03", "0.5").encode()
    assert mt.read_runs(data, laws=other).inputs["wall"].std() == 0.5
    assert list(mt.read_runs(data, size="gap").inputs) == ["a", "wall"]


@pytest.mark.parametrize(
    "names",
    [
        "m mm V in",
        "h t n y",
        "e E A S",
        "NA null nan x",
        "Tiefe Höhe 间隙 é",
        "id inspector site s",
    ],
)
def test_names_that_look_like_something_else(design, names):
    names, description = names.split(), EXAMPLE
    for old, new in zip(["a", "wall", "gap", "amplitude"], names, strict=True):
        description = description.replace(f"\n{old} =", f'\n"{new}" =')
        description = description.replace(f'"{old}"', f'"{new}"')
    runs = mt.read_runs(as_text(in_a_spreadsheet(design(description=description), names[3])))
    assert [runs.size, *runs.inputs, runs.signal] == names and len(runs) == 128


def test_version_1_of_both_files_still_opens():
    table = (SAMPLES / "design-1.csv").read_bytes()
    assert_laws(mt.read_runs(table))
    assert_laws(mt.read_runs(table[table.index(b"run,") :], laws=SAMPLES / "inputs-1.toml"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format 1", "format 2", "newer release"),
        ("loc=1.27 scale=0.03", "loc=1,27 scale=0,03", "damaged"),
        ("# end of the laws", "", "damaged"),
        ("run,a,wall", "run,a,thickness", "law for wall, but no such column"),
        ("run,a,wall", "run,a,wall (µm)", "in µm, but its law is in mm"),
    ],
)
def test_a_table_that_no_longer_fits_its_laws(old, new, cause):
    with pytest.raises(mt.InputError, match=cause):
        mt.read_runs((SAMPLES / "design-1.csv").read_text().replace(old, new).encode())


def test_a_description_copied_from_a_web_page():
    copied = EXAMPLE.replace(" =", "\xa0=").replace("\n", "\r").encode("utf-16")
    assert_laws(mt.read_runs(SAMPLES / "design-1.csv", laws=copied))


def test_a_design_with_no_signals_yet(design):
    with pytest.raises(mt.InputError, match=r"no signals yet.*amplitude"):
        mt.read_runs(design())


def test_no_file_is_replaced_unasked(design, capsys):
    first = design().read_text()
    assert design("--seed", "1", status=2).read_text() == first
    assert "--overwrite" in capsys.readouterr().err
    assert design("--seed", "1", "--overwrite").read_text() != first


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("format = 1", "format = 2", "newer release"),
        ("0.03", "0,03", "not valid TOML"),
        ('size = "a"', "", "which input is the flaw size"),
        ("size =", "sise =", "takes only"),
        ('"norm"', '"normal"', "such as norm"),
        ('"lognorm"', '"scipy.stats.lognorm(1)"', "SciPy does not have"),
        ("s = 0.25", "sigma = 0.25", "takes s, loc, scale"),
        ("s = 0.25", "s = -1", "impossible"),
        ("s = 0.25", 's = "1/4"', "finite number"),
        ("high = 0.6", "scale = 0.6", "its low and high"),
        ("high = 0.6", "high = 0.1", "does not vary"),
        ("low = 0.1", "low = -0.1", "negative sizes"),
        ("wall =", '"=1+1" =', "cannot name a column"),
        ("wall =", "amplitude =", "is taken"),
        ("wall =", "wall = 3\nw =", "one line for each input"),
        ('"mV"', '"mV,=1+1"', "Give a short one"),
    ],
)
def test_a_mistake_in_the_description_is_named(design, capsys, old, new, cause):
    assert not design(description=EXAMPLE.replace(old, new), status=2).exists()
    assert cause in capsys.readouterr().err
