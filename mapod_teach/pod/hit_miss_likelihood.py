"""Which other curves fit the hits and misses nearly as well as the best one (chapter 17)?"""

import numpy as np
from scipy.optimize import minimize
from scipy.optimize.elementwise import find_root

from ..arrays import Array
from .links import LINKS, Outcomes
from .newton import Point

CEILING_CHI2 = 2.706  # a one-sided test at 5%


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


def misses_large_flaws(outcomes: Outcomes, top: Point) -> bool:
    """Is the largest miss too large for the curve, or does the share of hits level off?"""
    (height, slope), largest = top.parameters, outcomes.misses.max()
    as_large = np.r_[outcomes.hits, outcomes.misses]
    as_large = as_large[as_large >= largest]
    all_found = np.exp(LINKS[outcomes.link].log_hit(height + slope * as_large).sum())
    return bool(slope > 0 and (all_found > 0.95 or _levels_off(outcomes, top)))


def _levels_off(outcomes: Outcomes, top: Point) -> bool:
    """Do the hits fit clearly better under a curve that stops short of 100%?

    Missed large flaws flatten the fitted curve, and so hide among its residuals. A curve
    with a ceiling can stay steep, which shows them up.
    """
    link, n = LINKS[outcomes.link], len(outcomes.hits) + len(outcomes.misses)

    def loss(parameters: Array) -> float:
        height, slope = parameters[:2]
        never_found = np.exp(parameters[2])
        of_hits = np.log1p(-never_found) + link.log_hit(height + slope * outcomes.hits)
        of_misses = np.log1p(-never_found) + link.log_miss(height + slope * outcomes.misses)
        return -float(of_hits.sum() + np.logaddexp(parameters[2], of_misses).sum()) / n

    limits = [(None, None), (0, None), (-np.log(100 * n), np.log(0.5))]
    start = np.r_[2 * top.parameters, np.log(0.05)]
    best = -minimize(loss, start, method="L-BFGS-B", bounds=limits).fun * n / outcomes.k
    return bool(2 * (best - top.value) > CEILING_CHI2)
