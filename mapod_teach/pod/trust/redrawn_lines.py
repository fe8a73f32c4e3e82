"""Two Berens bounds that allow for lambda having been estimated (chapter 15).

Each makes many plausible lines, every one with its own lambda and so its own transformed
threshold. The bound at a size is a low quantile of their PODs.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ...arrays import Array
from ...study import Runs
from ..inputs import standard_order
from ..line import fit_line
from ..transform import LAMBDA_RANGE, Transform, log_likelihood

DRAWS = 4000
RESAMPLES = 1000


@dataclass(frozen=True)
class RedrawnLines:
    """Plausible lines on the working scale. Each array has one entry for each line."""

    lam: Array | None
    intercept: Array
    slope: Array
    sigma: Array

    def bound(self, transform: Transform, level: float, x: Array, confidence: float) -> Array:
        threshold = transform.signal(level) / transform.typical
        levels = threshold if self.lam is None else special.boxcox(threshold, self.lam)
        margins = ((self.intercept + self.slope * at - levels) / self.sigma for at in x)
        return special.ndtr([np.quantile(margin, 1 - confidence) for margin in margins])


def lambda_grid(transform: Transform) -> Array:
    """Twice as wide as the 95% interval, which leaves out next to nothing."""
    if transform.interval is None:
        return np.array([transform.lam])
    low, high = np.clip(2 * np.array(transform.interval) - transform.lam, *LAMBDA_RANGE)
    return np.linspace(low, high, 41)


def from_likelihood(runs: Runs, x: Array, transform: Transform, seed: int) -> RedrawnLines:
    """Draw lambda in proportion to its likelihood; then sigma and the line, as the paper does."""
    grid, n, rng = lambda_grid(transform), len(x), np.random.default_rng(seed)
    chances = special.softmax([log_likelihood(lam, x, runs.signals) for lam in grid])
    drawn = np.searchsorted(np.cumsum(chances), (np.arange(DRAWS) + 0.5) / DRAWS)
    lines = [fit_line(x, special.boxcox(runs.signals / transform.typical, lam)) for lam in grid]
    height, slope, sigma = np.array([(f(f.centre), f.slope, f.sigma) for f in lines])[drawn].T
    sigma = sigma * np.sqrt((n - 2) / rng.chisquare(n - 2, DRAWS))
    height = rng.normal(height, sigma / np.sqrt(n))
    slope = rng.normal(slope, sigma / np.sqrt(lines[0].spread))
    return RedrawnLines(grid[drawn], height - slope * lines[0].centre, slope, sigma)


def from_bootstrap(runs: Runs, x: Array, transform: Transform, seed: int) -> RedrawnLines:
    """Draw N runs from the N runs, with replacement, and fit lambda and the line again."""
    order, grid, rng = standard_order(runs), lambda_grid(transform), np.random.default_rng(seed)
    x, signals, n = x[order], runs.signals[order] / transform.typical, len(x)
    y = np.array([Transform(lam)(signals) for lam in grid])
    # A resample has another geometric mean, so the transform's Jacobian counts again.
    logs = np.zeros(n) if transform.interval is None else np.log(signals)
    powers = np.zeros(1) if transform.interval is None else grid - 1
    fits: list[tuple[Any, ...]] = []
    while len(fits) < RESAMPLES:
        counts = np.bincount(rng.integers(n, size=n), minlength=n)
        if np.ptp(x[counts > 0]) == 0 or np.count_nonzero(counts) < 3:
            continue  # no line, or no scatter
        intercept, slope, variance = _counted_lines(x, y, counts)
        best = np.argmax(powers * (counts @ logs) - n / 2 * np.log(variance))
        fits.append((best, intercept[best], slope[best], np.sqrt(variance[best])))
    best_of_each, *lines = np.transpose(fits)
    return RedrawnLines(None if transform.lam is None else grid[best_of_each.astype(int)], *lines)


def _counted_lines(x: Array, y: Array, counts: Array) -> tuple[Array, Array, Array]:
    """The least-squares line of each row of y, with each run counted so many times."""
    n = len(x)
    centre, height = counts @ x / n, y @ counts / n
    spread = counts @ (x - centre) ** 2
    slope = y @ (counts * (x - centre)) / spread
    squares = np.einsum("ij,ij,j->i", y, y, counts) - n * height**2 - slope**2 * spread
    return height - slope * centre, slope, np.maximum(squares / (n - 2), 1e-300)
