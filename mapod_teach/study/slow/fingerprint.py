"""A model's fingerprint: a short hash of its code, and of each helper and setting that it uses.

It shows whether stored runs came from the model at hand. It cannot see into files, outside
programs or installed libraries.
"""

import dis
import hashlib
import inspect
import site
import sys
import sysconfig
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from enum import Enum
from functools import partial
from itertools import islice
from numbers import Number
from pathlib import PurePath
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

MOST_PARTS = 300  # the nearest come first; a mesh may hold a million objects
LIBRARIES = (
    sysconfig.get_path("stdlib"),
    *site.getsitepackages(),
    site.getusersitepackages(),
    "<frozen",
)
PLAIN = Number | str | bytes | PurePath | Enum | range | np.generic | None


def fingerprint(model: Any) -> dict[str, str]:
    """A hash for each part of the model, by a name that its author will know."""
    # Each version of Python compiles the same text in its own way.
    hashes = {"Python's version": f"{sys.version_info.major}.{sys.version_info.minor}"}
    waiting = deque([("model", model)])
    opened: dict[int, Any] = {}  # it holds each object, so that no other can take its id
    while waiting and len(hashes) < MOST_PARTS:
        name, value = waiting.popleft()
        text = _data_text(value)
        if text is None:
            text = _own_text(value)
            if id(value) not in opened:
                opened[id(value)] = value
                for key, part in islice(_parts(value).items(), MOST_PARTS):
                    waiting.append((f"{name}.{key}", part))
        hashes[name] = hashlib.sha256(text.encode(errors="replace")).hexdigest()[:10]
    return hashes


def differences(one: Mapping[str, Any], other: Mapping[str, str]) -> list[str]:
    """The parts that both have, and that differ. A new or a lost part changes its owner."""
    return [name for name in other if name in one and one[name] != other[name]]


def _data_text(value: Any, depth: int = 0) -> str | None:
    """Numbers and texts, alone or in lists and arrays, written out; None for anything else."""
    if isinstance(value, PLAIN):
        return str(value)
    if isinstance(value, CodeType):  # without its line numbers, so comments do not count
        return f"{value.co_code!r}{value.co_names}{value.co_varnames}{_data_text(value.co_consts)}"
    if isinstance(value, pd.DataFrame | pd.Series):
        return value.to_csv()
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return f"{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, list | tuple | set | frozenset) and depth < 8:
        texts = [_data_text(item, depth + 1) for item in value]
        if None not in texts:
            return str(sorted(map(str, texts)) if isinstance(value, set | frozenset) else texts)
    return "..." if value is Ellipsis or isinstance(value, slice) else None


def _own_text(value: Any) -> str:
    """What stands for an object, apart from its parts."""
    if isinstance(value, FunctionType):
        return str(_data_text(value.__code__))
    if isinstance(value, Mapping):
        return str(sorted(str(_data_text(key)) for key in value))
    if isinstance(value, list | tuple):
        return f"{len(value)} items"
    if inspect.isroutine(value) or isinstance(value, type | ModuleType | np.ufunc):
        return str(getattr(value, "__name__", ""))
    return type(value).__name__


def _parts(value: Any) -> dict[str, Any]:
    """What an object holds or uses, by name."""
    if isinstance(value, FunctionType):
        return _used_by(value)
    if isinstance(value, partial):
        return {"func": value.func, "args": value.args, "keywords": value.keywords}
    if isinstance(value, MethodType):
        return {value.__name__: value.__func__, "self": value.__self__}
    if isinstance(value, property):
        return {"get": value.fget}
    if isinstance(value, Mapping):
        return {str(_data_text(key)): item for key, item in value.items()}
    if isinstance(value, list | tuple):
        return {str(place): item for place, item in enumerate(value)}
    if isinstance(value, ModuleType):
        return {}  # its user names the parts that matter
    if isinstance(value, type):
        return _members(value)
    if isinstance(value, SimpleNamespace) or _is_users(type(value)):
        slots = {name: getattr(value, name, None) for name in getattr(value, "__slots__", ())}
        return _members(type(value)) | getattr(value, "__dict__", {}) | slots
    # A library's wrapper, such as a cache or np.vectorize; or a law, or a table to interpolate.
    held = ("__wrapped__", "pyfunc", "args", "kwds", "x", "y", "c", "values")
    known = dict(getattr(value, "__dict__", {}))
    if isinstance(value, staticmethod | classmethod):
        known["__wrapped__"] = value.__func__
    return {name: known[name] for name in held if name in known}


def _members(kind: type) -> dict[str, Any]:
    """The methods and constants that the user wrote for a class."""
    members: dict[str, Any] = {}
    for base in filter(_is_users, reversed(kind.__mro__)):
        for name, member in vars(base).items():
            if name in ("__init__", "__call__") or not name.startswith("__"):
                members[name] = member
    return members


def _used_by(function: FunctionType) -> dict[str, Any]:
    code = function.__code__
    defaults = function.__defaults__ or ()
    optional = code.co_varnames[code.co_argcount - len(defaults) : code.co_argcount]
    used = dict(zip(optional, defaults, strict=False))
    used |= function.__kwdefaults__ or {}
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # a variable that has no value yet
            used[name] = cell.cell_contents
    if code.co_filename.startswith(LIBRARIES):
        return used
    for name in _names(code, "LOAD_GLOBAL"):
        if name in function.__globals__:
            used[name] = function.__globals__[name]
    attributes = _names(code, "LOAD_ATTR", "LOAD_METHOD")
    modules = [(name, part) for name, part in used.items() if isinstance(part, ModuleType)]
    for name, module in modules:  # the list grows, for a call such as package.module.solve()
        if not _is_users(module):
            continue
        for attribute in filter(vars(module).__contains__, attributes):
            part = used[f"{name}.{attribute}"] = vars(module)[attribute]
            if isinstance(part, ModuleType) and all(part is not known for _, known in modules):
                modules.append((f"{name}.{attribute}", part))
    return used


def _names(code: CodeType, *operations: str) -> list[str]:
    """The names that these operations read, in the code and in the functions inside it."""
    names = {step.argval for step in dis.get_instructions(code) if step.opname in operations}
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names.update(_names(constant, *operations))
    return sorted(names)


def _is_users(owner: type | ModuleType) -> bool:
    """False for a class or a module of Python itself, or of an installed library."""
    name = owner.__name__ if isinstance(owner, ModuleType) else owner.__module__
    module = owner if isinstance(owner, ModuleType) else sys.modules.get(name)
    file = getattr(module, "__file__", None) or ""  # a notebook has none
    return name not in sys.builtin_module_names and not file.startswith(LIBRARIES)
