"""A program written against the release sees the same under today's package.

The release runs it first, and so makes the stored files. Today's results may hold more.
"""

import ast
import json
import re
from pathlib import Path

import pytest

import released
import released_program

# Results that were changed on purpose: a pattern for their paths, and why. No key may be lost.
CHANGED = {
    "(signal_methods/robust/curve|.*--method robust)/a90_95": "It has two more witnesses.",
    "checks_and_choice/(choice|model|calls)/.*(a90_95|warnings)": "The same; it is a sound rung.",
    "commands/(?!.*--(method|bound|hits))[^/]*/(?!status|n$)": "The recommended path is new.",
}
# Defaults that were changed on purpose: the argument, its old default and its new one.
NEW_DEFAULTS = {
    ("transform", "'box-cox'", "'auto'"),  # the same, but decibels are no longer transformed
    ("log_size", "False", "None"),  # the ladder tries log size where no line in size holds
}

pytestmark = pytest.mark.xdist_group("release program")


def results(package, folder, stored):
    released.python(package, released_program.__file__, stored, cwd=folder)
    found = json.loads((folder / "results.json").read_text("utf-8"))
    assert Path(found["package"]).is_relative_to(package)
    return found


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    return tmp_path_factory.mktemp("stored")


@pytest.fixture(scope="module")
def then(release, stored):
    found = results(release, stored, stored)
    assert not found["errors"], "\n".join(found["errors"].values())
    return found


@pytest.fixture(scope="module")
def now(then, stored, tmp_path_factory):
    return results(released.ROOT, tmp_path_factory.mktemp("today"), stored)


def differences(old, new, path):
    changed = any(re.match(pattern, path) for pattern in CHANGED)
    if changed and not isinstance(old, dict):
        if new == "missing":
            yield f"{path}: is missing"
    elif path.endswith(("/warnings", "/notes")) and isinstance(new, list):
        lost = path.endswith("/warnings") and len(new) < len(old)
        if lost or any(text != "some text" for text in new):
            yield f"{path}: was {old}, is {new}"
    elif isinstance(old, dict) and isinstance(new, dict):
        for key in old:
            yield from differences(old[key], new.get(key, "missing"), f"{path}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{path}/{number}")
    elif new != (pytest.approx(old, rel=1e-4, abs=1e-7, nan_ok=True) if is_number(old) else old):
        yield f"{path}: was {old}, is {new}"


def is_number(value):
    return isinstance(value, float)


@pytest.mark.parametrize("part", [part.__name__ for part in released_program.PARTS])
def test_the_program_sees_what_it_saw(then, now, part):
    assert part not in now["errors"], now["errors"][part]
    assert then[part]
    assert list(differences(then[part], now[part], part)) == []


def keeps_default(name, old, new):
    return old in (None, new) or (name, old, new) in NEW_DEFAULTS


def broken_calls(old, new):
    """Arguments that are gone, moved, newly required or of another default."""
    today = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR"):
            kept = any(kind == each[1] for each in new)
        else:
            kept = name in today and keeps_default(name, default, today[name][2])
        if not kept or (kind == "POSITIONAL_OR_KEYWORD" and today[name][:2] != (place, kind)):
            yield name
    required = {name for name, _, default in old if default is None}
    for name, kind, default in new:
        if default is None and name not in required and not kind.startswith("VAR"):
            yield name


def test_every_call_that_was_valid_still_is_and_means_the_same(then, now):
    broken = {
        name: list(broken_calls(old, now["signatures"][name])) if name in now["signatures"] else old
        for name, old in then["signatures"].items()
    }
    assert {name: found for name, found in broken.items() if found} == {}
    assert set(then["signatures"]) <= set(now["signatures"])


def test_the_program_leaves_out_nothing_of_the_reference(then, release):
    source = Path(released_program.__file__).read_text("utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    words = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    words |= {node.arg for node in nodes if isinstance(node, ast.keyword)}
    words |= {word for n in nodes if isinstance(n, ast.Constant) for word in str(n.value).split()}
    wanted = {name.partition(".")[2] for name in then["signatures"]}
    for name, parameters in then["signatures"].items():
        if name.startswith("mt."):
            wanted |= {name for name, kind, _ in parameters if not kind.startswith("VAR")}
    page = (release / "book/reference.md").read_text("utf-8")
    for call in re.findall(r"^reference\.offers\(.*?\)$", page, re.MULTILINE | re.DOTALL):
        call = ast.parse(call).body[0].value
        wanted |= {*call.args[2].value.split(), *(each.arg for each in call.keywords)}
    for command in ("pod", "design"):
        wanted |= {word for word in then["commands"][f"options of {command}"] if word[0] == "-"}
    assert wanted - words == {"-h"}
