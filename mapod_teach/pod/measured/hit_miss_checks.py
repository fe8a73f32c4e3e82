"""Does a hit/miss curve fit its hits and misses (chapter 17)? Three tests, each with a verdict."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special, stats

from ...arrays import Array
from ...printing import Printable, quantity
from ...study import Runs
from .hit_miss_ends import MOST_LOST, EndedCurves, floor_and_ceiling
from .links import Outcomes
from .newton import Point
from .repeats import readings_per_flaw

# Together the three must accuse under one sound curve in ten. A ceiling does the most harm.
LEVELS = {"floor": 0.02, "ceiling": 0.04, "lack_of_fit": 0.02}
NAMES = {"floor": "POD floor", "ceiling": "POD ceiling", "lack_of_fit": "Lack of fit"}
STRAYS = {
    "floor": "A few very small flaws were found: too few to matter.",
    "ceiling": "One or two very large flaws were missed: too few to show where the POD levels off.",
}
FEWEST_STRAYS = 2.5  # an end that explains fewer readings would only explain them away
LEAST_FLOOR = 0.05  # a lower one only makes the usual curve a little cautious
FLAWS_IN_A_GROUP, MOST_GROUPS = 12, 12


def size_groups(runs: Runs) -> Array:
    """For each reading, the number of its group of flaws of like size."""
    sizes, group = np.unique(runs.sizes, return_inverse=True)
    if len(sizes) <= MOST_GROUPS and len(runs) >= 5 * len(sizes):
        return group
    count = int(np.clip(len(runs) // FLAWS_IN_A_GROUP, 2, MOST_GROUPS))
    edges = np.quantile(runs.sizes, np.arange(1, count) / count)
    return np.unique(np.searchsorted(edges, runs.sizes), return_inverse=True)[1]


def observed_shares(runs: Runs, pod: Callable[[Array], Array]) -> pd.DataFrame:
    """For each group of sizes: the share found, its 95% interval, and what the curve expects."""
    group = size_groups(runs)
    tried = np.bincount(group)
    found = np.bincount(group, runs.signals)
    hits, misses = found / readings_per_flaw(runs), (tried - found) / readings_per_flaw(runs)
    return pd.DataFrame(
        {
            "size": np.bincount(group, runs.sizes) / tried,
            "tried": tried,
            "found": found.astype(int),
            "share": found / tried,
            "low": np.where(hits > 0, special.betaincinv(hits, misses + 1, 0.025), 0),
            "high": np.where(misses > 0, special.betaincinv(hits + 1, misses, 0.975), 1),
            "expected": np.bincount(group, pod(runs.sizes)) / tried,
        }
    )


def lack_of_fit(shares: pd.DataFrame, parameters: int, k: float) -> tuple[float, float]:
    """Hosmer and Lemeshow's groups, judged by the deviance: the statistic and its p-value.

    Their own statistic divides by the misses expected, and among large flaws that is near zero.
    """
    if len(shares) <= parameters:  # the curve can pass through every group
        return math.nan, math.nan
    deviance = float(_deviances(shares).sum() / k)
    return deviance, float(stats.chi2.sf(deviance, len(shares) - parameters))


def _deviances(shares: pd.DataFrame) -> Array:
    share, tried = shares["share"].to_numpy(), shares["tried"].to_numpy()
    expected = np.clip(shares["expected"].to_numpy(), 1e-15, 1 - 1e-15)
    return (
        2 * tried * (special.rel_entr(share, expected) + special.rel_entr(1 - share, 1 - expected))
    )


def end_test(with_end: float, without: float) -> tuple[float, float]:
    """Twice the gain in log-likelihood from one more end, and its p-value.

    A sound curve gains nothing in half of all trials, since no end can pass 0% or 100%.
    """
    gain = max(2 * (with_end - without), 0.0)
    return gain, float(stats.chi2.sf(gain, 1) / 2) if gain > 1e-4 else 1.0


def ends_called_for(top: Callable[[str], float]) -> str:
    """The ends whose gain passes their test. `top` gives the best log-likelihood with some ends.

    One end can mimic the other a little, so each must earn its place against the best rival.
    """
    floor, ceiling = (stats.chi2.isf(2 * LEVELS[end], 1) / 2 for end in ("floor", "ceiling"))
    scores = {
        "none": top("none"),
        "floor": top("floor") - floor,
        "ceiling": top("ceiling") - ceiling,
    }
    if max(scores.values()) > scores["none"]:
        scores["both"] = top("both") - floor - ceiling
    return max(scores, key=lambda ends: scores[ends])


def has_end(ends: str, end: str) -> bool:
    return ends in (end, "both")


def with_end(ends: str, end: str, present: bool = True) -> str:
    """The same ends, with this one added or taken away."""
    floor, ceiling = (present if e == end else has_end(ends, e) for e in ("floor", "ceiling"))
    return [["none", "ceiling"], ["floor", "both"]][floor][ceiling]


def end_verdict(end: str, curves: EndedCurves) -> str:
    """What it means that the hits call for this end."""
    floor, ceiling = map(float, floor_and_ceiling(curves.best))
    if end == "floor":
        share = f"{floor:.0%}" if floor < MOST_LOST - 1e-3 else f"{MOST_LOST:.0%} or more"
        return (
            f'The hits show a POD floor: about {share} of flaws are "found" however small they '
            "are. Such hits are often luck: false calls that fall on a flaw."
        )
    text = f"The hits show a POD ceiling: the POD levels off at about {ceiling_text(ceiling)}."
    return f"{text} So there is no a90." if ceiling < 0.9 else text


def ceiling_text(ceiling: float) -> str:
    if ceiling < 1 - MOST_LOST + 1e-3:
        return f"{1 - MOST_LOST:.0%} or less"
    return f"{ceiling:.0%}" if ceiling < 0.89 else f"{ceiling:.1%}"


def check_end(end: str, ends: str, shapes: "Shapes") -> "HitCheck":
    """Does a curve with these ends need this end too?"""
    rival = shapes.called_for
    gain, p = end_test(shapes.top(with_end(rival, end)), shapes.top(with_end(rival, end, False)))
    if not has_end(rival, end):
        if p >= LEVELS[end]:
            return HitCheck(end, gain, p, True, f"No evidence of a POD {end}.")
        # A stray hit only makes the curve cautious. A stray miss must be looked into.
        return HitCheck(end, gain, p, end == "floor" or has_end(ends, end), STRAYS[end])
    verdict = end_verdict(end, shapes.curves(rival))
    if has_end(ends, end):
        return HitCheck(end, gain, p, True, f"{verdict} This curve has that {end}.")
    return HitCheck(end, gain, p, False, verdict)


def check_groups(shares: pd.DataFrame, ends: str, k: float, unit: str) -> "HitCheck":
    parameters = 2 + has_end(ends, "floor") + has_end(ends, "ceiling")
    deviance, p = lack_of_fit(shares, parameters, k)
    if math.isnan(p):
        return HitCheck("lack_of_fit", deviance, p, True, "Not tested: too few groups of sizes.")
    if p >= LEVELS["lack_of_fit"]:
        return HitCheck("lack_of_fit", deviance, p, True, "No evidence against the curve's shape.")
    worst = shares.iloc[np.argmax(_deviances(shares))]
    verdict = (
        f"The curve does not fit the shares found (lack of fit). Near "
        f"{quantity(worst['size'], unit)} it expects {worst['expected']:.0%}, but "
        f"{worst['found']:.0f} of {worst['tried']:.0f} were found."
    )
    return HitCheck("lack_of_fit", deviance, p, False, verdict)


@dataclass(frozen=True, eq=False)
class Shapes:
    """The best curve with each choice of ends. Each is fitted once, when it is first needed."""

    outcomes: Outcomes
    plain: Point
    _fitted: dict[str, EndedCurves] = field(default_factory=dict)

    def curves(self, ends: str) -> EndedCurves:
        return self._fitted.setdefault(
            ends, EndedCurves(self.outcomes, ends, self.plain.parameters)
        )

    def top(self, ends: str) -> float:
        """The best log-likelihood. All four come from one tally of the sizes, so they compare."""
        return self.curves(ends).top

    @cached_property
    def called_for(self) -> str:
        return ends_called_for(lambda ends: self.top(ends) if self._backed(ends) else -math.inf)

    @property
    def recommended(self) -> str:
        """A ceiling above 90% leaves an a90, and the usual curve's is then the more cautious."""
        ceiling = floor_and_ceiling(self.curves(self.called_for).best)[1]
        return self.called_for if ceiling < 0.9 else with_end(self.called_for, "ceiling", False)

    def _backed(self, ends: str) -> bool:
        curves = self.curves(ends)
        lucky_hits, large_misses = curves.strays()
        floor = floor_and_ceiling(curves.best)[0]
        if has_end(ends, "floor") and (lucky_hits < FEWEST_STRAYS or floor < LEAST_FLOOR):
            return False
        return not has_end(ends, "ceiling") or large_misses >= FEWEST_STRAYS


