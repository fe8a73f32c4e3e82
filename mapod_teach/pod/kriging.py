"""Kriging (chapter 10): a line in size, plus a smooth surface that knows where it is unsure.

    y = intercept + slope * a + Z(a, x) + noise

a is the size, x the other inputs, y the transformed signal and y_s the transformed threshold.
The line is the trend. Z is a Gaussian process of variance sigma_z², and the noise has the variance
nugget * sigma_z². `points` has a row for each flaw: a and then x, each scaled to run from 0 to 1.

The POD at one size is the mean of `chances`, over many x drawn from their laws (inputs.py).
Its intervals are quantiles of many plausible PODs (`plausible_pods`, in metamodel.py):

    Monte Carlo        other weights for the drawn x
    Gaussian process   other surfaces that agree with the runs: `_plausible_margins`, below
    total              both at once. Its 5% point is the lower bound, which gives a90/95.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.interpolate import CubicSpline
from scipy.spatial.distance import cdist
from scipy.special import ndtr as Phi

from ..arrays import Array
from ..errors import InputError
from ..limits import MAX_KRIGING_RUNS
from ..options import finite_number, whole_number
from ..study import Runs
from .inputs import sample_inputs, standard_order
from .kriging_search import correlated_draws, inverse, search
from .metamodel import DRAWS, Metamodel
from .refusals import require_distinct_inputs, require_plain_signals
from .transform import fit_transform, size_axis

BLOCK = 2048  # points predicted at once, to bound the memory

# The mathematics


def distances(left: Array, right: Array, lengths: Array) -> Array:
    """d = √5 * distance / theta, between every two flaws. Each input has its own length, theta."""
    return cdist(left * (np.sqrt(5) / lengths), right * (np.sqrt(5) / lengths))


def matern(d: Array) -> Array:
    """Matérn's 5/2 correlation, (1 + d + d²/3) * exp(-d).

    >>> matern(np.sqrt(5) * np.array([0, 1, 3])).round(2)  # at 0, 1 and 3 length scales
    array([1.  , 0.52, 0.03])
    """
    return (1 + d * (1 + d / 3)) * np.exp(-d)


def trend_terms(points: Array) -> Array:
    """1 and a, which the intercept and the slope multiply."""
    return np.column_stack([np.ones(len(points)), points[:, 0]])


def chances(y_hat: Array, sigma: Array, y_s: float) -> Array:
    """For each flaw, the chance that its signal is above y_s. sigma includes the noise.

    The POD at one size is the mean of these, over many flaws of that size.

    >>> chances(y_hat=np.array([8.0, 9, 9]), sigma=np.array([1, 1, 0.1]), y_s=8).round(2)
    array([0.5 , 0.84, 1.  ])
    """
    return Phi((y_hat - y_s) / sigma)


@dataclass(frozen=True)
class Process:
    """A Gaussian process conditioned on runs, for given length scales and nugget."""

    points: Array
    lengths: Array
    nugget: float
    lower: Array  # L, with L L' the correlation matrix R of the runs
    trend_basis: Array  # Q and ...
    trend_root: Array  # ... T, with Q T = L⁻¹ (trend terms)
    trend: Array  # intercept and slope
    weights: Array  # R⁻¹ (y - trend)
    variance: float  # sigma_z², by maximum likelihood

    def predict(self, points: Array) -> tuple[Array, Array]:
        """The predictor, ŷ, and its variance, the trend's own uncertainty included.

        The 95% band is ŷ ± 1.96 * √variance.

        >>> runs, y = np.array([[0.0], [0.5], [1.0]]), np.array([1.0, 3.0, 4.0])
        >>> process = condition(runs, y, lengths=np.array([0.3]), nugget=1e-9)
        >>> mean, variance = process.predict(np.array([[0.5], [0.75]]))
        >>> print(mean.round(2), variance.round(3))  # sure at a run, and unsure between runs
        [3.   3.52] [0.    0.029]
        """
        mean, learned, trend_doubt = self._parts(points)
        unknown = 1 - np.einsum("ij,ij->j", learned, learned) + np.sum(trend_doubt**2, axis=0)
        return mean, self.variance * np.maximum(unknown, 0)

    def covariance(self, points: Array, others: Array | None = None) -> Array:
        """How the errors of the predictions at these points go with each other, or with others."""
        _, learned, trend_doubt = parts = self._parts(points)
        _, other_learned, other_doubt = parts if others is None else self._parts(others)
        others = points if others is None else others
        left = np.empty((len(points), len(others)))
        for first in range(0, len(points), 128):  # in strips, to bound the memory
            rows = slice(first, first + 128)
            left[rows] = matern(distances(points[rows], others, self.lengths))
            left[rows] -= learned[:, rows].T @ other_learned
            left[rows] += trend_doubt[:, rows].T @ other_doubt
        left *= self.variance
        return left

    def _parts(self, points: Array) -> tuple[Array, Array, Array]:
        """The predictor; the variance that the runs take away; and what the trend adds to it."""
        correlations = matern(distances(points, self.points, self.lengths)).T
        terms = trend_terms(points)
        learned = linalg.solve_triangular(self.lower, correlations, lower=True, check_finite=False)
        trend_doubt = np.linalg.inv(self.trend_root.T) @ terms.T - self.trend_basis.T @ learned
        # The trend, plus Z: each run's departure counts by its correlation with the new point.
        mean = terms @ self.trend + self.weights @ correlations
        return mean, learned, trend_doubt

    def precisions(self) -> Array:
        """1 / (variance / sigma_z²) of each run's prediction from all the others (Dubrule)."""
        trend = linalg.solve_triangular(self.lower, self.trend_basis, lower=True, trans="T")
        return np.diag(inverse(self.lower)) - np.sum(trend**2, axis=1)


