"""What chaos and kriging share: from a model of the signal in all inputs to a POD curve.

At each size the POD is the average, over the other inputs, of the probability that the
signal passes the threshold. The bound repeats that average for many plausible models.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import ClassVar

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..curve import BoundFunction, PodFunction, Recipe, crossing
from ..errors import Caution, InputError
from ..study.screening.columns import numeric_table
from .inputs import InputSample
from .model import Model
from .trust.input_doubts import input_warnings

GOOD_Q2 = 0.8
DRAWS = 400
SURE = 4.5  # a margin of this many sigmas is a certain hit or miss, to five digits
PHI = ndtr(np.linspace(-SURE, SURE, round(2000 * SURE) + 1)).astype(np.float32)


@dataclass(frozen=True, eq=False, repr=False)
class Metamodel(Model):
    """A model of the transformed signal as a function of the size and the other inputs.

    Its `residuals` are leave-one-out errors: each run against the model fitted without it.
    """

    uses_inputs = True
    extrapolates = 0.25  # a flexible model soon goes astray
    about_the_bound = "It takes the laws of the inputs as known."
    model_error: ClassVar[str]  # the name of the interval that is due to the metamodel
    sample: InputSample
    seed: int

    @property
    def q2(self) -> float:
        """The share of the variance of y that the model predicts for runs it has not seen."""
        return float(1 - np.mean(self.residuals**2) / self._centred_y.var())

    def predict(self, table: pd.DataFrame) -> pd.DataFrame:
        """The mean and the standard deviation of the transformed signal y, for each row."""
        names = [self.runs.size, *self.runs.inputs]
        values = numeric_table(table, names)[names].to_numpy(float)
        if np.isnan(values).any():
            raise InputError("The table has blank inputs. Fill them in, or remove those rows.")
        mean, sd = self._predict(values[:, 0], values[:, 1:])
        columns = {"mean": self.transform.usual(mean), "sd": self.transform.gain * sd}
        return pd.DataFrame(columns, index=table.index)

    def band(self, sizes: Array) -> Array:
        # At one size, each sampled value of the other inputs gives a normal law of its own.
        laws = map(self._on_sample, sizes)
        working = [[_quantile(mean, sd, share) for share in (0.1, 0.5, 0.9)] for mean, sd in laws]
        return self.transform.usual(np.array(working))

    @abstractmethod
    def _predict(self, sizes: Array, inputs: Array) -> tuple[Array, Array]:
        """Mean and standard deviation on the working scale, for each size and row of inputs."""

    @abstractmethod
    def _on_sample(self, size: float) -> tuple[Array, Array]:
        """The same for one size and every point of the sample, but faster."""

    @abstractmethod
    def _plausible_margins(self, y_s: float, near: float) -> Callable[[float], Array]:
        """A function of size: by how many sigmas each point (row) clears the threshold under
        each plausible model (column). It must be most exact `near` the size of interest."""

    @abstractmethod
    def _chances(self, size: float, y_s: float) -> Array:
        """The chance of a hit for each point of the sample."""

    def _recipe(self, y_s: float) -> Recipe:
        studied = self.runs.size_range

        @lru_cache(1024)  # a50, a90 and a90/95 are all sought from the same sizes
        def pod_at(size: float) -> float:
            return self._chances(size, y_s).mean()

        def pod(sizes: Array) -> Array:
            return np.array([pod_at(size) for size in sizes])

        near = crossing(pod, 0.9, studied, studied)
        if np.isnan(near):  # there is no a90, so take the end that is nearest to it
            near = studied[1] if pod_at(studied[0]) < 0.9 else studied[0]
        margins = self._plausible_margins(y_s, near)
        weights = self.sample.resampled_weights(DRAWS, np.random.default_rng([self.seed, 2]))
        weights = weights.astype(np.float32)  # ample for a probability, and twice as fast

        @cache
        def plausible_pods(size: float) -> dict[str, Array]:
            hits = _probability(margins(size))
            return {
                "monte-carlo": self._chances(size, y_s) @ weights,
                self.model_error: hits.mean(axis=0),
                "total": np.einsum("ij,ij->j", hits, weights),
            }

        knots = _knots(pod, studied)
        parts = {
            source: _bound(plausible_pods, source, knots)
            for source in ("monte-carlo", self.model_error, "total")
        }
        return Recipe(pod, parts[self._bounded_by()], parts=parts)

    def _bounded_by(self) -> str:
        return "total"

    def _own_warnings(self) -> list[Caution]:
        cautions = super()._own_warnings() + input_warnings(self.runs)
        if self.q2 < GOOD_Q2:
            text = (
                f"Q² is only {self.q2:.0%}: the metamodel predicts new runs poorly. Add runs or "
                "the missing inputs before you rely on what it says about each input."
            )
            cautions.append(Caution("misfit", text))
        return cautions


def _quantile(means: Array, sds: Array, share: float) -> float:
    """The value below which this share of a mixture of normal laws lies."""
    low, high = np.min(means - 5 * sds), np.max(means + 5 * sds)
    return float(brentq(lambda y: ndtr((y - means) / sds).mean() - share, low, high))


def _probability(margins: Array) -> Array:
    """Phi of each margin. There are millions, and looking them up is eight times faster."""
    probabilities = np.empty(margins.shape, np.float32)
    for first in range(0, len(margins), 64):  # so few rows stay in the processor's cache
        rows = slice(first, first + 64)
        cells = np.clip(margins[rows], -SURE, SURE) * 1000 + (1000 * SURE + 0.5)
        PHI.take(cells.astype(np.intp), mode="clip", out=probabilities[rows])
    return probabilities


def _knots(pod: PodFunction, studied: tuple[float, float]) -> Array:
    """The sizes at which the bound is computed: many where the curve climbs, few elsewhere."""
    sizes = np.linspace(*studied, 81)
    values = pod(sizes)
    first = max(int(np.argmax(values > 0.005)) - 1, 0)
    last = min(len(sizes) - int(np.argmax(values[::-1] < 0.999)), len(sizes) - 1)
    climb = np.linspace(sizes[first], sizes[last], 17)
    after = climb[-1] + (climb[1] - climb[0]) * 2.0 ** np.arange(10)  # the bound lags behind
    return np.unique(np.r_[studied, climb, after[after < studied[1] - 1e-6 * np.ptp(sizes)]])


def _bound(
    plausible_pods: Callable[[float], dict[str, Array]], source: str, knots: Array
) -> BoundFunction:
    """A low quantile of the plausible PODs, interpolated between the knots."""

    def quantiles(sizes: Array, confidence: float) -> Array:
        pods = np.array([plausible_pods(size)[source] for size in sizes], dtype=float)
        return np.clip(np.quantile(pods, 1 - confidence, axis=1), ndtr(-SURE), ndtr(SURE))

    @cache
    def in_sigmas(confidence: float) -> PchipInterpolator:
        # In sigmas an S-shaped curve is nearly a straight line, so few knots are enough.
        return PchipInterpolator(knots, ndtri(quantiles(knots, confidence)))

    def bound(sizes: Array, confidence: float) -> Array:
        values = ndtr(in_sigmas(confidence)(sizes))
        if (outside := (sizes < knots[0]) | (sizes > knots[-1])).any():
            values[outside] = quantiles(sizes[outside], confidence)
        return values

    return bound
