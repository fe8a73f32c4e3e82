"""The crack simulator: a broadband pulse, a short scan, and the highest echo in dB.

    a         the crack's diameter, in mm
    tilt      its angle to the surface, in degrees; at 0 it faces the probe
    depth     of its centre, in mm
    offset    how far the line of the scan passes to one side of it, in mm
    coupling  a gain or loss against the reference, in dB

0 dB is the echo of a 3 mm flat-bottom hole at the same depth.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Array, frozen
from ...errors import InputError
from ...printing import Printable, quantity
from .physics import SPEED, angles, decibels, pulse, response
from .refusals import check_crack

# The inspector moves the probe towards the crack's normal, and keeps the highest echo.
POSITIONS = np.radians([0, 1, 2, 3, 4])
# Tones 0.2 MHz apart repeat after 5 µs, which is longer than any echo that is not refused.
FREQUENCIES = np.linspace(0.1, 9.9, 50)
# From the echo of the crack's centre. The envelope is the same before it as after it.
TIMES = np.linspace(0, 2.5, 126)
PULSE = pulse(FREQUENCIES, TIMES)
BATCH = 128  # runs handled together: few enough to stay in the processor's cache


def spectra(a: Array, tilt: Array, depth: Array, offset: Array, positions: Array) -> Array:
    """The echo of each crack (first axis), from each position (second), for each tone (third)."""
    lean = np.radians(np.abs(tilt))  # the scan goes to whichever side the crack faces
    off_axis, incidence = angles(lean[:, None], depth[:, None], offset[:, None], positions)
    return response(FREQUENCIES, a[:, None, None], off_axis[..., None], incidence[..., None])


def peaks(spectra: Array) -> Array:
    """The top of the envelope of each spectrum's echo."""
    tones = spectra.reshape(-1, len(FREQUENCIES))
    # Two real products take half the time of a complex one.
    power = (tones @ PULSE.real.copy()) ** 2 + (tones @ PULSE.imag.copy()) ** 2
    return np.sqrt(power.max(axis=1)).reshape(spectra.shape[:-1])


def echo(
    a: ArrayLike,
    tilt: ArrayLike = 0.0,
    depth: ArrayLike = 100.0,
    offset: ArrayLike = 0.0,
    coupling: ArrayLike = 0.0,
    *,
    scan: bool = True,
) -> Array:
    """The highest echo in dB, for numbers or for whole arrays of them.

    With `scan=False` the probe stays above the crack.

    >>> echo([1.5, 6]).round(1)  # untilted: 12 dB for each doubling
    array([-12.,  12.])
    >>> echo([2, 3], tilt=15).round(1)  # tilted: the larger crack gives the smaller echo
    array([-16. , -17.3])
    """
    inputs = {"a": a, "tilt": tilt, "depth": depth, "offset": offset, "coupling": coupling}
    columns = check_crack(inputs)
    gain = columns.pop("coupling")
    positions = POSITIONS if scan else POSITIONS[:1]
    highest = np.empty(gain.shape)
    for start in range(0, highest.size, BATCH):
        rows = slice(start, start + BATCH)
        cracks = {name: values.flat[rows] for name, values in columns.items()}
        highest.flat[rows] = peaks(spectra(**cracks, positions=positions)).max(axis=1)
    return decibels(highest) + gain


@dataclass(frozen=True, eq=False, repr=False)
class AScan(Printable):
    """What the screen shows. A height of 1 is the top of the reference hole's echo."""

    times: Array  # in µs since the pulse left the probe
    wave: Array  # not rectified
    envelope: Array
    arrival: float  # the time of the echo from the crack's centre
    position: float  # how far the probe has moved along the scan, in mm

    @property
    def echo(self) -> float:
        """The top of the envelope, in dB."""
        return float(decibels(self.envelope.max()))

    def _facts(self) -> tuple[str, dict[str, str]]:
        return "A-scan", {
            "echo": f"{self.echo:.1f} dB",
            "arrival": quantity(self.arrival, "µs"),
            "probe moved by": quantity(self.position, "mm"),
        }


def a_scan(
    a: float,
    tilt: float = 0.0,
    depth: float = 100.0,
    offset: float = 0.0,
    coupling: float = 0.0,
    *,
    scan: bool = True,
) -> AScan:
    """The A-scan of one crack, from where its echo is highest. The arguments are those of `echo`.

    >>> round(a_scan(3, depth=118).arrival, 1)  # there and back, at 5.9 mm/µs
    40.0
    """
    inputs = {"a": a, "tilt": tilt, "depth": depth, "offset": offset, "coupling": coupling}
    columns = check_crack(inputs)
    if columns["a"].size != 1:
        raise InputError("An A-scan is for one crack. Give one number for each input.")
    crack = {name: values.ravel() for name, values in columns.items()}
    gain = 10 ** (crack.pop("coupling") / 20)
    (along_scan,) = spectra(**crack, positions=POSITIONS if scan else POSITIONS[:1])
    best = peaks(along_scan).argmax()

    delays = np.linspace(-TIMES[-1], TIMES[-1], 1001)  # 40 points to a cycle
    wave = gain * along_scan[best] @ pulse(FREQUENCIES, delays)
    position = crack["depth"] * np.tan(POSITIONS[best])
    distance = np.linalg.norm([position, crack["offset"], crack["depth"]])
    arrival = float(2 * distance / SPEED)
    return AScan(
        times=frozen(arrival + delays),
        wave=frozen(wave.real),
        envelope=frozen(np.abs(wave)),
        arrival=arrival,
        position=position.item(),
    )
