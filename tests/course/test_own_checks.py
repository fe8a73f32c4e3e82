"""A page's checks of its own text are errors in the sources, and notices in a reader's copy."""

import nbformat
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
