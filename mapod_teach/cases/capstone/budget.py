"""A simulator that counts its runs, and stops once the truth has been seen."""

import math
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ...errors import InputError
from ...limits import MIN_ROWS
from ...options import finite_number, whole_number
from ...printing import Printable
from ...study import Runs, Study


class OnABudget(Printable):
    """What both capstones share: the runs, and the handing in of a result."""

    def __init__(self, study: Study, budget: int, seed: int) -> None:
        self._study = study
        self._budget = budget
        self._seed = seed
        self._tables: list[pd.DataFrame] = []
        self._revealed = False

    @property
    def budget(self) -> int:
        return self._budget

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
        seed = self._seed + self.budget - self.runs_left  # new flaws in every batch
        table = study.design(n, design, seed)
        self._tables.append(table.assign(**{study.signal: study.evaluate(table, seed)}))
        return self.runs

    @property
    def runs(self) -> Runs:
        """All the runs so far. Looking costs nothing."""
        if not self._tables:
            raise InputError("There are no runs yet. Start with a pilot, such as `.run(40)`.")
        table = pd.concat(self._tables)
        return self._as_runs(table.set_axis(pd.RangeIndex(1, len(table) + 1, name="run")))

    def _as_runs(self, table: pd.DataFrame) -> Runs:
        return self._study.runs_from(table)

    def _hand_in(self, a90_95: float, qualified: bool) -> None:
        """End the study, unless the result cannot be read."""
        if not self._tables:
            raise InputError("There is nothing to check yet. Make some runs, with `.run(40)`.")
        no_bound = isinstance(a90_95, Real) and math.isnan(a90_95)
        if not no_bound and finite_number("a90/95", a90_95) <= 0:
            raise InputError("a90/95 is a size. Give it in mm, or nan if you reached none.")
        if not isinstance(qualified, bool | np.bool_):
            raise InputError(f"The verdict is {qualified!r}. Give qualified=True or False.")
        self._revealed = True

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
