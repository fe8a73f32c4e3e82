"""The tube, the probe and the bars. Lengths are in mm and conductivities in MS/m.

The tube and the probe are those of a public validation case by EXTENDE. The bar is our choice.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...arrays import Array


@dataclass(frozen=True)
class Block:
    """A ring of rectangular section about the tube's axis. Conductivity 0 cuts metal away."""

    inner: float
    outer: float
    bottom: float
    top: float
    conductivity: float


@dataclass(frozen=True)
class Coil:
    """A coil of rectangular section."""

    inner: float
    outer: float
    length: float
    turns: int = 1


RADIUS = 22.22 / 2  # the tube's outer radius; a thicker wall makes the bore smaller
WALL = 1.27
CONDUCTIVITY = 1.0  # of the tube and of the bars; neither is magnetic

COIL = Coil(inner=15.66 / 2, outer=17 / 2, length=2.0)
COIL_SPACING = 2.5  # from centre to centre, which leaves 0.5 mm between the two coils

# Where the probe's centre stops, from the middle of the bar. The other half of the scan is the
# same with its sign changed, because everything is symmetric and the probe is differential.
POSITIONS = np.linspace(0, 22, 177)

BAR_WIDTH = 12.0  # along the tube
BAR_THICKNESS = 3.0


@dataclass(frozen=True)
class Ring:
    """A tube with a groove all round it, inside a ring of the bar's metal, both centred on z = 0.

    The gap runs from the unworn surface to the ring: negative inside the groove, infinite for
    no ring.
    """

    wall: float = WALL
    depth: float = 0.0
    height: float = 0.0
    gap: float = np.inf

    def blocks(self) -> list[Block]:
        """The tube, then the groove, then the ring."""
        blocks = [Block(RADIUS - self.wall, RADIUS, -np.inf, np.inf, CONDUCTIVITY)]
        if self.depth > 0:
            blocks.append(Block(RADIUS - self.depth, RADIUS, -self.height / 2, self.height / 2, 0))
        if np.isfinite(self.gap):
            # A bar wider than its groove enters only where there is room: its shoulders have
            # worn to fit the tube. Both have one conductivity, so the overlap is plain metal.
            face = RADIUS + self.gap
            blocks.append(
                Block(face, face + BAR_THICKNESS, -BAR_WIDTH / 2, BAR_WIDTH / 2, CONDUCTIVITY)
            )
        return blocks


def sectors(depth: Array, gap: Array, count: int = 3) -> tuple[Array, Array, Array]:
    """Cut one side of the tube, with its flat scar and flat bar, into sectors.

    Returns each sector's depth, gap and share of the full circle, along a new last axis.
    The sectors are Gauss points on three arcs, since the response has a corner between them:
    where the bar is inside the scar (`count` points), the rest of the scar (`count`), and
    the unworn surface as far as 90 degrees (twice `count`).
    """
    depth, gap = depth[..., None], gap[..., None]
    bar_edge = np.arccos(1 + np.minimum(gap, 0) / RADIUS)
    scar_edge = np.arccos(1 - depth / RADIUS)
    edges = [np.zeros(depth.shape), bar_edge, scar_edge, np.full(depth.shape, np.pi / 2)]
    angles, shares = [], []
    for (start, stop), points in zip(pairwise(edges), (count, count, 2 * count), strict=True):
        nodes, weights = np.polynomial.legendre.leggauss(points)
        angles.append(start + (stop - start) * (nodes + 1) / 2)
        # Each sector has a mirror image at the opposite angle.
        shares.append((stop - start) * weights / (2 * np.pi))
    cosine = np.cos(np.concatenate(angles, axis=-1))
    depths = np.maximum(RADIUS - (RADIUS - depth) / cosine, 0)
    return depths, (RADIUS + gap) / cosine - RADIUS, np.concatenate(shares, axis=-1)


@dataclass(frozen=True)
class Side:
    """One side of many tubes: each scar's depth (0 for none) and height, and the bar's gap."""

    depth: Array
    height: Array
    gap: Array
