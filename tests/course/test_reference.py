"""The reference page leaves out no name and no key.

The page itself must not assert this: a reader's copy would fail as soon as the package grew.
"""

import json
from typing import get_args

import pytest

import mapod_teach as mt
from figures import reference
from mapod_teach.cli import main
from mapod_teach.errors import Kind

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")

# Between them, these print every key of --json.
COMMANDS = [
    "--size a --signal y --threshold 200",
    "--size a --signal y --threshold 200 --method berens",
    "--size a --signal y --threshold 200 --method chaos",
    "--size a --signal y --threshold 200 --group block",
    "--size a --hits found --hits seen",
    "--size some_flawless --hits found",
    "--size one --hits found --flaw none",
]


def test_every_public_name_has_an_entry():
    assert set(" ".join(reference.GROUPS.values()).split()) == set(mt.__all__)


def test_every_kind_of_warning_is_described():
    assert set(reference.WARNING_KINDS) == set(get_args(Kind))


def test_the_described_keys_are_those_that_are_printed(tmp_path, capsys):
    runs = mt.paper_case().run(100)
    table = runs.frame.assign(a=runs.sizes, y=runs.signals, found=1 * (runs.signals > 200))
    table = table[["a", "y", "found"]].assign(seen=1 * (runs.signals > 220), one=0.3)
    table["some_flawless"] = table["a"].mask(table["a"] < 0.15, 0)
    table["block"] = [f"B{row % 10}" for row in range(len(table))]
    table.to_csv(tmp_path / "runs.csv", index=False)
    printed = set()
    for options in COMMANDS:
        command = ["pod", str(tmp_path / "runs.csv"), "--json", *options.split()]
        assert main(command) == 0
        printed |= set(json.loads(capsys.readouterr().out))
    assert set(", ".join(reference.JSON_KEYS).split(", ")) == printed


def test_the_checks_are_the_five_that_the_page_names():
    checks = mt.check(mt.berens(mt.known_case().run(40)))
    assert list(checks) == ["linearity", "ks", "ad", "bp", "dw"]
    assert all(hasattr(checks.ad, name) for name in ["statistic", "p", "verdict", "passed"])
    assert checks.groups is None
