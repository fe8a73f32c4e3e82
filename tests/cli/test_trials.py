"""Trials as people keep them, through the command, the report and the saved file."""

import json

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup
from scipy import special, stats

import mapod_teach as mt
from mapod_teach.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
HITS = ("--size", "a", "--hits", "found")


@pytest.fixture
def pod(tmp_path, capsys):
    """Run the command on a table: its JSON, or its refusal."""

    def run(table, *options):
        pd.DataFrame(table).to_csv(tmp_path / "t.csv", index=False)
        status = main(["pod", str(tmp_path / "t.csv"), *map(str, options), "--json"])
        printed = capsys.readouterr()
        return printed.err if status == 2 else json.loads(printed.out, parse_constant=pytest.fail)

    return run


def hits(n=200, floor=0.0, ceiling=1.0, seed=0):
    a = np.geomspace(0.1, 8, n)
    chance = floor + (ceiling - floor) * special.expit(np.log(a) / 0.25)
    return pd.DataFrame({"a": a, "found": 1 * (np.random.default_rng(seed).random(n) < chance)})


def signals(n=60):
    rng = np.random.default_rng(0)
    a = rng.uniform(2, 6, n)
    return pd.DataFrame({"a": a, "y": 100 * a + rng.normal(0, 20, n)})


def said(result):
    return " ".join(result["warnings"])


def text_of(report):
    return BeautifulSoup(report.read_text(encoding="utf-8"), "html.parser").get_text(" ")


@pytest.mark.parametrize("scale", [(), ("--log-size",)])
def test_flawless_sites_give_the_false_call_rate_and_no_part_of_the_curve(pod, scale):
    sites = pd.DataFrame({"a": 0.0, "found": [1] * 3 + [0] * 117})
    result = pod(pd.concat([sites, hits(60)]), *HITS, *scale)
    assert result["n"] == 60
    assert result["a90_95"] == pytest.approx(pod(hits(60), *HITS, *scale)["a90_95"])
    exact = stats.binomtest(3, 120, alternative="less").proportion_ci().high
    assert result["false_calls"]["upper"] == pytest.approx(exact)
    assert "3 of 120 flawless sites" in said(result) and "false-call rate is 2.5%" in said(result)


def test_flawless_sites_with_signals(pod, tmp_path):
    table = pd.concat([signals(), pd.DataFrame({"a": 0.0, "y": [0, -3, 20, 30, 310.0]})])
    options = ("--size", "a", "--signal", "y", "--threshold", 300)
    result = pod(table, *options)
    assert result["a90_95"] == pod(signals(), *options)["a90_95"]
    assert "1 of 5 flawless sites pass the threshold" in said(result)

    runs = mt.Runs(table, "a", "y", floor=25)
    loaded = mt.load_runs(mt.save_runs(runs, tmp_path / "runs.json"))
    assert list(loaded.flawless[:, 0]) == [25, 25, 25, 30, 310]
    assert (len(loaded), loaded.warnings) == (60, runs.warnings)


def test_a_blank_size_beside_a_reading_is_offered_as_a_flawless_site(pod):
    table = pd.concat([hits(60), pd.DataFrame({"a": np.nan, "found": [0, 0, 1]})])
    assert "If they are flawless sites, write 0" in said(pod(table, *HITS))


def test_zero_is_a_size_among_logarithms_and_in_a_design():
    table = signals().assign(a=np.arange(60.0))
    assert len(mt.Runs(table, "a", "y")) == 59
    assert len(mt.Runs(table.eval("a = a - 5"), "a", "y")) == 60
    assert len(mt.Runs(table, "a", "y", size_law=stats.uniform(0, 60))) == 60
    assert "the result is wrong" in mt.Runs(table.head(5), "a", "y").warnings[0]


COUNTS = pd.DataFrame({"a": [0.5, 1, 1.5, 2, 3], "found": [2, 8, 15, 18, 20], "n": 20})


