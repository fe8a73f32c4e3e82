"""A virtual environment that is made when it is missing, and made anew when it is unsound."""

import hashlib
import os
import shutil
import sqlite3
import subprocess
import sys
import venv
from collections.abc import Sequence
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from . import PINS, ROOT
from .progress import run_pip
from .systems import objection, this_python

ASK_WHICH_PYTHON = "import runpy; print(runpy.run_path('installing/systems.py')['this_python']())"


class Environment:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        self._lock = folder / "install.lock"
        self._unfinished = folder / "unfinished"  # there until the first install succeeds

    def provide(self, label: str, arguments: Sequence[str], project: bool = True) -> None:
        """Give these arguments to `pip install`, unless that is done, and add the project.

        A sound environment is only added to, so commands that are running are not disturbed.
        """
        if reason := objection(this_python()):
            sys.exit(reason)
        wanted = hashlib.sha256(repr((arguments, PINS.read_bytes())).encode()).hexdigest()
        stamp = self.folder / f"installed-{label}"
        self.folder.mkdir(parents=True, exist_ok=True)
        # One installer at a time. SQLite's lock works on every system, and ends with its process.
        with closing(sqlite3.connect(self._lock, timeout=3600)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            if fault := self._fault():
                print(f"{self.folder.name} {fault}. Making it takes a few minutes.", flush=True)
                self._make()
            elif stamp.exists() and stamp.read_text() == wanted:
                return
            else:
                print(f"Bringing {self.folder.name} up to date.", flush=True)
            self._install(arguments, project)
            stamp.write_text(wanted)
            self._unfinished.unlink(missing_ok=True)

    def _fault(self) -> str:
        if self._unfinished.exists():
            return "is left from an install that did not finish"
        if not (self.folder / "pyvenv.cfg").exists():
            return "is not there yet"
        if self._its_python() != str(this_python()):
            return "belongs to another Python"
        return ""

    def _its_python(self) -> str:
        command = [str(self.python), "-c", ASK_WHICH_PYTHON]
        try:
            return subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.strip()
        except OSError:  # the Python that made it is gone
            return ""

    def _make(self) -> None:
        if find_spec("ensurepip") is None:
            sys.exit(
                "This Python cannot make a virtual environment. "
                "On Debian or Ubuntu, type: sudo apt install python3-venv"
            )
        self._unfinished.touch()
        try:
            for path in set(self.folder.iterdir()) - {self._unfinished}:
                _remove(path, unless=self._lock.name)
        except OSError as error:
            sys.exit(f"{error}\nClose the programs that use {self.folder}, and try again.")
        venv.create(self.folder, with_pip=True, symlinks=os.name != "nt")

    def _install(self, arguments: Sequence[str], project: bool) -> None:
        if not self._has("pip"):  # as in an environment that uv made
            subprocess.run([self.python, "-m", "ensurepip"], capture_output=True)
        pip = [str(self.python), "-m", "pip", "install", "--disable-pip-version-check"]
        log = self.folder / "install.log"
        run_pip([*pip, *arguments], log, self._installed)
        if project and not self._has("mapod_teach"):
            run_pip([*pip, "--no-deps", "--editable", "."], log, self._installed)

    def _installed(self) -> set[str]:
        places = [*self.folder.glob("lib/python*/site-packages"), self.folder / "Lib/site-packages"]
        return {record.name for place in places for record in place.glob("*.dist-info")}

    def _has(self, name: str) -> bool:
        return any(record.startswith(f"{name}-") for record in self._installed())


def _remove(path: Path, unless: str) -> None:
    if path.name.startswith(unless):  # the lock, and SQLite's journal beside it
        return
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink()
