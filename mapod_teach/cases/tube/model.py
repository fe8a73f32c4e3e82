"""The tube-wear simulator: from the wall, two scars and two gaps to the probe's signal.

The two sides of the tube are interchangeable, so side 1 is taken to be that of the deeper scar.
All lengths are in mm:

    a, P2         depths of the scars on sides 1 and 2; 0 for no scar
    h1, h2        their heights, along the tube
    ebav1, ebav2  gaps from the unworn surface to each bar; negative when it sits in its scar
    E             thickness of the wall
"""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array
from . import table
from .curve import Lissajous
from .geometry import POSITIONS, WALL, Side
from .refusals import check_frequency, check_geometry

# Runs handled together: few enough to stay in the processor's cache.
BATCH = 512


def projy(
    a: ArrayLike,
    *,
    E: ArrayLike = WALL,
    h1: ArrayLike = 10.0,
    ebav1: ArrayLike = 0.7,
    P2: ArrayLike = 0.0,
    h2: ArrayLike = 10.0,
    ebav2: ArrayLike = 0.7,
    frequency: float = 500,
    solver: bool = False,
) -> Array:
    """ProjY in mV, for numbers or for whole arrays of them. The frequency is in kHz.

    `solver=True` runs the finite elements, at a second or two a run, in place of the table.
    """
    inputs = {"a": a, "E": E, "h1": h1, "ebav1": ebav1, "P2": P2, "h2": h2, "ebav2": ebav2}
    check_frequency(frequency, solver)
    columns = check_geometry(inputs, solver)
    result = np.empty(columns["a"].shape)
    for start in range(0, result.size, BATCH):
        rows = slice(start, start + BATCH)
        wall, sides = _parts({name: values.flat[rows] for name, values in columns.items()})
        if solver:
            y = _solve(wall, sides, frequency).imag
        else:
            y = table.load(frequency, y_only=True).signals(wall, sides)
        # The other half of the scan has the opposite sign, so the height is twice the peak.
        result.flat[rows] = 2 * np.abs(y).max(axis=1)
    return result[()]


def lissajous(
    a: float,
    *,
    E: float = WALL,
    h1: float = 10.0,
    ebav1: float = 0.7,
    P2: float = 0.0,
    h2: float = 10.0,
    ebav2: float = 0.7,
    frequency: float = 500,
    solver: bool = False,
) -> Lissajous:
    """The whole curve for one tube, with the arguments of `projy`. A gap of inf is no bar."""
    inputs = {"a": a, "E": E, "h1": h1, "ebav1": ebav1, "P2": P2, "h2": h2, "ebav2": ebav2}
    check_frequency(frequency, solver)
    columns = check_geometry(inputs, solver, single=True)
    wall, sides = _parts({name: values.ravel() for name, values in columns.items()})
    (half,) = (
        _solve(wall, sides, frequency) if solver else table.load(frequency).signals(wall, sides)
    )
    return Lissajous(
        positions=np.concatenate([-POSITIONS[:0:-1], POSITIONS]),
        points=np.concatenate([-half[:0:-1], half]),
    )


def _parts(x: dict[str, Array]) -> tuple[Array, list[Side]]:
    return x["E"], [Side(x["a"], x["h1"], x["ebav1"]), Side(x["P2"], x["h2"], x["ebav2"])]


def _solve(wall: Array, sides: list[Side], frequency: float) -> Array:
    from . import probe  # scikit-fem is loaded only when it is needed

    ohms = [
        [
            probe.side_signal(*run, frequency)
            for run in zip(wall, side.depth, side.height, side.gap, strict=True)
        ]
        for side in sides
    ]
    return probe.calibration(frequency) * np.sum(ohms, axis=0)
