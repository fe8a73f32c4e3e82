"""The hit/miss method (chapter 17): a POD curve from "found" and "missed" alone."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...arrays import Array
from ...curve import Curve, Recipe
from ...errors import Caution, InputError, warn
from ...options import one_of
from ...printing import Printable, quantity
from ...study import Runs
from ..model import reach
from ..refusals import require_runs
from ..transform import require_positive_sizes, size_axis
from .flawless import false_call_warnings
from .groups import chi_square_for_hits, forgotten_groups
from .hit_miss_checks import (
    HitChecks,
    Shapes,
    ceiling_text,
    check_end,
    check_groups,
    has_end,
    observed_shares,
)
from .hit_miss_ends import ENDS, chances, floor_and_ceiling
from .hit_miss_likelihood import edge_of_plausible
from .hit_miss_warnings import ends_were_chosen, misfits
from .links import LINKS, Outcomes
from .newton import climb
from .odd_inspectors import inspector_warnings
from .repeats import readings_per_flaw, repeats_fact

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

HANDBOOK_FLAWS = 60
CHOSEN_BY_TEST = 5  # the bound of a curve whose ends a test chose takes so many times less risk
BOUNDS = {
    "handbook": "likelihood ratio, the handbook's chi-square 3.841 (97.5% one-sided at large N)",
    "one-sided": "likelihood ratio, chi-square 2.706 (95% one-sided at large N, less at small N)",
}
FALLS = (
    "The share of hits falls, or does not rise, as the size grows, so there is no a90. "
    "Check the columns: 1 must mean found, and 0 missed."
)


def hit_miss(
    runs: Runs,
    link: str = "logit",
    log_size: bool = False,
    *,
    bound: str = "handbook",
    ends: str = "none",
) -> "HitMiss":
    """Fit POD = F(intercept + slope * size) to hits and misses, by maximum likelihood.

    link:     the S-shaped curve F: "logit", "probit", "cloglog" or "loglog".
    log_size: use the logarithm of the size.
    bound:    both are likelihood-ratio bounds. "handbook" (MIL-HDBK-1823A) uses chi-square
              3.841, in effect 97.5% one-sided; "one-sided" uses 2.706, which is 95%.
              Those levels are for large studies. With 60 flaws both hold less often.
    ends:     "none" is a curve from 0% to 100%. With "floor" it starts above 0%, with "ceiling"
              it stops below 100%, and with "both" it does both. "auto" takes a floor, or a
              ceiling below 90%, where the tests find one. It says so, and widens the bound.
    """
    require_runs(runs)
    one_of("link", link, LINKS)
    one_of("hit/miss bound", bound, BOUNDS)
    one_of("ends", ends, [*ENDS, "auto"])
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
    shapes, chosen = Shapes(outcomes, top), ends == "auto"
    model = HitMiss(
        runs, link, log_size, bound, shapes.recommended if chosen else ends, chosen, shapes
    )
    warn(*model._own_warnings)
    return model


def _require_overlap(runs: Runs) -> None:
    """Unless hits and misses mix, a steeper curve always fits better, and none is best."""
    hits, misses = runs.sizes[runs.signals == 1], runs.sizes[runs.signals == 0]
    if np.ptp(runs.sizes) == 0:
        raise InputError(
            f"Every flaw has the same size ({runs.sizes[0]:g}), so there is no curve. For the POD "
            f"at that size, use mt.demonstration(found={hits.size}, tried={len(runs.sizes)})."
        )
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


@dataclass(frozen=True, eq=False, repr=False)
class HitMiss(Printable):
    """A fitted hit/miss model: `intercept`, `slope`, `log_likelihood`, `checks` and `pod()`."""

    method: ClassVar[str] = "hit-miss"
    title: ClassVar[str] = "Hit/miss"
    about: ClassVar[str] = (
        "It fits an S-shaped curve, the link, to the hits and misses. It assumes that the POD has "
        "this shape, and that it runs from 0% to 100% unless it has a floor or a ceiling."
    )
    uses_inputs: ClassVar[bool] = False
    lam: ClassVar[None] = None  # there is no signal to transform

    runs: Runs
    link: str
    log_size: bool
    bound: str
    ends: str
    _ends_by_test: bool
    _shapes: Shapes  # on the standardised size

    @property
    def x(self) -> Array:
        """The readings' sizes, or their logarithms."""
        return size_axis(self.runs.sizes, self.log_size)

    @property
    def intercept(self) -> float:
        return float(self._line[0] - self.slope * self.x.mean())

    @property
    def slope(self) -> float:
        return float(self._line[1] / self.x.std())

    @property
    def floor(self) -> float:
        """The POD of the very smallest flaws: 0 unless the curve has a floor."""
        return float(floor_and_ceiling(self._best)[0]) if has_end(self.ends, "floor") else 0.0

    @property
    def ceiling(self) -> float:
        """The POD of the very largest flaws: 1 unless the curve has a ceiling."""
        return float(floor_and_ceiling(self._best)[1]) if has_end(self.ends, "ceiling") else 1.0

    @property
    def log_likelihood(self) -> float:
        """Higher is a better fit. Between links, a gap under about 2 says little."""
        return (
            float(self._shapes.plain.value) if self.ends == "none" else self._shapes.top(self.ends)
        )

    @property
    def about_the_bound(self) -> str:
        """No test finds this fault reliably (chapter 15), so every result must name it."""
        if self.link == "loglog":
            return ""
        return (
            f"The bound takes the {self.link} link as right, and hits can seldom test that. If "
            "some flaws are far harder to find than others of their size, the link loglog is safer."
        )

    @property
    def warnings(self) -> tuple[Caution, ...]:
        return (*self.runs.warnings, *self._own_warnings)

    @cached_property
    def checks(self) -> HitChecks:
        """Three tests of the curve's shape: `floor`, `ceiling` and `lack_of_fit`."""
        k, unit = readings_per_flaw(self.runs), self.runs.size_unit
        return HitChecks(
            floor=check_end("floor", self.ends, self._shapes),
            ceiling=check_end("ceiling", self.ends, self._shapes),
            lack_of_fit=check_groups(self.shares(), self.ends, k, unit),
        )

    def shares(self) -> pd.DataFrame:
        """The share found in each group of sizes, with its 95% interval, beside the curve's."""
        return observed_shares(self.runs, self._pod_at)

    def pod(self, threshold: None = None) -> Curve:
        """The POD curve. It takes no threshold: the inspector has applied one already."""
        if threshold is not None:
            raise InputError("A threshold applies to signals, not to hits. Leave it out.")
        if self._shapes.plain.parameters[1] < 1e-9:
            raise InputError(FALLS)
        plausible = cache(self._plausible)

        def lower(sizes: Array, confidence: float) -> Array:
            u, curves = self._standardised(sizes), plausible(confidence)
            if self.ends == "none":
                return LINKS[self.link].pod(np.array([np.min([1, at] @ curves) for at in u]))
            return np.array([chances(self.link, curves, np.array([at]))[0].min() for at in u])

        false_calls = false_call_warnings(self.runs, None)
        warn(*false_calls)
        return HitMissCurve(
            method=self.method,
            threshold=math.nan,
            studied=self.runs.size_range,
            size_name=self.runs.size,
            size_unit=self.runs.size_unit,
            warnings=(*self.warnings, *false_calls),
            bound=self.bound,
            _ceiling=self.ceiling if has_end(self.ends, "ceiling") else None,
            _recipe=Recipe(self._pod_at, lower),
            _reach=reach(self.runs.size_range, spans=2),
        )

    def plot(self, threshold: None = None, ax: "Axes | None" = None) -> "Figure":
        """Draw the curve over the hits and misses, and over the share found in groups of flaws."""
        from ...show.plots.measured import plot_hit_miss

        return plot_hit_miss(self, threshold, ax)

    @property
    def _best(self) -> Array:
        return self._shapes.curves(self.ends).best

    @property
    def _line(self) -> Array:
        """The height and the slope of the line inside F, on the standardised size."""
        if self.ends == "none":
            return self._shapes.plain.parameters
        return np.exp(self._best[1]) * np.array([-self._best[0], 1])

    def _standardised(self, sizes: Array) -> Array:
        return (size_axis(sizes, self.log_size) - self.x.mean()) / self.x.std()

    def _pod_at(self, sizes: Array) -> Array:
        height, slope = self._line
        rise = LINKS[self.link].pod(height + slope * self._standardised(sizes))
        return self.floor + (self.ceiling - self.floor) * rise

    def _plausible(self, confidence: float) -> Array:
        """The curves that fit nearly as well as the best one. The bound is the lowest of them."""
        one_sided = (1 + confidence) / 2 if self.bound == "handbook" else confidence
        if self._ends_by_test and self.ends != "none":
            # A test finds an end most easily where chance has made the curve too steep.
            one_sided = 1 - (1 - one_sided) / CHOSEN_BY_TEST
        chi_square = ndtri(one_sided) ** 2
        if self.runs.group is not None:
            pods, k = self._pod_at(self.runs.sizes), self._shapes.outcomes.k
            chi_square = chi_square_for_hits(self.runs, pods, k, one_sided)
        if self.ends == "none":
            return edge_of_plausible(self._shapes.outcomes, self._shapes.plain, chi_square)
        return self._shapes.curves(self.ends).plausible(chi_square)

    @cached_property
    def _own_warnings(self) -> tuple[Caution, ...]:
        cautions = []
        if len(self.runs) < HANDBOOK_FLAWS:
            text = (
                f"There are only {len(self.runs)} flaws. The handbook (MIL-HDBK-1823A) asks for at "
                f"least {HANDBOOK_FLAWS} for hit/miss: with fewer, the bound is not to be trusted."
            )
            cautions.append(Caution("few-flaws", text))
        if self._shapes.plain.parameters[1] > 0:  # a falling curve is refused, with its cause
            cautions += misfits(self.runs, self._pod_at, self.checks, self.ends, self._shapes)
            if self._ends_by_test and self.ends != "none":
                cautions.append(ends_were_chosen(self.checks, self.ends))
        cautions += forgotten_groups(self.runs, self.runs.signals - self._pod_at(self.runs.sizes))
        return (*cautions, *inspector_warnings(self.runs))

    def _facts(self) -> tuple[str, dict[str, str]]:
        facts = {
            "flaws": f"{len(self.runs):,}",
            "link": self.link,
            "size": f"log of {self.runs.size}" if self.log_size else str(self.runs.size),
            "intercept": f"{self.intercept:.4g}",
            "slope": f"{self.slope:.4g}",
        }
        if has_end(self.ends, "floor"):
            facts["POD floor"] = f"{self.floor:.1%}"
        if has_end(self.ends, "ceiling"):
            facts["POD ceiling"] = f"{self.ceiling:.1%}"
        if self.runs.group is not None:
            facts["groups"] = "the bound is widened by as much as the groups differ"
        facts["bound"] = BOUNDS[self.bound]
        if self.about_the_bound:
            facts["note"] = self.about_the_bound
        return "Hit/miss model", facts | repeats_fact(self.runs)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class HitMissCurve(Curve):
    """A curve that has no threshold, says which bound it has, and may level off."""

    bound: str
    _ceiling: float | None = None

    def _why_outside(self, size: float, probability: float, confidence: float | None) -> str:
        if self._ceiling is None or not math.isnan(size):
            return super()._why_outside(size, probability, confidence)
        name = f"a{100 * probability:g}"
        if self._ceiling <= probability:
            return (
                f"The POD levels off at {ceiling_text(self._ceiling)}, so there is no {name}, and "
                "no bound on it. Larger flaws will not help: find why flaws of any size are missed."
            )
        if confidence is not None and not self._passes_everywhere(probability, confidence):
            return (
                f"There is no {name}/{100 * confidence:g}: these hits cannot rule out a POD "
                f"ceiling below {probability:.0%}. Add large flaws, and find why any were missed."
            )
        return super()._why_outside(size, probability, confidence)

    def _facts(self) -> tuple[str, dict[str, str]]:
        title, facts = super()._facts()
        del facts["threshold"]
        return title, facts | {"bound": BOUNDS[self.bound]}
