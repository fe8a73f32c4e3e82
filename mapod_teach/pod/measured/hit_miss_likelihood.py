"""Which other curves fit the hits and misses nearly as well as the best one (chapter 17)?"""

import numpy as np
from scipy.optimize.elementwise import find_root

from ...arrays import Array
from .links import Outcomes
from .newton import Point


def edge_of_plausible(outcomes: Outcomes, top: Point, chi_square: float) -> Array:
    """The heights and slopes at which the log-likelihood has fallen by chi_square / 2.

    They form a ring about the top, found by walking out in many directions. The lower bound
    at a size is the lowest POD of any curve on the ring.
    """
    readings = len(outcomes.hits) + len(outcomes.misses)
    count = np.clip(1_000_000 // readings, 16, 360)  # a large table has a small, round ring
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    curvatures, axes = np.linalg.eigh(top.information)
    directions = axes / np.sqrt(curvatures) @ np.array([np.cos(angles), np.sin(angles)])

    def excess(distance: Array, *direction: Array) -> Array:
        curves = top.parameters[:, None] + distance * np.array(direction)
        fall = np.clip(top.value - outcomes.log_likelihood(*curves), 0, 1e6)
        return np.sqrt(2 * fall) - np.sqrt(chi_square)  # nearly straight, so quickly solved

    far = np.full(count, 1.2 * np.sqrt(chi_square))
    while (inside := excess(far, *directions) < 0).any():
        far[inside] *= 2
    found = find_root(excess, (0 * far, far), args=tuple(directions), tolerances={"fatol": 1e-6})
    # Straight sides cut corners off the ring, so widen it by as much as they cut.
    return top.parameters[:, None] + found.x / np.cos(np.pi / count) * directions