def condition(
    points: Array, y: Array, lengths: Array, nugget: float, correlations: Array | None = None
) -> Process:
    """Generalised least squares for the trend; Z then carries what the trend leaves."""
    if correlations is None:
        correlations = matern(distances(points, points, lengths))
    # The noise enters here. With a nugget of 0, the surface passes through every run.
    lower = linalg.cholesky(correlations + nugget * np.eye(len(y)), lower=True, check_finite=False)
    columns = np.column_stack([trend_terms(points), y])
    # Divided by L, the runs are independent, and plain least squares is right.
    white = linalg.solve_triangular(lower, columns, lower=True, check_finite=False)
    basis, root = np.linalg.qr(white[:, :2])
    trend = np.linalg.solve(root, basis.T @ white[:, 2])
    left = white[:, 2] - white[:, :2] @ trend
    # This solves R @ weights = y - trend.
    weights = linalg.solve_triangular(lower, left, lower=True, trans="T", check_finite=False)
    variance = max(left @ left / len(y), 1e-24 * y.var())
    return Process(points, lengths, nugget, lower, basis, root, trend, weights, variance)


def misfit(logs: Array, points: Array, y: Array) -> tuple[float, Array]:
    """Minus the log-likelihood, and its gradient, at the logs of the lengths and the nugget."""
    lengths = np.exp(logs[:-1])
    nugget = np.exp(logs[-1])
    distance = distances(points, points, lengths)
    process = condition(points, y, lengths, nugget, matern(distance))
    value = len(y) / 2 * np.log(process.variance) + np.log(np.diag(process.lower)).sum()

    # Any change dR in the correlations changes the misfit by sum(pull * dR) / 2.
    pull = inverse(process.lower) - np.outer(process.weights, process.weights / process.variance)
    by_nugget = nugget * np.trace(pull) / 2
    # For one length, dR = 5/3 (1 + d) exp(-d) (difference in that input / length)².
    pull *= 5 / 3 * (1 + distance) * np.exp(-distance)
    scaled = points / lengths
    by_lengths = pull.sum(axis=1) @ scaled**2 - np.sum(scaled * (pull @ scaled), axis=0)
    return float(value), np.append(by_lengths, by_nugget)


def most_likely(points: Array, y: Array, length: float | None, nugget: float | None) -> Process:
    """Maximum likelihood for the length scales and the nugget, where they are not given."""
    return condition(points, y, *search(misfit, points, y, length, nugget))


# The method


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
    fitted = fit_transform(runs, transform, log_size)
    order = standard_order(runs)
    values = np.column_stack([size_axis(runs.sizes, log_size), runs.input_values])
    low = values.min(axis=0)
    span = np.ptp(values, axis=0)
    y = fitted.working(runs.signals)
    scaled_runs = (values - low) / span
    process = most_likely(scaled_runs[order], y[order], length_scale, nugget)
    return Kriging(runs, fitted, log_size, sample, seed, process, low, span)


