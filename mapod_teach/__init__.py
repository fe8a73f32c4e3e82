"""Model-assisted probability of detection, in four steps.

The public names are listed in public.py. They load at their first use, so that `mapod --help`
need not wait for SciPy.
"""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec
from typing import TYPE_CHECKING

from .old_paths import keep_old_paths

keep_old_paths()

if TYPE_CHECKING:  # a type checker that saw __getattr__ would accept any misspelt name
    from .public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name.isidentifier() and not name.startswith("_") and _find_spec(f".{name}", __name__):
            return _import_module(f".{name}", __name__)
        if name == "__all__" or not name.startswith("_"):
            _load_public_names()
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        _load_public_names()
        return sorted(globals())


def _load_public_names() -> None:
    public = _import_module(".public", __name__)
    for name in ("__all__", *public.__all__):
        globals().setdefault(name, getattr(public, name))
