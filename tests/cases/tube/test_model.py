"""The table against the solver, and the simulator's symmetries and refusals."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mapod_teach.cases.tube import lissajous, make_table, probe, projy, table, tube_wear
from mapod_teach.cases.tube.geometry import WALL, Ring
from mapod_teach.errors import InputError

quick = settings(derandomize=True, deadline=None, max_examples=30)


def ring_from_table(ring, frequency):
    loaded = table.load(frequency)
    one = np.ones((1, 1))
    amounts = loaded.rings(
        np.array([ring.wall]), np.array([ring.height]), ring.depth * one, ring.gap * one, one
    )
    return (amounts @ loaded.shapes)[0]


def errors_of_the_table(ring):
    for frequency, ohms in zip(
        table.FREQUENCIES, probe.ring_signals(ring, table.FREQUENCIES), strict=True
    ):
        solved = ohms * probe.calibration(frequency)
        yield np.abs(ring_from_table(ring, frequency) - solved).max() / np.abs(solved).max()


@pytest.mark.parametrize("seed", range(5))
def test_rings_between_the_nodes_are_within_two_per_cent_of_the_solver(seed):
    rng = np.random.default_rng(seed)
    axes = (table.DEPTHS, table.PLACES, table.WALLS, table.HEIGHTS)
    ring = make_table.ring_at(*(rng.uniform(axis.edges[0], axis.edges[-1]) for axis in axes))
    assert max(errors_of_the_table(ring)) < 0.02


def test_a_faint_groove_in_a_thin_wall_is_less_exact_but_its_run_is_within_two_per_cent():
    # The table's weak spot: below its first depth, the error is a larger part of a tiny signal.
    assert max(errors_of_the_table(Ring(1.15, 0.004, 10))) < 0.04
    assert projy(0.004, E=1.15) == pytest.approx(projy(0.004, E=1.15, solver=True), rel=0.02)


def test_the_shipped_table_was_made_by_this_solver():
    axes = (table.DEPTHS, table.PLACES, table.WALLS, table.HEIGHTS)
    ring = make_table.ring_at(*(axis.nodes[3] for axis in axes))
    assert max(errors_of_the_table(ring)) < 0.001


def test_the_command_remakes_a_table(tmp_path, monkeypatch):
    for name, node in {"DEPTHS": 0.3, "PLACES": 0.1, "WALLS": WALL, "HEIGHTS": 10.0}.items():
        monkeypatch.setattr(table, name, table.Axis((node,), ()))
    make_table.main(["--output", str(tmp_path / "one.npz")])
    with np.load(tmp_path / "one.npz") as file:
        remade = file["amounts"][-1].ravel() @ file["shapes"]
    solved = probe.ring_signals(Ring(WALL, 0.3, 10, 1 / 3), [500])[0] * probe.calibration(500)
    np.testing.assert_allclose(remade, solved, atol=1e-5 * np.abs(solved).max())


@pytest.mark.parametrize(
    ("frequency", "tube"),
    [
        (100, {"a": 0.55, "ebav1": -0.4, "h1": 12.6, "P2": 0.3, "h2": 8.4, "E": 1.21}),
        (240, {"a": 0.31, "ebav1": -0.1, "h1": 9.3, "ebav2": 0.07}),
        (500, {"a": 0.12, "ebav1": 0.41, "h1": 11.4, "E": 1.33}),
    ],
)
def test_whole_runs_are_within_two_per_cent_of_the_solver(frequency, tube):
    solved = lissajous(**tube, frequency=frequency, solver=True)
    curve = lissajous(**tube, frequency=frequency)
    assert projy(**tube, frequency=frequency) == pytest.approx(solved.projy, rel=0.02)
    assert curve.amplitude == pytest.approx(solved.amplitude, rel=0.02)
    assert curve.phase == pytest.approx(solved.phase, abs=1)


def test_a_study_can_run_on_the_solver():
    design = tube_wear().design(1)
    solved = tube_wear(solver=True).evaluate(design)
    assert solved == pytest.approx(tube_wear().evaluate(design), rel=0.02)
    assert solved != tube_wear().evaluate(design)


def test_more_sectors_change_nothing():
    usual, more = (probe.side_signal(WALL, 0.6, 9, -0.4, 500, count) for count in (3, 5))
    assert np.abs(usual - more).max() < 0.002 * np.abs(more).max()


@pytest.mark.parametrize("frequency", table.FREQUENCIES)
def test_the_calibration_lays_the_bars_along_x_and_scales_on_the_groove(frequency):
    bars = lissajous(0, frequency=frequency)
    assert min(bars.phase, 180 - bars.phase) < 0.5
    groove = probe.ring_signals(probe.REFERENCE_GROOVE, [frequency]) * probe.calibration(frequency)
    assert 2 * np.abs(groove).max() == pytest.approx(probe.REFERENCE_MILLIVOLTS)


def test_a_plain_tube_gives_no_signal():
    assert lissajous(0, ebav1=np.inf, ebav2=np.inf).amplitude < 1e-6


@quick
@given(
    depths=st.tuples(st.floats(0, 0.8), st.floats(0, 0.8)),
    heights=st.tuples(st.floats(6, 15), st.floats(6, 15)),
    clearances=st.tuples(st.floats(0, 2), st.floats(0, 2)),
    frequency=st.sampled_from(table.FREQUENCIES),
)
def test_the_sides_can_be_swapped_and_projy_is_the_curves_height(
    depths, heights, clearances, frequency
):
    one, two = zip(depths, heights, np.subtract(clearances, depths), strict=True)
    names = ("a", "h1", "ebav1", "P2", "h2", "ebav2")
    curve = lissajous(**dict(zip(names, one + two, strict=True)), frequency=frequency)
    swapped = projy(**dict(zip(names, two + one, strict=True)), frequency=frequency)
    assert swapped == pytest.approx(curve.projy)


@quick
@given(wall=st.floats(1.0, 1.55), height=st.floats(6, 15), f=st.sampled_from(table.FREQUENCIES))
def test_with_no_bars_a_deeper_scar_gives_a_larger_amplitude(wall, height, f):
    tube = {"E": wall, "h1": height, "ebav1": np.inf, "ebav2": np.inf, "frequency": f}
    amplitudes = [lissajous(a, **tube).amplitude for a in np.linspace(0, 0.8, 9)]
    assert (np.diff(amplitudes) > 0).all()


@quick
@given(wall=st.floats(WALL, 1.45), height=st.floats(8, 13), gap=st.floats(0.2, 1))
def test_in_a_full_wall_a_deeper_scar_gives_a_larger_projy(wall, height, gap):
    assert (np.diff(projy(np.linspace(0.2, 0.6, 9), E=wall, h1=height, ebav1=gap)) > 0).all()


def test_in_a_thin_wall_a_shallow_scar_cancels_part_of_the_bars_signal():
    # The wall turns the bars' signal off X, against the scar's. This is physics, not interpolation.
    unworn, worn = projy([0, 0.2], E=1.12, ebav1=0.2, ebav2=np.inf, solver=True)
    assert worn < 0.9 * unworn


def test_a_bar_seated_in_its_scar_hides_it():
    assert projy(0.5, ebav1=-0.45) < projy(0.5, ebav1=0.7) / 3


def test_a_large_design_needs_little_memory_and_no_row_affects_another():
    depths = np.linspace(0.1, 0.6, 20_000)
    tracemalloc.start()
    signals = projy(depths)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6
    np.testing.assert_allclose(signals[::-777], projy(depths[::-777]), rtol=1e-10)
    assert projy(depths[:6].reshape(2, 3)).shape == (2, 3)


@pytest.mark.parametrize(
    ("inputs", "message"),
    [
        ({"a": 0.9}, "a = 0.9 mm is outside the tube-wear table, which holds 0 to 0.8 mm"),
        ({"a": 0.3, "E": [1.3, 1.7]}, "E = 1.7 mm is outside"),
        ({"a": 0.3, "h1": 3}, "h1 = 3 mm is outside.*solver=True"),
        ({"a": -0.1}, "Make a at least 0"),
        ({"a": np.nan}, "a = nan"),
        ({"a": 1.3, "solver": True}, "less than E"),
        ({"a": 0.3, "ebav1": -0.4}, "at least -a"),
        ({"a": 0.3, "ebav2": -0.1}, "at least -P2"),
        ({"a": 0.3, "frequency": 300}, "100, 240, 500, or pass solver=True"),
        ({"a": 0.3, "frequency": 500e3}, "number of kHz"),
        ({"a": 0.3, "frequency": "high"}, "number of kHz"),
        ({"a": "deep"}, "as a number"),
        ({"a": [0.1, 0.2], "h1": [8, 9, 10]}, "arrays of one length"),
    ],
)
def test_refusals_name_the_cause(inputs, message):
    with pytest.raises(InputError, match=message):
        projy(**inputs)


def test_a_curve_is_for_one_tube():
    with pytest.raises(InputError, match="one tube"):
        lissajous([0.2, 0.3])


def test_the_table_runs_without_loading_scikit_fem():
    code = "import sys, mapod_teach.cases.tube as t; t.projy(0.3); sys.exit('skfem' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
