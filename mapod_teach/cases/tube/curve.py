"""The Lissajous curve, and the three numbers that an analyst reads from it."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, frozen


@dataclass(frozen=True, eq=False, repr=False)
class Lissajous:
    """The probe's reading `points` (X + jY, in mV) at each of its `positions` (in mm)."""

    positions: Array
    points: Array

    def __post_init__(self) -> None:
        object.__setattr__(self, "positions", frozen(self.positions))
        object.__setattr__(self, "points", frozen(self.points))

    @property
    def x(self) -> Array:
        """The X channel, in mV."""
        return self.points.real

    @property
    def y(self) -> Array:
        """The Y channel, in mV."""
        return self.points.imag

    @property
    def chord(self) -> tuple[complex, complex]:
        """The two points of the curve that lie furthest apart."""
        distances = np.abs(self.points[:, None] - self.points)
        first, second = np.unravel_index(distances.argmax(), distances.shape)
        return complex(self.points[first]), complex(self.points[second])

    @property
    def amplitude(self) -> float:
        """The length of the chord, in mV."""
        start, end = self.chord
        return abs(end - start)

    @property
    def phase(self) -> float:
        """The angle from the X axis to the chord, anticlockwise, from 0 up to 180 degrees."""
        start, end = self.chord
        return float(np.angle(end - start, deg=True) % 180)

    @property
    def projy(self) -> float:
        """The height of the curve, from its lowest point to its highest, in mV."""
        return float(np.ptp(self.y))

    def __repr__(self) -> str:
        return (
            f"Lissajous curve (simulated): amplitude {self.amplitude:.0f} mV, "
            f"phase {round(self.phase) % 180}°, ProjY {self.projy:.0f} mV"
        )