def test_counts_give_what_one_row_for_each_trial_gives(pod):
    rows = [(a, int(i < found)) for a, found, n in COUNTS.to_numpy() for i in range(int(n))]
    by_row = pod(pd.DataFrame(rows, columns=["a", "found"]), *HITS, "--flaw", "none")
    result = pod(COUNTS, *HITS, "--tried", "n")
    assert [result[key] for key in ("n", "a90", "a90_95")] == pytest.approx(
        [by_row[key] for key in ("n", "a90", "a90_95")]
    )
    assert "taken as a different flaw" in said(result)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"found": [2, 8, 15, 18, 21]}, "More flaws were found than tried"),
        ({"found": [0.1, 0.4, 0.75, 0.9, 1]}, "not a count"),
        ({"n": [20, -1, 20, 20, 20]}, "not a count"),
        ({"n": 10**9}, "the limit is 200,000"),
    ],
)
def test_bad_counts(change, cause):
    with pytest.raises(mt.InputError, match=cause):
        mt.Runs(COUNTS.assign(**change), "a", hits="found", tried="n")


def test_counts_without_their_trials_are_told_the_option(pod):
    assert "--tried" in pod(COUNTS, *HITS)


@pytest.mark.parametrize(
    ("found", "tried", "passes"),
    [(29, 29, True), (28, 28, False), (45, 46, True), (44, 45, False), (59, 61, True)],
)
def test_a_demonstration(pod, found, tried, passes):
    shown = mt.demonstration(found=found, tried=tried)
    assert stats.binom.sf(found - 1, tried, shown.pod_lower) == pytest.approx(0.05)
    assert shown.passes is passes and ("not shown" in repr(shown)) is not passes
    by_row = pod({"a": 1.27, "found": np.arange(tried) < found}, *HITS)
    by_count = pod({"a": [1.27], "found": [found], "n": [tried]}, *HITS, "--tried", "n")
    assert by_row["pod_lower"] == by_count["pod_lower"] == shown.pod_lower
    assert by_row["a90_95"] is None


def test_a_demonstration_on_measured_sizes_holds_for_the_largest(pod, tmp_path):
    table = {"a": np.linspace(1.2, 1.3, 29), "found": 1}
    result = pod(table, *HITS, "--report", tmp_path / "r.html")
    assert (result["size"], result["pod_lower"]) == pytest.approx((1.3, 0.05 ** (1 / 29)))
    assert "The POD is at least 0.902" in text_of(tmp_path / "r.html")
    assert "Every reading is a hit" in pod({"a": np.linspace(1, 3, 29), "found": 1}, *HITS)


def test_repeats_do_not_pass_a_demonstration(pod):
    result = pod({"a": 1.0, "found": [1] * 10, "b": 1, "c": 1}, *HITS, "--hits", "b", "--hits", "c")
    assert result["pod_lower"] == pytest.approx(0.05 ** (1 / 10))


def test_a_demonstration_refuses_what_it_cannot_use(pod):
    table = {"a": 1.0, "found": [1] * 29}
    assert "Leave out link" in pod(table, *HITS, "--link", "probit")
    with pytest.raises(mt.InputError, match=r"demonstration\(found=29, tried=29\)"):
        mt.hit_miss(mt.Runs(pd.DataFrame(table), "a", hits="found"))
    with pytest.raises(mt.InputError, match="Swap"):
        mt.demonstration(46, 45)


def test_blanks_beside_nothing_but_hits_never_pass_a_demonstration(pod):
    table = {"id": range(32), "a": 1.0, "found": [1] * 29 + [np.nan] * 3}
    assert "3 readings are blank" in pod(table, *HITS)
    assert pod(table, *HITS, "--blanks", "miss")["found"] == 29


