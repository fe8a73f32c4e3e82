"""`mapod course`: copy the course into a folder, and build or open it."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ..course import build_site, open_lab
from ..course.copying import copy_course
from ..errors import listing


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "course",
        help="copy the course into a folder",
        description="Copy the course into a folder, as notebooks. Your edits are never replaced.",
    )
    parser.set_defaults(run=run)
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new or an old folder")
    parser.add_argument("--build", action="store_true", help="run every page and build the site")
    parser.add_argument("--lab", action="store_true", help="open the course in JupyterLab")


def run(arguments: argparse.Namespace) -> None:
    folder = arguments.folder
    written, kept = copy_course(folder)
    print(f"The course is in {folder}: {len(written)} files written.")
    if kept:
        print(f"Kept as you have them: {listing(kept)}. For a fresh copy, name a new folder.")
    if arguments.build:
        print(f"Open the book in a browser: {build_site(folder).as_uri()}")
    if arguments.lab:
        if status := open_lab(folder):
            sys.exit(status)
    elif not arguments.build:
        print(f"Open {folder / 'book' / 'welcome.ipynb'} in JupyterLab, or add --lab.")
