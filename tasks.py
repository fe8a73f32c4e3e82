"""The project's commands. Each makes .venv and installs what it needs, if that is not done yet.

python tasks.py book         run every chapter and build the site in _build/html
python tasks.py lab          open the chapters as notebooks in JupyterLab
python tasks.py page NAME    build, photograph and check one page; options: --phone --dark
python tasks.py test         lint, types, unit tests, the release check, the book, browser tests;
                             option: --all-notebooks runs every notebook of the last release
python tasks.py bench        the benchmarks, beside other libraries
"""

import hashlib
import inspect
import os
import sqlite3
import subprocess
import sys
import tempfile
import venv
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def book() -> None:
    install("book")
    run("-m", "mapod_teach.course", "book")


def lab(*options: str) -> None:
    install("book")
    run("-m", "mapod_teach.course", "lab", *options)


def page(name: str, *options: str) -> None:
    install("book", "test")
    run("tests/browser/preview.py", name, *options)


def test(*options: str) -> None:
    install("book", "test")
    run("-m", "ruff", "check")
    run("-m", "ruff", "format", "--check")
    run("-m", "mypy")
    pytest = ("-m", "pytest", "-q", "-n", "2")
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "skips.txt")  # tests/conftest.py adds to it
        log.touch()
        settings = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MAPOD_SKIPS": str(log)}
        grouped = "--dist=loadgroup"  # tests that share a costly fixture go to one process
        run(*pytest, "tests", "--ignore=tests/browser", grouped, *options, **settings)
        run("-m", "mapod_teach.course", "book")
        run(*pytest, "tests/browser", **settings)
        skips = log.read_text(encoding="utf-8").strip()
    print(f"Passed, but NOT EVERY TEST RAN.\n{skips}" if skips else "Passed. No test was skipped.")


def bench(*options: str) -> None:
    install("bench")
    run("tests/benchmarks/run.py", *options)


def install(*extras: str) -> None:
    """Bring .venv up to date. It only adds, so commands that are running are not disturbed."""
    import tomllib  # here, so that an old Python reaches the message in main()

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = list(project["dependencies"])
    for extra in extras:
        needs += project["optional-dependencies"][extra]
    pins = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    wanted = hashlib.sha256(repr((needs, pins)).encode()).hexdigest()
    stamp = VENV / f"installed-{'-'.join(extras)}"

    VENV.mkdir(exist_ok=True)
    # One installer at a time. SQLite's lock works on every system, and ends with its process.
    with closing(sqlite3.connect(VENV / "install.lock", timeout=3600)) as lock:
        lock.execute("BEGIN EXCLUSIVE")
        if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
            return
        print("Bringing .venv up to date. The first time takes a few minutes.", flush=True)
        if not _installed("pip"):
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
        run(*pip, "--constraint", "constraints.txt", *needs)
        if not _installed(project["name"]):
            run(*pip, "--no-deps", "--editable", ".")
        stamp.write_text(wanted)


def _installed(name: str) -> bool:
    folders = [*VENV.glob("lib/python*/site-packages"), VENV / "Lib" / "site-packages"]
    return PYTHON.exists() and any(any(each.glob(f"{name}-*.dist-info")) for each in folders)


def run(*arguments: str, **environment: str) -> None:
    """Run .venv's Python in the project's folder, and stop if it fails."""
    command = [str(PYTHON), *arguments]
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | environment) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:  # the command got it too, and ends in its own way
                continue
    if process.returncode:
        sys.exit(f"Failed: python {' '.join(arguments[:4])}")


def main(name: str = "", *arguments: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("This project needs Python 3.11 or later. Run tasks.py with a newer Python.")
    tasks: dict[str, Callable[..., None]] = {
        task.__name__: task for task in (book, lab, page, test, bench)
    }
    try:
        inspect.signature(tasks[name]).bind(*arguments)
    except (KeyError, TypeError):
        sys.exit(__doc__)
    tasks[name](*arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
