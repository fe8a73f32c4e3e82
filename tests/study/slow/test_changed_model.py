"""Resuming says what it reuses, and notices a model that is no longer the same."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from scipy import stats

import mapod_teach as mt

LAWS = {"a": stats.uniform(0, 1), "x": stats.norm(0, 1)}
SAMPLES = Path(__file__).parents[2] / "files" / "samples"
pytestmark = pytest.mark.filterwarnings("error::mapod_teach.PodWarning")

# Each way to hold a gain, which is written as GAIN, and the name that the warning must give.
MODELS = [
    ("model = lambda a, x: GAIN * a + x", "model"),
    ("gain = GAIN\nmodel = lambda a, x: gain * a + x", "model.gain"),
    ("def model(a, x, gain=GAIN): return gain * a + x", "model.gain"),
    ("def model(a, x, *, gain=GAIN): return gain * a + x", "model.gain"),
    ("model = (lambda gain: lambda a, x: gain * a + x)(GAIN)", "model.gain"),
    ("echo = lambda a: GAIN * a\nmodel = lambda a, x: echo(a) + x", "model.echo"),
    ("p = {'gain': GAIN}\nmodel = lambda a, x: p['gain'] * a + x", "model.p.gain"),
    ("g = np.array([GAIN, 1])\nmodel = lambda a, x: g @ [a, x]", "model.g"),
    ("g = GAIN\nmodel = lambda a, x: sum(g * v for v in (a, x))", "model.g"),
    ("model = partial(lambda g, a, x: g * a + x, GAIN)", "model.args"),
    ("model = cache(lambda a, x: GAIN * a + x)", "model.__wrapped__"),
    ("law = stats.norm(GAIN)\nmodel = lambda a, x: law.mean() * a + x", "model.law.args"),
    (
        "sim = ModuleType('sim')\nsim.echo = lambda a: GAIN * a\n"
        "model = lambda a, x: sim.echo(a) + x",
        "model.sim.echo",
    ),
    (
        "class Probe:\n def __call__(self, a, x): return self.gain * a + x\n"
        "model = Probe()\nmodel.gain = GAIN",
        "model.gain",
    ),
    (
        "class Probe:\n def echo(self, a): return GAIN * a\n"
        " def read(self, a, x): return self.echo(a) + x\nmodel = Probe().read",
        "model.self.echo",
    ),
]
IMPORTS = """
from functools import cache, partial
from types import ModuleType
import numpy as np
from scipy import stats
"""


def study_from(text, gain=10):
    """As in a notebook, where a model has no file."""
    names = {"__name__": "notebook"}
    exec(IMPORTS + text.replace("GAIN", str(gain)), names)
    return mt.Study(names["model"], LAWS)


@pytest.mark.parametrize(("text", "part"), MODELS)
def test_a_change_is_named_and_no_change_is_not(tmp_path, text, part):
    path = tmp_path / "r"
    old = study_from(text).run(6, resume=path)
    assert study_from("# moved down\n\n" + text).run(8, resume=path).warnings == ()
    with pytest.warns(mt.PodWarning, match=rf"differ from those that made 8 .*changed: {part}\)"):
        runs = study_from(text, gain=25).run(12, resume=path)
    assert runs.frame.loc[:6].equals(old.frame), "no stored run is made again"


def test_the_warning_reaches_the_curve_and_comes_back_with_either_model(tmp_path):
    path, text = tmp_path / "r", MODELS[0][0]
    study_from(text).run(25, resume=path)
    for gain, count in [(11, 25), (11, 25), (10, 15)]:
        with pytest.warns(mt.PodWarning, match=f"made {count} of the runs") as caught:
            runs = study_from(text, gain).run(40, resume=path)
        assert str(caught[0].message) in mt.berens(runs, "none").pod(5).warnings


@pytest.mark.parametrize(
    "text",
    [
        "calls = []\ndef model(a, x):\n calls.append(a)\n return a + x",
        "calls = 0\ndef model(a, x):\n global calls\n calls += 1\n return a + x",
        "seen = {}\nmodel = lambda a, x: seen.setdefault(a, a + x)",
        "rng = np.random.default_rng()\nmodel = lambda a, x: a + rng.normal()",
    ],
)
def test_what_a_model_changes_by_running_is_no_change(tmp_path, text):
    study = study_from(text)
    for n in (6, 8, 10):
        assert study.run(n, resume=tmp_path / "r").warnings == ()


def test_a_fingerprint_is_the_same_in_every_process():
    program = (
        "import mapod_teach as mt\n"
        "from mapod_teach.study.slow.fingerprint import fingerprint\n"
        "kinds = {'notch', 'crack', 'pit'}\n"
        "print(fingerprint(lambda a: a in kinds or a in {'p', 'q', 'r'}))\n"
        "print(fingerprint(mt.tube_wear().model), fingerprint(mt.paper_case().model))"
    )
    one, other = (
        subprocess.check_output(
            [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": seed}
        )
        for seed in "12"
    )
    assert one == other and b"model.kinds" in one


def test_it_says_how_many_runs_it_reuses(tmp_path, capsys):
    study = study_from(MODELS[0][0])
    assert study.run(6, resume=tmp_path / "r").notes == ()
    said = "Reused 6 of the 9 runs from 'r'."
    assert said in repr(study.run(9, resume=tmp_path / "r"))
    assert said in capsys.readouterr().err


def test_a_file_with_no_fingerprint_resumes_without_a_warning(tmp_path):
    runs = study_from(MODELS[0][0]).run(8, resume=shutil.copy(SAMPLES / "resume-1.jsonl", tmp_path))
    assert runs.warnings == ()
    assert "Reused 5 of the 8" in runs.notes[0] and "does not say which model" in runs.notes[0]
