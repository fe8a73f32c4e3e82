import re

import nbformat
import pytest

from book_pages import PAGES, ROOT
from mapod_teach.cli import main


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
