"""Imports run one way, as docs/architecture.md says."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import mapod_teach

ROOT = Path(mapod_teach.__file__).parent
MAY_IMPORT = {
    "study": set(),
    "cases": {"study"},
    "pod": {"study"},
    "insight": {"study", "pod"},
    "files": {"study"},
    "show": {"study", "pod", "insight", "files"},
    "course": {"study", "show"},
    "cli": {"study", "pod", "files", "course"},
}


def imports():
    """(module, what it imports, the names) for all but imports inside a function."""
    for path in ROOT.rglob("*.py"):
        module = path.relative_to(ROOT).with_suffix("").parts
        package = ".".join(["mapod_teach", *module[:-1]])
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package).split(".")
                if source[0] == "mapod_teach":
                    yield module, source[1:], [alias.name for alias in node.names]


def test_each_folder_imports_only_those_below_it():
    found = set()
    for module, source, _ in imports():
        if module[0] not in ("__init__", "__main__") and source and source[0] in MAY_IMPORT:
            folder = "show" if module[0] == "files" and "report" in module[1] else module[0]
            if source[0] not in {folder, *MAY_IMPORT.get(folder, ())}:
                found.add(("/".join(module), source[0]))
    assert not found


def test_no_private_name_is_imported():
    assert not [(module, n) for module, _, names in imports() for n in names if n.startswith("_")]
