"""A demonstration at one size (chapter 17), such as 29 of 29: a bound on the POD, and no curve."""

import math
from dataclasses import dataclass

from ...errors import Caution, InputError, warn
from ...options import fraction, whole_number
from ...printing import Printable, quantity
from ...study import Runs
from ..binomial_berens import clopper_pearson
from .flawless import false_call_warnings
from .odd_inspectors import inspector_warnings
from .repeats import readings_per_flaw, repeats_fact

NEARLY_ONE_SIZE = 1.25  # the largest size over the smallest: flaws are made to within about 10%


def demonstration(found: int, tried: int, confidence: float = 0.95) -> "Demonstration":
    """The POD's lower bound at one size, from `found` hits among `tried` different flaws.

    It assumes no curve and no law. 29 of 29, or 45 of 46, show a POD of 90% with 95% confidence.
    Fix the number of flaws beforehand: to go on until you pass lowers the confidence.
    """
    tried = whole_number("number of flaws tried", tried, 1)
    found = whole_number("number of flaws found", found, 0)
    if found > tried:
        raise InputError(f"More flaws were found ({found}) than tried ({tried}). Swap the two.")
    return Demonstration(found, tried, fraction("confidence", confidence, least=0.5))


def is_one_size(runs: Runs) -> bool:
    """Flaws of one size; or of nearly one size, with too few misses to show a curve."""
    smallest, largest = runs.size_range
    nearly = 0 < largest <= NEARLY_ONE_SIZE * smallest and runs.signals.mean() >= 0.9
    return smallest == largest or bool(nearly)


def demonstration_of(runs: Runs) -> "Demonstration":
    """What a table of hits shows. It holds for the largest of its sizes."""
    smallest, largest = runs.size_range
    own = [*inspector_warnings(runs), *false_call_warnings(runs, None)]
    if smallest < largest:
        text = (
            f"The sizes ({smallest:.4g} to {quantity(largest, runs.size_unit)}) are too close "
            "together for a curve. They are taken as a demonstration at the largest of them."
        )
        own.append(Caution("guess", text))
    warn(*own)
    found, tried = int(runs.signals.sum()), len(runs.signals)
    return Demonstration(found, tried, 0.95, (*runs.warnings, *own), runs)


@dataclass(frozen=True, eq=False, repr=False)
class Demonstration(Printable):
    """`found` of `tried`: the share `pod`, its bound `pod_lower`, and whether it `passes`."""

    found: int
    tried: int
    confidence: float
    warnings: tuple[Caution, ...] = ()
    _runs: Runs | None = None

    @property
    def size(self) -> float:
        """The size for which it holds; nan if only counts were given."""
        return math.nan if self._runs is None else self._runs.size_range[1]

    @property
    def pod(self) -> float:
        """The share of the flaws that were found."""
        return self.found / self.tried

    @property
    def pod_lower(self) -> float:
        """The POD is at least this, with the stated confidence (Clopper-Pearson)."""
        k = 1 if self._runs is None else readings_per_flaw(self._runs)
        return float(clopper_pearson(self.found / k, self.tried / k, self.confidence))

    @property
    def passes(self) -> bool:
        """Whether the bound reaches 90%."""
        return self.pod_lower >= 0.9

    @property
    def _bound_text(self) -> str:
        """0.8996 must not read as 0.900."""
        return f"{self.pod_lower if self.passes else min(self.pod_lower, 0.899):.3f}"

    @property
    def _verdict(self) -> str:
        least = self._bound_text
        shown = "A POD of 90% is shown." if self.passes else "A POD of 90% is not shown."
        return f"The POD is at least {least} with {100 * self.confidence:g}% confidence. {shown}"

    def _facts(self) -> tuple[str, dict[str, str]]:
        facts = {"found": f"{self.found:,} of {self.tried:,} ({self.pod:.1%})"}
        if self._runs is not None:
            runs = self._runs
            facts = {"size": quantity(self.size, runs.size_unit)} | facts | repeats_fact(runs)
            for number, name in enumerate(runs.hit_columns if runs.repeats > 1 else ()):
                own = runs.signals[runs.inspections == number]
                facts[f"found by {name}"] = f"{own.sum():.0f} of {len(own)}"
        facts["result"] = self._verdict
        facts["curve"] = "none: one size says nothing about other sizes, so there is no a90"
        return "Demonstration at one size", facts
