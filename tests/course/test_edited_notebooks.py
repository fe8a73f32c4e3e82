"""A reader changes a chapter's settings, and runs it all in a live kernel.

Three chapters take their turn at each commit; --all-notebooks runs them all.
"""

import os
import re
import subprocess

from myst_nb.core.read import read_myst_markdown_notebook
from nbclient import NotebookClient

from book_pages import CHAPTERS, ROOT
from mapod_teach.show.lesson.page_checks import CHECKS
from mapod_teach.show.lesson.settings import CHANGED

CHANGES = {
    "THRESHOLD": lambda old: 0.75 * old if old > 0 else old - 6,  # mV, or dB
    "RUNS": lambda old: round(0.8 * old),
    "DESIGN": lambda old: "sobol" if old == "random" else "random",
    "SEED": lambda old: old + 7,
    "CASE": lambda old: old + 3,
}


def pytest_generate_tests(metafunc):
    if "name" not in metafunc.fixturenames:
        return
    git = ["git", "rev-list", "--count", "HEAD"]
    commits = subprocess.run(git, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    first = 3 * int(commits or 0)
    in_turn = sorted({CHAPTERS[(first + step) % len(CHAPTERS)] for step in range(3)})
    metafunc.parametrize("name", CHAPTERS if metafunc.config.option.all_notebooks else in_turn)


def run(notebook, checks=""):
    environment = os.environ | {CHECKS: checks}
    NotebookClient(notebook, kernel_name="python3", timeout=900, startup_timeout=300).execute(
        cwd=str(ROOT / "book"), env=environment
    )
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def with_other_settings(name):
    notebook = read_myst_markdown_notebook((ROOT / "book" / f"{name}.md").read_text("utf-8"))
    (settings,) = (cell for cell in notebook.cells if cell.source.startswith("# Settings"))
    values = {}
    exec(settings.source, {}, values)
    settings.source = "\n".join(f"{key} = {CHANGES[key](old)!r}" for key, old in values.items())
    return notebook


def test_a_chapter_runs_with_other_settings_and_says_so_once(name):
    outputs = run(with_other_settings(name), checks="agreement")
    assert [output.text for output in outputs if "Warning" in output.get("text", "")] == []
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert len(re.findall(f'class="[^"]*{CHANGED}', shown)) == 1
