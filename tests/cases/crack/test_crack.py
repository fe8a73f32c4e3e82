"""The crack against closed forms, and against a plain sum over its face."""

import numpy as np
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.cases.crack import a_scan, echo, physics

TOLERANCE = 0.1  # dB
# Written out again, so that a change to the package's constants is noticed.
TONES = np.arange(0.01, 10, 0.02)
WEIGHTS = 0.5 ** (((TONES - 5) / 1.5) ** 2)  # half height at 3.5 and 6.5 MHz
K = 2 * np.pi * TONES / 5.9


def one_edge(a, tilt):
    """The echo of one edge of a large, steep crack, by stationary phase."""
    angle = np.radians(tilt)
    short = TONES > 0.5  # the formula is for waves that are short against the crack
    mean = np.average((K[short] * a * np.sin(angle)) ** -1.5, weights=WEIGHTS[short])
    return 20 * np.log10((a / 3) ** 2 * np.cos(angle) * np.sqrt(2 / np.pi) * mean)


def disc(phase):
    """The mean of exp(i phase x) over a disc of radius 1, strip by strip: no Bessel function."""
    angle = np.pi * np.arange(1, 200) / 200
    return np.average(np.cos(np.outer(phase, np.cos(angle))), axis=1, weights=np.sin(angle) ** 2)


def by_strips(a, tilt, depth, offset):
    normal = np.array([np.sin(np.radians(tilt)), 0, np.cos(np.radians(tilt))])
    waves = np.exp(2j * np.pi * np.outer(TONES, np.linspace(-3, 3, 1201)))
    highest = 0
    for position in np.radians(range(5)):
        ray = np.array([depth * np.tan(position), offset, depth])
        ray /= np.linalg.norm(ray)
        beam = disc(K * 5 * np.hypot(*ray[:2])) * ray[2]
        face = disc(K * a * np.linalg.norm(np.cross(ray, normal))) * (ray @ normal)
        highest = max(highest, np.abs((WEIGHTS * beam**2 * face) @ waves).max())
    return 20 * np.log10(highest * (a / 3) ** 2 / WEIGHTS.sum())


@pytest.mark.parametrize("a", [0.5, 1.5, 3, 6])
def test_an_untilted_crack_echoes_as_its_area(a):
    assert echo(a) == pytest.approx(40 * np.log10(a / 3), abs=1e-9)


def test_a_single_tone_has_its_first_null_where_the_bessel_function_has():
    tilts = np.linspace(5, 15, 10001)
    off_axis, incidence = physics.angles(np.radians(tilts), 100.0, 0.0, 0.0)
    heights = np.abs(physics.response(5, 4.0, off_axis, incidence))
    assert tilts[heights.argmin()] == pytest.approx(10.364, abs=0.002)


def test_separated_edges_gain_3_db_for_a_doubling():
    small, large = echo([6, 12], tilt=20, scan=False)
    assert large - small == pytest.approx(3.01, abs=TOLERANCE)


@pytest.mark.parametrize(("a", "tilt"), [(6, 20), (12, 20), (6, 40), (12, 60)])
def test_a_steep_crack_echoes_as_one_edge(a, tilt):
    assert echo(a, tilt, scan=False) == pytest.approx(one_edge(a, tilt), abs=TOLERANCE)


def test_the_values_of_a_separate_program():
    expected = [-21.63, -16.02, -17.31, -15.75]
    assert echo([1, 2, 3, 6], tilt=15) == pytest.approx(expected, abs=TOLERANCE)


@pytest.mark.parametrize(
    "crack", [(1, 3, 80, 3), (4, 8, 120, 1), (6, 14, 90, 2), (12, 60, 60, 10), (12, 0, 60, 10)]
)
def test_a_sum_over_strips_on_fine_grids_agrees(crack):
    assert echo(*crack) == pytest.approx(by_strips(*crack), abs=TOLERANCE)


def test_coupling_adds_and_the_sides_are_alike():
    assert echo(4, -7, 90, -2, coupling=1.5) == pytest.approx(echo(4, 7, 90, 2) + 1.5)


def test_arrays_keep_their_shape_and_agree_with_single_runs():
    sizes = np.linspace(0.5, 6, 150)
    echoes = echo(sizes[:, None], tilt=[0, 9])
    assert echoes.shape == (150, 2)
    assert echoes[-1, 1] == pytest.approx(echo(6, 9))


def test_the_a_scan_peaks_at_the_echo():
    scan = a_scan(4, 8, 90, 2, coupling=-1)
    assert scan.echo == pytest.approx(echo(4, 8, 90, 2, -1), abs=0.03)
    assert np.all(np.abs(scan.wave) <= scan.envelope + 1e-12)
    assert scan.position > 0
    assert "A-scan" in repr(scan)


def test_the_a_scan_of_a_steep_crack_shows_its_two_edges():
    scan = a_scan(6, tilt=30, scan=False)
    late = scan.times > scan.arrival
    edges = [scan.times[side][scan.envelope[side].argmax()] for side in (~late, late)]
    distances = 100 + np.array([-1.5, 1.5])
    assert edges == pytest.approx(2 * distances / 5.9, abs=0.01)


@pytest.mark.parametrize(
    "wrong",
    [
        {"a": 0},
        {"a": [2, 13]},
        {"a": np.nan},
        {"tilt": 90},
        {"depth": 10},
        {"offset": 50},
        {"coupling": np.inf},
    ],
)
@pytest.mark.parametrize("simulate", [echo, a_scan])
def test_an_unphysical_input_is_named_with_its_range(simulate, wrong):
    (name,) = wrong
    with pytest.raises(mt.InputError, match=rf"Keep {name} \(or its law\) between"):
        simulate(**{"a": 3, **wrong})


def test_other_refusals():
    with pytest.raises(mt.InputError, match="as a number"):
        echo("3 mm")
    with pytest.raises(mt.InputError, match="one crack"):
        a_scan([1, 2])
    for scale in (0, 11, "5"):
        with pytest.raises(mt.InputError, match="tilt scale"):
            mt.tilted_crack(scale)


@pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
def test_the_runs_are_in_decibels_and_get_no_transform():
    runs = mt.tilted_crack().run(50)
    assert [runs.size, *runs.inputs] == ["a", "tilt", "depth", "offset", "coupling"]
    assert mt.berens(runs).lam is None


def test_the_true_pod():
    curve = mt.tilted_crack().true_pod(points=1024)
    assert curve.threshold == -3
    assert curve.a50 == pytest.approx(2.82, abs=0.03)
    assert curve([4, 5, 6]) == pytest.approx([0.872, 0.901, 0.913], abs=0.01)


def test_the_tilt_scale_is_that_of_the_law():
    other = mt.tilted_crack().with_laws(tilt=stats.halfnorm(scale=7))
    assert mt.tilted_crack(7).run(20).signals == pytest.approx(other.run(20).signals)
