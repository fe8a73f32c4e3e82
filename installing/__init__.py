"""How `tasks.py` installs the project (docs/publishing.md). It needs only Python itself."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "constraints.txt"
PROJECT = ROOT / "pyproject.toml"


def requirements(*extras: str) -> list[str]:
    """What the package needs with these extras."""
    project = tomllib.loads(PROJECT.read_text(encoding="utf-8"))["project"]
    optional = project["optional-dependencies"]
    return [*project["dependencies"], *(each for extra in extras for each in optional[extra])]
