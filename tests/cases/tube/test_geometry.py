import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mapod_teach.cases.tube.geometry import RADIUS, Ring, sectors
from mapod_teach.cases.tube.solver import conductivity


@settings(derandomize=True, deadline=None, max_examples=50)
@given(depth=st.floats(0.01, 0.8), place=st.floats(-1, 3))
def test_the_sectors_cover_half_the_tube_and_remove_a_circular_segment(depth, place):
    depths, gaps, shares = sectors(np.array(depth), np.array(place * depth))
    angle = np.arccos(1 - depth / RADIUS)
    segment = RADIUS**2 * (angle - np.sin(angle) * np.cos(angle))
    assert shares.sum() == pytest.approx(0.5)
    removed = np.pi * (RADIUS**2 - (RADIUS - depths) ** 2)
    assert shares @ removed == pytest.approx(segment, rel=1e-4)
    assert (gaps >= -depths - 1e-12).all()


def test_a_bar_in_a_short_scar_leaves_air_only_under_its_face():
    blocks = Ring(depth=0.4, height=8, gap=-0.2).blocks()
    r = RADIUS + np.array([-0.3, -0.3, -0.1, 0.1, 0.1])
    z = np.array([0, 5, 0, 5, 7])
    assert conductivity(blocks, r, z).tolist() == [0, 1, 1, 1, 0]
