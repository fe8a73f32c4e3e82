"""A plain list of signals, checked."""

from typing import Any

import numpy as np

from ...arrays import Array, frozen
from ...errors import InputError, listing


def readings(name: str, values: Any, fewest: int) -> Array:
    """The values as a read-only array. Blanks are refused, since they could hide anything."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The {name} are not all numbers. Give a list of numbers.") from None
    if array.ndim != 1 or len(array) < fewest:
        raise InputError(f"Give the {name} as one list, or one column, of {fewest} or more.")
    if (blank := ~np.isfinite(array)).any():
        raise InputError(
            f"Some {name} are blank or infinite: number {listing(np.flatnonzero(blank) + 1)}. "
            "Fill them in, or remove them."
        )
    return frozen(array)
