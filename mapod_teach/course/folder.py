"""What can be done with a course folder: build its site, build one page, open JupyterLab."""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..errors import InputError, listing

# Its one setting makes a chapter open as a notebook, not as text.
JUPYTER_SETTINGS = Path(__file__).with_name("jupyter")


def build_site(folder: Path) -> Path:
    """Run every page and build the site, with warnings as errors. Returns its first page."""
    folder = _course(folder, needs="jupyter_book")
    return _build(folder, folder / "_build", folder / "_toc.yml") / "index.html"


def build_page(folder: Path, name: str) -> Path:
    """Build `book/<name>.md` alone, listed in `_toc.yml` or not, in a folder of its own."""
    folder = _course(folder, needs="jupyter_book")
    names = sorted(page.stem for page in folder.glob("book/*.md"))
    if name not in names:
        raise InputError(f"There is no page book/{name}.md. Choose from {listing(names, 30)}.")
    output = folder / "_build" / "pages" / name
    output.mkdir(parents=True, exist_ok=True)
    contents = output / "_toc.yml"
    contents.write_text(f"format: jb-book\nroot: book/{name}\n", encoding="utf-8")
    other_pages = rf"(book/)?(\d\d_\w+|{'|'.join(map(re.escape, names))})(\.md)?(#.*)?"
    site = _build(folder, output, contents, nitpick_ignore_regex=[("myst", other_pages)])
    return site / "book" / f"{name}.html"


def open_lab(folder: Path, options: Sequence[str] = ()) -> int:
    """Run JupyterLab on the course until it is stopped. Returns its exit status."""
    command, environment = lab_command(folder)
    with subprocess.Popen([*command, *options], env=environment) as server:
        while True:
            try:
                return server.wait()
            except KeyboardInterrupt:  # JupyterLab got it too, and asks before it stops
                continue


def lab_command(folder: Path) -> tuple[list[str], dict[str, str]]:
    """The command that opens JupyterLab on the welcome page, and its environment."""
    folder = _course(folder, needs="jupyterlab")
    settings = filter(None, [str(JUPYTER_SETTINGS), os.environ.get("JUPYTER_CONFIG_PATH")])
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    suffix = "md" if (folder / "book" / "welcome.md").exists() else "ipynb"
    command.append(f"--LabApp.default_url=/lab/tree/book/welcome.{suffix}")
    return command, {**os.environ, "JUPYTER_CONFIG_PATH": os.pathsep.join(settings)}


def _course(folder: Path, needs: str) -> Path:
    if not all((folder / name).exists() for name in ("_config.yml", "_toc.yml", "book")):
        raise InputError(
            f"{folder} is not a course folder. Name one with _config.yml, _toc.yml and book in it."
        )
    if importlib.util.find_spec(needs) is None:
        raise InputError(f"{needs} is not installed. Install mapod_teach with its extra [book].")
    return folder.resolve()


def _build(folder: Path, output: Path, contents: Path, **settings: Any) -> Path:
    from jupyter_book.sphinx import build_sphinx

    site = output / "html"
    shutil.rmtree(site, ignore_errors=True)  # or a page that was removed would live on
    settings |= {"external_toc_path": contents.as_posix(), "latex_individualpages": False}
    failure = build_sphinx(
        folder,
        site,
        noconfig=True,
        path_config=folder / "_config.yml",
        confoverrides=settings,
        freshenv=True,  # a page's outputs change with the package, which Sphinx cannot see
        warningiserror=True,
        keep_going=True,
        quiet=True,
    )
    if failure:
        raise InputError("The build failed. Mend what the messages above name, and build again.")
    return site
