import re
import shlex

import nbformat
import pytest

from book_pages import PAGES, ROOT
from mapod_teach.cli import main
from mapod_teach.course.copying import copy_course
from mapod_teach.errors import InputError


def test_every_page_becomes_a_notebook_whose_links_lead_to_notebooks(tmp_path):
    assert main(["course", str(tmp_path / "my course")]) == 0
    book = tmp_path / "my course" / "book"
    assert list(book.glob("*.md")) == []
    for name in PAGES:
        notebook = nbformat.read(book / f"{name}.ipynb", 4)
        nbformat.validate(notebook)
        assert notebook.metadata.kernelspec.name == "python3"
        text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
        assert all((book / target).exists() for target in re.findall(r"\]\((\w+\.\w+)", text))


def test_a_second_copy_keeps_edits_and_restores_what_is_missing(tmp_path, capsys):
    main(["course", str(tmp_path)])
    edited, lost = tmp_path / "book/01_pod_curve.ipynb", tmp_path / "book/welcome.ipynb"
    edited.write_text("my notes")
    lost.unlink()
    capsys.readouterr()
    assert main(["course", str(tmp_path)]) == 0
    assert (edited.read_text(), lost.exists()) == ("my notes", True)
    assert re.search(
        r"1 files written.\nKept .*: book.01_pod_curve.ipynb\. ", capsys.readouterr().out
    )


@pytest.mark.parametrize(("place", "cause"), [("README.md", "is a file"), (".", "sources")])
def test_a_wrong_place_is_refused(place, cause, capsys):
    assert main(["course", str(ROOT / place)]) == 2
    assert cause in capsys.readouterr().err


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def offered(capsys):
    """The arguments of the command that was offered."""
    return shlex.split(capsys.readouterr().out.splitlines()[-1])[1:]


@pytest.fixture
def old(tmp_path):
    """What is left of a copy from another release."""
    folder = tmp_path / "my course"
    (folder / "book").mkdir(parents=True)
    (folder / "book/welcome.ipynb").write_text("my notes")
    (folder / "edition.txt").write_text("Edition 0123456789abcdef.")
    return folder


@pytest.mark.parametrize("marked", [True, False])
def test_an_old_copy_gains_no_file_and_a_fresh_one_is_offered(old, marked, capsys):
    if not marked:
        (old / "edition.txt").unlink()
    before = contents(old.parent)
    assert main(["course", str(old)]) == 0
    assert offered(capsys) == ["course", f"{old}-new"]
    with pytest.raises(InputError, match="another release"):
        copy_course(old)
    assert contents(old.parent) == before


def test_the_offer_passes_over_a_folder_in_use_but_not_over_todays_copy(old, capsys, monkeypatch):
    old.with_name("my course-new").mkdir()
    monkeypatch.chdir(old)
    main(["course", "."])
    command = offered(capsys)
    assert command == ["course", f"{old}-new-2"]
    assert main(command) == 0
    assert (old.with_name("my course-new-2") / "book/01_pod_curve.ipynb").exists()
    main(["course", "."])
    assert offered(capsys) == command
