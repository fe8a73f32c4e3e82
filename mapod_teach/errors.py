"""The two ways in which the package objects: it refuses, or it warns."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import FrozenInstanceError
from typing import Any, Literal, TypeVar

Kind = Literal[
    "guess",  # the package made a choice that changes the numbers
    "left-out",  # rows or runs are not in the fit
    "data",  # the table may mean something else than it says
    "few-flaws",
    "not-typical",  # the runs were chosen, and are no sample of the field
    "inputs",  # the inputs and their laws may not describe the field
    "misfit",  # the model does not fit the runs
    "inspectors",  # they differ
    "groups",  # there are few
    "forgotten-group",  # flaws with the same label read alike
    "own-bound",  # about a method's own bound, and untrue of the guarded one
    "threshold",  # no reading lies on its other side
    "false-calls",
    "extrapolation",
    "not-reached",  # a size, or its bound, does not exist
    "weak-bound",  # a bound exists, but may be too small
    "adds-nothing",  # the simulator does not tighten the bound of the measured flaws
    "rough",  # a result rests on few points
    "stopped",  # a study ended early
    "other",
]


class InputError(ValueError):
    """Input that cannot give a sound result. The message names the cause and the remedy."""


Frozen = TypeVar("Frozen", bound=type)


def instead_of_setting(**remedies: str) -> Callable[[Frozen], Frozen]:
    """For a frozen dataclass: `thing.name = ...` says what to write instead, by that name."""

    def refuse(thing: object, name: str, _value: object) -> None:
        remedy = remedies.get(name, "Make a new one, with the value that you want.")
        kind = type(thing).__name__.lower()
        raise FrozenInstanceError(f"The {name} of a {kind} cannot be changed. {remedy}")

    def decorate(kind: Frozen) -> Frozen:
        kind.__setattr__ = refuse  # type: ignore[assignment]
        return kind

    return decorate


class Caution(str):
    """The text of a warning, with its `kind`. Results keep theirs in `.warnings`.

    >>> caution = Caution("few-flaws", "There are only 12 flaws.")
    >>> caution.kind, caution.startswith("There")
    ('few-flaws', True)
    """

    kind: Kind

    def __new__(cls, kind: Kind, text: str) -> "Caution":
        caution = super().__new__(cls, text)
        caution.kind = kind
        return caution

    def __getnewargs__(self) -> tuple[Kind, str]:  # type: ignore[override]
        return self.kind, str(self)  # so that it can go to a worker


class PodWarning(UserWarning):
    """A result exists, but it needs care. `kind` says in a word what is the matter."""

    @property
    def kind(self) -> Kind:
        return getattr(self.args[0], "kind", "other")


def warn(*cautions: Caution) -> None:
    """Issue each as a `PodWarning`."""
    for caution in cautions:
        warnings.warn(PodWarning(caution), stacklevel=3)


def once(*cautions: Caution) -> tuple[Caution, ...]:
    """In their order, with no repeats."""
    return tuple(dict.fromkeys(cautions))


@contextmanager
def quietly() -> Iterator[None]:
    """Issue no `PodWarning`. The results still carry theirs, in `.warnings`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", PodWarning)
        yield


def listing(items: Iterable[Any], most: int = 8) -> str:
    """Join items for a message, cut short so that a large table cannot flood it."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
