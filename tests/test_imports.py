"""Imports run one way, as docs/architecture.md says."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import mapod_teach

ROOT = Path(mapod_teach.__file__).parent
MODULES = {path.relative_to(ROOT).with_suffix("").parts: path for path in ROOT.rglob("*.py")}
MAY_IMPORT = {
    "study": set(),
    "cases": {"study"},
    "pod": {"study"},
    "insight": {"study", "pod"},
    "files": {"study"},
    "show": {"study", "pod", "insight", "files"},
    "course": {"study", "pod", "show"},
    "cli": {"study", "pod", "insight", "files", "show", "course"},
}


def statements(node):
    """Every import, in functions too, but for those that `plot` makes when it is called."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.ImportFrom):
            yield child
        elif not (isinstance(child, ast.FunctionDef) and child.name.startswith("plot")):
            yield from statements(child)


def imports():
    """(module, the module that it imports from, the name), as tuples of folders and file."""
    for module, path in MODULES.items():
        package = ".".join(["mapod_teach", *module[:-1]])
        for node in statements(ast.parse(path.read_text(encoding="utf-8"))):
            top, *source = resolve_name("." * node.level + (node.module or ""), package).split(".")
            for alias in node.names if top == "mapod_teach" else []:
                candidates = [(*source, alias.name), (*source, alias.name, "__init__")]
                candidates += [tuple(source), (*source, "__init__")]
                yield module, next(each for each in candidates if each in MODULES), alias.name


def test_each_folder_imports_only_those_below_it():
    found = set()
    for module, source, _ in imports():
        allowed = {module[0], *MAY_IMPORT.get(module[0], ())}
        if module[0] not in ("public", "__main__") and source[0] in MAY_IMPORT.keys() - allowed:
            found.add(("/".join(module), source[0]))
    assert not found


def test_there_is_no_import_circle():
    order = TopologicalSorter()
    for module, source, _ in imports():
        order.add(module, source)
    assert set(order.static_order()) >= {("pod", "berens"), ("curve",)}  # a circle raises


def test_no_private_name_is_imported():
    assert not [(module, name) for module, _, name in imports() if name.startswith("_")]
