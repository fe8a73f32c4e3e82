"""The examples in the docstrings run, and print what they say."""

import doctest
from importlib import import_module
from pathlib import Path

import pytest

import mapod_teach
from mapod_teach.pod.methods import FILES

ROOT = Path(mapod_teach.__file__).parent
WITH_EXAMPLES = sorted(
    "." + ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in ROOT.rglob("*.py")
    if ">>>" in path.read_text(encoding="utf-8")
)


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples(module):
    failed, attempted = doctest.testmod(import_module(module, "mapod_teach"))
    assert attempted and not failed


def test_every_method_has_an_example():
    assert {f".pod{file}" for file in FILES} <= set(WITH_EXAMPLES)
