"""The one array type of the package, and read-only containers for results."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]


def frozen(values: Any) -> Array:
    """A read-only copy, so that a result cannot be changed after it was computed."""
    array = np.array(values)
    array.flags.writeable = False
    return array


class ReadOnly(Mapping[str, Any]):
    """A dictionary that cannot be changed. Unlike MappingProxyType, it can go to a worker."""

    def __init__(self, items: Mapping[str, Any]) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> Any:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)
