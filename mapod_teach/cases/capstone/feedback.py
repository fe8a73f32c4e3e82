"""The final check: a trainee's a90/95 and verdict against the hidden truth, in plain words."""

import math
from dataclasses import dataclass

from ...curve import Curve
from ...printing import Printable, quantity

WIDE = 0.25  # sound methods seldom lie this far above the true a90 on a whole budget
BY_CHANCE = (
    "Each test rejects a true assumption in about 1 study of 10, so the ladder often climbs "
    "higher than it must. To follow the tests is still right: you cannot see the truth, and a "
    "higher rung assumes less."
)


@dataclass(frozen=True, eq=False, repr=False)
class Feedback(Printable):
    """What was handed in, the `truth`, and how they compare.

    Reasoning and luck are judged apart: a sound study can miss, and a careless one can hit.
    """

    a90_95: float
    qualified: bool
    required_size: float
    truth: Curve
    secret: str

    @property
    def bound_holds(self) -> bool:
        """False if a90/95 lies below the true a90. No bound at all claims nothing false."""
        return not self.a90_95 < self.truth.a90

    @property
    def verdict_follows(self) -> bool:
        """Is the verdict the one that the trainee's own a90/95 demands?"""
        return self.qualified == (self.a90_95 <= self.required_size)

    @property
    def good_enough(self) -> bool:
        """Does the inspection truly find 9 in 10 flaws of the required size?"""
        return self.truth.a90 <= self.required_size

    @property
    def on_the_bound(self) -> str:
        if math.isnan(self.a90_95):
            return "You reached none. That is honest, but it can qualify nothing."
        excess = self.a90_95 / self.truth.a90 - 1
        yours = f"{quantity(self.a90_95, 'mm')} is {abs(excess):.1%}"
        if not self.bound_holds:
            return (
                f"{yours} below the true a90, so it claims too much. Bad luck does this to a sound "
                "bound, up to 1 time in 20. Did you report the guarded a90/95, in mm, and not a90?"
            )
        if excess > WIDE:
            return (
                f"{yours} above the true a90. It holds, but it is very wide. Did you use the whole "
                "budget, with sizes on both sides of a90?"
            )
        return f"{yours} above the true a90. It holds."

    @property
    def on_the_reasoning(self) -> str:
        if self.verdict_follows:
            return "Your verdict follows from your a90/95."
        if self.qualified:
            return (
                "Your verdict does not follow. Only an a90/95 at or below the required size "
                "qualifies an inspection, and you did not reach that. A small a90 is not enough."
            )
        return (
            "Your verdict does not follow: your a90/95 meets the required size. "
            "If you do not trust that number, do not report it."
        )

    @property
    def on_the_outcome(self) -> str:
        if self.qualified and self.good_enough:
            luck = "" if self.verdict_follows else " That was luck: your study did not show it."
            return f"You qualified an inspection that is good enough.{luck}"
        if self.qualified:
            return "Unsafe: you qualified an inspection that is not good enough."
        if not self.good_enough:
            return "You refused an inspection that is not good enough."
        if self.verdict_follows:
            return (
                "The inspection is good enough, but your runs could not show it. To refuse was "
                "right, and safe. The next step is to ask for more runs."
            )
        return "You refused an inspection that is good enough. That is safe, but costly."

    def _facts(self) -> tuple[str, dict[str, str]]:
        required = quantity(self.required_size, "mm")
        return "The final check", {
            "the truth": f"a90 is {quantity(self.truth.a90, 'mm')}. At the required size, "
            f"{required}, the POD is {self.truth(self.required_size):.1%}.",
            "your a90/95": self.on_the_bound,
            "your reasoning": self.on_the_reasoning,
            "the outcome": self.on_the_outcome,
            "what was hidden": self.secret,
            "if you climbed higher": BY_CHANCE,
        }
