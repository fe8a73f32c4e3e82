"""The two ways in which the package objects: it refuses, or it warns."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """Input that cannot give a sound result. The message names the cause and the remedy."""


class PodWarning(UserWarning):
    """A result exists, but it needs care."""


def warn(*messages: str) -> None:
    """Issue each message as a `PodWarning`."""
    for message in messages:
        warnings.warn(message, PodWarning, stacklevel=3)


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