@dataclass(frozen=True, eq=False, repr=False)
class Kriging(Metamodel):
    """A fitted kriging model: `length_scales`, `noise`, `q2`, `predict` and `pod`.

    Its curve has three intervals: "monte-carlo", "gaussian-process" and "total".
    """

    method = "kriging"
    title = "Kriging"
    about = (
        "It fits a smooth surface in the size and the other inputs, and averages over the "
        "laws of the inputs. It takes what is left over as normal, equal scatter, which matters "
        "little if Q² is near 100%. So it is judged by Q², not by the tests."
    )
    assumes = ()
    fit = staticmethod(kriging)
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

    def scaled(self, sizes: Array, inputs: Array) -> Array:
        """Flaws as the `points` of the process."""
        return (np.column_stack([self.axis(sizes), inputs]) - self.low) / self.span

    def sample_at(self, size: float) -> Array:
        """The points over which the POD at this size is averaged."""
        return self.scaled(np.full(len(self.sample.points), size), self.sample.points)

    @cached_property
    def _precisions(self) -> Array:
        return self.process.precisions()

    def _residuals(self) -> Array:
        """The leave-one-out errors. Q² is 1 - (their mean square) / (the variance of y)."""
        return (self.process.weights / self._precisions)[np.argsort(standard_order(self.runs))]

    def tested_residuals(self) -> tuple[Array, Array]:
        standardised = self.process.weights / np.sqrt(self._precisions)
        return self.runs.sizes, standardised[np.argsort(standard_order(self.runs))]

    def _predict(self, sizes: Array, inputs: Array) -> tuple[Array, Array]:
        blocks = np.array_split(self.scaled(sizes, inputs), 1 + len(sizes) // BLOCK)
        mean, variance = np.concatenate([self.process.predict(block) for block in blocks], axis=1)
        return mean, np.sqrt(variance + self._noise_variance)

    @cached_property
    def _table(self) -> CubicSpline:
        """The sample's predictions along the sizes. They need no threshold, so we keep them."""
        # About eight knots for each length scale follow the process closely.
        knots = int(np.clip(8 / self.process.lengths[0], 17, 81))
        sizes = (np.geomspace if self.log_size else np.linspace)(*self.runs.size_range, knots)
        predictions = [self.process.predict(self.sample_at(size)) for size in sizes]
        return CubicSpline(self.axis(sizes), predictions)

    def _mean_and_variance(self, size: float) -> tuple[Array, Array]:
        low, high = self.runs.size_range
        if not low <= size <= high:
            return self.process.predict(self.sample_at(size))
        mean, variance = self._table(self.axis(size))
        return mean, np.maximum(variance, 0)

    def _on_sample(self, size: float) -> tuple[Array, Array]:
        mean, variance = self._mean_and_variance(size)
        return mean, np.sqrt(variance + self._noise_variance)  # the chapter's ŷ and σ(a, x)

    def _chances(self, size: float, y_s: float) -> Array:
        return chances(*self._on_sample(size), y_s)

    def _plausible_margins(self, y_s: float, near: float) -> Callable[[float], Array]:
        """Conditional paths: whole surfaces that agree with the runs. Each is ŷ + sd * pattern.

        Their errors at nearby points go together, and so do not average out in the POD. That
        pattern is taken at the size `near`, and scaled to the error at each other size.
        """
        process = self.process
        rng = np.random.default_rng([self.seed, 1])
        normals = rng.standard_normal((len(self.sample.points), DRAWS))
        pattern = correlated_draws(
            lambda: process.covariance(self.sample_at(near)), process.variance, normals
        )
        # The noise is estimated too, from the freedom that the surface leaves to it.
        freedom = max(process.nugget * self._precisions.sum(), 4)
        noise = np.sqrt(self._noise_variance * freedom / rng.chisquare(freedom, DRAWS))

        unit = 2.0 ** np.round(np.log2(process.variance) / 2)  # keeps all within float32's range
        pattern = pattern.astype(np.float32)
        noise = (noise / unit).astype(np.float32)

        def margins(size: float) -> Array:
            mean, variance = self._mean_and_variance(size)
            paths = (np.sqrt(variance) / unit).astype(np.float32)[:, None] * pattern
            paths += ((mean - y_s) / unit).astype(np.float32)[:, None]
            paths /= noise
            return paths

        return margins

    def _own_facts(self) -> dict[str, str]:
        lengths = ", ".join(f"{name} {value:.2g}" for name, value in self.length_scales.items())
        return {
            "length scales": lengths,
            "noise": f"{self.noise:.3g}",
            "Q²": f"{self.q2:.1%}",
        }


METHOD = Kriging
