"""The upload form, without a browser. tests/browser/test_upload.py uses it in JupyterLab."""

import io
from datetime import datetime

import numpy as np
import pandas as pd
import pytest
from bs4 import BeautifulSoup

import mapod_teach as mt
from mapod_teach.files.description import EXAMPLE, read_description
from mapod_teach.show.report import upload as module
from mapod_teach.show.report.upload import Upload

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")

rng = np.random.default_rng(0)
TABLE = pd.DataFrame({"a": rng.uniform(1, 5, 60)})
TABLE["y"], TABLE["z"] = 50 + 40 * TABLE["a"].to_numpy() + rng.normal(0, 20, (2, 60))
TABLE["found"] = TABLE["y"] > 150
CSV = TABLE.to_csv(index=False).encode()


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    """It is slow to draw, and has tests of its own."""
    monkeypatch.setattr(module, "report_page", lambda *_, **__: b"")


def send(form, content, name="t.csv"):
    about = {"name": name, "type": "", "size": len(content), "last_modified": datetime.now()}
    form.picker.value = [about | {"content": memoryview(content)}]
    return form


def analysed(form, **settings):
    for name, value in settings.items():
        form.form.fields[name].value = value
    form.button.click()
    return BeautifulSoup(form.outcome.value, "html.parser")


def shows(outcome, curve):
    return float(outcome.select_one(".a90_95 b").text.split()[0]) == pytest.approx(
        curve.a90_95, rel=5e-4
    )


def test_the_settings_act_and_those_that_are_hidden_do_not():
    form = send(Upload(), CSV)
    settings = {"size": "a", "readings": ["y", "z"], "threshold": "150,5", "floor": "100"}
    settings |= {"saturation": "230", "transform": "log", "log_size": True, "bound": "handbook"}
    runs = mt.Runs(TABLE, "a", ["y", "z"], floor=100, saturation=230)
    curve = mt.berens(runs, "log", True, bound="handbook").pod(150.5)
    assert shows(analysed(form, **settings, link="probit"), curve)

    curve = mt.hit_miss(mt.Runs(TABLE, "a", hits="found"), "probit", True, bound="one-sided").pod()
    assert shows(analysed(form, kind="hits", readings=["found"], hit_bound="one-sided"), curve)

    send(form, CSV, "next.csv")
    assert form.outcome.value == ""
    assert not any(field.value for field in form.form.fields.values())


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"size": ""}, "Choose a column"),
        ({"threshold": "1,500"}, "Write 1500 or 1.500"),
        ({"threshold": "<b>150 mV"}, "'<b>150 mV' under 'Threshold' is not a number"),
        ({"threshold": "nan"}, "finite"),
        ({"readings": ["a"]}, "two roles"),
        ({"readings": ["found"]}, "'Kind of reading'"),
        ({"method": "kriging", "floor": "100"}, "censored"),
    ],
)
def test_a_refusal_shows_in_the_form(settings, cause):
    good = {"size": "a", "readings": ["y"], "threshold": "150"}
    outcome = analysed(send(Upload(), CSV), **good | settings)
    assert cause in outcome.select_one("[role=alert]").text
    assert outcome.select("a") == []


def test_a_bad_file_never_leaves_the_last_one_in_its_place():
    form = send(Upload(), CSV)
    send(form, b"PK\x03\x04 damaged", "<i>.xlsx")
    assert "not a workbook" in form.outcome.value
    assert "&lt;i&gt;.xlsx" in form.preview.value
    assert "no table yet" in analysed(form).text


def test_a_fault_shows_too(monkeypatch):
    monkeypatch.setattr(module, "analyse", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in analysed(send(Upload(), CSV), size="a", readings=["y"]).text


def test_a_workbook_offers_its_sheets():
    book = io.BytesIO()
    with pd.ExcelWriter(book) as writer:
        TABLE[["a", "y"]].to_excel(writer, sheet_name="May", index=False)
        TABLE[["a", "found"]].to_excel(writer, sheet_name="June", index=False)
    form = send(Upload(), book.getvalue())
    assert "Choose the sheet (&#39;Sheet&#39;)" in form.outcome.value
    assert shows(analysed(form, sheet="June"), mt.hit_miss(mt.Runs(TABLE, "a", hits="found")).pod())


def test_a_design_needs_only_a_threshold():
    description = read_description(EXAMPLE.encode())
    table = mt.Study(lambda a, wall, gap: 1000 * a * gap, description.laws).run(40).frame
    rows = table.rename(columns={"signal": "amplitude"}).to_csv()
    content = "\n".join([*description.as_comments("a test"), rows]).encode()
    outcome = analysed(send(Upload(), content), threshold="100", method="chaos")
    assert shows(outcome, mt.chaos(mt.read_runs(content)).pod(100))


def test_a_message_names_the_field_in_place_of_the_option():
    message = 'Say so (--flaw none, or flaw="none" in Python).'
    assert (
        Upload().form.in_its_words(message) == "Say so ('none' under 'Flaw ID' in More settings)."
    )


def test_counts_blanks_and_a_demonstration():
    form = send(Upload(), b"a,found,n\n1.27,45,46\n")
    outcome = analysed(form, size="a", kind="hits", readings=["found"], tried="n")
    assert "at least 0.901" in outcome.select_one(".a90_95").text

    marks = TABLE.assign(found=TABLE["found"].map({True: "yes", False: ""}))
    form = send(Upload(), marks.to_csv(index=False).encode())
    outcome = analysed(form, size="a", kind="hits", readings=["found"])
    assert "'miss' under 'A blank is'" in outcome.text
    assert shows(
        analysed(form, blanks="miss"), mt.hit_miss(mt.Runs(TABLE, "a", hits="found")).pod()
    )


def test_the_ends_and_the_inspectors():
    table = TABLE.assign(other=TABLE["z"] > 200)
    form = send(Upload(), table.to_csv(index=False).encode())
    outcome = analysed(form, size="a", kind="hits", readings=["found", "other"], ends="floor")
    runs = mt.Runs(table, "a", hits=["found", "other"])
    a90 = float(outcome.select_one(".a90 b").text.split()[0])
    assert a90 == pytest.approx(mt.hit_miss(runs, ends="floor").pod().a90, rel=5e-4)
    assert "Each inspector alone" in outcome.text and len(outcome.select("img")) == 3


def test_the_group_is_passed_on_and_forgotten_with_the_file():
    content = TABLE.assign(block=[*"ABCDEF"] * 10).to_csv(index=False).encode()
    form = send(Upload(), content)
    outcome = analysed(form, size="a", readings=["y"], threshold="150", group="block")
    assert "The group is 'block'" in outcome.text
    assert send(form, CSV).form.fields["group"].value == ""
