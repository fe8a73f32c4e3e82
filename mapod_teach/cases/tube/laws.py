"""The laws of the tube-wear inputs, in mm. The families are the paper's; the numbers are ours.

The paper draws two depths, keeps the second scar in half of the runs, and takes the larger depth
as the size a. A POD curve needs the other inputs *given* a. So the same joint law is written here
in another order: first a, then the rest given a.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ...arrays import Array
from .geometry import WALL

SHALLOWEST, DEEPEST = 0.1, 0.6
DEPTH = stats.uniform(SHALLOWEST, DEEPEST - SHALLOWEST)
HEIGHT = stats.uniform(8, 5)
THICKNESS = stats.norm(WALL, 0.03)
# A bar stays this far from the floor of its scar, and within this gap of the unworn surface.
# A closer bar would hide its scar, and no straight line would then describe the signals.
CLEARANCE, WIDEST_GAP = 0.4, 1.0


class DeeperScar(stats.rv_continuous):
    """On 0 to 1: one uniform draw half of the time, and otherwise the larger of two."""

    def _pdf(self, x: Array) -> Array:
        return (1 + 2 * x) / 2

    def _cdf(self, x: Array) -> Array:
        return (x + x**2) / 2

    def _ppf(self, q: Array) -> Array:
        return (np.sqrt(1 + 8 * q) - 1) / 2


SIZE = DeeperScar(a=0, b=1, name="deeper_scar")(SHALLOWEST, DEEPEST - SHALLOWEST)


@dataclass(frozen=True, eq=False)
class SecondDepth:
    """The depth of the shallower scar, given the depth a of the deeper: 0 where there is none."""

    a: Array

    def ppf(self, share: ArrayLike) -> Array:
        """The depth that this share of such tubes do not exceed."""
        # A tube has size a in three ways: its only scar is that deep (weight 1), or either of its
        # two scars is and the other is shallower (weight F(a) each, F being the depth's CDF).
        rank = np.asarray(share) * (1 + 2 * DEPTH.cdf(self.a))
        return np.where(rank > 1, SHALLOWEST + (DEEPEST - SHALLOWEST) * (rank - 1) / 2, 0.0)


def second_depth(a: Array) -> SecondDepth:
    """No second scar with probability 1 / (1 + 2 F(a)); otherwise a depth uniform below a."""
    return SecondDepth(a)


def first_gap(a: Array) -> Any:
    """Uniform from the clearance above the floor of the scar to the widest gap."""
    return stats.uniform(CLEARANCE - a, WIDEST_GAP - CLEARANCE + a)


def second_gap(P2: Array) -> Any:
    """The same on side 2, where the bar is there even if the scar is not."""
    return first_gap(P2)


# The most influential come first, where Sobol' points are spread best.
LAWS = {
    "a": SIZE,
    "P2": second_depth,
    "ebav1": first_gap,
    "E": THICKNESS,
    "h1": HEIGHT,
    "ebav2": second_gap,
    "h2": HEIGHT,
}
