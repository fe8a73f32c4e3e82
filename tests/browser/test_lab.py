"""The chapters in real JupyterLab, with a real kernel."""

import re

from playwright.sync_api import expect

import mapod_teach as mt
from figures import pod_curve


def test_jupyterlab_starts_on_the_welcome_page_as_a_notebook(lab):
    lab.open()
    expect(lab.tab.locator(".jp-Notebook h1")).to_contain_text("Welcome")


def test_chapter_1_works_as_a_notebook(lab):
    lab.run("01_pod_curve")
    notebook = lab.tab.locator(".jp-Notebook")

    explorer = lab.explorer("Threshold", "Scatter")
    expect(explorer.readout).to_contain_text(f"a90: {pod_curve.true_size(0.9):.3f} mm")
    before = explorer.picture.get_attribute("src")
    threshold = explorer.step("Threshold")
    assert threshold == 210, "a live slider has finer steps than the site's 50 mV"
    expect(explorer.readout).to_contain_text(f"a90: {pod_curve.true_size(0.9, threshold):.3f} mm")
    expect(explorer.picture).not_to_have_attribute("src", before)

    question = notebook.locator(".quiz fieldset").first
    question.get_by_text("It finds 9 in 10").click()
    expect(question.locator(".quiz-why:visible")).to_contain_text("Right")

    solution = notebook.locator("details", has_text="about 4 flaws")
    solution.scroll_into_view_if_needed()
    expect(solution.get_by_text("about 4 flaws")).to_be_hidden()
    solution.locator("summary").click()
    expect(solution.get_by_text("about 4 flaws")).to_be_visible()

    prose = " ".join(notebook.locator(".jp-MarkdownCell .myst").all_text_contents())
    assert "What to remember" in prose
    assert not re.search(r":::|\{dropdown\}|\{admonition\}|Unknown Directive", prose)
    code = " ".join(notebook.locator(".jp-CodeCell .cm-content").all_text_contents())
    assert "default_rng" in code
    assert "lesson." not in code, "the plumbing is collapsed"


def test_the_berens_numbers_follow_the_threshold_and_the_design(lab):
    lab.run("06_berens")
    explorer = lab.explorer("Threshold", "Design")
    study, readouts, pictures = mt.tube_wear(), set(), set()

    def expect_the_curve_of(threshold, design):
        curve = mt.berens(study.run(100, design)).pod(threshold)
        expect(explorer.readout).to_contain_text(f"a90: {curve.a90:.3f} mm")
        expect(explorer.readout).to_contain_text(f"a90/95: {curve.a90_95:.3f} mm")
        readouts.add(explorer.readout.inner_text())
        pictures.add(explorer.picture.get_attribute("src"))

    expect_the_curve_of(200, "sobol")
    threshold = explorer.step("Threshold")
    assert threshold == 210, "a setting that the site has not drawn beforehand"
    expect_the_curve_of(threshold, "sobol")
    explorer.choose("Design", "Latin hypercube")
    expect_the_curve_of(threshold, "lhs")
    assert len(readouts) == len(pictures) == 3

    fold = lab.tab.locator(".lesson-source", has_text="def size_at")
    fold.scroll_into_view_if_needed()
    expect(fold.locator("pre").last).to_be_hidden()
    fold.locator("summary").click()
    expect(fold.locator("pre").last).to_be_visible()
