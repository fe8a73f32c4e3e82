"""The package loads at its first use. Each test needs a Python that has not loaded it yet."""

import subprocess
import sys

import pytest

from mapod_teach.cli import SUBCOMMANDS


def python(*arguments):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def test_the_help_lists_every_subcommand_and_loads_no_scipy():
    done = python("-X", "importtime", "-m", "mapod_teach", "--help")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "mapod_teach.cli" in loaded
    assert not loaded & {"scipy", "numpy", "pandas"}
    for name, summary in SUBCOMMANDS:
        assert f"{name} {summary}" in " ".join(done.stdout.split())


@pytest.mark.parametrize(
    "first_use",
    [
        "from mapod_teach import *; assert berens is mt.berens and Runs is mt.study.Runs",
        "assert {'berens', 'Study'} <= set(dir(mt))",
        "assert mt.errors.InputError and not hasattr(mt, 'berns') and not hasattr(mt, 'a.b')",
        "from mapod_teach.pod.gaussian_process import Kriging; mt.kriging; Kriging._scaled",
    ],
)
def test_a_first_use_finds_what_it_asks_for(first_use):
    python("-c", f"import mapod_teach as mt; {first_use}")


EACH_MODULE_FIRST = """
import importlib, pkgutil, sys, mapod_teach
found = pkgutil.walk_packages(mapod_teach.__path__, "mapod_teach.")
for name in [each.name for each in found if each.ispkg or each.name.count(".") == 1]:
    for loaded in [each for each in sys.modules if each.startswith("mapod_teach")]:
        del sys.modules[loaded]
    if not name.endswith("__main__"):
        importlib.import_module(name)
"""


def test_any_folder_can_be_the_first_to_load():
    python("-c", EACH_MODULE_FIRST)
