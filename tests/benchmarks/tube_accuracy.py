"""The agreement that docs/tube-model.md reports: `python tests/benchmarks/tube_accuracy.py`."""

import runpy
from pathlib import Path

import numpy as np

from mapod_teach.cases.tube import Lissajous, make_table, projy, table, tube_wear
from mapod_teach.cases.tube.geometry import COIL, POSITIONS, Block, Coil, Ring
from mapod_teach.cases.tube.probe import ring_signals
from mapod_teach.cases.tube.solver import Solver

# The tests hold the reference values and the closed form; here we print how near we come.
TESTS = Path(__file__).parents[1] / "cases" / "tube"


def solver_against_references():
    tests = runpy.run_path(TESTS / "test_solver.py")
    for ring, references in tests["REFERENCES"]:
        for half, reference in zip(ring_signals(ring, [100, 500]), references, strict=True):
            curve = Lissajous(np.r_[-POSITIONS, POSITIONS], 1e6 * np.r_[-half, half])
            print(f"{ring}: {curve.amplitude:.1f} µΩ, {curve.phase:.1f}°; reference {reference}")

    plate = Block(0, np.inf, -12.22, 0, conductivity=30.6)
    solver = Solver([plate], Coil(6.15, 12.4, 6.15, turns=3790), centres=0.88 + 6.15 / 2)
    for place, blocks in (("in air", []), ("over the plate", [plate])):
        (z,) = solver.impedances(blocks, 0.9)
        print(f"TEAM 15 coil {place}: {z.imag / (2 * np.pi * 0.9):.1f} mH, {z.real:.1f} Ω")

    tube = Ring().blocks()
    solver = Solver(tube, COIL, centres=0)
    ratios = [
        (solver.impedances(tube, f) - solver.impedances([], f))
        / tests["change_inside_a_plain_tube"](f)
        for f in (50, 100, 240, 500, 1000)
    ]
    report("Plain tube against the closed form", np.abs(np.array(ratios) - 1))


def mesh_convergence():
    for ring in (Ring(depth=0.1, height=8, gap=0.2), Ring(1.1, 0.6, 13, -0.4)):
        fine = ring_signals(ring, table.FREQUENCIES, refine=2)
        for refine in (0.5, 1):
            change = np.abs(ring_signals(ring, table.FREQUENCIES, refine) - fine).max(axis=1)
            report(f"{ring}, refine {refine} against 2", change / np.abs(fine).max(axis=1))


def table_against_solver():
    errors = runpy.run_path(TESTS / "test_model.py")["errors_of_the_table"]
    axes = (table.DEPTHS, table.PLACES, table.WALLS, table.HEIGHTS)
    rings = [
        make_table.ring_at(*(rng.uniform(axis.edges[0], axis.edges[-1]) for axis in axes))
        for rng in map(np.random.default_rng, range(60))
    ]
    found = np.array([list(errors(ring)) for ring in rings])
    report("60 random rings", found)
    print(f"  beyond 2%: {np.sum(found.max(axis=1) > 0.02)}")
    for frequency in table.FREQUENCIES:
        fast, slow = tube_wear(frequency), tube_wear(frequency, solver=True)
        design = fast.design(8)
        ratios = fast.evaluate(design) / slow.evaluate(design)
        report(f"ProjY of 8 runs at {frequency} kHz", np.abs(ratios - 1))


def weak_corner():
    """Random rings seldom fall where the table is least accurate: shallow grooves, thin walls."""
    errors = runpy.run_path(TESTS / "test_model.py")["errors_of_the_table"]
    depths = (0.001, 0.02, 0.1, 0.13, 0.3, 0.5)
    print(f"Worst error of a groove, and error of ProjY at 500 kHz, at depths {depths}")
    for wall in (1.0, 1.15, 1.27):
        grooves = [max(errors(Ring(wall, depth, 10))) for depth in depths]
        runs = np.abs(projy(depths, E=wall) / projy(depths, E=wall, solver=True) - 1)
        print(f"  wall {wall}:", *(f"{g:.1%}/{r:.1%}" for g, r in zip(grooves, runs, strict=True)))


def report(name, errors):
    print(f"{name}: median {np.median(errors):.2%}, worst {np.max(errors):.2%}")


def main():
    solver_against_references()
    mesh_convergence()
    table_against_solver()
    weak_corner()


if __name__ == "__main__":
    main()
