"""Lay the course out in a reader's folder, with each page as a notebook."""

import hashlib
import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from ..errors import InputError

SETTINGS = ("_config.yml", "_toc.yml")
EDITION = Path("edition.txt")  # tells a reader's edits from the changes of a release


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
    if is_other_edition(folder):  # today's pages and its figures' code would break each other
        raise InputError(f"{folder} holds a copy from another release. Name a new folder.")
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


def is_other_edition(folder: Path) -> bool:
    """Whether the folder holds a copy that was made from other sources than the package's."""
    if (folder / "book" / "welcome.md").exists():  # the sources themselves
        return False
    if (folder / EDITION).is_file():
        return _edition() not in (folder / EDITION).read_text("utf-8", errors="replace")
    if not (folder / "book").is_dir():
        return False
    # The first release wrote no mark, so any difference may be one of release.
    return any(
        (folder / name).is_file() and (folder / name).read_bytes() != content
        for name, content in _files()
    )


def fresh_folder(old: Path) -> Path:
    """A place beside an old copy that is free, or that holds today's copy already."""
    if old.name in ("", ".."):
        old = old.resolve()
    for number in count(1):
        fresh = old.parent / (f"{old.name}-new" if number == 1 else f"{old.name}-new-{number}")
        if not fresh.exists() or ((fresh / EDITION).is_file() and not is_other_edition(fresh)):
            break
    return fresh


def package_course() -> Path:
    """The folder that holds the package's own sources of the course."""
    carried = Path(__file__).with_name("carried")
    return carried if carried.is_dir() else Path(__file__).parents[2]  # a wheel, or a checkout


def _edition() -> str:
    digest = hashlib.sha256()
    for name, path in sorted(_sources(), key=lambda source: source[0].as_posix()):
        digest.update(name.as_posix().encode())
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))  # as git may write on Windows
    return digest.hexdigest()[:16]


def _files() -> Iterator[tuple[Path, bytes]]:
    # First, so that a copy which was cut short can be finished.
    yield EDITION, f"Edition {_edition()}. Keep this file: 'mapod course' reads it.\n".encode()
    pages = [name.stem for name, _ in _sources() if name.suffix == ".md"]
    for name, path in _sources():
        if path.suffix == ".md":
            yield name.with_suffix(".ipynb"), _notebook(path.read_text("utf-8"), pages).encode()
        else:
            yield name, path.read_bytes()


def _sources() -> Iterator[tuple[Path, Path]]:
    """Each file of the course: its name in a copy, and where the package has it."""
    source = package_course()
    for path in [*(source / name for name in SETTINGS), *sorted(source.glob("book/**/*"))]:
        name = path.relative_to(source)
        if path.is_dir() or any(part == "__pycache__" or part[0] == "." for part in name.parts):
            continue
        yield name, path


def _notebook(page: str, pages: list[str]) -> str:
    """Any Jupyter opens a notebook on a double click; a Markdown page needs a setting."""
    import jupytext  # slow to import, and only this command needs it

    page = re.sub(rf"\]\(({'|'.join(pages)})\.md", r"](\1.ipynb", page)
    notebook = jupytext.reads(page, "md:myst")
    del notebook.metadata["jupytext"]
    # They act only when the book is built from its sources.
    notebook.cells = [cell for cell in notebook.cells if not cell.source.startswith("%%check_")]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # not random, so that an unedited copy compares equal
    return jupytext.writes(notebook, "ipynb")
