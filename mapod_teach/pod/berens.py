"""The Berens method (chapter 6): a straight line with normal scatter of constant size."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from ..errors import InputError
from ..options import one_of, whole_number
from ..study import Runs
from .berens_bounds import exact_bound, least_squares_covariance, simulated_bound, wald_bound
from .line import LineModel, fit_scattered_line
from .model import require_plain_signals, require_runs
from .redrawn_lines import RedrawnLines, from_bootstrap, from_likelihood
from .transform import fit_transform, size_axis

BOUNDS = ("exact", "simulated", "handbook", "lambda", "bootstrap")
NOT_THE_HANDBOOKS = (
    "The bound is the handbook's, but lambda was estimated from the runs, and that bound does not "
    "allow for it. So a90/95 is too small more often than 1 time in 20, and will not match a "
    "handbook report. To match one, give its scales too: transform 'none' or 'log', and log size "
    "if it used that. Otherwise use the default bound."
)


def berens(
    runs: Runs,
    transform: str | float = "auto",
    log_size: bool = False,
    *,
    bound: str = "exact",
    seed: int = 0,
) -> "Berens":
    """Fit y = intercept + slope * size + normal scatter.

    transform: "box-cox", "log", "none", or a number, which is a fixed lambda.
               "auto" is "box-cox", or "none" if the signal's name or unit says decibels.
    log_size:  regress on the logarithm of the size.
    bound:     "exact" (non-central t), "simulated" (the paper's way to the same bound), or
               "handbook" (MIL-HDBK-1823A: maximum-likelihood sigma and a Wald bound).
               These take lambda as known. Two more allow for its having been estimated:
               "lambda" draws it from its likelihood, and "bootstrap" resamples the runs.
               To match a handbook report, also give its `transform` and `log_size`.

    Censored readings and repeated inspections are fitted as in chapter 17. They take the
    "handbook" bound, or the non-central t bound, which for them is approximate.
    """
    require_runs(runs)
    one_of("bound", bound, BOUNDS)
    seed = whole_number("seed", seed, 0)
    if runs.signal_columns and (runs.censoring.any() or runs.repeats > 1):
        from .measured import measured_berens  # it builds on the class below

        return measured_berens(runs, transform, log_size, bound, seed)
    require_plain_signals(runs, "The Berens method")
    fitted = fit_transform(runs, transform, log_size)
    if bound == "lambda" and fitted.interval is None:
        raise InputError(
            "The 'lambda' bound allows for an estimated lambda, but this transform is fixed. "
            "Use transform 'box-cox', or the exact bound."
        )
    line = fit_scattered_line(size_axis(runs.sizes, log_size), fitted.working(runs.signals))
    if bound == "handbook":  # maximum likelihood divides by N, not by N - 2
        line = replace(line, sigma=line.sigma * np.sqrt((line.n - 2) / line.n))
    return Berens(runs, fitted, log_size, line, bound, seed)


@dataclass(frozen=True, eq=False, repr=False)
class Berens(LineModel):
    """A fitted Berens model: `intercept`, `slope`, `sigma`, `r2`, `lam`, and `pod(threshold)`."""

    method = "berens"
    assumes = ("linearity", "ks", "ad", "bp", "dw")
    bound: str
    seed: int

    @cached_property
    def _redrawn(self) -> RedrawnLines:
        draw = from_likelihood if self.bound == "lambda" else from_bootstrap
        return draw(self.runs, self.x, self.transform, self.seed)

    def _curve(self, level: float) -> dict[str, Any]:
        line = self.line

        def pod(sizes: Array) -> Array:
            return ndtr((line(size_axis(sizes, self.log_size)) - level) / line.sigma)

        def lower(sizes: Array, confidence: float) -> Array:
            return self._lower(level, size_axis(sizes, self.log_size), confidence)

        return {"_estimate": pod, "_bound": lower}

    def _lower(self, level: float, x: Array, confidence: float) -> Array:
        line = self.line
        if self.bound == "exact":
            return exact_bound(line, level, x, confidence)
        if self.bound == "simulated":
            return simulated_bound(line, level, x, confidence, self.seed)
        if self.bound == "handbook":
            return wald_bound(line, least_squares_covariance(line), level, x, confidence)
        return self._redrawn.bound(self.transform, level, x, confidence)

    def _own_warnings(self) -> list[str]:
        warnings = super()._own_warnings()
        if self.bound == "handbook" and self.transform.interval is not None:
            warnings.append(NOT_THE_HANDBOOKS)
        return warnings

    def _facts(self) -> tuple[str, dict[str, str]]:
        return "Berens model", self._line_facts() | {"bound": self.bound}
