"""What the simulator says: of the field at every size, and of each measured flaw."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import PchipInterpolator

from ...arrays import Array, frozen
from ...errors import InputError
from ...pod.transform import Transform, geometric_mean, size_axis
from ...study.designs import unit_design
from .bells import SLICES, Bells, as_bells
from .simulators import Records, Simulator
from .versions import VERSIONS

KNOTS = 11  # the sizes at which the field is simulated


@dataclass(frozen=True)
class Field:
    """The law of the simulated signal S in the field, on the working scale of `transform`."""

    transform: Transform
    knots: Array
    table: PchipInterpolator

    @property
    def size_range(self) -> tuple[float, float]:
        return float(self.knots[0]), float(self.knots[-1])

    def at(self, sizes: float | Array) -> Bells:
        """The last axis but one runs over the versions of the simulator."""
        return Bells(*self.table(size_axis(sizes, self.size_range[0] > 0)))


# The field does not depend on the flaws, so further calibrations cost little.
@lru_cache(maxsize=4)
def simulate_field(
    simulator: Simulator, size_range: tuple[float, float], lam: float | None, seed: int
) -> Field:
    sizes = _knots(*size_range)
    # The same shares at every size, so that the curve comes out smooth.
    shares = unit_design("sobol", simulator.points, simulator.width, seed)
    signals = simulator.signals(sizes.repeat(len(shares)), {}, np.tile(shares, (KNOTS, 1)))
    _require_usable(signals, lam)
    typical = np.abs(signals[0]).mean() if lam is None else geometric_mean(signals[0])
    transform = Transform(lam, float(typical) or 1.0)
    working = transform.working(signals).reshape(-1, KNOTS, len(shares)).swapaxes(0, 1)
    # Each version takes a sample of its own, so the bound allows for there being so few points.
    picks = _resamples(simulator.origins(shares), seed)
    bells = as_bells(np.take_along_axis(working, picks[None], axis=-1))
    axis = size_axis(sizes, size_range[0] > 0)
    return Field(transform, frozen(sizes), PchipInterpolator(axis, np.array(bells), axis=1))


def _knots(low: float, high: float) -> Array:
    """Closer among small flaws, where a signal changes fastest."""
    knots = np.linspace(low, high, KNOTS)
    if low > 0:
        knots[1:-1] = np.sqrt(knots * np.geomspace(low, high, KNOTS))[1:-1]
    return knots


def _resamples(origins: Array, seed: int) -> Array:
    """For each version, the points of a sample that might have been (a Bayesian bootstrap)."""
    weights = np.random.default_rng([seed, 4]).standard_exponential((origins.max() + 1, VERSIONS))
    totals = weights[origins].cumsum(axis=0).T
    ranks = (np.arange(len(origins)) + 0.5) / len(origins)
    return np.array([np.searchsorted(total, ranks * total[-1]) for total in totals])


def simulate_flaws(
    simulator: Simulator, sizes: Array, records: Records, transform: Transform, seed: int
) -> tuple[Array, Bells]:
    """m for each version (row) and flaw (column), and the law of S - m for each flaw."""
    shares = unit_design("sobol", len(sizes) * SLICES, simulator.width, seed)
    repeated = {name: values.repeat(SLICES) for name, values in records.items()}
    signals = simulator.signals(sizes.repeat(SLICES), repeated, shares)
    _require_usable(signals, transform.lam)
    working = transform.working(signals).reshape(-1, len(sizes), SLICES)
    # Taking the versions in turn makes their differences a part of what is unknown.
    points = np.arange(SLICES)
    mixed = working[points % len(working), :, points].T
    m = np.broadcast_to(working.mean(axis=-1), (VERSIONS, len(sizes)))
    return m, as_bells(mixed - mixed.mean(axis=-1, keepdims=True))


def _require_usable(signals: Array, lam: float | None) -> None:
    if not np.isfinite(signals).all():
        raise InputError(
            "The simulator gave no finite signal for some inputs. Check the sizes and inputs of "
            "the measured flaws. Then mend the model, or narrow the laws to where it works."
        )
    if lam is not None and signals.min() <= 0:
        raise InputError(
            f"The simulator gave a signal of {signals.min():.3g}, but this transform needs signals "
            "above zero. Use transform 'none', as for decibels, or narrow the laws."
        )
