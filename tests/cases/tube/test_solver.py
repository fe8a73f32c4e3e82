"""The finite elements against values found by other means."""

import numpy as np
import pytest
from scipy import constants, integrate, special

from mapod_teach.cases.tube import Lissajous
from mapod_teach.cases.tube.geometry import COIL, POSITIONS, RADIUS, WALL, Block, Coil, Ring
from mapod_teach.cases.tube.probe import ring_signals
from mapod_teach.cases.tube.solver import Solver

# From a separate finite-element code: (amplitude in micro-ohms, angle) at 100 and at 500 kHz.
REFERENCES = [
    (Ring(depth=0.508, height=1), [(157, 65), (297, 146)]),
    (Ring(depth=0.3, height=10), [(340, 49), (502, 122)]),
    (Ring(gap=0.3), [(369, 173), (189, 42)]),
]


@pytest.mark.parametrize(("ring", "references"), REFERENCES)
def test_grooves_and_rings_meet_the_reference_values(ring, references):
    for half, (amplitude, angle) in zip(ring_signals(ring, [100, 500]), references, strict=True):
        curve = Lissajous(np.r_[-POSITIONS, POSITIONS], 1e6 * np.r_[-half, half])
        assert curve.amplitude == pytest.approx(amplitude, rel=0.03)
        assert curve.phase == pytest.approx(angle, abs=2)


def test_the_team_15_coil_in_air_and_over_its_plate():
    coil = Coil(inner=6.15, outer=12.4, length=6.15, turns=3790)
    plate = Block(0, np.inf, -12.22, 0, conductivity=30.6)
    solver = Solver([plate], coil, centres=0.88 + 6.15 / 2)
    (in_air,), (over_plate,) = solver.impedances([], 0.9), solver.impedances([plate], 0.9)
    omega = 2 * np.pi * 900
    assert 1e3 * in_air.imag / omega == pytest.approx(225.9, rel=0.005)
    assert in_air.real == 0
    assert 1e3 * over_plate.imag / omega == pytest.approx(178.6, rel=0.005)
    assert over_plate.real == pytest.approx(120.7, rel=0.005)


def change_inside_a_plain_tube(frequency):
    """The closed form: each axial wave of the coil's field is reflected by the tube. SI units."""
    omega, mu = 2e3 * np.pi * frequency, constants.mu_0
    inner, outer, length = COIL.inner / 1e3, COIL.outer / 1e3, COIL.length / 1e3
    bore, skin = (RADIUS - WALL) / 1e3, RADIUS / 1e3

    def fields(k, r):  # A and the axial B of the growing and of the decaying solution
        i, j = special.iv, special.kv
        return np.array([[i(1, k * r), j(1, k * r)], [k * i(0, k * r), -k * j(0, k * r)]])

    def wave(k):
        metal = np.sqrt(k**2 + 1j * omega * mu * 1e6)
        at_bore = fields(metal, bore) @ np.linalg.solve(fields(metal, skin), fields(k, skin)[:, 1])
        reflected, incident = np.linalg.solve(fields(k, bore), at_bore)
        across = integrate.fixed_quad(lambda r: r * special.iv(1, k * r), inner, outer)[0]
        coupling = across / (outer - inner) * np.sinc(k * length / 2 / np.pi)
        return coupling**2 * reflected / incident

    return 2j * omega * mu * integrate.quad(wave, 0, 4000, complex_func=True, epsabs=0)[0]


@pytest.mark.parametrize("frequency", [50, 100, 240, 500, 1000])
def test_a_plain_tube_meets_the_closed_form(frequency):
    tube = Ring().blocks()
    solver = Solver(tube, COIL, centres=0)
    (change,) = solver.impedances(tube, frequency) - solver.impedances([], frequency)
    assert change == pytest.approx(change_inside_a_plain_tube(frequency), rel=0.005)


@pytest.mark.parametrize("ring", [Ring(depth=0.1, height=8, gap=0.2), Ring(1.1, 0.6, 13, -0.4)])
def test_the_signal_converges_with_the_mesh(ring):
    coarse, usual, fine = (ring_signals(ring, [100, 240, 500], refine) for refine in (0.5, 1, 2))

    def error(signals):
        return np.abs(signals - fine).max(axis=1) / np.abs(fine).max(axis=1)

    assert (error(usual) < 0.01).all()
    assert (error(usual) < error(coarse) / 2).all()


def test_the_currents_dissipate_the_power_that_the_coil_loses():
    tube = Ring().blocks()
    solver = Solver(tube, COIL, centres=0)
    step = WALL / 20, 0.5
    r, z = np.meshgrid(RADIUS - step[0] * (np.arange(20) + 0.5), np.arange(-25, 25, step[1]))
    heat = np.sum(np.abs(solver.current_density(tube, 240, r, z)) ** 2 * 2 * np.pi * r)
    ohm_mm = 1e-3  # the resistivity of 1 MS/m
    assert heat * np.prod(step) * ohm_mm == pytest.approx(
        solver.impedances(tube, 240)[0].real, rel=0.01
    )