@dataclass(frozen=True, repr=False)
class HitCheck:
    """One test. It passes unless its p-value is below its level; passing proves nothing."""

    key: str
    statistic: float
    p: float  # nan if the test cannot be run on this table
    passed: bool
    verdict: str

    @property
    def name(self) -> str:
        return NAMES[self.key]

    @property
    def p_text(self) -> str:
        if math.isnan(self.p):
            return "no p-value"
        return "p < 0.001" if self.p < 0.001 else f"p = {self.p:.3f}"

    def __repr__(self) -> str:
        return f"{self.name}: {self.p_text}. {self.verdict}"


@dataclass(frozen=True, eq=False, repr=False)
class HitChecks(Printable, Mapping[str, HitCheck]):
    """The three tests of a hit/miss model, as `checks.floor` or `checks["floor"]`."""

    floor: HitCheck
    ceiling: HitCheck
    lack_of_fit: HitCheck

    def __getitem__(self, key: str) -> HitCheck:
        if key not in NAMES:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(NAMES)

    def __len__(self) -> int:
        return len(NAMES)

    @property
    def failed(self) -> list[HitCheck]:
        return [test for test in self.values() if not test.passed]

    @property
    def passed(self) -> bool:
        return not self.failed

    def _facts(self) -> tuple[str, dict[str, str]]:
        facts = {test.name: f"{test.p_text}. {test.verdict}" for test in self.values()}
        return "Tests of the curve's shape", facts
