"""What the two-coil probe reads, straight from the field solver."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.interpolate import make_interp_spline

from ...arrays import Array
from .geometry import COIL, COIL_SPACING, POSITIONS, WALL, Ring, sectors
from .solver import Solver

# Where one coil is solved for, in mm: close together as far as the edges of scars and bars reach.
CENTRES = np.concatenate([np.arange(0, 11, 0.625), [11.5, 12.5, 14, 16, 18, 20.5, 23.5]])

# The calibration: this groove (40% of the wall) reads this amplitude, and two bars at this gap
# from an unworn tube read along X.
REFERENCE_GROOVE = Ring(depth=0.4 * WALL, height=1.0)
REFERENCE_MILLIVOLTS = 5000.0
REFERENCE_GAP = 0.7


def ring_signals(ring: Ring, frequencies: Sequence[float], refine: float = 1.0) -> Array:
    """Z1 - Z2 in ohms: a row for each frequency and a column for each of `POSITIONS`."""
    blocks = ring.blocks()
    solver = Solver(blocks, COIL, CENTRES, refine)
    # A plain tube gives no signal. Taking it off on the same mesh cancels most mesh error.
    changes = np.array(
        [solver.impedances(blocks, f) - solver.impedances(blocks[:1], f) for f in frequencies]
    )
    # The coils are alike and carry one current, so their mutual impedance drops out of Z1 - Z2.
    one_coil = make_interp_spline(
        np.concatenate([-CENTRES[:0:-1], CENTRES]),
        np.concatenate([changes[:, :0:-1], changes], axis=1),
        k=5,
        axis=1,
    )
    return one_coil(POSITIONS + COIL_SPACING / 2) - one_coil(POSITIONS - COIL_SPACING / 2)


def side_signal(
    wall: float, depth: float, height: float, gap: float, frequency: float, count: int = 3
) -> Array:
    """Z1 - Z2 in ohms from one flat scar and its bar: a ring's signal summed over the sectors."""
    signal = np.zeros(len(POSITIONS), dtype=complex)
    for groove, space, share in zip(*sectors(np.array(depth), np.array(gap), count), strict=True):
        if share > 0:
            signal += share * ring_signals(Ring(wall, groove, height, space), [frequency])[0]
    return signal


@cache
def calibration(frequency: float) -> complex:
    """The factor that turns Z1 - Z2, in ohms, into the channels X + jY, in mV."""
    groove = ring_signals(REFERENCE_GROOVE, [frequency])[0]
    bar = side_signal(WALL, 0, 0, REFERENCE_GAP, frequency)
    gain = REFERENCE_MILLIVOLTS / (2 * np.abs(groove).max())
    return complex(gain * np.exp(-1j * np.angle(bar[np.abs(bar).argmax()])))
