"""A reader uploads a workbook in real JupyterLab, analyses it, and downloads the report."""

import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

import mapod_teach as mt

DEPTH = "Depth <img src=x> $a$"


def test_a_file_is_uploaded_and_analysed_and_its_report_downloaded(lab, new_tab, tmp_path):
    rng = np.random.default_rng(0)
    a = rng.uniform(1, 5, 60).round(2)
    y = (50 + 40 * a + rng.normal(0, 10, 60)).round(1)
    table = pd.DataFrame({"Width": rng.random(60), f"{DEPTH} (mm)": a, "Echo (mV)": y})
    table.to_excel(tmp_path / "my trial.xlsx", index=False)
    curve = mt.progressive(mt.Runs(pd.DataFrame({"a": a, "y": y}), "a", "y"), 150.5).curve

    course = tmp_path / "course"
    before = files_in(course)
    lab.tab.on("filechooser", lambda _: None)  # the browser needs notice well before the first
    lab.run("18_own_study")
    form = lab.tab.locator(".upload")
    form.scroll_into_view_if_needed()
    outcome, analyse = form.locator(".upload-outcome"), form.get_by_role("button", name="Analyse")

    def upload(path):
        # By keyboard: while the notebook is still laying out its pictures, a click can go astray.
        with lab.tab.expect_file_chooser() as chooser:
            form.get_by_role("button", name="Upload a table").press("Enter")
        chooser.value.set_files(path)

    (tmp_path / "letter.pdf").write_bytes(b"%PDF-1.7 Dear Sir")
    upload(tmp_path / "letter.pdf")
    expect(outcome.get_by_role("alert")).to_contain_text("Save it as CSV or xlsx")

    upload(tmp_path / "my trial.xlsx")
    expect(form.locator(".upload-preview")).to_contain_text("Read 60 rows")
    expect(form.locator(".upload-preview")).to_contain_text(DEPTH)
    form.get_by_label("Flaw size").select_option(label=DEPTH)
    form.get_by_label("Readings").select_option(label="Echo")
    analyse.click()
    expect(outcome.get_by_role("alert")).to_contain_text("No threshold was given")

    form.get_by_label("Threshold").fill("150,5")
    expect(outcome).to_have_text("")
    analyse.click()
    expect(outcome.locator(".a90_95 b")).to_have_text(f"{curve.a90_95:.4g} mm")
    assert form.locator("img").count() == 1, "the curve, and nothing from a column's name"
    with lab.tab.expect_download() as download:
        outcome.get_by_role("link", name="Download the report").click()
    assert download.value.suggested_filename == "my trial-report.html"
    download.value.save_as(tmp_path / "report.html")

    form.get_by_label("Threshold").fill("160")
    expect(outcome).to_have_text("")  # an old result must not pass for the new setting's
    assert files_in(course) == before

    page = new_tab(viewport={"width": 380, "height": 900})
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".a90_95 b")).to_have_text(f"{curve.a90_95:.4g} mm")
    expect(page.locator("header")).to_contain_text(DEPTH)
    assert page.locator("img").count() >= 3
    for picture in page.locator("img").all():
        assert picture.evaluate("async p => { await p.decode(); return p.naturalWidth }") > 0
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    paper = re.search(rb"MediaBox \[0 0 (\d+)\S* (\d+)", page.pdf(prefer_css_page_size=True))
    assert np.allclose([int(side) for side in paper.groups()], [595, 842], atol=1), "A4, in points"


def files_in(folder):
    """But for those that Python and JupyterLab keep for themselves."""
    own = {"__pycache__", ".ipynb_checkpoints"}
    return {path for path in folder.rglob("*") if not own & set(path.parts)}
