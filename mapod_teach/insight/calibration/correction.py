"""The mathematics of calibration: which corrections of the simulator fit the measured flaws?

    y = offset + drift * x + bend * bow(x) + slope * S + extra * Z

y is a flaw's measured signal and S its simulated one, both transformed. x is its size, or the
logarithm of that. Z is standard normal: `extra` is the scatter that the simulator lacks.

Some inputs of a measured flaw were not recorded, so its S is not known exactly. We simulate it
with many values of those inputs: m is the mean of these signals, and v their variance.

Without the drift, the size alone would fix the slope, and an input that acts more strongly than
in the simulator would go unseen. Without the bend, precise flaws would give a tight bound round
a line that misses them in the middle. This method is our own, and no standard's.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr as Phi
from scipy.special import ndtri

from ...arrays import Array
from ...study.designs import unit_design
from .bells import WEIGHTS, Bells

DRAWS = 1024
CELLS = 40  # along each side of the grid of slopes and extra scatters
STEEPEST = 4.0  # no slope is larger
USUAL_BEND = 0.5  # in standard deviations of y: how much bend we expect, before measuring
LOCAL_ERROR = 0.5  # in extra scatters and bends: our choice, between a safe and a tight bound
NEGLIGIBLE = 10.0  # a cell this far below the best, in log-probability, does not count


@dataclass(frozen=True)
class Lines:
    """Straight lines in x, one for each row of weights. Height and drift err independently."""

    centre: Array
    height: Array  # at the centre
    drift: Array
    height_error: Array
    drift_error: Array
    residuals: Array


@dataclass(frozen=True)
class Corrections:
    """Many corrections, all of which the flaws allow. Each array has one entry for each."""

    offset: Array
    drift: Array
    bend: Array
    slope: Array
    extra: Array
    weight: Array  # its share of the belief, once the shape of the scatter is allowed for
    ends: tuple[float, float]  # x of the smallest and of the largest measured flaw

    def trend(self, x: Array) -> Array:
        """What the size adds: a row for each correction, and a column for each x."""
        straight = self.offset[:, None] + self.drift[:, None] * x
        return straight + self.bend[:, None] * bow(x, self.ends)


def bow(x: Array, ends: tuple[float, float]) -> Array:
    """A parabola that is 0 midway and 1 at both ends. Beyond them it goes on straight.

    >>> bow(np.array([1.0, 2, 3, 4, 5]), ends=(1, 3))
    array([1., 0., 1., 3., 5.])
    """
    low, high = ends
    distance = np.abs(2 * x - low - high) / (high - low)
    return np.where(distance < 1, distance**2, 2 * distance - 1)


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
    return Lines(centre, height, drift, total**-0.5, spread**-0.5, dy - drift[..., None] * dx)


def weighted_bends(x: Array, lines: Lines, weights: Array, usual: float) -> tuple[Array, ...]:
    """The bend in what the lines leave over, its error, and the misfit that remains.

    Rough flaws say little of the bend. It then stays near 0, and its error near the `usual` one.
    """
    curved = weighted_lines(x, bow(x, (x.min(), x.max())), weights).residuals
    precision = np.vecdot(weights, curved**2) + 1 / usual**2
    bend = np.vecdot(weights, curved * lines.residuals) / precision
    residuals = lines.residuals - bend[..., None] * curved
    return bend, precision**-0.5, np.vecdot(weights, residuals**2) + (bend / usual) ** 2


def flaw_weights(slope: Array, extra: Array, v: Array) -> Array:
    """A flaw counts for less, the more its unrecorded inputs could have moved its signal."""
    return 1 / (slope[..., None] ** 2 * v + extra[..., None] ** 2)


def log_probability(slope: Array, extra: Array, x: Array, y: Array, m: Array, v: Array) -> Array:
    """How well each slope and extra scatter fit the flaws, over all trends with size."""
    weights = flaw_weights(slope, extra, v)
    lines = weighted_lines(x, y - slope[..., None] * m, weights)
    _, bend_error, misfit = weighted_bends(x, lines, weights, USUAL_BEND * y.std())
    likelihood = (np.log(weights).sum(axis=-1) - misfit) / 2
    room = lines.height_error * lines.drift_error * bend_error  # how many trends fit about as well
    return likelihood + np.log(room) + log_prior(slope)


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
    """Draw the slope and the extra scatter; then, given them, the bend, the drift and the offset.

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
    shares = unit_design("sobol", DRAWS, 6, seed).T
    slope, extra = _draw_from_cells(*probable_cells(x, y, m.mean(axis=0), v), shares[:3])
    normals = ndtri(shares[3:])

    weights = flaw_weights(slope, extra, v)
    left = y - slope[:, None] * m
    lines = weighted_lines(x, left, weights)
    bend, bend_error, _ = weighted_bends(x, lines, weights, USUAL_BEND * y.std())
    bend = bend + bend_error * normals[0]

    ends = x.min(), x.max()
    left = left - bend[:, None] * bow(x, ends)
    lines = weighted_lines(x, left, weights)
    drift = lines.drift + lines.drift_error * normals[1]
    offset = lines.height + lines.height_error * normals[2] - drift * lines.centre

    residuals = left - offset[:, None] - drift[:, None] * x
    weight = shape_weights(residuals, slope, extra, unknown)
    return Corrections(offset, drift, bend, slope, extra, weight, ends)


def _draw_from_cells(
    slopes: Array, extras: Array, probabilities: Array, shares: Array
) -> tuple[Array, Array]:
    """One share picks a cell, and two more pick a place in it."""
    cells = np.searchsorted(probabilities.cumsum()[:-1], shares[0])
    row, column = np.divmod(cells, CELLS)
    slope = slopes[row] + shares[1] * np.diff(slopes)[row]
    extra = extras[column] + shares[2] * np.diff(extras)[column]
    return slope, extra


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


def explained_shares(drawn: Corrections, in_field: float, unknown: float) -> Array:
    """Under each correction, the share of the variance at one size that is due to recorded inputs.

    The simulated variance is `in_field`, of which `unknown` is left once they are known.
    """
    total = drawn.slope**2 * in_field + drawn.extra**2
    return drawn.slope**2 * max(in_field - unknown, 0) / total


def with_local_errors(drawn: Corrections, explained: Array, seed: int) -> Corrections:
    """Allow for a correction that is right on average, but not for the weakest flaws of a size.

    What we fit as extra scatter is partly the simulator's own error, which need not average out
    among the flaws that decide a90. And what we fit as a bend with size may be a bend with the
    signal, which treats weak and strong flaws of one size differently.
    The more the bound leans on the simulator, the more both count.
    """
    normals = ndtri(unit_design("sobol", DRAWS, 7, seed)[:, -1])  # the first six are taken
    error = LOCAL_ERROR * np.sqrt(drawn.extra**2 + np.mean(drawn.bend**2))
    return replace(drawn, offset=drawn.offset + explained * error * normals)


def plausible_pods(x: float, field: Bells, drawn: Corrections, y_s: float) -> Array:
    """The POD at one size under each correction. `field` is the law of S there, in the field.

    The estimate is the median of these PODs.
    """
    slope = drawn.slope[:, None]
    means = drawn.trend(np.array([x])) + slope * field.means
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
