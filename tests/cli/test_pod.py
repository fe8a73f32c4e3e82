import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from mapod_teach.cli import main


@pytest.fixture
def trial(tmp_path):
    rng = np.random.default_rng(0)
    a, x = rng.uniform(1, 5, 60), rng.normal(size=60)
    frame = pd.DataFrame({"a": a, "x": x, "y": 50 + 40 * a + 9 * x + 4 * rng.normal(size=60)})
    frame.to_csv(tmp_path / "trial.csv", index=False, encoding="utf-8-sig")
    return ["pod", str(tmp_path / "trial.csv"), "--size", "a", "--signal", "y"]


def test_the_handbooks_first_example_as_it_was_saved(shared_data, expected):
    case = expected["example_1_uncensored"]
    command = [sys.executable, "-m", "mapod_teach", "pod", shared_data / case["file"], "--json"]
    command += ["--size", "size", "--signal", "Test B", "--threshold", "200", "--log-size"]
    command += ["--transform", "none", "--bound", "handbook"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    result = json.loads(done.stdout)
    for answers in (case["published"], case["recomputed"]):
        assert {key: result[key] for key in answers} == pytest.approx(answers, rel=1e-5)
    assert done.stderr == ""
    assert any("look censored" in text for text in result["warnings"])


def test_json_is_strict_where_nothing_is_reached(trial, capsys):
    assert main([*trial, "--threshold", "9999", "--json"]) == 0
    result = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    assert (result["n"], result["a90"], result["a90_95"]) == (60, None, None)
    assert {"ks", "ad", "bp", "dw"} <= result["tests"].keys()
    assert "above every signal" in " ".join(result["warnings"])


def test_a_negative_threshold_may_have_an_exponent(trial, capsys):
    assert main([*trial, "--threshold", "-2e-3", "--transform", "none", "--json"]) == 0
    assert "threshold (-0.002)" in capsys.readouterr().out


def test_the_text_gives_the_same_numbers(trial, capsys):
    main([*trial, "--threshold", "150", "--json"])
    a90_95 = json.loads(capsys.readouterr().out)["a90_95"]
    main([*trial, "--threshold", "150"])
    assert f"{a90_95:.4g}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "--threshold"),
        ("--threshold high", "invalid float"),
        ("--threshold nan", "finite number"),
        ("--threshold 150 --size depth", "depth"),
        ("--threshold 150 --transform cube", "Unknown transform"),
        ("--threshold 150 --method binomial-berens --bound handbook", "does not apply"),
        ("--threshold 150 --link probit", "only to hits"),
        ("--threshold 150 --bound one-sided", "only to hits"),
        ("--threshold 150 --floor 120 --method kriging", "censored"),
        ("--threshold 150 --floor 120 --bound bootstrap", "censored"),
        ("--threshold 150 --floor 300 --saturation 100", "below the saturation"),
        ("--threshold 150 --hits x", "not both"),
        ("--method hit-miss", "needs hits"),
    ],
)
def test_a_refusal_is_one_line_and_status_2(trial, capsys, options, cause):
    assert main([*trial, *options.split()]) == 2
    out, err = capsys.readouterr()
    assert out == "" and cause in err and err.count("\n") == 1


def test_a_missing_file_is_named(tmp_path, capsys):
    assert main(["pod", str(tmp_path / "none.csv"), "--threshold", "1"]) == 2
    assert "none.csv" in capsys.readouterr().err


@pytest.fixture
def hits(trial, tmp_path):
    frame = pd.read_csv(trial[1]).assign(found=lambda f: np.where(f["y"] > 150, "yes", "no"))
    frame.to_csv(tmp_path / "hits.csv", index=False)
    return ["pod", str(tmp_path / "hits.csv"), "--size", "a", "--hits", "found"]


def result_of(capsys, command, options=""):
    assert main([*command, *options.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def test_each_option_for_hits_acts(hits, capsys):
    options = ["", "--log-size", "--bound one-sided"]
    options += [f"--link {link}" for link in ("probit", "cloglog", "loglog")]
    results = [result_of(capsys, hits, option) for option in options]
    assert len({result["a90_95"] for result in results}) == len(options)
    assert all(result["method"] == "hit-miss" and "tests" not in result for result in results)
    assert main(hits) == 0
    text = capsys.readouterr().out
    assert f"{results[0]['a90_95']:.4g}" in text and "3.841" in text and "None" not in text


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--threshold 150", "threshold applies to signals"),
        ("--floor 0", "not to hits"),
        ("--saturation 1", "not to hits"),
        ("--transform log", "'transform' does not apply"),
        ("--method kriging", "needs signals"),
        ("--bound exact", "handbook, one-sided"),
        ("--input x", "--input"),
    ],
)
def test_an_option_for_signals_is_refused_with_hits(hits, capsys, options, cause):
    assert main([*hits, *options.split()]) == 2
    out, err = capsys.readouterr()
    assert out == "" and cause in err and err.count("\n") == 1


def test_a_floor_and_a_saturation_act(trial, capsys):
    options = ["", "--floor 120", "--saturation 220"]
    command = [*trial, "--threshold", "150", "--method", "berens"]
    assert len({result_of(capsys, command, option)["a90"] for option in options}) == 3


def test_inputs_that_a_method_does_not_model_get_a_warning(trial, capsys):
    result = result_of(capsys, trial, "--threshold 150 --input x --method berens")
    assert any("(x) count as scatter" in text for text in result["warnings"])


def test_rows_of_one_flaw_are_repeats_unless_the_user_says_not(trial, tmp_path, capsys):
    frame = pd.read_csv(trial[1]).assign(tag=[f"F{i}" for i in range(60)])
    pd.concat([frame, frame])[["tag", "a", "y"]].to_csv(tmp_path / "long.csv", index=False)
    options = "--threshold 150 --method berens"
    once = result_of(capsys, trial, options)
    long = ["pod", str(tmp_path / "long.csv"), *trial[2:]]
    repeats, apart = (result_of(capsys, long, f"{options} --flaw {f}") for f in ("tag", "none"))
    assert (repeats["n"], apart["n"]) == (60, 120)
    assert apart["a90_95"] < repeats["a90_95"] == pytest.approx(once["a90_95"])


def test_limits_written_in_the_cells_may_differ_between_inspectors(trial, tmp_path, capsys):
    frame = pd.read_csv(trial[1])
    for name, floor in (("first", 110), ("second", 140)):
        frame[name] = frame["y"].astype(object).mask(frame["y"] <= floor, f"<{floor}")
    frame.to_csv(tmp_path / "two.csv", index=False)
    command = ["pod", str(tmp_path / "two.csv"), "--size", "a", "--threshold", "150"]
    slopes = [
        result_of(capsys, command, f"--method berens --transform none --signal {options}")["slope"]
        for options in (
            "first --signal second",
            "second --signal first",
            "first --signal second --floor 140",
        )
    ]
    assert slopes[0] == pytest.approx(slopes[1]) and slopes[0] != pytest.approx(slopes[2])
    assert slopes[0] == pytest.approx(40, rel=0.05)
