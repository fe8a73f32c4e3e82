"""When .venv is kept, added to, or made anew. The environments are real; pip is a stand-in."""

import sys
import venv

import pytest

from installing import environment, progress
from installing.environment import Environment
from installing.systems import this_python


class Pip:
    def __init__(self):
        self.calls, self.fails = 0, False

    def __call__(self, *_):
        self.calls += 1
        if self.fails:
            sys.exit("The install failed.")


@pytest.fixture
def pip(monkeypatch):
    create, stand_in = venv.create, Pip()
    monkeypatch.setattr(venv, "create", lambda path, with_pip, **more: create(path, **more))
    monkeypatch.setattr(Environment, "_has", lambda *_: True)
    monkeypatch.setattr(environment, "run_pip", stand_in)
    return stand_in


@pytest.fixture
def made(pip, tmp_path):
    """An environment after its first install, and a file that is lost if it is made anew."""
    made = Environment(tmp_path / ".venv")
    made.provide("book", ["numpy"])
    (made.folder / "mine").touch()
    return made, made.folder / "mine"


def test_a_sound_one_is_only_added_to(made, pip):
    place, mine = made
    place.provide("book", ["numpy"])
    assert pip.calls == 1
    place.provide("book", ["numpy", "scipy"])
    assert pip.calls == 2 and mine.exists()


def test_a_failed_addition_does_not_cost_what_worked(made, pip):
    place, mine = made
    pip.fails = True  # as with no network
    with pytest.raises(SystemExit):
        place.provide("test", ["pytest"])
    place.provide("book", ["numpy"])
    assert mine.exists()


def test_a_failed_first_install_is_started_over(pip, tmp_path, capsys):
    place = Environment(tmp_path / ".venv")
    pip.fails = True
    with pytest.raises(SystemExit):
        place.provide("book", ["numpy"])
    (place.folder / "half a package").mkdir()
    pip.fails = False
    place.provide("book", ["numpy"])
    assert not (place.folder / "half a package").exists() and place.python.exists()
    assert "did not finish" in capsys.readouterr().out


def test_that_of_another_python_is_made_anew(made, pip, monkeypatch, capsys):
    place, mine = made
    another = this_python()._replace(version="3.13" if sys.version_info.minor == 12 else "3.12")
    monkeypatch.setattr(environment, "this_python", lambda: another)
    place.provide("book", ["numpy"])
    assert not mine.exists() and pip.calls == 2
    assert "belongs to another Python" in capsys.readouterr().out


def test_one_whose_python_is_gone_is_made_anew(made):
    place, mine = made
    place.python.unlink()
    place.provide("book", ["numpy"])
    assert not mine.exists() and place.python.exists()


def test_a_python_that_cannot_serve_leaves_it_alone(made, monkeypatch):
    place, mine = made
    monkeypatch.setattr(environment, "this_python", lambda: this_python()._replace(version="3.16"))
    with pytest.raises(SystemExit, match=r"Use Python 3\.11 to 3\.15"):
        place.provide("book", ["numpy"])
    assert mine.exists()


def test_a_python_without_venv_is_told_what_to_install(pip, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    with pytest.raises(SystemExit, match="apt install python3-venv"):
        Environment(tmp_path / ".venv").provide("book", ["numpy"])


def test_progress_is_shown_while_pip_works(tmp_path, monkeypatch):
    shown = tmp_path / "shown.txt"
    slow_pip = f"""
import pathlib, time
print("Collecting a\\nCollecting b\\nInstalling collected packages: a, b", flush=True)
for _ in range(6000):
    if "installing" in pathlib.Path({str(shown)!r}).read_text():
        break
    time.sleep(0.01)
"""
    listings = iter([{"pip"}])
    monkeypatch.setattr(progress, "SECONDS_BETWEEN_LINES", 0.01)
    with shown.open("w") as output, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", output)
        command = [sys.executable, "-c", slow_pip]
        progress.run_pip(command, tmp_path / "log", lambda: next(listings, {"pip", "a"}))
    assert "installing: 1 of 2 packages" in shown.read_text()
    assert progress.stage("Collecting a\n  Collecting its wheel\n", 0).startswith("fetching: 1 ")
    assert progress.stage("Obtaining the folder\n", 0) == "adding the project itself"


@pytest.mark.parametrize(
    ("output", "remedy"),
    [
        ("ERROR: No matching distribution found for numpy", "Python 3.11 to 3.15"),
        ("WARNING: Retrying (Retry(total=0))\nERROR: No matching distribution", "the network"),
        ("ERROR: No space left on device", "No space left"),
    ],
)
def test_a_failure_of_pip_gets_its_remedy(tmp_path, output, remedy):
    failing_pip = [sys.executable, "-c", f"raise SystemExit({output!r})"]
    with pytest.raises(SystemExit, match=remedy):
        progress.run_pip(failing_pip, tmp_path / "log", set)
