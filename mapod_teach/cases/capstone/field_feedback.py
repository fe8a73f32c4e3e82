"""The final check of chapter 23: a threshold, an a90/95 and a verdict against the hidden field."""

import math
from dataclasses import dataclass

from ...curve import Curve
from ...printing import Printable, quantity


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FieldFeedback(Printable):
    """What was handed in, and the field's `truth` at that threshold."""

    a90_95: float
    qualified: bool
    required_size: float
    truth: Curve
    false_calls: float  # the true rate
    false_call_bound: float  # from the trainee's readings
    false_call_limit: float
    typical: bool  # whether the specimens are typical of the field
    good_enough: bool  # whether any threshold truly meets both demands
    secret: str

    @property
    def bound_holds(self) -> bool:
        """False if a90/95 lies below the true a90. No bound at all claims nothing false."""
        if math.isnan(self.a90_95) or self.a90_95 >= self.truth.a90:
            return True
        return math.isnan(self.truth.a90) and self.truth(self.a90_95) >= 0.9

    @property
    def works(self) -> bool:
        """Does the procedure truly meet both demands at this threshold?"""
        return self._finds_enough and self.false_calls <= self.false_call_limit

    @property
    def objections(self) -> dict[str, str]:
        """Each reason not to sign that the trainee could see."""
        found = {}
        if self.false_call_bound > self.false_call_limit:
            found["false calls"] = (
                f"The upper bound on false calls is {self.false_call_bound:.1%}, over the limit."
            )
        if not self.a90_95 <= self.required_size:
            found["size"] = "Your a90/95 does not meet the required size."
        if not self.typical:
            found["evidence"] = "The specimens are not typical of the field."
        return found

    @property
    def verdict_follows(self) -> bool:
        return self.qualified != bool(self.objections)

    @property
    def on_the_truth(self) -> str:
        return (
            f"At your threshold, the field's POD at {quantity(self.required_size, 'mm')} is "
            f"{self.truth(self.required_size):.0%}. False calls come at {self.false_calls:.1%} of "
            "the places with no flaw."
        )

    @property
    def on_the_bound(self) -> str:
        if math.isnan(self.a90_95):
            return "You reached none. That is honest, but it can qualify nothing."
        truth = "" if math.isnan(self.truth.a90) else f" The true a90 is {self.truth.a90:#.3g} mm."
        result = "holds" if self.bound_holds else "claims too much"
        return f"{self.a90_95:#.3g} mm {result}.{truth}"

    @property
    def on_the_reasoning(self) -> str:
        reasons = " ".join(self.objections.values())
        if self.verdict_follows:
            return f"Your verdict follows from your evidence. {reasons}".strip()
        if self.qualified:
            return f"Your verdict does not follow. {reasons}"
        return (
            "Your numbers meet the brief. To refuse is right only if a warning spoke against them."
        )

    @property
    def on_the_outcome(self) -> str:
        if self.qualified and self.works:
            return "You signed for a procedure that works in the field."
        if self.qualified and self._finds_enough:
            return "Costly: you signed for a procedure that gives too many false calls."
        if self.qualified:
            return "Unsafe: you signed for a procedure that misses too many flaws in the field."
        if self.good_enough and self.objections:
            return (
                "The procedure is good enough, but your study did not show it. To refuse was right."
            )
        if self.good_enough:
            return "You refused a procedure that can meet both demands. That is safe, but costly."
        return "You refused a procedure that is not good enough. No threshold meets both demands."

    @property
    def _finds_enough(self) -> bool:
        return self.truth(self.required_size) >= 0.9

    def _facts(self) -> tuple[str, dict[str, str]]:
        doubt = "" if self.bound_holds or not self.typical else " Did it rest on simulation alone?"
        return "The final check", {
            "the truth": self.on_the_truth,
            "your a90/95": self.on_the_bound + doubt,
            "your reasoning": self.on_the_reasoning,
            "the outcome": self.on_the_outcome,
            "what was hidden": self.secret,
        }
