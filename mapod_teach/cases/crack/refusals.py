"""What the simulator refuses: cracks that cannot exist, and those that its physics cannot give."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from ...errors import InputError

UNITS = {"a": "mm", "tilt": "°", "depth": "mm", "offset": "mm", "coupling": "dB"}
# The least and the most of each input, and why.
RANGES = {
    "a": (0.01, 12.0, "a is the crack's diameter, and it must fit inside the beam"),
    "tilt": (-60.0, 60.0, "a steeper crack no longer acts as a mirror"),
    "depth": (60.0, 1000.0, "the crack must lie in the probe's far field"),
    "offset": (-10.0, 10.0, "the scan must pass near the crack"),
    "coupling": (-60.0, 60.0, "it is a gain or a loss against the reference"),
}


def check_crack(inputs: Mapping[str, ArrayLike]) -> dict[str, Array]:
    """The inputs as arrays of one shape, once they are known to be usable."""
    try:
        arrays = np.broadcast_arrays(*(np.asarray(each, dtype=float) for each in inputs.values()))
    except (TypeError, ValueError):
        raise InputError("Give each input as a number, or as arrays of one length.") from None
    columns = dict(zip(inputs, arrays, strict=True))
    for name, values in columns.items():
        _require_in_range(name, values)
    return columns


def _require_in_range(name: str, values: Array) -> None:
    least, most, why = RANGES[name]
    usable = (values >= least) & (values <= most)
    if not usable.all():
        unit = UNITS[name] if name == "tilt" else f" {UNITS[name]}"
        raise InputError(
            f"{name} = {values[~usable][0]:g}{unit} cannot be simulated: {why}. "
            f"Keep {name} (or its law) between {least:g} and {most:g}{unit}."
        )
