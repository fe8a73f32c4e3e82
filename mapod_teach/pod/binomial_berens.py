"""The Binomial-Berens method (chapter 8): keep the line, and count its residuals."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import betaincinv

from ..arrays import Array
from ..study import Runs
from .line import LineModel, fit_scattered_line
from .model import NEAR_AN_END, require_plain_signals
from .transform import fit_transform, size_axis

FEWEST_RUNS = 29  # 0.9 ** 29 is the first power below 0.05


def binomial_berens(
    runs: Runs, transform: str | float = "auto", log_size: bool = False
) -> "BinomialBerens":
    """Fit the Berens line, without assuming that its residuals are normal.

    They must still have one law at every size. The options are those of `berens`.
    """
    require_plain_signals(runs, "Binomial-Berens")
    fitted = fit_transform(runs, transform, log_size)
    line = fit_scattered_line(size_axis(runs.sizes, log_size), fitted.working(runs.signals))
    return BinomialBerens(runs, fitted, log_size, line)


def clopper_pearson(hits: Any, n: Any, confidence: float = 0.95) -> Any:
    """The one-sided lower bound on a probability, from `hits` successes in n trials."""
    return np.where(hits > 0, betaincinv(np.maximum(hits, 1e-9), n - hits + 1, 1 - confidence), 0.0)


def too_few_runs(method: str, n: int) -> str:
    return (
        f"{method} needs at least {FEWEST_RUNS} runs: even {n} hits out of {n} prove "
        f"a POD of only {clopper_pearson(n, n):.1%}. Add runs."
    )


def hits_needed(n: int, probability: float, confidence: float | None) -> int:
    """The fewest hits in n with which the share, or its bound, reaches the probability."""
    if confidence is None:
        return int(np.ceil(n * probability - 1e-9))
    return int(stats.binom.ppf(confidence, n, probability)) + 1


@dataclass(frozen=True, eq=False, repr=False)
class BinomialBerens(LineModel):
    """A fitted Binomial-Berens model. Its curve is a staircase with one step for each run."""

    method = "binomial-berens"
    assumes = ("linearity", "bp", "dw")

    def scatter_band(self) -> tuple[float, float]:
        residuals, needed = np.sort(self.residuals), hits_needed(self.line.n, 0.9, None)
        return float(residuals[-needed]), float(residuals[needed - 1])

    def _curve(self, level: float) -> dict[str, Any]:
        line, n = self.line, self.line.n
        # Each residual carries the line over the threshold from one size onwards.
        steps = np.sort((level - line.intercept - self._residuals()) / line.slope)
        steps = np.exp(np.minimum(steps, 700)) if self.log_size else steps

        def hits(sizes: Array) -> Array:
            return np.searchsorted(steps, sizes, side="right")

        def size_at(probability: float, confidence: float | None) -> float:
            needed = max(hits_needed(n, probability, confidence), hits_needed(n, probability, None))
            return steps[max(needed, 1) - 1] if needed <= n else np.nan

        return {
            "_estimate": lambda sizes: hits(sizes) / n,
            "_bound": lambda sizes, confidence: clopper_pearson(hits(sizes), n, confidence),
            "_inverse": size_at,
            "_why_no_bound": too_few_runs("Binomial-Berens", n) if n < FEWEST_RUNS else "",
        }

    def _doubts_at(self, a90: float) -> list[str]:
        return [NEAR_AN_END] * self._near_an_end(a90)

    def _facts(self) -> tuple[str, dict[str, str]]:
        return "Binomial-Berens model", self._line_facts() | {"bound": "Clopper-Pearson"}
