"""One trainee's task: the brief, the budget, and the way to the final check."""

import math
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ...errors import InputError
from ...limits import MIN_ROWS
from ...options import finite_number, whole_number
from ...printing import Printable, quantity
from ...study import Runs
from ...study.laws import describe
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


class Capstone(Printable):
    """A brief, a simulator that counts its runs, and a hidden truth.

    Print it for the brief. Spend the budget with `run`, and finish with `check`.
    """

    def __init__(self, number: int) -> None:
        rng = np.random.default_rng([19, number])
        self._number, self._kind = number, KINDS[(number + 2) % len(KINDS)]
        self._study = hidden_study(self._kind, rng)
        self._truth = self._study.true_pod()
        standing = rng.uniform(*STANDINGS[number % len(STANDINGS)])
        self._required_size = round(self._truth.a90 * standing, 2)
        self._tables: list[pd.DataFrame] = []
        self._revealed = False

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

    @property
    def budget(self) -> int:
        return self._kind.budget

    @property
    def runs_left(self) -> int:
        return self.budget - sum(map(len, self._tables))

    def run(self, n: int, design: str = "sobol", sizes: tuple[float, float] | None = None) -> Runs:
        """Spend N more runs, and return all the runs so far.

        `sizes` is (smallest, largest) for these runs; without it they span all the brief's sizes.
        """
        n = whole_number("number of runs", n, 1 if self._tables else MIN_ROWS)
        if self._revealed:
            raise InputError(
                "You have seen the truth, so this study is over. Take another number for a new one."
            )
        if n > self.runs_left:
            raise InputError(
                f"Only {self.runs_left} of the {self.budget} runs are left. Ask for fewer."
                if self.runs_left
                else f"All {self.budget} runs are spent. Go on with them: they are in `.runs`."
            )
        study = self._study
        if sizes is not None:
            low, high = self._within_the_brief(sizes)
            study = study.with_laws(**{study.size: stats.uniform(low, high - low)})
        seed = 1000 * self._number + self.budget - self.runs_left  # new flaws in every batch
        table = study.design(n, design, seed)
        self._tables.append(table.assign(signal=study.evaluate(table, seed)))
        return self.runs

    @property
    def runs(self) -> Runs:
        """All the runs so far. Looking costs nothing."""
        if not self._tables:
            raise InputError("There are no runs yet. Start with a pilot, such as `.run(40)`.")
        table = pd.concat(self._tables)
        return self._study.runs_from(table.set_axis(pd.RangeIndex(1, len(table) + 1, name="run")))

    def check(self, a90_95: float, qualified: bool) -> Feedback:
        """Hand in your a90/95 in mm (nan if you reached none) and your verdict; see the truth.

        This ends the study: no more runs can be made.
        """
        if not self._tables:
            raise InputError("There is nothing to check yet. Make some runs, with `.run(40)`.")
        no_bound = isinstance(a90_95, Real) and math.isnan(a90_95)
        if not no_bound and finite_number("a90/95", a90_95) <= 0:
            raise InputError("a90/95 is a size. Give it in mm, or nan if you reached none.")
        if not isinstance(qualified, bool | np.bool_):
            raise InputError(f"The verdict is {qualified!r}. Give qualified=True or False.")
        self._revealed = True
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

    def _within_the_brief(self, sizes: Any) -> tuple[float, float]:
        first, last = self._study.size_range
        if isinstance(sizes, tuple | list) and len(sizes) == 2:
            low, high = (finite_number("size", size) for size in sizes)
            if first - 1e-9 <= low < high <= last + 1e-9:
                return low, high
        raise InputError(
            f"The sizes are {sizes!r}. Give (smallest, largest), between {first:.4g} and "
            f"{last:.4g} mm. Nothing was spent."
        )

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
