"""Remake constraints.txt with uv, and check that it serves every system from wheels alone."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from itertools import product
from pathlib import Path

from . import PINS, PROJECT, requirements
from .systems import OLDEST_MACOS, PYTHONS, SYSTEMS, System

UV = "uv>=0.13,<0.14"
EXTRAS = ("book", "form", "test")
HEADER = "# Made by `python tasks.py pins`. pyproject.toml says what is needed.\n"


def remake(uv: Sequence[str], upgrade: bool) -> None:
    """A version that is pinned stays, wherever it has a wheel, unless `upgrade` is set."""
    required = [
        f"sys_platform == '{system.sys_platform}' and platform_machine == '{system.machine}' "
        f"and python_version == '{version}'"
        for system, version in product(SYSTEMS, PYTHONS)
    ]
    settings = f"\n[tool.uv]\nrequired-environments = {json.dumps(required)}\n"
    with tempfile.TemporaryDirectory() as name:
        project, pins = Path(name, PROJECT.name), Path(name, PINS.name)
        project.write_text(PROJECT.read_text(encoding="utf-8") + settings, encoding="utf-8")
        pins.write_bytes(b"" if upgrade else PINS.read_bytes())
        options = [project.name, "--universal", f"--python-version={PYTHONS[0]}", "-o", pins.name]
        done = _compile(uv, [*options, *(f"--extra={extra}" for extra in EXTRAS)], Path(name))
        if done.returncode:
            sys.exit(f"{done.stderr}No pins serve every system. {PINS.name} is unchanged.")
        PINS.write_text(HEADER + pins.read_text(encoding="utf-8"), encoding="utf-8", newline="\n")


def check(uv: Sequence[str]) -> None:
    """Resolve for each system on its own, as an installer on that system would."""
    failed, versions = False, pythons_to_check(PINS.read_text(encoding="utf-8"))
    for system in SYSTEMS:
        faults = {version: _fault(uv, system, version) for version in versions}
        bad = [version for version, fault in faults.items() if fault]
        verdict = f"FAILS for {', '.join(bad)}\n{faults[bad[0]]}" if bad else "resolves"
        print(f"{system.target}, Python {PYTHONS[0]}.0 to {PYTHONS[-1]}: {verdict}", flush=True)
        failed |= bool(bad)
    if failed:
        sys.exit("The pins do not serve every system. Remake them: python tasks.py pins")


def pythons_to_check(pins: str) -> list[str]:
    """The first release of each Python, and each later one at which a pin changes."""
    changes = re.findall(r"python_full_version \S+ '(3\.\d+\.\d+)'", pins)
    return sorted({*changes, *(f"{version}.0" for version in PYTHONS)})


def unpinned(resolved: str, pins: str) -> list[str]:
    """The packages of a resolution whose version no pin names."""
    return sorted({*resolved.split()} - {line.partition(" ")[0] for line in pins.splitlines()})


def _fault(uv: Sequence[str], system: System, version: str) -> str:
    options = ["-", "--constraints", PINS.name]
    options += [f"--python-platform={system.target}", f"--python-version={version}"]
    done = _compile(uv, options, PINS.parent, "\n".join(requirements(*EXTRAS)))
    if done.returncode:
        return done.stderr
    loose = unpinned(done.stdout, PINS.read_text(encoding="utf-8"))
    return f"Not pinned: {', '.join(loose)}" if loose else ""


def _compile(
    uv: Sequence[str], options: Sequence[str], folder: Path, needs: str = ""
) -> subprocess.CompletedProcess[str]:
    command = [*uv, "pip", "compile", "--only-binary=:all:", "--no-header", "--no-annotate"]
    return subprocess.run(
        [*command, "--no-python-downloads", "--color=never", *options],
        cwd=folder,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS},
        input=needs,
        capture_output=True,
        encoding="utf-8",
    )
