"""The methods for signals, by name: what the ladder, the command and the form can choose from."""

import inspect
from collections.abc import Callable, Iterable
from typing import Any

from ..errors import InputError
from .berens import berens
from .binomial_berens import binomial_berens
from .chaos import chaos
from .kriging import kriging
from .model import Model
from .quantile import quantile
from .robust import robust

METHODS: dict[str, Callable[..., Model]] = {
    "berens": berens,
    "binomial-berens": binomial_berens,
    "chaos": chaos,
    "kriging": kriging,
    "quantile": quantile,
    "robust": robust,
}
TITLES = {
    "berens": "Berens",
    "binomial-berens": "Binomial-Berens",
    "chaos": "Polynomial chaos",
    "kriging": "Kriging",
    "quantile": "Quantile regression",
    "robust": "Robust",
}


def require_options(fit: Callable[..., Any], what: str, options: Iterable[str]) -> None:
    """Refuse an option that `fit` does not take. `what` names the method in the message."""
    for name in sorted(set(options) - set(inspect.signature(fit).parameters)):
        what = "signals, only to hits" if name in ("link", "ends") else what
        raise InputError(f"The option '{name}' does not apply to {what}. Leave it out.")
