"""The wheel, installed away from the checkout: the command, the course and its Binder buttons."""

import json
import os
import subprocess
import sys

import pytest

import mapod_teach as mt
import reader
from book_pages import ROOT


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A function that runs the wheel's `mapod`, and the folder in which it runs."""
    folder = tmp_path_factory.mktemp("wheel")
    python = [sys.executable, "-m"]
    subprocess.run(
        [*python, "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    pip = [*python, "pip", "install", "-q", "--no-deps", "--no-index", "--target", folder / "site"]
    subprocess.run([*pip, *folder.glob("*.whl")], check=True)

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(folder / "site")}
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert str(folder) in run("-c", "import mapod_teach; print(mapod_teach.__file__)")
    return lambda *arguments: run("-m", "mapod_teach", *arguments), folder


def test_the_wheel_analyses_a_file_and_builds_its_course(installed, new_tab):
    mapod, folder = installed
    runs = mt.known_case().run(60)
    rows = [f"{a},{y}" for a, y in zip(runs.sizes, runs.signals, strict=True)]
    (folder / "runs.csv").write_text("\n".join(["a,y", *rows]))
    options = ["--size", "a", "--signal", "y", "--threshold", "200", "--method", "berens"]
    result = json.loads(mapod("pod", "runs.csv", *options, "--json"))
    assert result["a90_95"] == pytest.approx(mt.berens(runs).pod(200).a90_95)

    # Two pages are enough here, and show that a reader's edits are kept and used.
    mapod("course", "course")
    course = folder / "course"
    toc = "format: jb-book\nroot: book/welcome\nchapters:\n- file: book/02_inspection\n"
    (course / "_toc.yml").write_text(toc)
    settings = (course / "_config.yml").read_text()
    settings = settings.replace('url: ""', "url: https://github.com/owner/course")
    settings = settings.replace("nitpicky: true", "suppress_warnings: [myst.xref_missing]")
    (course / "_config.yml").write_text(settings)
    assert "index.html" in mapod("course", "course", "--build")

    tab = new_tab()
    reader.load(tab, course / "_build/html/book/02_inspection.html")
    assert tab.locator(".explorer img").count() > 0
    button = tab.locator("a[href^='https://mybinder.org/v2/gh/owner/course/main']")
    assert "lab/tree/book/02_inspection." in button.get_attribute("href")
