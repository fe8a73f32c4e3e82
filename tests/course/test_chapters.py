"""Every page follows docs/authoring.md. These tests read the sources and run nothing."""

import re

import pytest
from myst_nb.core.read import read_myst_markdown_notebook

from book_pages import CHAPTERS, PAGES, ROOT
from mapod_teach.show.lesson.quizzes import read_quiz

LAST_SECTIONS = ["What goes wrong in practice", "What to remember", "Quiz", "Exercises"]
# Those that JupyterLab renders too.
DIRECTIVES = {"admonition", "note", "tip", "important", "warning", "dropdown", "image", "figure"}


def read(name):
    """A page's prose, and its code cells."""
    cells = read_myst_markdown_notebook((ROOT / "book" / f"{name}.md").read_text("utf-8")).cells
    prose = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    return prose, [cell for cell in cells if cell.cell_type == "code"]


def is_collapsed(cell):
    return cell.metadata.get("jupyter", {}).get("source_hidden", False)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_follows_the_skeleton(name):
    prose, cells = read(name)
    assert prose.startswith(f"# {int(name[:2])}. "), "the title starts with the chapter's number"
    assert ":::{admonition} In this chapter" in prose
    assert re.search(r"\*\*Time:\*\* about \d+ minutes", prose)
    assert re.findall(r"^## (.*)", prose, re.MULTILINE)[-4:] == LAST_SECTIONS
    assert re.search(r"^## Try it", prose, re.MULTILINE)
    code = "\n".join(cell.source for cell in cells)
    assert "lesson.start(" in cells[0].source
    assert "lesson.explore(" in code
    assert f'lesson.quiz("{name}")' in code


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_three_questions_and_three_solved_exercises(name):
    assert len(read_quiz(ROOT / "book" / "quizzes" / f"{name}.toml")) >= 3
    exercises = read(name)[0].split("\n### Exercise ")[1:]
    assert len(exercises) >= 3
    without_code = sum("(no code)" in exercise.splitlines()[0] for exercise in exercises)
    assert 2 * without_code >= len(exercises)
    assert all(":::{dropdown} Solution" in exercise for exercise in exercises)


@pytest.mark.parametrize("name", CHAPTERS)
def test_the_first_visible_cell_holds_the_settings_and_later_cells_use_them(name):
    start, *cells = read(name)[1]
    settings = next(cell for cell in cells if not is_collapsed(cell))
    assert settings.source.startswith("# Settings")
    values = re.findall(r"^([A-Z]+) = (\S+)", settings.source, re.MULTILINE)
    assert f"lesson.start({', '.join(map('='.join, values))})" in start.source
    later = "\n".join(cell.source for cell in cells if cell is not settings)
    assert [key for key, _ in values if not re.search(rf"\b{key}\b", later)] == []


@pytest.mark.parametrize("name", PAGES)
def test_every_check_is_in_a_cell_that_acts_only_in_the_build(name):
    for cell in read(name)[1]:
        if re.search(r"^\s*assert |lesson\.(says|agree)\(", cell.source, re.MULTILINE):
            assert cell.source.startswith("%%check_") and is_collapsed(cell), cell.source


@pytest.mark.parametrize("name", PAGES)
def test_jupyterlab_shows_no_plumbing_and_no_raw_markup(name):
    prose, cells = read(name)
    assert set(re.findall(r"^(?::::+|```+)\{([\w-]+)\}", prose, re.MULTILINE)) <= DIRECTIVES
    assert "<details" not in prose
    for cell in cells:
        tags = cell.metadata.get("tags", [])
        assert set(tags) <= {"solution"}, "hide a cell with :jupyter: {source_hidden: true}"
        if tags or re.search(r"lesson\.(start|says|quiz|explore|in_the_package)\(", cell.source):
            assert is_collapsed(cell), f"this cell is not collapsed:\n{cell.source}"


@pytest.mark.parametrize("name", PAGES)
def test_each_asserted_number_is_one_that_the_page_prints(name):
    prose, cells = read(name)
    code = "\n".join(cell.source for cell in cells)
    says = r"""lesson\.says\(\s*["']([^"']+)["']"""
    quiz = ROOT / "book" / "quizzes" / f"{name}.toml"
    printed = prose + re.sub(says, "", code) + (quiz.read_text("utf-8") if quiz.exists() else "")
    printed = printed.replace("−", "-").replace("\\%", "%").replace("{,}", ",")
    numbers = [number.replace("−", "-") for number in re.findall(says, code)]
    absent = [n for n in numbers if not re.search(rf"(?<![\d.]){re.escape(n)}(?!\.?\d)", printed)]
    assert absent == []
