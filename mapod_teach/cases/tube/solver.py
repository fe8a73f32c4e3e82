"""Eddy currents round a coil, by finite elements, for any arrangement of rings about one axis.

The unknown is the vector potential A(r, z), which circles the axis. At angular frequency omega,

    curl curl A + j omega mu0 sigma A = mu0 J,

where sigma is the conductivity and J the coil's current density. Nothing is magnetic.
Lengths are in mm, frequencies in kHz, conductivities in MS/m and impedances in ohms.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import ArrayLike
from scipy import constants, sparse
from scipy.integrate import cumulative_trapezoid
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementQuad2, MeshQuad

from ...arrays import Array
from .geometry import Block, Coil

MM = 1e-3
# The mesh ends, with A = 0, this many coil radii beyond the last edge of anything.
REACH = 15
# The size of the elements beside an edge, and all along the scan.
RADIAL_STEP = 0.5
AXIAL_STEP = 1.25
# Away from the edges, elements grow by this share of the distance.
GROWTH = 0.7


@BilinearForm
def _magnetic_energy(u: Any, v: Any, w: Any) -> Any:
    r = w.x[0]
    return (u.grad[1] * v.grad[1] + (u.grad[0] + u / r) * (v.grad[0] + v / r)) * r


@BilinearForm
def _conduction(u: Any, v: Any, w: Any) -> Any:
    return w.conductivity * u * v * w.x[0]


class Solver:
    """A mesh that fits some blocks of metal, with one coil at each of several axial positions.

    `refine=2` halves every element. One factorisation serves all the positions.
    """

    def __init__(
        self, blocks: Sequence[Block], coil: Coil, centres: ArrayLike, refine: float = 1.0
    ) -> None:
        centres = np.atleast_1d(np.asarray(centres, dtype=float))
        reach = REACH * coil.outer
        scan = (centres.min() - coil.length / 2, centres.max() + coil.length / 2)
        radii = [(r, r) for block in blocks for r in (block.inner, block.outer)]
        heights = [(z, z) for block in blocks for z in (block.bottom, block.top)]
        r = _mesh_lines([(coil.inner, coil.outer), *radii], RADIAL_STEP, refine, 0, reach)
        z = _mesh_lines([scan, *heights], AXIAL_STEP, refine, -np.inf, reach)
        self.basis = Basis(MeshQuad.init_tensor(r, z), ElementQuad2(), intorder=5)
        self._free = self.basis.complement_dofs(self.basis.get_dofs())
        self._stiffness = _magnetic_energy.assemble(self.basis)
        self._sources = self._coil_sources(coil, centres, refine)

    def potentials(self, blocks: Sequence[Block], frequency: float) -> Array:
        """A, in Wb/m, for 1 A in the coil: a row for each node and a column for each position."""
        r, z = np.asarray(self.basis.global_coordinates())
        conduction = _conduction.assemble(self.basis, conductivity=conductivity(blocks, r, z))
        # With sigma in MS/m and lengths in mm, the two factors of a million cancel.
        system = self._stiffness + 1j * _omega(frequency) * constants.mu_0 * conduction
        factors = splu(
            system[self._free][:, self._free].tocsc(),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
        )
        potentials = np.zeros(self._sources.shape, dtype=complex)
        potentials[self._free] = constants.mu_0 * factors.solve(self._sources[self._free])
        return potentials

    def impedances(self, blocks: Sequence[Block], frequency: float) -> Array:
        """The coil's impedance R + jX at each position, without its wire's own resistance."""
        flux = 2 * np.pi * MM * np.sum(self._sources * self.potentials(blocks, frequency), axis=0)
        return 1j * _omega(frequency) * flux

    def current_density(
        self, blocks: Sequence[Block], frequency: float, r: Array, z: Array
    ) -> Array:
        """Eddy currents, in A/mm², at the points (r, z), with 1 A at every position at once."""
        potential = self.potentials(blocks, frequency).sum(axis=1)
        at_points = self.basis.probes(np.array([r.ravel(), z.ravel()])) @ potential
        return -1j * _omega(frequency) * conductivity(blocks, r, z) * at_points.reshape(r.shape)

    def _coil_sources(self, coil: Coil, centres: Array, refine: float) -> Array:
        """For each position, turns times the mean of r v over the coil's section.

        The mean is taken at points of the coil's own, so the mesh need not follow the coil.
        Each element needs several: a lone point would act as a thin wire.
        """
        width = coil.outer - coil.inner
        across, across_weights = leggauss(round(3 * refine * width / RADIAL_STEP))
        along, along_weights = leggauss(round(5 * refine * coil.length / AXIAL_STEP))
        radii = coil.inner + width * (across + 1) / 2
        centre, r, z = np.meshgrid(centres, radii, along * coil.length / 2, indexing="ij")
        values = self.basis.probes(np.array([r.ravel(), (centre + z).ravel()]))
        weights = coil.turns * np.outer(across_weights * radii, along_weights).ravel() / 4
        return (sparse.kron(sparse.eye(len(centres)), weights) @ values).T.toarray()


def conductivity(blocks: Sequence[Block], r: Array, z: Array) -> Array:
    """The conductivity at each point. Where blocks overlap, the later one counts."""
    sigma = np.zeros(r.shape)
    for block in blocks:
        inside = (block.inner <= r) & (r < block.outer) & (block.bottom <= z) & (z < block.top)
        sigma[inside] = block.conductivity
    return sigma


def _omega(frequency: float) -> float:
    return 2 * np.pi * frequency * 1e3


def _mesh_lines(
    fine: Sequence[tuple[float, float]], step: float, refine: float, floor: float, reach: float
) -> Array:
    """Mesh lines along one axis: `step` apart in the `fine` spans, and wider away from them."""
    spans = np.array([span for span in fine if np.isfinite(span).all()])
    ends = [max(floor, spans.min() - reach), spans.max() + reach]
    edges = np.unique(np.round([*spans.ravel(), *ends], 6))
    lines = [edges[:1]]
    for start, stop in pairwise(edges):
        x = start + (stop - start) * (1 - np.cos(np.linspace(0, np.pi, 200))) / 2
        distance = np.maximum(spans[:, :1] - x, x - spans[:, 1:]).clip(0).min(axis=0)
        density = refine / (step + GROWTH * distance)
        elements = cumulative_trapezoid(density, x, initial=0)
        count = max(1, int(np.ceil(elements[-1] - 1e-6)))
        lines.append(np.interp(np.linspace(0, elements[-1], count + 1)[1:], elements, x))
    return np.concatenate(lines)
