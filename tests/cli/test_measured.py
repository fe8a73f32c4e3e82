"""`mapod pod --measured`, `mt.report(measured=)` and the form's second upload."""

import hashlib
import json
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import mapod_teach as mt
from mapod_teach.cli import main
from mapod_teach.insight.calibration.joined import join
from mapod_teach.show.report import upload

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
COMMAND = "pod sim.csv --size a --signal y --threshold 60"
WITH_INPUTS = f"{COMMAND} --input k --input w"
JOIN = f"{WITH_INPUTS} --measured trial.csv"


def table(n, gain, noise, seed):
    rng = np.random.default_rng(seed)
    a, (k, w, z) = np.linspace(1, 5, n), rng.normal(size=(3, n))
    y = gain * np.exp(3 + 0.5 * a + 0.25 * k + 0.05 * w + noise * z)
    return pd.DataFrame({"a": a, "k": k, "w": w, "y": y}).round(4)


SIMULATED, TRIAL = table(60, 1, 0.01, 0), table(14, 0.7, 0.04, 1).drop(columns="w")
RUNS, FLAWS = mt.Runs(SIMULATED, "a", "y", ["k", "w"]), mt.Runs(TRIAL, "a", "y", ["k"])


@pytest.fixture
def mapod(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(command, trial=TRIAL, simulated=SIMULATED, status=0):
        simulated.to_csv("sim.csv", index=False)
        trial.to_csv("trial.csv", index=False)
        assert main(command.split()) == status
        out, error = capsys.readouterr()
        if status:
            assert out == ""
            return error
        return json.loads(out, parse_constant=pytest.fail) if "--json" in command else out

    return run


@pytest.mark.parametrize("method", ["chaos", "kriging"])
def test_the_command_calibrates_the_named_metamodel(mapod, method):
    result = mapod(f"{JOIN} --method {method} --json")
    curve = mt.calibrate(getattr(mt, method)(RUNS), FLAWS).pod(60)
    assert (result["a90"], result["a90_95"]) == pytest.approx((curve.a90, curve.a90_95))
    assert (result["method"], result["n"]) == ("calibrated", 14)
    fit = result["calibration"]
    assert (fit["metamodel"], fit["recorded"], fit["unrecorded"]) == (method, ["k"], ["w"])


def test_each_table_alone_is_what_the_command_gives_for_it(mapod):
    result = mapod(f"{JOIN} --json")
    holds = mt.progressive(RUNS, 60).ladder.judge("chaos").holds
    assert result["calibration"]["metamodel"] == ("chaos" if holds else "kriging")
    commands = {"simulation": WITH_INPUTS, "measurement": COMMAND.replace("sim.", "trial.")}
    for name, command in commands.items():
        alone = mapod(f"{command} --json")
        assert result[f"{name}_alone"] == {key: alone[key] for key in result[f"{name}_alone"]}


def test_the_text_has_three_results_and_the_limits(mapod):
    text = mapod(JOIN)
    for words in ("Simulation alone", "Measurement alone", "Joined", "specimens lack", "standard"):
        assert words in text


def test_other_names_and_capitals_give_the_same_result(mapod):
    expected = mapod(f"{JOIN} --json")["a90_95"]
    other = TRIAL.set_axis(["depth", "gap", "echo"], axis=1)
    flags = "--measured-size depth --measured-signal echo --recorded k=gap"
    assert mapod(f"{JOIN} {flags} --json", other)["a90_95"] == expected
    assert mapod(f"{JOIN} --json", TRIAL.rename(columns=str.upper))["a90_95"] == expected


def test_a_blank_record_keeps_its_flaw_and_a_blank_signal_names_its_table(mapod):
    trial = TRIAL.copy()
    trial.loc[2, "k"] = trial.loc[5, "y"] = np.nan
    result = mapod(f"{JOIN} --method chaos --json", trial)
    fit = mt.calibrate(mt.chaos(RUNS), mt.Runs(trial, "a", "y"), recorded=["k"])
    assert (result["n"], result["a90_95"]) == (13, pytest.approx(fit.pod(60).a90_95))
    assert any(text.startswith("Measured table: Left out 1") for text in result["warnings"])


def test_with_no_record_the_simulator_adds_nothing(mapod):
    assert mapod(f"{JOIN} --recorded none --json")["calibration"]["adds_nothing"]
    kinds = [text.kind for text in join(RUNS, FLAWS, 60, recorded=[]).warnings]
    assert "adds-nothing" in kinds


def test_a_simulation_in_another_unit_has_no_curve_of_its_own(mapod):
    in_volts = SIMULATED.assign(y=SIMULATED.y / 1000).rename(columns={"y": "y (V)"})
    result = mapod(f"{JOIN} --json", TRIAL.rename(columns={"y": "y (mV)"}), in_volts)
    assert result["simulation_alone"]["a90"] is None
    assert result["a90_95"] == pytest.approx(mapod(f"{JOIN} --json")["a90_95"], rel=0.02)


def test_the_records_of_an_input_that_goes_with_size_are_not_used(mapod):
    tied = [each.assign(k=each.k + 2 * each.a) for each in (TRIAL, SIMULATED)]
    result = mapod(f"{JOIN} --json", *tied)
    assert result["calibration"]["recorded"] == []
    assert "records of k are not used" in " ".join(result["warnings"])


@pytest.mark.parametrize(
    ("command", "trial", "cause"),
    [
        (f"{COMMAND} --measured trial.csv", TRIAL, "name each of their other inputs"),
        (f"{WITH_INPUTS} --recorded k", TRIAL, "Add --measured FILE"),
        (f"{WITH_INPUTS} --measured-size a", TRIAL, "Add --measured FILE"),
        (f"{WITH_INPUTS} --measured lost.csv", TRIAL, "no file 'lost.csv'"),
        (f"{JOIN} --method berens", TRIAL, "Choose chaos or kriging"),
        (f"{JOIN} --bound handbook", TRIAL, "'bound' does not apply"),
        (f"{JOIN} --transform box-cox", TRIAL, "Choose the transform beforehand"),
        (f"{JOIN} --floor 50", TRIAL, "among the simulated runs"),
        (f"{JOIN} --saturation 900", TRIAL.assign(y=9 * TRIAL.y), "cannot use censored"),
        (f"{JOIN} --recorded q", TRIAL, "no input 'q'"),
        (f"{JOIN} --recorded k --recorded k=a", TRIAL, "twice"),
        (f"{JOIN} --recorded w", TRIAL, "In the measured table: There is no column 'w'"),
        (f"{JOIN} --measured-sheet 2", TRIAL, "In the measured table: The file is text"),
        (JOIN, TRIAL.rename(columns={"y": "echo"}), "--measured-signal"),
        (JOIN, TRIAL.head(7), "at least 8"),
        (JOIN, TRIAL.assign(a=1000 * TRIAL.a), "Check the unit"),
    ],
)
def test_a_refusal_names_its_cause(mapod, command, trial, cause):
    assert cause in mapod(command, trial, status=2)


def test_a_question_about_the_measured_file_names_its_own_option(mapod):
    with pd.ExcelWriter("trial.xlsx") as book:
        for sheet in ("May", "June"):
            TRIAL.to_excel(book, sheet_name=sheet, index=False)
    command = f"{WITH_INPUTS} --measured trial.xlsx"
    assert "(--measured-sheet)" in mapod(command, status=2)
    assert mapod(f"{command} --measured-sheet June --json")["n"] == 14


def test_the_report_has_both_tables_and_keeps_text_as_text(mapod):
    name = "<i>$k_$</i>"
    tables = [each.rename(columns={"k": name}) for each in (TRIAL, SIMULATED)]
    result = mapod(f"{JOIN.replace(' k ', f' {name} ')} --json --report r.html", *tables)
    page = BeautifulSoup(Path("r.html").read_bytes(), "html.parser")
    assert page.select_one(".a90_95 b").text == f"{result['a90_95']:.4g}"
    assert len(page.select(".comparison tr")) == 4
    assert not page.select("i") and name in page.select_one("#method").text
    assert "not a standard" in page.select_one("#result").text
    for file, section in (("trial.csv", "#data"), ("sim.csv", "#data-2")):
        assert hashlib.sha256(Path(file).read_bytes()).hexdigest() in page.select_one(section).text


def test_a_report_from_python_says_not_to_sign_a_contradiction(tmp_path):
    flaws = mt.Runs(TRIAL.assign(k=-TRIAL.k), "a", "y")
    with pytest.warns(mt.PodWarning, match="contradict"):
        path = mt.report(RUNS, tmp_path / "r.html", 60, measured=flaws, recorded=["k"])
    page = BeautifulSoup(path.read_bytes(), "html.parser")
    assert "Do not sign" in page.select_one(".promise strong").text
    with pytest.raises(mt.InputError, match="must be runs"):
        mt.report(RUNS, path, 60, measured=TRIAL)


def send(picker, content, name="t.csv"):
    about = {"name": name, "type": "", "size": len(content), "last_modified": datetime.now()}
    picker.value = [about | {"content": memoryview(content)}]


def test_the_form_takes_a_second_table_and_lets_it_go(monkeypatch):
    monkeypatch.setattr(upload, "report_page", lambda *_, **__: b"")
    form = upload.Upload()

    def analysed():
        form.button.click()
        return BeautifulSoup(form.outcome.value, "html.parser")

    send(form.picker, SIMULATED.to_csv(index=False).encode())
    settings = {"size": "a", "readings": ["y"], "inputs": ["k", "w"], "threshold": "60"}
    for name, value in settings.items():
        form.form.fields[name].value = value
    send(form.measured.picker, b"%PDF-1.7 Dear Sir")
    assert "In the measured table" in form.outcome.value
    assert "In the measured table" in analysed().text, "it must not pass for no file"

    send(form.measured.picker, TRIAL.rename(columns={"y": "<i>e"}).to_csv(index=False).encode())
    assert "'Their signal'" in analysed().text
    form.measured.fields["signal"].value = "<i>e"
    assert form.outcome.value == ""
    outcome = analysed()
    assert outcome.select_one(".a90_95 b").text == f"{join(RUNS, FLAWS, 60).curve.a90_95:.4g}"
    assert len(outcome.select("img")) == 2 and "specimens lack" in outcome.text
    assert not outcome.select("i") and "<i>" not in form.measured.preview.value

    form.measured.remover.click()
    assert form.outcome.value == ""
    assert not analysed().select(".comparison")