@pytest.mark.parametrize("name", ["echo_dB", "Echo (dB)", "gain [DB]", "dB", "level_db", "EchodB"])
@pytest.mark.parametrize("reference", [0, 60])
def test_decibels_are_not_transformed(pod, name, reference):
    table = signals().eval(f"y = 20 * log10(y / 800) + {reference}").rename(columns={"y": name})
    options = ("--size", "a", "--signal", name, "--threshold", reference - 6)
    result = pod(table, *options)
    assert "decibels" in said(result) and "lambda" not in result
    assert result["a90_95"] == pod(table, *options, "--transform", "none")["a90_95"]


def test_a_named_transform_wins_over_decibels(pod):
    table = signals().rename(columns={"y": "echo_dB"})
    options = ("--size", "a", "--signal", "echo_dB", "--threshold", 300, "--transform", "box-cox")
    assert "lambda" in pod(table, *options)


@pytest.mark.parametrize("name", ["feedback", "DB", "dbase"])
def test_other_names_are_not_decibels(name):
    assert mt.berens(mt.Runs(signals().rename(columns={"y": name}), "a", name)).lam is not None


def test_negative_signals_with_no_unit_are_asked_about_decibels_first():
    with pytest.raises(mt.InputError, match=r"decibels.*'none'.*floor"):
        mt.berens(mt.Runs(signals().eval("y = y - 500"), "a", "y"))


def test_a_pod_above_90_everywhere_is_not_called_not_reached(pod, tmp_path):
    options = ("--size", "a", "--signal", "y", "--threshold", 20)
    result = pod(signals(), *options, "--report", tmp_path / "r.html")
    smallest = f"{signals()['a'].min():.4g}"
    assert f"above 90% at every size studied, so a90 lies below {smallest}" in said(result)
    choice = mt.progressive(mt.Runs(signals(), "a", "y"), 20)
    for text in (said(result), repr(choice), repr(choice.curve), text_of(tmp_path / "r.html")):
        assert "not reached" not in text


def test_the_command_follows_the_tests_unless_told(pod, tmp_path):
    lucky, options = hits(floor=0.2), (*HITS, "--log-size")
    result = pod(lucky, *options, "--report", tmp_path / "r.html")
    assert result["ends"] == "floor" and "POD floor" in said(result)
    assert result["a90"] == pytest.approx(7**0.25, rel=0.2)  # (0.9 - 0.2) / (1 - 0.9) = 7
    assert "The hits show a POD floor" in text_of(tmp_path / "r.html")
    for told in (("--ends", "none"), ("--bound", "handbook"), ("--method", "hit-miss")):
        plain = pod(lucky, *options, *told)
        assert plain["ends"] == "none" and "--ends floor" in said(plain)

    result = pod(hits(1000, ceiling=0.85), *options)
    assert (result["a90"], result["a90_95"]) == (None, None)
    assert result["pod_ceiling"] == pytest.approx(0.85, abs=0.05)


def test_each_inspector_is_shown_beside_the_pool(pod, tmp_path):
    table = pd.DataFrame({f"insp{i}": hits(140, seed=i)["found"] for i in range(1, 5)})
    table["a"] = hits(140)["a"]
    table["insp3"] = table["insp3"].shift(14, fill_value=0)
    options = ("--size", "a", "--hits", "insp*", "--log-size", "--report", tmp_path / "r.html")
    result = pod(table, *options)
    assert [row["name"] for row in result["inspectors"] if row["differs"]] == ["insp3"]
    assert len(result["inspectors"]) == 4 and "'insp3' finds fewer" in said(result)
    assert "does not hold for each of them" in text_of(tmp_path / "r.html")


def test_slips_in_python_name_their_cause():
    with pytest.raises(mt.InputError, match="each column's unit by its name"):
        mt.Runs(signals(), "a", "y", units="mm")
    with pytest.raises(mt.InputError, match="holds labels"):
        mt.Runs(signals().assign(probe="P1"), "a", "y", ["probe"])
    choice = mt.progressive(mt.Runs(signals(), "a", "y"), 400)
    assert choice.a90_95 == choice.curve.a90_95 > choice.a90 > choice.a50
