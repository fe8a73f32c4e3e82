"""The hit/miss method (chapter 17): a POD curve from "found" and "missed" alone."""

import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from scipy.special import ndtri

from ..arrays import Array
from ..curve import Curve
from ..errors import InputError, warn
from ..options import one_of
from ..printing import Printable, quantity
from ..study import Runs
from .hit_miss_likelihood import edge_of_plausible, misses_large_flaws
from .links import LINKS, Outcomes
from .model import reach, require_runs
from .newton import Point, climb
from .repeats import readings_per_flaw, repeats_fact
from .transform import require_positive_sizes, size_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

HANDBOOK_FLAWS = 60
BOUNDS = {
    "handbook": "likelihood ratio, the handbook's chi-square 3.841 (97.5% one-sided at large N)",
    "one-sided": "likelihood ratio, chi-square 2.706 (95% one-sided at large N, less at small N)",
}
FALLS = (
    "The share of hits falls, or does not rise, as the size grows, so there is no a90. "
    "Check the columns: 1 must mean found, and 0 missed."
)


def hit_miss(
    runs: Runs, link: str = "logit", log_size: bool = False, *, bound: str = "handbook"
) -> "HitMiss":
    """Fit POD = F(intercept + slope * size) to hits and misses, by maximum likelihood.

    link:     the S-shaped curve F: "logit", "probit", "cloglog" or "loglog".
    log_size: use the logarithm of the size.
    bound:    both are likelihood-ratio bounds. "handbook" (MIL-HDBK-1823A) uses chi-square
              3.841, in effect 97.5% one-sided; "one-sided" uses 2.706, which is 95%.
              Those levels are for large studies. With 60 flaws both hold less often.
    """
    require_runs(runs)
    one_of("link", link, LINKS)
    one_of("hit/miss bound", bound, BOUNDS)
    if not runs.hit_columns:
        raise InputError(
            "The hit/miss method needs hits, but these are signals. Use the Berens method, "
            "or name a column of 1 (found) and 0 (missed) as the hits."
        )
    require_positive_sizes(runs, log_size)
    _require_overlap(runs)
    x, found = size_axis(runs.sizes, log_size), runs.signals == 1
    u = (x - x.mean()) / x.std()  # the same numbers in any unit
    outcomes = Outcomes(link, np.sort(u[found]), np.sort(u[~found]), readings_per_flaw(runs))
    top, converged = climb(outcomes.at, np.zeros(2))
    if not converged:
        raise InputError("No curve could be fitted. Look for a mistyped size, or try another link.")
    doubts = _doubts(runs, outcomes, top)
    warn(*doubts)
    return HitMiss(runs, link, log_size, bound, (*runs.warnings, *doubts), outcomes, top)


def _require_overlap(runs: Runs) -> None:
    """Unless hits and misses mix, a steeper curve always fits better, and none is best."""
    hits, misses = runs.sizes[runs.signals == 1], runs.sizes[runs.signals == 0]
    if not misses.size or not hits.size:
        outcome, remedy = ("a hit", "smaller") if hits.size else ("a miss", "larger")
        raise InputError(
            f"Every reading is {outcome}, so nothing shows where the POD rises, and there is "
            f"no a90. A curve needs both hits and misses: add {remedy} flaws."
        )
    if hits.max() <= misses.min():
        raise InputError(FALLS)
    if misses.max() <= hits.min():
        raise InputError(
            "The hits and the misses do not overlap (separation): no flaw above "
            f"{quantity(misses.max(), runs.size_unit)} was missed, and none below "
            f"{quantity(hits.min(), runs.size_unit)} was found. A steeper curve always fits "
            "better, so there is no a90. Add flaws near that size."
        )


