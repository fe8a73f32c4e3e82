"""The mathematics of calibration: which corrections of the simulator fit the measured flaws?

    y = offset + drift * x + slope * S + extra * Z

y is a flaw's measured signal and S its simulated one, both transformed. x is its size, or the
logarithm of that. Z is standard normal: `extra` is the scatter that the simulator lacks.

Some inputs of a measured flaw were not recorded, so its S is not known exactly. We simulate it
with many values of those inputs: m is the mean of these signals, and v their variance.

The drift matters. Without it the size alone would fix the slope, and an input that acts more
strongly than in the simulator would go unseen. This method is our own, and no standard's.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr as Phi
from scipy.special import ndtri

from ...arrays import Array
from ...study.designs import unit_design
from .bells import WEIGHTS, Bells

DRAWS = 1024
CELLS = 40  # along each side of the grid of slopes and extra scatters
STEEPEST = 4.0  # no slope is larger
NEGLIGIBLE = 10.0  # a cell this far below the best, in log-probability, does not count


@dataclass(frozen=True)
class Lines:
    """Straight lines in x, one for each row of weights. Height and drift err independently."""

    centre: Array
    height: Array  # at the centre
    drift: Array
    height_error: Array
    drift_error: Array
    misfit: Array  # the weighted sum of squared residuals


@dataclass(frozen=True)
class Corrections:
    """Many corrections, all of which the flaws allow. Each array has one entry for each."""

    offset: Array
    drift: Array
    slope: Array
    extra: Array
    weight: Array  # its share of the belief, once the shape of the scatter is allowed for


def weighted_lines(x: Array, y: Array, weights: Array) -> Lines:
    """Least squares along the last axis. A flaw's weight is 1 / its variance.

    >>> line = weighted_lines(np.array([1.0, 2, 3]), np.array([3.0, 5, 7]), np.ones(3))
    >>> print(line.centre, line.height, line.drift)
    2.0 5.0 2.0
    """
    total = weights.sum(axis=-1)
    centre = weights @ x / total
    height = np.vecdot(weights, y) / total
    dx = x - centre[..., None]
    dy = y - height[..., None]
    spread = np.vecdot(weights, dx**2)
    drift = np.vecdot(weights, dx * dy) / spread
    misfit = np.vecdot(weights, (dy - drift[..., None] * dx) ** 2)
    return Lines(centre, height, drift, total**-0.5, spread**-0.5, misfit)


def flaw_weights(slope: Array, extra: Array, v: Array) -> Array:
    """A flaw counts for less, the more its unrecorded inputs could have moved its signal."""
    return 1 / (slope[..., None] ** 2 * v + extra[..., None] ** 2)


def log_probability(slope: Array, extra: Array, x: Array, y: Array, m: Array, v: Array) -> Array:
    """How well each slope and extra scatter fit the flaws, over all offsets and drifts."""
    weights = flaw_weights(slope, extra, v)
    lines = weighted_lines(x, y - slope[..., None] * m, weights)
    likelihood = (np.log(weights).sum(axis=-1) - lines.misfit) / 2
    return likelihood + np.log(lines.height_error * lines.drift_error) + log_prior(slope)


def log_prior(slope: Array) -> Array:
    """What we believe before measuring: a slope near 1, and from 0.3 to 2.4 nine times in ten.

    Every offset, drift and extra scatter is as likely as any other.
    """
    return np.log(slope) - slope**2 / 2


def probable_cells(x: Array, y: Array, m: Array, v: Array) -> tuple[Array, Array, Array]:
    """A grid of slopes (rows) and extra scatters (columns): its edges, and each cell's probability.

    Precise flaws leave only a speck of the first grid, so we zoom in until they fill it.
    """
    slopes = np.linspace(0, STEEPEST, CELLS + 1)
    extras = np.linspace(0, 5 * y.std(), CELLS + 1)
    zooms = 6
    while True:
        grid = np.meshgrid(_middles(slopes), _middles(extras), indexing="ij")
        logs = log_probability(grid[0], grid[1], x, y, m, v)
        logs -= logs.max()
        closer_slopes = _closer(slopes, logs.max(axis=1))
        closer_extras = _closer(extras, logs.max(axis=0))
        filled = min(np.ptp(closer_slopes) / np.ptp(slopes), np.ptp(closer_extras) / np.ptp(extras))
        if filled > 0.5 or zooms == 0:
            return slopes, extras, np.exp(logs) / np.exp(logs).sum()
        slopes = closer_slopes
        extras = closer_extras
        zooms -= 1


def _middles(edges: Array) -> Array:
    return (edges[:-1] + edges[1:]) / 2


def _closer(edges: Array, logs: Array) -> Array:
    """New edges round the cells that count, with two cells to spare on each side."""
    counting = np.flatnonzero(logs > -NEGLIGIBLE)
    first = max(counting[0] - 2, 0)
    last = min(counting[-1] + 3, CELLS)
    return np.linspace(edges[first], edges[last], CELLS + 1)


def plausible_corrections(x: Array, y: Array, m: Array, unknown: Bells, seed: int) -> Corrections:
    """Draw the slope and the extra scatter; then, given them, the offset and the drift.

    m has a row for each draw, because a metamodel is not sure of its own signals.
    `unknown` is the law of S - m for each flaw.

    >>> from .bells import as_bells
    >>> x, m = np.arange(8.0), np.array([[0.0, 3, 1, 5, 2, 7, 4, 6]])
    >>> y = 2 + 0.8 * m[0] + 0.01 * np.cos(9 * x)
    >>> drawn = plausible_corrections(x, y, m, as_bells(np.zeros((8, 128))), seed=0)
    >>> print(drawn.offset.mean().round(1), drawn.slope.mean().round(1))
    2.0 0.8
    """
    v = unknown.variance
    shares = unit_design("sobol", DRAWS, 5, seed).T
    slopes, extras, probabilities = probable_cells(x, y, m.mean(axis=0), v)
    cells = np.searchsorted(probabilities.cumsum()[:-1], shares[0])
    row, column = np.divmod(cells, CELLS)
    slope = slopes[row] + shares[1] * np.diff(slopes)[row]
    extra = extras[column] + shares[2] * np.diff(extras)[column]

    left = y - slope[:, None] * m
    lines = weighted_lines(x, left, flaw_weights(slope, extra, v))
    drift = lines.drift + lines.drift_error * ndtri(shares[3])
    offset = lines.height + lines.height_error * ndtri(shares[4]) - drift * lines.centre
    residuals = left - offset[:, None] - drift[:, None] * x
    return Corrections(offset, drift, slope, extra, shape_weights(residuals, slope, extra, unknown))


def shape_weights(residuals: Array, slope: Array, extra: Array, unknown: Bells) -> Array:
    """How much better each correction fits with the real law of S - m than with a normal one.

    Take an input that spoils one signal in ten, as a crack's tilt does. Twenty flaws may well
    show none of that. A normal law would conclude that the input hardly matters.
    """
    variances = 1 / flaw_weights(slope, extra, unknown.variance)
    as_normal = _density(residuals, variances)
    as_simulated = np.zeros(residuals.shape)
    for weight, means, sds in zip(WEIGHTS, unknown.means.T, unknown.sds.T, strict=True):
        variances = 1 / flaw_weights(slope, extra, sds**2)
        as_simulated += weight * _density(residuals - slope[:, None] * means, variances)
    logs = np.log(as_simulated / as_normal).sum(axis=1)
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()


def _density(residuals: Array, variances: Array) -> Array:
    """The normal density, but for a constant factor. It is never quite zero."""
    return np.exp(-np.minimum(residuals**2 / variances, 200) / 2) / np.sqrt(variances)


def plausible_pods(x: float, field: Bells, drawn: Corrections, y_s: float) -> Array:
    """The POD at one size under each correction. `field` is the law of S there, in the field.

    The estimate is the median of these PODs.
    """
    slope = drawn.slope[:, None]
    means = (drawn.offset + drawn.drift * x)[:, None] + slope * field.means
    sigmas = np.sqrt((slope * field.sds) ** 2 + drawn.extra[:, None] ** 2)
    return Phi((means - y_s) / sigmas) @ WEIGHTS


def lower_bound(pods: Array, weights: Array, confidence: float) -> float:
    """A low quantile of the plausible PODs, with their weights and without: whichever is lower.

    So the shape of the simulated scatter, which a few flaws cannot check, never raises the bound.

    >>> lower_bound(np.arange(1, 101) / 100, np.full(100, 0.01), confidence=0.955)
    0.05
    """
    order = np.argsort(pods)
    weighted = np.searchsorted(weights[order].cumsum(), 1 - confidence)
    plain = int((1 - confidence) * len(pods))
    return float(pods[order[min(int(weighted), plain)]])
