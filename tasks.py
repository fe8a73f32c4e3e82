"""The project's commands. Each makes .venv and installs what it needs, if that is not done yet.

python tasks.py book         run every chapter and build the site in _build/html
python tasks.py lab          open the chapters as notebooks in JupyterLab
python tasks.py form         open the upload form alone in a browser
python tasks.py page NAME    build, photograph and check one page; options: --phone --dark
python tasks.py test         lint, types, unit tests, the release check, the book, browser tests;
                             option: --all-notebooks runs every old and every edited notebook
python tasks.py unit         the unit tests and the release check alone; takes pytest's options
python tasks.py minimums     the same, with the oldest versions that pyproject.toml allows
python tasks.py bench        the benchmarks, beside other libraries
python tasks.py pins         remake constraints.txt, and check it for every system;
                             options: --check only checks, --upgrade takes the newest versions
"""

import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("This Python is too old. Run tasks.py with Python 3.11 to 3.15.")

import inspect
import os
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

from installing import PINS, ROOT, requirements
from installing.environment import Environment
from installing.pins import UV, check, remake

VENV = Environment(ROOT / ".venv")
WHEELS_ONLY = "--only-binary=:all:"
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# With loadgroup, tests that share a costly fixture go to one process.
UNIT_TESTS = ("tests", "--ignore=tests/browser", "--dist=loadgroup")


def book() -> None:
    install("book")
    run("-m", "mapod_teach.course", "book")


def lab(*options: str) -> None:
    install("book")
    run("-m", "mapod_teach.course", "lab", *options)


def form(*options: str) -> None:
    install("form")
    run("-m", "mapod_teach", "form", *options)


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
        settings = ONE_THREAD | {"MAPOD_SKIPS": str(log)}
        run(*pytest, *UNIT_TESTS, *options, settings=settings)
        run("-m", "mapod_teach.course", "book")
        run(*pytest, "tests/browser", settings=settings)
        skips = log.read_text(encoding="utf-8").strip()
    print(f"Passed, but NOT EVERY TEST RAN.\n{skips}" if skips else "Passed. No test was skipped.")


def unit(*options: str) -> None:
    install("book", "test")
    run("-m", "pytest", "-q", *UNIT_TESTS, *options, settings=ONE_THREAD)


def bench(*options: str) -> None:
    install("bench")
    run("tests/benchmarks/run.py", *options)


def pins(option: str = "") -> None:
    if option not in ("", "--check", "--upgrade"):
        sys.exit(__doc__)
    VENV.provide("uv", [WHEELS_ONLY, UV], project=False)  # the old pins may no longer install
    uv = (str(VENV.python), "-m", "uv")
    if option != "--check":
        remake(uv, upgrade=option == "--upgrade")
    check(uv)


def minimums(*options: str) -> None:
    oldest = Environment(ROOT / "_build" / "minimums")
    exact = [each.replace(">=", "==") for each in requirements("book", "form")]
    oldest.provide("minimums", [WHEELS_ONLY, *exact, *requirements("test")])
    run("-m", "pytest", "-q", *UNIT_TESTS, *options, within=oldest, settings=ONE_THREAD)


def install(*extras: str) -> None:
    wheels = "--prefer-binary" if "bench" in extras else WHEELS_ONLY  # a peer needs a source
    VENV.provide("-".join(extras), [wheels, "--constraint", PINS.name, *requirements(*extras)])


def run(*arguments: str, within: Environment = VENV, settings: Mapping[str, str] = {}) -> None:
    """Run an environment's Python in the project's folder, and stop if it fails."""
    command = [str(within.python), *arguments]
    with subprocess.Popen(command, cwd=ROOT, env={**os.environ, **settings}) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:  # the command got it too, and ends in its own way
                continue
    if process.returncode:
        sys.exit(f"Failed: python {' '.join(arguments[:4])}")


def main(name: str = "", *arguments: str) -> None:
    tasks: dict[str, Callable[..., None]] = {
        task.__name__: task for task in (book, lab, form, page, test, unit, minimums, bench, pins)
    }
    try:
        inspect.signature(tasks[name]).bind(*arguments)
    except (KeyError, TypeError):
        sys.exit(__doc__)
    try:
        tasks[name](*arguments)
    except KeyboardInterrupt:
        sys.exit("Stopped. Type the command again to start over.")


if __name__ == "__main__":
    main(*sys.argv[1:])
