"""False calls (chapter 16): how often a place with no flaw gives a signal above the threshold."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import nctdtrinc, ndtr, ndtri
from statsmodels.stats.diagnostic import normal_ad

from ...arrays import Array
from ...curve import Curve
from ...errors import Caution, InputError, once, quietly, warn
from ...limits import MIN_ROWS
from ...options import finite_number, fraction, one_of
from ...pod.binomial_berens import clopper_pearson, hits_needed
from ...printing import Printable
from .readings import readings


def false_calls(
    unflawed: Any, threshold: float, method: str = "count", *, confidence: float = 0.95
) -> "FalseCalls":
    """The false-call rate and its upper bound, from signals read where there is no flaw.

    Give one signal for each independent place, such as the largest at each support of a tube.
    The rate is then a rate for each such place.

    method: "count" assumes no law, and bounds the count as Clopper and Pearson do. "normal" fits
            a normal law. It can reach smaller rates, but only if that law holds far into its tail.
    """
    signals = readings("unflawed signals", unflawed, MIN_ROWS)
    if one_of("method", method, ("count", "normal")) == "normal" and np.ptp(signals) == 0:
        raise InputError("The unflawed signals are all equal, so no law fits. Use method 'count'.")
    confidence = fraction("confidence", confidence, least=0.5)
    calls = FalseCalls(signals, finite_number("threshold", threshold), method, confidence)
    warn(*calls.warnings)
    return calls


@dataclass(frozen=True, eq=False, repr=False)
class FalseCalls(Printable):
    """The false calls at one threshold: their `count`, their `rate` and its `upper` bound."""

    signals: Array
    threshold: float
    method: str
    confidence: float

    @property
    def count(self) -> int:
        return int(np.sum(self.signals > self.threshold))

    @property
    def rate(self) -> float:
        if self.method == "count":
            return self.count / len(self.signals)
        return float(ndtr(-self._sigmas))

    @property
    def upper(self) -> float:
        """The largest rate that the signals do not rule out."""
        n = len(self.signals)
        if self.method == "count":
            return float(1 - clopper_pearson(n - self.count, n, self.confidence))
        # Berens's exact bound, for a line with no slope. Past 12 sigmas it only gets slow.
        t = np.clip(self._sigmas, -12, 12) * np.sqrt(n)
        return float(ndtr(-nctdtrinc(n - 1, self.confidence, t) / np.sqrt(n)))

    @property
    def _sigmas(self) -> float:
        return float((self.threshold - self.signals.mean()) / self.signals.std(ddof=1))

    @property
    def warnings(self) -> tuple[Caution, ...]:
        if self.method == "count":
            return ()
        warnings = self._shape_warnings()
        if self.count == 0:
            text = (
                "The threshold is above every unflawed signal, so this rate rests on the normal "
                "law alone. Real noise often has a longer tail. Report the bound of method "
                "'count' too."
            )
            warnings.append(Caution("extrapolation", text))
        return tuple(warnings)

    def _shape_warnings(self) -> list[Caution]:
        with np.errstate(divide="ignore"):  # a far outlier has a normal probability of 0
            if not normal_ad(self.signals)[1] < 0.1:
                return []
        text = (
            "The unflawed signals do not follow a normal law (Anderson-Darling, 10% level), so "
            "this rate and its bound may be far too small. Use method 'count'."
        )
        return [Caution("misfit", text)]

    def at(self, threshold: float) -> "FalseCalls":
        """The same signals, at another threshold."""
        calls = replace(self, threshold=finite_number("threshold", threshold))
        warn(*calls.warnings)
        return calls

    def threshold_for(self, rate: float) -> float:
        """The lowest threshold at which the upper bound is no more than `rate`."""
        rate, n = fraction("rate", rate), len(self.signals)
        if self.method == "normal":
            sigmas = stats.nct.ppf(self.confidence, n - 1, -ndtri(rate) * np.sqrt(n)) / np.sqrt(n)
            # By way of `at`, which warns if the normal law cannot be trusted there.
            return self.at(self.signals.mean() + sigmas * self.signals.std(ddof=1)).threshold
        silent = hits_needed(n, 1 - rate, self.confidence)
        if silent > n:
            needed = np.ceil(np.log(1 - self.confidence) / np.log1p(-rate))
            raise InputError(
                f"{n:,} signals cannot prove a rate as low as {percent(rate)}, even with no "
                f"false call. Read at least {needed:,.0f} unflawed places."
            )
        return float(np.sort(self.signals)[silent - 1])

    def trade(self, curves: Iterable[Curve]) -> pd.DataFrame:
        """False calls against a90: one row for each POD curve, at that curve's threshold.

        The warnings of the curves and of the false calls are kept in `.attrs["warnings"]`.
        """
        listed = list(curves) if isinstance(curves, Iterable) else []
        if not listed or not all(isinstance(curve, Curve) for curve in listed):
            raise InputError("Give a list of POD curves, such as [model.pod(150), model.pod(200)].")
        with quietly():
            calls = [self.at(curve.threshold) for curve in listed]
        warnings = [text for curve in listed for text in curve.warnings]
        warnings += [text for each in calls for text in each.warnings]
        columns = {
            "false_calls": [each.rate for each in calls],
            "upper": [each.upper for each in calls],
            "a90": [curve.a90 for curve in listed],
            "a90_95": [curve.a90_95 for curve in listed],
        }
        thresholds = pd.Index([each.threshold for each in calls], name="threshold")
        table = pd.DataFrame(columns, thresholds)
        table.attrs["warnings"] = once(*warnings)
        warn(*table.attrs["warnings"])
        return table

    def _facts(self) -> tuple[str, dict[str, str]]:
        return f"False calls ({'counted' if self.method == 'count' else 'from a normal law'})", {
            "threshold": f"{self.threshold:.4g}",
            "signals above it": f"{self.count:,} of {len(self.signals):,}",
            "rate": percent(self.rate),
            f"{100 * self.confidence:g}% upper bound": percent(self.upper),
        }


def percent(rate: float) -> str:
    return f"{100 * rate:.3g}%"
