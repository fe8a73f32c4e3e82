"""One trainee's task: the brief, the budget, and the way to the final check."""

import numpy as np
import pandas as pd

from ...options import whole_number
from ...printing import quantity
from ...study.laws import describe
from .budget import OnABudget
from .feedback import Feedback
from .inspections import KINDS, hidden_study

# The required size over the true a90: easily met, not met, easily met, only just met.
# Four standings and five kinds give every pairing in twenty numbers.
STANDINGS = ((1.22, 1.32), (0.88, 0.97), (1.22, 1.32), (1.02, 1.05))


def capstone(number: int) -> "Capstone":
    """The unseen, simulated inspection of the trainee with this number. The book works number 0.

    The same number always gives the same inspection. Each call starts with a full budget.
    """
    return Capstone(whole_number("trainee's number", number, 0))


class Capstone(OnABudget):
    """A brief, a simulator that counts its runs, and a hidden truth.

    Print it for the brief. Spend the budget with `run`, and finish with `check`.
    """

    def __init__(self, number: int) -> None:
        rng = np.random.default_rng([19, number])
        self._number, self._kind = number, KINDS[(number + 2) % len(KINDS)]
        super().__init__(hidden_study(self._kind, rng), self._kind.budget, seed=1000 * number)
        self._truth = self._study.true_pod()
        standing = rng.uniform(*STANDINGS[number % len(STANDINGS)])
        self._required_size = round(self._truth.a90 * standing, 2)

    @property
    def inspection(self) -> str:
        return self._kind.story

    @property
    def threshold(self) -> float:
        return self._study.threshold

    @property
    def required_size(self) -> float:
        """The inspection qualifies if its a90/95 is no larger than this."""
        return self._required_size

    def check(self, a90_95: float, qualified: bool) -> Feedback:
        """Hand in your a90/95 in mm (nan if you reached none) and your verdict; see the truth.

        This ends the study: no more runs can be made.
        """
        self._hand_in(a90_95, qualified)
        return Feedback(
            float(a90_95), bool(qualified), self.required_size, self._truth, self._kind.secret
        )

    def answer(self) -> pd.Series:
        """For the instructor: the hidden truth, as one row of a table. This ends the study."""
        self._revealed = True
        facts = {
            "inspection": self.inspection,
            "suits": self._kind.method,
            "required_size": self.required_size,
            "true_a90": self._truth.a90,
            "good_enough": self._truth.a90 <= self.required_size,
        }
        return pd.Series(facts, name=self._number)

    def _facts(self) -> tuple[str, dict[str, str]]:
        study, (low, high) = self._study, self._study.size_range
        inputs = [
            f"{name} ({study.units[name]}): {describe(law)}" for name, law in study.inputs.items()
        ]
        return f"Capstone {self._number} (simulated)", {
            "inspection": self.inspection,
            "size": f"{study.size}, from {low:.4g} to {quantity(high, 'mm')}",
            "other inputs": "; ".join(inputs) or "none are recorded",
            "threshold": quantity(self.threshold, "mV"),
            "to qualify": f"a90/95 must be {quantity(self.required_size, 'mm')} or less",
            "budget": f"{self.budget} runs, of which {self.runs_left} are left",
        }
