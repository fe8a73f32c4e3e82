import base64
import hashlib
import json
import os
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import scipy
from bs4 import BeautifulSoup
from scipy import stats

import mapod_teach as mt
from mapod_teach.cli import main
from mapod_teach.files.description import EXAMPLE
from mapod_teach.insight.analysis import analyse
from mapod_teach.pod.methods import METHODS
from mapod_teach.show.report import words
from mapod_teach.show.report.pictures import picture
from mapod_teach.show.report.tables import data_listing

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")


def trial(n=60):
    rng = np.random.default_rng(0)
    a, x = rng.uniform(1, 5, n), rng.normal(size=n)
    y, z = 50 + 40 * a + 9 * x + 4 * rng.normal(size=(2, n))
    return pd.DataFrame({"a": a, "x": x, "y": y, "z": z, "hit": y + 20 * rng.normal(size=n) > 150})


@pytest.fixture
def command(tmp_path):
    trial().to_csv(tmp_path / "trial.csv", index=False)
    return ["pod", str(tmp_path / "trial.csv"), "--size", "a"]


@pytest.fixture
def undrawn(monkeypatch):
    """Figures are built but not saved, which takes most of the time."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda _, f, **__: f.write("<svg/>"))


def read(path):
    return BeautifulSoup(path.read_bytes(), "html.parser")


def text(element):
    return " ".join(element.text.split())


def labels(source):
    return list(ElementTree.fromstring(base64.b64decode(source.split(",")[1])).itertext())


@pytest.mark.parametrize(
    "options",
    [
        *(f"--signal y --input x --threshold 150 --method {method}" for method in METHODS),
        "--signal y --signal z --floor 110 --saturation 240 --threshold 150 --log-size",
        "--hits hit --link probit",
    ],
)
def test_the_report_agrees_with_the_json(command, tmp_path, capsys, undrawn, options):
    assert main([*command, *options.split(), "--json", "--report", str(tmp_path / "r.html")]) == 0
    printed, page = capsys.readouterr(), read(tmp_path / "r.html")
    result = json.loads(printed.out)
    assert printed.err == ""
    for key in ("a50", "a90", "a90_95"):
        assert float(page.select_one(f".{key} b").text) == pytest.approx(result[key], rel=5e-4)
    assert [item.text for item in page.select(".warnings li")] == result["warnings"]
    assert all(note in page.text for note in result["notes"])
    assert all(step["reason"] in page.text for step in result.get("steps", []))
    assert all(f"{t['statistic']:.4g}" in page.text for t in result.get("tests", {}).values())
    assert hashlib.sha256((tmp_path / "trial.csv").read_bytes()).hexdigest() in page.text
    assert f"scipy {scipy.__version__}" in page.text


def test_names_and_cells_stay_text_and_nothing_is_fetched(tmp_path):
    size, signal, unit = "<script>x</script> $\\no$", "深さ {{7*7}} \x01\"'><img src=x>", "<i>$"
    frame = trial().rename(columns={"a": size, "y": signal}).rename(index="<u>{}".format)
    failed = pd.DataFrame({"<s>": [1.0], "reason": ["<iframe src=//x>"]})
    runs = mt.Runs(frame, size, signal, units={size: unit}, notes=["<em>n"], failed=failed)
    page = read(mt.report(runs, tmp_path / "r.html", 150, title="</title><a href=x>"))
    assert page.select("script, i, u, s, em, iframe, a") == []
    for typed in (size, signal, unit, "<u>59", "<em>n", "<iframe src=//x>", "</title><a href=x>"):
        assert typed in page.body.text
    addresses = [tag.get("src") or tag.get("href") for tag in page.select("[src], [href]")]
    assert all(address.startswith("data:") for address in addresses)
    assert "url(" not in page.style.text and "@import" not in page.style.text
    drawn = [labels(image["src"]) for image in page.select("img")]
    assert len(drawn) == 4
    assert f"{size} ({unit})" in drawn[0]
    assert any(label.startswith("深さ {{7*7}}") for label in drawn[1])


def test_a_long_name_is_shortened_in_a_picture_and_keeps_its_unit():
    name = "$x$ " * 200
    runs = mt.Runs(trial().rename(columns={"a": name}), name, "y", units={name: "mm"})
    (label,) = [t for t in labels(picture(mt.berens(runs).pod(150).plot()).source) if "…" in t]
    assert len(label) < 70 and label.startswith("$x$") and label.endswith("(mm)")


def test_a_huge_table_is_cut_short_aloud(tmp_path):
    path = mt.report(mt.Runs(trial(20_000), "a", "y"), tmp_path / "r.html", 150, "berens")
    page = read(path)
    assert "Only the first 500 of 20,000 rows are listed" in text(page)
    assert "random sample" in text(page)
    assert len(page.select(".listing td")) == 500 * 3
    assert path.stat().st_size < 1_000_000


def test_the_listing_shows_each_reading_as_it_was_used():
    frame = pd.DataFrame(
        {"a": range(1, 7), "y": [5, 30, np.nan, 50, 60, 99], "z": range(20, 80, 10)}
    )
    (block,) = data_listing(mt.Runs(frame, "a", ["y", "z"], floor=20, saturation=90)).blocks
    assert [row[2] for row in block] == ["y", "≤ 20", "30", "", "50", "60", "≥ 90"]
    assert [row[3] for row in block] == ["z", "≤ 20", "30", "40", "50", "60", "70"]


def test_the_listing_keeps_the_digits_that_differ_and_every_column():
    frame = pd.DataFrame(np.random.default_rng(0).random((30, 12))).add_prefix("x")
    frame["y"] = 1.6e7 + np.arange(30) / 4
    blocks = data_listing(mt.Runs(frame, "x0", "y", list(frame.columns[1:12]))).blocks
    assert {name for block in blocks for name in block[0]} == {"row", *frame.columns}
    assert [float(row[2]) for block in blocks[:2] for row in block[1:]] == list(frame["y"])


def test_no_promise_is_made_where_there_is_no_bound(tmp_path, undrawn):
    runs = mt.Runs(trial(), "a", "y")
    page = read(mt.report(runs, tmp_path / "r.html", 9999))
    assert "gives no a90/95" in page.select_one(".promise").text
    assert page.select_one(".a90_95 b").text == "not reached"
    assert words.size_text(analyse(runs, 5, "berens").curve, "a90").startswith("below 1.0")


def test_a_hit_miss_report_names_its_floor_its_levels_and_the_odd_inspector(tmp_path):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"a": np.linspace(0.1, 5, 200)})
    for name, a50 in {"Ann": 2, "Bob": 2, "Cy": 2, "Di": 3.2}.items():
        table[name] = rng.random(200) < 0.25 + 0.75 * stats.norm.cdf(table["a"], a50, 0.4)
    mt.report(mt.Runs(table, "a", hits=["Ann", "Bob", "Cy", "Di"]), tmp_path / "r.html")
    page = read(tmp_path / "r.html")
    assert "POD (logit, floor)" in labels(page.select_one("#method img")["src"])
    assert "below 0.02 for the floor" in text(page.select_one("#tests"))
    assert "Look at the result of Di alone" in text(page.select_one(".promise"))


def test_a_rejected_assumption_stands_beside_the_promise():
    bent = mt.Runs(trial().eval("y = y + 60 * (a - 3) ** 2"), "a", "y")
    assert "tests reject" in words.doubt(analyse(bent, 300, "berens", transform="none"))
    wavy = mt.Runs(trial().eval("y = y + 12 * sin(5 * a)"), "a", "y")
    assert "no method passed" in words.doubt(analyse(wavy, 100, transform="none"))


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_the_table_is_never_overwritten(tmp_path, capsys, link):
    table = target = tmp_path / "trial.html"
    trial().to_csv(table, index=False)
    before = table.read_bytes()
    if link:
        link(table, target := tmp_path / "other.html")
    assert main(["pod", str(table), "--size", "a", "--hits", "hit", "--report", str(target)]) == 2
    assert "is not a report" in capsys.readouterr().err
    assert table.read_bytes() == target.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "cause"), [("r.pdf", "end in .html"), ("", "end in .html"), ("no/r.html", "no folder")]
)
def test_a_bad_name_is_refused(command, tmp_path, monkeypatch, capsys, name, cause):
    monkeypatch.chdir(tmp_path)
    assert main([*command, "--hits", "hit", "--json", "--report", name]) == 2
    printed = capsys.readouterr()
    assert cause in printed.err and printed.out == ""


def test_a_report_replaces_an_earlier_one_unless_it_is_refused(tmp_path, undrawn):
    runs, path = mt.Runs(trial(), "a", hits="hit"), tmp_path / "r.html"
    mt.report(runs, path, title="First")
    mt.report(runs, path, title="Second")
    with pytest.raises(mt.InputError, match="not to hits"):
        mt.report(runs, path, 150, title="Third")
    assert read(path).h1.text == "Second"
    assert list(tmp_path.iterdir()) == [path]


def test_a_design_comes_back_with_its_laws_by_every_route(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "inputs.toml").write_text(EXAMPLE)
    assert main(["design", "inputs.toml", "-n", "64", "-o", "whole.csv"]) == 0
    assert main(["design", "inputs.toml", "-n", "64", "-o", "plain.csv", "--plain"]) == 0
    table = pd.read_csv("plain.csv").eval("amplitude = 1000 * a + 100 * gap + sin(run)")
    table.to_csv("plain.csv", index=False)
    laws = (tmp_path / "whole.csv").read_text().split("run,")[0]
    (tmp_path / "whole.csv").write_text(laws + table.to_csv(index=False))
    mt.save_runs(mt.read_runs("whole.csv"), "runs.json")
    capsys.readouterr()

    truth = (400 - 100 * stats.lognorm(0.25, scale=0.5).ppf(0.1)) / 1000
    for source in ("whole.csv", "plain.csv --laws inputs.toml", "runs.json"):
        options = "--threshold 400 --method chaos --transform none --json"
        assert main(f"pod {source} {options}".split()) == 0
        assert json.loads(capsys.readouterr().out)["a90"] == pytest.approx(truth, abs=0.001)
    assert main(["pod", "runs.json", "--laws", "inputs.toml", "--threshold", "400"]) == 2
    assert "Leave out: laws" in capsys.readouterr().err
