"""`mapod course`: copy the course into a folder, and build or open it."""

import argparse
import os
import shlex
import subprocess
import sys
from pathlib import Path

from ..course import build_site, open_lab
from ..course.copying import copy_course, fresh_folder, is_other_edition
from ..errors import listing


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Copy the course into a folder, as notebooks. Your edits are never replaced."
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new or an old folder")
    parser.add_argument("--build", action="store_true", help="run every page and build the site")
    parser.add_argument("--lab", action="store_true", help="open the course in JupyterLab")


def run(arguments: argparse.Namespace) -> None:
    folder = arguments.folder
    old = is_other_edition(folder)
    if old:
        _offer_fresh_copy(arguments)
    else:
        _copy(folder)
    if arguments.build:
        print(f"Open the book in a browser: {build_site(folder).as_uri()}")
    if arguments.lab:
        if status := open_lab(folder):
            sys.exit(status)
    elif not arguments.build and not old:
        print(f"Open {folder / 'book' / 'welcome.ipynb'} in JupyterLab, or add --lab.")


def _copy(folder: Path) -> None:
    written, kept = copy_course(folder)
    print(f"The course is in {folder}: {len(written)} files written.")
    if kept:
        print(f"Kept as you have them: {listing(kept)}. For a fresh copy, name a new folder.")


def _offer_fresh_copy(arguments: argparse.Namespace) -> None:
    words = ["mapod", "course", str(fresh_folder(arguments.folder))]
    words += [f"--{option}" for option in ("build", "lab") if getattr(arguments, option)]
    command = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
    print(
        f"{arguments.folder} holds a copy of the course from another release. It is left as it is."
        "\nIts notebooks still run, but their text lacks any later corrections."
        f"\nFor a fresh copy beside it, type:\n  {command}",
        flush=True,
    )
