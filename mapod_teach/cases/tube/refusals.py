"""What the simulator refuses: tubes that cannot exist, and tubes that its table does not hold."""

from collections.abc import Mapping
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ...errors import InputError, listing
from . import table
from .geometry import COIL, RADIUS

SIDES = (("a", "h1", "ebav1"), ("P2", "h2", "ebav2"))

# The solver's mesh and scan were checked for these frequencies (kHz) and scar heights (mm).
SOLVER_FREQUENCIES = (50, 1000)
SOLVER_HEIGHTS = (0.5, 16.0)
THICKEST_WALL = RADIUS - COIL.outer


def check_frequency(frequency: float, solver: bool) -> None:
    """Refuse a frequency that the chosen route cannot give."""
    low, high = SOLVER_FREQUENCIES
    if not isinstance(frequency, Real) or not low <= frequency <= high:
        raise InputError(
            f"The frequency must be a number of kHz from {low} to {high}, not {frequency!r}. "
            f"Try {listing(table.FREQUENCIES)}."
        )
    if not solver and frequency not in table.FREQUENCIES:
        raise InputError(
            f"The table has no {frequency:g} kHz. Choose one of {listing(table.FREQUENCIES)}, "
            "or pass solver=True (a second or two a run)."
        )


def check_geometry(
    inputs: Mapping[str, ArrayLike], solver: bool, single: bool = False
) -> dict[str, Array]:
    """The inputs as arrays of one shape, once they are known to be usable."""
    try:
        arrays = np.broadcast_arrays(*(np.asarray(v, dtype=float) for v in inputs.values()))
    except (TypeError, ValueError):
        raise InputError("Give each input as a number of mm, or as arrays of one length.") from None
    x = dict(zip(inputs, arrays, strict=True))
    if single and x["a"].size != 1:
        raise InputError("A Lissajous curve is for one tube. Give one number for each input.")
    _require(x, "E", (x["E"] > 0) & (x["E"] < THICKEST_WALL), f"between 0 and {THICKEST_WALL:g} mm")
    for depth, height, gap in SIDES:
        _require(x, depth, (x[depth] >= 0) & (x[depth] < x["E"]), "at least 0 and less than E")
        _require(x, gap, x[gap] >= -x[depth], f"at least -{depth}, where the bar meets the tube")
        # With no scar the height plays no part, whatever it is.
        x[height] = np.where(x[depth] > 0, x[height], table.HEIGHTS.edges[0])
        low, high = SOLVER_HEIGHTS
        _require(x, height, (x[height] >= low) & (x[height] <= high), f"{low:g} to {high:g} mm")
    if not solver:
        _require_in_table(x)
    return x


def _require(x: dict[str, Array], name: str, holds: Array, rule: str) -> None:
    if not holds.all():
        raise InputError(
            f"{name} = {x[name][~holds][0]:g} mm cannot be simulated. Make {name} {rule}."
        )


def _require_in_table(x: dict[str, Array]) -> None:
    axes = {
        "E": table.WALLS,
        **dict.fromkeys(("a", "P2"), table.DEPTHS),
        **dict.fromkeys(("h1", "h2"), table.HEIGHTS),
    }
    for name, axis in axes.items():
        low, high = axis.edges[0], axis.edges[-1]
        outside = (x[name] < low) | (x[name] > high)
        if outside.any():
            raise InputError(
                f"{name} = {x[name][outside][0]:g} mm is outside the tube-wear table, which holds "
                f"{low:g} to {high:g} mm. Keep {name} (or its law) inside that range, "
                "or pass solver=True (a second or two a run)."
            )
