"""Quantile regression (chapter 15): one straight line for each share of the flaws.

The 10% line has a tenth of the signals below it, so it meets the threshold at a90. The POD at a
size is the share of all the lines that pass above the threshold there. Counting them, in whatever
order they lie, is the same as sorting them: the quantile curves can never cross.

We need not fit each line to learn on which side it passes. Pin a line to the threshold at that
size, and tilt it until it fits best. If fewer than a tenth of the runs lie below it, the free 10%
line passes above the pin. If far fewer do, we are confident of it (Koenker's rank-score test).
"""

from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import betainc
from statsmodels.regression.quantile_regression import QuantReg

from ...arrays import Array
from ...curve import Recipe
from ...options import fraction
from ...study import Runs
from ..binomial_berens import too_few_runs
from ..inputs import standard_order
from ..line import Line, fit_scattered_line
from ..model import Model
from ..refusals import require_plain_signals
from ..transform import fit_transform, size_axis
from .trend import changing_scatter_likelihood

SHARES = np.arange(400) / 400


# The mathematics


def quantile_line(x: Array, y: Array, share: float) -> tuple[float, float]:
    """The intercept and slope of the line with this share of the runs below it.

    >>> a, y = np.repeat([0.0, 1.0], 5), np.array([1.0, 2, 3, 4, 5, 10, 20, 30, 40, 50])
    >>> np.round(quantile_line(a, y, share=0.5), 3)  # through the two medians, 3 and 30
    array([ 3., 27.])
    """
    # QuantReg's tolerances are absolute, so give it numbers of a known spread.
    terms = np.vander((x - x.mean()) / x.std(), 2)
    unit = y.std() / 1000
    with np.errstate(all="ignore"):  # from standard errors, which are not needed
        fit = QuantReg((y - y.mean()) / unit, terms).fit(share, max_iter=20_000)
    slope = unit * fit.params[0] / x.std()
    return float(y.mean() + unit * fit.params[1] - slope * x.mean()), float(slope)


def runs_below(across: Array, up: Array) -> Array:
    """For each share, how many runs lie below its best line through the pin.

    `across` and `up` are the runs' distances from the pin. As the line turns, it passes the runs
    one by one. It fits best where those below it have their due share of the leverage.
    """
    beside = np.abs(across) > 1e-12 * np.ptp(across)
    always = np.sum(up[~beside] <= 0)  # no tilt moves the line past a run of the pin's own size
    across, up = across[beside], up[beside]
    passed = across[np.argsort(up / across, kind="stable")]
    counts = np.sum(across < 0) + np.cumsum(np.r_[0, np.sign(passed)])
    leverages = across[across < 0].sum() + np.cumsum(np.r_[0, np.abs(passed)])
    return always + np.interp(SHARES * across.sum(), leverages, counts)


# The method


def quantile(
    runs: Runs, transform: str | float = "auto", log_size: bool = False
) -> "QuantileModel":
    """Fit a straight line to each quantile of y.

    The scatter may follow any law, and may grow or shrink with size; but the lines must be
    straight. It uses the size and the signal alone. The options are those of `berens`.
    """
    require_plain_signals(runs, "Quantile regression")
    x = size_axis(runs.sizes, log_size)
    fitted = fit_transform(runs, transform, log_size, changing_scatter_likelihood(x, degree=1))
    return QuantileModel(
        runs, fitted, log_size, fit_scattered_line(x, fitted.working(runs.signals))
    )


@dataclass(frozen=True, eq=False, repr=False)
class QuantileModel(Model):
    """A fitted quantile regression: `lam`, `quantiles` and `pod(threshold)`."""

    method = "quantile"
    title = "Quantile regression"
    about = (
        "It fits a straight line to each quantile of the signal, so the scatter may "
        "change with size. It assumes that these lines are straight, and the flaws independent."
    )
    assumes = ("linearity", "dw")
    fit = staticmethod(quantile)
    extrapolates = 0.25

    line: Line  # by least squares: only for the tests, and for the leverage of a size

    def quantiles(self, sizes: Any, shares: Any = (0.1, 0.5, 0.9)) -> pd.DataFrame:
        """The values of y below which these shares of the flaws lie: a row for each size.

        Where two lines cross, the curves change places, so that they stay in order.
        """
        sizes = np.atleast_1d(sizes)
        shares = sorted(fraction("share", share) for share in np.atleast_1d(shares))
        intercepts, slopes = np.transpose([quantile_line(*self._data(), s) for s in shares])
        y = np.sort(intercepts + np.outer(self.axis(sizes), slopes), axis=1)
        return pd.DataFrame(self.transform.usual(y), sizes, shares)

    def band(self, sizes: Array) -> Array:
        return self.quantiles(sizes).to_numpy()

    def _data(self) -> tuple[Array, Array]:
        order = standard_order(self.runs)
        return self.x[order], self.transform.working(self.runs.signals)[order]

    def _residuals(self) -> Array:
        return self.transform.working(self.runs.signals) - self.line(self.x)

    def _recipe(self, y_s: float) -> Recipe:
        (x, y), n = self._data(), len(self.runs)

        def shortfalls(at: Array) -> Array:
            """How many fewer runs than expected lie below each pinned line."""
            below = np.reshape([runs_below(x - pin, y - y_s) for pin in at], (-1, len(SHARES)))
            return n * SHARES - below

        def pod(sizes: Array) -> Array:
            return np.mean(shortfalls(self.axis(sizes)) > 1e-9, axis=1)

        def proven(sizes: Array, confidence: float) -> Array:
            at = self.axis(sizes)
            # Away from the mean size, the runs are worth fewer trials.
            trials = 1 / self.line.leverage(at)[:, None]
            misses = np.clip(trials * SHARES - shortfalls(at), 0, trials * (1 - 1e-9))
            so_few = betainc(trials - misses, misses + 1, 1 - SHARES)  # the binomial p-value
            return np.mean(so_few <= 1 - confidence, axis=1)

        def lower(sizes: Array, confidence: float) -> Array:
            # Few runs lie near the largest sizes, but what is proven for a flaw holds for a
            # larger one too. A curve's bound never passes its POD, so a dip still shows.
            carried = np.where(knots <= sizes[:, None], proven_at_knots(confidence), 0)
            return np.maximum(proven(sizes, confidence), carried.max(axis=1))

        knots = np.linspace(*self.runs.size_range, 25)
        proven_at_knots = cache(partial(proven, knots))
        return Recipe(pod, lower, why_no_bound=too_few_runs("Quantile regression", n))

    def _own_facts(self) -> dict[str, str]:
        return {"bound": "rank-score test"}


METHOD = QuantileModel
