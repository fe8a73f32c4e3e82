"""Kriging (chapter 10): a line in size, plus a smooth surface that knows where it is unsure."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from ..arrays import Array
from ..errors import InputError
from ..limits import MAX_KRIGING_RUNS
from ..options import finite_number, whole_number
from ..study import Runs
from .gaussian_process import Process, correlated_draws, most_likely
from .input_checks import require_distinct_inputs
from .inputs import sample_inputs, standard_order
from .metamodel import DRAWS, Metamodel
from .model import require_plain_signals
from .transform import fit_transform, size_axis

BLOCK = 2048  # points predicted at once, to bound the memory


def kriging(
    runs: Runs,
    transform: str | float = "auto",
    log_size: bool = False,
    *,
    length_scale: float | None = None,
    nugget: float | None = None,
    points: int = 1024,
    seed: int = 0,
) -> "Kriging":
    """Fit a Gaussian process with a linear trend and a Matérn 5/2 correlation.

    length_scale: one for all inputs, as a share of each one's range in the runs.
    nugget:       the variance of the noise, as a share of that of the process.
    Both are found by maximum likelihood unless given. The other options are those of `chaos`.
    """
    require_plain_signals(runs, "Kriging")
    if len(runs) > MAX_KRIGING_RUNS:
        raise InputError(
            f"Kriging takes up to {MAX_KRIGING_RUNS:,} runs, and there are {len(runs):,}. "
            "Use polynomial chaos, or a random sample of the runs."
        )
    require_distinct_inputs(runs, "Kriging")
    if length_scale is not None and finite_number("length scale", length_scale) <= 0:
        raise InputError("The length scale must be above zero. Try 0.5, half of each range.")
    if nugget is not None and finite_number("nugget", nugget) < 0:
        raise InputError("The nugget is a variance. Give zero or more.")
    sample = sample_inputs(runs, whole_number("number of points", points, 16, 4096), seed)
    fitted, order = fit_transform(runs, transform, log_size), standard_order(runs)
    values = np.column_stack([size_axis(runs.sizes, log_size), runs.input_values])
    low, span = values.min(axis=0), np.ptp(values, axis=0)
    y = fitted.working(runs.signals)
    process = most_likely(((values - low) / span)[order], y[order], length_scale, nugget)
    return Kriging(runs, fitted, log_size, sample, seed, process, low, span)


@dataclass(frozen=True, eq=False, repr=False)
class Kriging(Metamodel):
    """A fitted kriging model: `length_scales`, `noise`, `q2`, `predict` and `pod`.

    Its curve has three intervals: "monte-carlo", "gaussian-process" and "total".
    """

    method = "kriging"
    assumes = ()
    model_error = "gaussian-process"
    process: Process
    low: Array  # with span, the box of the runs that becomes the unit cube
    span: Array

    @property
    def length_scales(self) -> pd.Series:
        """As shares of each input's range. A long one means a slow, or no, effect."""
        names = [self.runs.size, *self.runs.inputs]
        return pd.Series(self.process.lengths, names, name="length scale", copy=True)

    @property
    def noise(self) -> float:
        """The standard deviation of the scatter that no input explains, on the scale of y."""
        return float(self.transform.gain * np.sqrt(self._noise_variance))

    @property
    def _noise_variance(self) -> float:
        return self.process.nugget * self.process.variance

    def _scaled(self, sizes: Array, inputs: Array) -> Array:
        return (np.column_stack([size_axis(sizes, self.log_size), inputs]) - self.low) / self.span

    def _sample_at(self, size: float) -> Array:
        return self._scaled(np.full(len(self.sample.points), size), self.sample.points)

    @cached_property
    def _precisions(self) -> Array:
        return self.process.precisions()

    def _residuals(self) -> Array:
        return (self.process.weights / self._precisions)[np.argsort(standard_order(self.runs))]

    def _tested_residuals(self) -> Array:
        standardised = self.process.weights / np.sqrt(self._precisions)
        return standardised[np.argsort(standard_order(self.runs))]

    def _predict(self, sizes: Array, inputs: Array) -> tuple[Array, Array]:
        blocks = np.array_split(self._scaled(sizes, inputs), 1 + len(sizes) // BLOCK)
        mean, variance = np.concatenate([self.process.predict(block) for block in blocks], axis=1)
        return mean, np.sqrt(variance + self._noise_variance)

    @cached_property
    def _table(self) -> CubicSpline:
        """The sample's predictions along the sizes. They need no threshold, so we keep them."""
        # About eight knots for each length scale follow the process closely.
        knots = int(np.clip(8 / self.process.lengths[0], 17, 81))
        sizes = (np.geomspace if self.log_size else np.linspace)(*self.runs.size_range, knots)
        predictions = [self.process.predict(self._sample_at(size)) for size in sizes]
        return CubicSpline(size_axis(sizes, self.log_size), predictions)

    def _mean_and_variance(self, size: float) -> tuple[Array, Array]:
        low, high = self.runs.size_range
        if not low <= size <= high:
            return self.process.predict(self._sample_at(size))
        mean, variance = self._table(size_axis(size, self.log_size))
        return mean, np.maximum(variance, 0)

    def _on_sample(self, size: float) -> tuple[Array, Array]:
        mean, variance = self._mean_and_variance(size)
        return mean, np.sqrt(variance + self._noise_variance)

    def _plausible_margins(self, level: float, near: float) -> Callable[[float], Array]:
        """Conditional paths: whole surfaces that agree with the runs.

        Their errors at nearby points go together, and so do not average out in the POD. That
        pattern is taken at the size `near`, and scaled to the error at each other size.
        """
        process, rng = self.process, np.random.default_rng([self.seed, 1])
        normals = rng.standard_normal((len(self.sample.points), DRAWS))
        pattern = correlated_draws(
            process.covariance(self._sample_at(near)), process.variance, normals
        )
        # The noise is estimated too, from the freedom that the surface leaves to it.
        freedom = max(process.nugget * self._precisions.sum(), 4)
        noise = np.sqrt(self._noise_variance * freedom / rng.chisquare(freedom, DRAWS))

        unit = 2.0 ** np.round(np.log2(process.variance) / 2)  # keeps all within float32's range
        pattern, noise = pattern.astype(np.float32), (noise / unit).astype(np.float32)

        def margins(size: float) -> Array:
            mean, variance = self._mean_and_variance(size)
            paths = (np.sqrt(variance) / unit).astype(np.float32)[:, None] * pattern
            paths += ((mean - level) / unit).astype(np.float32)[:, None]
            paths /= noise
            return paths

        return margins

    def _facts(self) -> tuple[str, dict[str, str]]:
        lengths = ", ".join(f"{name} {value:.2g}" for name, value in self.length_scales.items())
        return "Kriging model", self._common_facts() | {
            "length scales": lengths,
            "noise": f"{self.noise:.3g}",
            "Q²": f"{self.q2:.1%}",
        }
