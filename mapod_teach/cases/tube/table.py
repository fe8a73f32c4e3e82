"""Ring signals, solved once on a grid and interpolated, so that whole designs run at once.

The grid has four axes: the wall, the groove's height, its depth and the ring's place.
`python -m mapod_teach.cases.tube.make_table` remakes the file.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...arrays import Array
from .geometry import BAR_WIDTH, Side, sectors

FILE = Path(__file__).with_name("ring_signals.npz")
FREQUENCIES = (100, 240, 500)


@dataclass(frozen=True)
class Axis:
    """Polynomial interpolation in pieces, which meet where the signal has a corner."""

    edges: tuple[float, ...]
    degrees: tuple[int, ...]

    @cached_property
    def nodes(self) -> Array:
        """Chebyshev points on each piece: with these a polynomial does not swing between nodes."""
        pieces = [
            start + (stop - start) * (1 + _chebyshev(degree)[0][1:]) / 2
            for (start, stop), degree in zip(pairwise(self.edges), self.degrees, strict=True)
        ]
        return np.concatenate([self.edges[:1], *pieces])

    def weights(self, x: Array) -> Array:
        """How much each node counts at each x, along a new first axis."""
        weights = np.zeros((len(self.nodes), x.size))
        piece = np.searchsorted(self.edges[1:-1], x.ravel())
        first = 0
        for index, degree in enumerate(self.degrees):
            start, stop = self.edges[index : index + 2]
            powers = np.polynomial.polynomial.polyvander(
                2 * (x.ravel() - start) / (stop - start) - 1, degree
            )
            weights[first : first + degree + 1] += (piece == index) * (
                powers @ _chebyshev(degree)[1]
            ).T
            first += degree
        return weights.reshape(-1, *x.shape)


@cache
def _chebyshev(degree: int) -> tuple[Array, Array]:
    """Nodes on -1 to 1, and the matrix that turns the powers of x into the nodes' weights."""
    nodes = np.polynomial.chebyshev.chebpts2(degree + 1)
    return nodes, np.linalg.inv(np.polynomial.polynomial.polyvander(nodes, degree))


WALLS = Axis((1.0, 1.55), (4,))
HEIGHTS = Axis((6.0, BAR_WIDTH, 15.0), (5, 3))
DEPTHS = Axis((0.0, 0.8), (6,))
PLACES = Axis((-1.0, 0.0, 1.0), (4, 6))
HALF_WAY_GAP = 3.0


def place_of(depth: Array, gap: Array) -> Array:
    """A gap on a finite scale: -1 at the groove's floor, 0 at the unworn surface, 1 far away."""
    inside = np.minimum(gap, 0) / np.maximum(depth, 1e-12)
    outside = 1 - HALF_WAY_GAP / (HALF_WAY_GAP + np.maximum(gap, 0))
    return np.maximum(inside, -1) + outside


def gap_of(depth: float, place: float) -> float:
    """The inverse of `place_of`."""
    if place <= 0:
        return place * depth
    return HALF_WAY_GAP * place / (1 - place) if place < 1 else np.inf


@dataclass(frozen=True, eq=False)
class Table:
    """Calibrated ring signals at one frequency, each a mix of a few shapes along the scan."""

    shapes: Array  # (shape, position)
    amounts: Array  # (depth, place, wall, height, shape), in mV

    def rings(self, wall: Array, height: Array, depths: Array, gaps: Array, shares: Array) -> Array:
        """For each run, the amount of each shape in a sum of rings, one ring a column."""
        runs = len(wall)
        by_depth = (DEPTHS.weights(depths) * shares).transpose(1, 0, 2)
        by_place = PLACES.weights(place_of(depths, gaps)).transpose(1, 2, 0)
        # Interpolation is linear, so the sectors can be summed before the table is touched.
        across = (by_depth @ by_place).reshape(runs, -1)
        summed = across @ self.amounts.reshape(across.shape[1], -1)
        along = np.einsum("wr,hr->rwh", WALLS.weights(wall), HEIGHTS.weights(height))
        return (along.reshape(runs, 1, -1) @ summed.reshape(runs, -1, len(self.shapes)))[:, 0]

    def signals(self, wall: Array, sides: list[Side]) -> Array:
        """The signal of each run (rows) at each position (columns)."""
        amounts = [self.rings(wall, side.height, *sectors(side.depth, side.gap)) for side in sides]
        return np.sum(amounts, axis=0) @ self.shapes


@cache
def load(frequency: float, y_only: bool = False) -> Table:
    """The table for X + jY, or for the Y channel alone, which is four times less work."""
    with np.load(FILE) as file:
        shapes, amounts = file["shapes"], file["amounts"][FREQUENCIES.index(frequency)]
    return Table(shapes, amounts.imag.astype(float) if y_only else amounts.astype(complex))
