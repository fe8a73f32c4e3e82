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
    ],
)
def test_a_refusal_is_one_line_and_status_2(trial, capsys, options, cause):
    assert main([*trial, *options.split()]) == 2
    out, err = capsys.readouterr()
    assert out == "" and cause in err and err.count("\n") == 1


def test_a_missing_file_is_named(tmp_path, capsys):
    assert main(["pod", str(tmp_path / "none.csv"), "--threshold", "1"]) == 2
    assert "none.csv" in capsys.readouterr().err
