"""The handbook's examples through `mapod pod`, from the files as their authors saved them."""

import csv
import json

import openpyxl
import pytest

from mapod_teach.cli import main

CASES = [
    "example_1_uncensored",
    "example_1",
    "example_2",
    "example_3",
    "example_3_log",
    "example_5",
]


def options_of(case):
    options = ["--size", case["size"], *["--log-size"] * case["log_size"]]
    for role in ("signal", "hits"):
        for name in case.get(role, []):
            options += [f"--{role}", name.removesuffix(" (three columns of that name)")]
    for name in ("threshold", "floor", "saturation", "transform", "link", "bound"):
        if case.get(name) is not None:
            options += [f"--{name}", str(case[name])]
    return options


def workbook_of(path, folder):
    """The authors' workbook; where they gave none, the same cells saved as one."""
    if path.with_suffix(".xlsx").exists():
        return path.with_suffix(".xlsx")

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text

    book = openpyxl.Workbook()
    for row in csv.reader(path.read_text("utf-8-sig").splitlines()):
        book.active.append([cell(text) for text in row])
    book.save(folder / "example.xlsx")
    return folder / "example.xlsx"


def result_of(capsys, path, *options):
    status = main(["pod", str(path), "--json", *options])
    out, err = capsys.readouterr()
    assert (status, err) == (0, "")
    return json.loads(out, parse_constant=pytest.fail)


def test_no_handbook_case_is_left_out(expected):
    assert [name for name, case in expected.items() if "published" in case] == CASES


@pytest.mark.parametrize("method", [[], ["--method", "berens"]], ids=["default", "berens"])
@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("name", CASES)
def test_a_handbook_example(name, form, method, expected, shared_data, tmp_path, capsys):
    case = expected[name]
    path = shared_data / case["file"]
    path = path if form == "csv" else workbook_of(path, tmp_path)
    result = result_of(capsys, path, *options_of(case), *method)
    for key, printed in case["published"].items():
        digits = min(len(str(printed).partition(".")[2]), 4)
        assert round(result[key], digits) == round(printed, digits), key
    answers = {key: value for key, value in case["recomputed"].items() if "true" not in key}
    assert {key: result[key] for key in answers} == pytest.approx(answers, rel=3e-5)


@pytest.mark.parametrize("name", CASES[3:])
def test_hits_get_the_handbooks_bound_unless_asked(name, expected, shared_data, capsys):
    case = expected[name] | {"bound": None, "link": None}
    command, answers = (shared_data / case["file"], *options_of(case)), case["recomputed"]
    default = result_of(capsys, *command)
    one_sided = result_of(capsys, *command, "--bound", "one-sided")
    assert default["own_a90_95"] == pytest.approx(answers["a90_95"], rel=3e-5)
    if name == "example_5":  # its POD levels off, and its count cannot prove 90%
        assert default["a90_95"] is None and not default["steps"][0]["holds"]
    else:
        assert default["a90_95"] == default["own_a90_95"]
    assert one_sided["a90_95"] == pytest.approx(answers["a90_95_true_one_sided"], rel=3e-5)
    assert "chi-square 3.841" in default["bound"] and "chi-square 2.706" in one_sided["bound"]


@pytest.mark.parametrize("name", ["example_1", "example_2"])
def test_the_default_berens_bound_is_a_little_safer_than_the_handbooks(
    name, expected, shared_data, capsys
):
    case = expected[name] | {"bound": None}
    command = (shared_data / case["file"], *options_of(case))
    result, recommended = (result_of(capsys, *command, *more) for more in (["--method=berens"], []))
    assert recommended["method"] == "robust" and recommended["a90_95"] > result["a90_95"]
    assert set(result) <= set(recommended)
    assert result["a90"] == pytest.approx(case["recomputed"]["a90"], rel=3e-5)
    assert 1 < result["a90_95"] / case["recomputed"]["a90_95"] < 1.02


def test_the_file_with_bad_readings_needs_a_floor(shared_data, capsys):
    path = shared_data / "handbook/BAD a.hat.data.csv"
    options = ["--size", "size", "--signal", "case 1", "--threshold", "200", "--log-size"]
    assert main(["pod", str(path), *options]) == 2
    assert "floor" in capsys.readouterr().err
    result = result_of(capsys, path, *options, "--floor", "1")
    assert 6 < result["a90"] < result["a90_95"] < 20
