"""The echo of a flat, round crack at one frequency: the probe's beam times the crack's answer.

Lengths are in mm, times in µs, frequencies in MHz and angles in radians.
An echo of 1 is that of the reference hole, on the beam's axis and at the same depth.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import j1

from ...arrays import Array

SPEED = 5.9  # of longitudinal waves in steel, in mm/µs
PROBE = 10.0  # its diameter
HOLE = 3.0  # the diameter of the flat-bottom hole
CENTRE_FREQUENCY = 5.0
BANDWIDTH = 0.6  # of the hole's echo at -6 dB, as a share of the centre frequency
FREQUENCY_SD = BANDWIDTH * CENTRE_FREQUENCY / np.sqrt(8 * np.log(2))


def wavenumber(frequency: ArrayLike) -> Array:
    return 2 * np.pi * np.asarray(frequency) / SPEED


def directivity(u: ArrayLike) -> Array:
    """2 J1(u) / u: what a disc sends to one side, as a share of what it sends straight ahead.

    >>> directivity([0, 2.215, 3.8317]).round(3)  # full, half, and the first null
    array([1. , 0.5, 0. ])
    """
    safe = np.maximum(np.abs(u), 1e-9)
    return 2 * j1(safe) / safe


def beam(frequency: ArrayLike, off_axis: Array) -> Array:
    """The far field of a round probe, at an angle to its axis and at a fixed depth."""
    u = wavenumber(frequency) * (PROBE / 2 * np.sin(off_axis))
    return directivity(u) * np.cos(off_axis)  # a slanted path is longer


def kirchhoff(frequency: ArrayLike, a: Array, incidence: Array) -> Array:
    """What a crack of diameter a sends back, if each point of its face acts as a mirror.

    >>> float(kirchhoff(5, a=6.0, incidence=0.0).round(6))  # twice the hole, seen head-on
    4.0
    """
    area = (a / HOLE) ** 2 * np.cos(incidence)
    return area * directivity(wavenumber(frequency) * (a * np.sin(incidence)))


def angles(tilt: Array, depth: Array, offset: Array, position: ArrayLike) -> tuple[Array, Array]:
    """The angles that the ray from probe to crack makes with the beam's axis and the normal.

    `position` is the probe's place along the scan, as an angle seen from the crack.
    """
    along = depth * np.tan(position)
    aside = np.hypot(along, offset)
    towards_normal = along * np.sin(tilt) + depth * np.cos(tilt)
    cosine = towards_normal / np.hypot(aside, depth)
    return np.arctan2(aside, depth), np.arccos(np.minimum(cosine, 1))


def response(frequency: ArrayLike, a: Array, off_axis: Array, incidence: Array) -> Array:
    """The echo of a single tone. The beam counts twice: on the way there, and on the way back."""
    return beam(frequency, off_axis) ** 2 * kirchhoff(frequency, a, incidence)


def pulse(frequencies: Array, times: Array) -> Array:
    """The tones (rows) that add up to the hole's echo, as complex waves at some times."""
    weights = np.exp(-0.5 * ((frequencies - CENTRE_FREQUENCY) / FREQUENCY_SD) ** 2)
    waves = np.exp(2j * np.pi * np.outer(frequencies, times))
    return weights[:, None] / weights.sum() * waves


def decibels(amplitude: ArrayLike) -> Array:
    return 20 * np.log10(amplitude)