def _doubts(runs: Runs, outcomes: Outcomes, top: Point) -> list[str]:
    doubts = []
    if len(runs) < HANDBOOK_FLAWS:
        doubts.append(
            f"There are only {len(runs)} flaws. The handbook (MIL-HDBK-1823A) asks for at least "
            f"{HANDBOOK_FLAWS} for hit/miss: with fewer, the bound is not to be trusted."
        )
    if misses_large_flaws(outcomes, top):
        missed = runs.signals == 0
        largest = runs.sizes[missed].max()
        doubts.append(
            "Very large flaws were missed, more often than this curve allows. The largest is "
            f"{quantity(largest, runs.size_unit)} "
            f"({runs.name_rows(missed & (runs.sizes == largest))}). The curve still tends to "
            "100%, but the real POD may not. Find the cause before you rely on a90/95."
        )
    return doubts


@dataclass(frozen=True, eq=False, repr=False)
class HitMiss(Printable):
    """A fitted hit/miss model: `intercept`, `slope`, `log_likelihood` and `pod()`."""

    method: ClassVar[str] = "hit-miss"
    runs: Runs
    link: str
    log_size: bool
    bound: str
    warnings: tuple[str, ...]
    _outcomes: Outcomes  # these two are on the standardised size
    _top: Point

    @property
    def x(self) -> Array:
        """The readings' sizes, or their logarithms."""
        return size_axis(self.runs.sizes, self.log_size)

    @property
    def intercept(self) -> float:
        return float(self._top.parameters[0] - self.slope * self.x.mean())

    @property
    def slope(self) -> float:
        return float(self._top.parameters[1] / self.x.std())

    @property
    def log_likelihood(self) -> float:
        """Higher is a better fit. Between links, a gap under about 2 says little."""
        return float(self._top.value)

    def pod(self, threshold: None = None) -> Curve:
        """The POD curve. It takes no threshold: the inspector has applied one already."""
        if threshold is not None:
            raise InputError("A threshold applies to signals, not to hits. Leave it out.")
        if self._top.parameters[1] < 1e-9:
            raise InputError(FALLS)
        link, centre, scale = LINKS[self.link], self.x.mean(), self.x.std()

        def terms(sizes: Array) -> Array:
            return np.vander((size_axis(sizes, self.log_size) - centre) / scale, 2, True)

        @cache
        def edge(confidence: float) -> Array:
            one_sided = (1 + confidence) / 2 if self.bound == "handbook" else confidence
            return edge_of_plausible(self._outcomes, self._top, ndtri(one_sided) ** 2)

        def lower(sizes: Array, confidence: float) -> Array:
            return link.pod(np.array([np.min(row @ edge(confidence)) for row in terms(sizes)]))

        return HitMissCurve(
            method=self.method,
            threshold=math.nan,
            studied=self.runs.size_range,
            size_name=self.runs.size,
            size_unit=self.runs.size_unit,
            warnings=self.warnings,
            bound=self.bound,
            _estimate=lambda sizes: link.pod(terms(sizes) @ self._top.parameters),
            _bound=lower,
            _reach=reach(self.runs.size_range, spans=2),
        )

    def plot(self, threshold: None = None, ax: "Axes | None" = None) -> "Figure":
        """Draw the curve over the hits and misses, and over the share found in groups of flaws."""
        from ..show.measured_plots import plot_hit_miss

        return plot_hit_miss(self, threshold, ax)

    def _facts(self) -> tuple[str, dict[str, str]]:
        return "Hit/miss model", {
            "flaws": f"{len(self.runs):,}",
            "link": self.link,
            "size": f"log of {self.runs.size}" if self.log_size else str(self.runs.size),
            "intercept": f"{self.intercept:.4g}",
            "slope": f"{self.slope:.4g}",
            "bound": BOUNDS[self.bound],
        } | repeats_fact(self.runs)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HitMissCurve(Curve):
    """A curve that has no threshold, and says which bound it has."""

    bound: str

    def _remarks(self, *target: Any) -> list[str]:
        advice = ", or check the threshold and its unit"
        return [text.replace(advice, "") for text in super()._remarks(*target)]

    def _facts(self) -> tuple[str, dict[str, str]]:
        title, facts = super()._facts()
        del facts["threshold"]
        return title, facts | {"bound": BOUNDS[self.bound]}
