"""A page's checks fail the build, rest in a live kernel, and are notices in an old copy."""

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from mapod_teach.course.pages import run_page

START = "from mapod_teach.show import lesson\nlesson.start()\n"


def run(folder, *collapsed, visible):
    hidden = {"jupyter": {"source_hidden": True}}
    cells = [new_code_cell(source, metadata=hidden) for source in collapsed]
    (folder / "quizzes").mkdir()
    (folder / "damaged.ipynb").write_text("my notes")
    nbformat.write(new_notebook(cells=[*cells, new_code_cell(visible)]), folder / "page.ipynb")
    return run_page(folder / "page.ipynb")


def test_a_copy_runs_past_its_own_checks_but_not_past_the_readers(tmp_path):
    checks = "lesson.says('0.31', 0.4)\nassert 1 > 2\nassert 1 < 2\nlater = 'reached'"
    page = run(tmp_path, START + "assert False", checks, visible="assert False, later")
    assert [cell for cell, _ in page.disagreements] == [1, 2, 2]
    assert page.disagreements[1][1] == "The text says 0.31, but the code gives 0.4."
    ((cell, fault),) = page.faults
    assert cell == 3 and "AssertionError: reached" in fault


def test_among_the_sources_a_failed_check_stops_the_page(tmp_path):
    (tmp_path / "welcome.md").touch()
    page = run(tmp_path, START, "lesson.says('0.31', 0.4)", visible="pass")
    ((cell, fault),) = page.faults
    assert cell == 2 and "AssertionError: The text says 0.31" in fault


def test_the_build_runs_both_kinds_of_check(tmp_path):
    (tmp_path / "welcome.md").touch()
    checks = ["%%check_text\nlesson.says('0.4', 0.4)", "%%check_agreement\nlesson.agree(1, 1.01)"]
    ((cell, fault),) = run(tmp_path, START, *checks, visible="pass").faults
    assert cell == 3 and "By hand it is 1, but the package gives 1.01" in fault


def test_a_wrong_number_in_the_text_fails_the_build(tmp_path):
    (tmp_path / "welcome.md").touch()
    check = "%%check_text\nlesson.says('0.31', 0.4)"
    ((cell, fault),) = run(tmp_path, START, check, visible="pass").faults
    assert cell == 2 and "The text says 0.31" in fault


def test_no_check_acts_in_a_live_kernel_and_the_books_settings_get_no_notice():
    start = START.replace("start()", "start(THRESHOLD=200)")
    sources = [start, "THRESHOLD = 200.0", "%%check_text\n1 / 0", "%%check_agreement\n1 / 0"]
    notebook = new_notebook(cells=[new_code_cell(source) for source in sources])
    NotebookClient(notebook, kernel_name="python3", startup_timeout=300).execute()
    assert [cell.outputs for cell in notebook.cells] == [[]] * 4
