import numpy as np
import pytest

from mapod_teach.cases.tube import Lissajous


@pytest.mark.parametrize("tilt", [0, 30, 90, 150])
def test_an_ellipse_off_the_origin_gives_its_closed_forms(tilt):
    t, angle = np.linspace(0, 2 * np.pi, 721), np.radians(tilt)
    curve = Lissajous(t, (5 * np.cos(t) + 2j * np.sin(t)) * np.exp(1j * angle) + 7 - 3j)
    assert curve.amplitude == pytest.approx(10)
    assert np.sin(np.radians(curve.phase - tilt)) == pytest.approx(0, abs=1e-9)
    assert curve.projy == pytest.approx(2 * np.hypot(5 * np.sin(angle), 2 * np.cos(angle)), 1e-4)
    assert f"amplitude 10 mV, phase {tilt}°" in repr(curve)
