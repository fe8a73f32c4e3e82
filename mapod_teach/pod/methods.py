"""The methods for signals, by name: what the ladder, the command and the form can choose from."""

import inspect
from collections.abc import Callable, Iterable
from importlib import import_module
from typing import Any

from ..errors import InputError
from .model import Model

# Each of these files ends with METHOD: its model, which describes itself.
FILES = [
    ".berens",
    ".binomial_berens",
    ".chaos",
    ".kriging",
    ".trust.quantile",
    ".trust.robust",
]

_MODELS: list[type[Model]] = [import_module(file, __package__).METHOD for file in FILES]
METHODS: dict[str, Callable[..., Model]] = {model.method: model.fit for model in _MODELS}
TITLES = {model.method: model.title for model in _MODELS} | {"hit-miss": "Hit/miss"}


def takes(fit: Callable[..., Any], option: str) -> bool:
    return option in inspect.signature(fit).parameters


def require_options(fit: Callable[..., Any], what: str, options: Iterable[str]) -> None:
    """Refuse an option that `fit` does not take. `what` names the method in the message."""
    for name in sorted(options):
        if not takes(fit, name):
            what = "signals, only to hits" if name in ("link", "ends") else what
            raise InputError(f"The option '{name}' does not apply to {what}. Leave it out.")
