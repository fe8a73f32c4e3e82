"""Lay the course out in a reader's folder, with each page as a notebook."""

import re
from collections.abc import Iterator
from pathlib import Path

from mapod_teach.errors import InputError

SETTINGS = ("_config.yml", "_toc.yml")


def copy_course(folder: Path) -> tuple[list[Path], list[Path]]:
    """Write each file that the folder lacks. A file that is there is never touched.

    Returns the files written, and those kept although they differ from the package's.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder, new or old, for the course.")
    if (folder / "book" / "welcome.md").exists():
        raise InputError(
            f"{folder} holds the course's sources. Name another folder, or use tasks.py there."
        )
    written, kept = [], []
    for name, content in _files():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with path.open("xb") as file:
                file.write(content)
            written.append(name)
        except FileExistsError:
            if path.read_bytes() != content:
                kept.append(name)
    return written, kept


def _files() -> Iterator[tuple[Path, bytes]]:
    carried = Path(__file__).with_name("carried")
    source = carried if carried.is_dir() else Path(__file__).parents[2]  # a wheel, or a checkout
    pages = [page.stem for page in source.glob("book/*.md")]
    for path in [*(source / name for name in SETTINGS), *sorted(source.glob("book/**/*"))]:
        name = path.relative_to(source)
        if path.is_dir() or any(part == "__pycache__" or part[0] == "." for part in name.parts):
            continue
        if path.suffix == ".md":
            yield name.with_suffix(".ipynb"), _notebook(path.read_text("utf-8"), pages).encode()
        else:
            yield name, path.read_bytes()


def _notebook(page: str, pages: list[str]) -> str:
    """Any Jupyter opens a notebook on a double click; a Markdown page needs a setting."""
    import jupytext  # slow to import, and only this command needs it

    page = re.sub(rf"\]\(({'|'.join(pages)})\.md", r"](\1.ipynb", page)
    notebook = jupytext.reads(page, "md:myst")
    del notebook.metadata["jupytext"]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # not random, so that an unedited copy compares equal
    return jupytext.writes(notebook, "ipynb")
