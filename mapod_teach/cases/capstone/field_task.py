"""One trainee's task in chapter 23: a simulator, a few flaws from the field, and its noise."""

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ...arrays import Array, frozen
from ...curve import Curve
from ...errors import quietly
from ...options import finite_number, whole_number
from ...printing import quantity
from ...study import Runs
from .budget import OnABudget
from .field_feedback import FieldFeedback
from .plants import PLANTS, Plant, differing

BUDGET = 60
FLAWS = 14
UNFLAWED_PLACES = 500
FALSE_CALL_LIMIT = 0.02
TRUTH_POINTS = 1024  # enough for the true POD to about half a point


def qualification(number: int) -> "Qualification":
    """A procedure to qualify for a field that differs from its simulator. All is simulated.

    The book works number 0. Numbers 1 to 6 are six other plants. Higher numbers repeat the seven
    with new measurements. Each call starts with a full budget.
    """
    return Qualification(whole_number("trainee's number", number, 0))


class Qualification(OnABudget):
    """A brief, a simulator that counts its runs, a few measurements, and a hidden field.

    Print it for the brief. Spend the budget with `run`, and finish with `check`.
    """

    def __init__(self, number: int) -> None:
        self._number = number
        self._plant = PLANTS[number % len(PLANTS)]
        super().__init__(self._plant.procedure.simulator(), BUDGET, seed=0)

    @property
    def inspection(self) -> str:
        return self._plant.procedure.story

    @property
    def required_size(self) -> float:
        """a90/95 may be no larger than this."""
        return self._plant.required_size

    @property
    def false_call_limit(self) -> float:
        """The 95% upper bound on the false-call rate may be no larger than this."""
        return FALSE_CALL_LIMIT

    @property
    def scales(self) -> dict[str, Any]:
        """The `transform` and `log_size` that suit this signal, as options for any method."""
        in_decibels = self._plant.procedure.unit == "dB"
        return {"transform": "none" if in_decibels else "log", "log_size": True}

    @property
    def measured(self) -> Runs:
        """The "measured" flaws, which are simulated, with the inputs that were recorded."""
        plant = self._plant
        study = differing(plant.procedure, plant.unlike or plant.field)
        sizes = np.geomspace(*plant.sizes, FLAWS).round(3)
        drawn = study.design(FLAWS, "random", self._number)
        # An input that depends on the size is given as its share, and so follows the new size.
        flaws = drawn[list(study.inputs)].assign(a=sizes)
        flaws[study.signal] = study.evaluate(flaws, self._number)
        recorded = list(plant.procedure.inputs) if plant.recorded else []
        table = flaws[["a", *recorded, study.signal]]
        return Runs(table, "a", study.signal, recorded, units=study.units)

    @property
    def unflawed(self) -> Array:
        """The highest signal at each of 500 places with no flaw. These are simulated too."""
        shares = np.random.default_rng([23, self._number]).random(UNFLAWED_PLACES)
        return frozen(self._plant.unflawed(shares))

    def check(self, threshold: float, a90_95: float, qualified: bool) -> FieldFeedback:
        """Hand in your threshold, your a90/95 in mm (or nan) and your verdict; see the truth.

        This ends the study: no more runs can be made.
        """
        threshold = finite_number("threshold", threshold)
        self._hand_in(a90_95, qualified)
        return FieldFeedback(
            a90_95=float(a90_95),
            qualified=bool(qualified),
            required_size=self.required_size,
            truth=_truth(self._plant, threshold),
            false_calls=self._plant.false_call_rate(threshold),
            false_call_bound=_upper_bound(int(np.sum(self.unflawed > threshold))),
            false_call_limit=FALSE_CALL_LIMIT,
            typical=self._plant.unlike is None,
            good_enough=self._good_enough,
            secret=self._plant.secret,
        )

    def answer(self) -> pd.Series:
        """For the instructor: the hidden truth, as one row of a table. This ends the study.

        The threshold is the lowest whose true false-call rate meets the limit.
        """
        self._revealed = True
        facts = {
            "inspection": self.inspection,
            "threshold": self._best_threshold,
            "required_size": self.required_size,
            "true_a90": _truth(self._plant, self._best_threshold).a90,
            "good_enough": self._good_enough,
            "hidden": self._plant.secret,
        }
        return pd.Series(facts, name=self._number)

    @property
    def _best_threshold(self) -> float:
        return float(self._plant.unflawed(np.array(1 - FALSE_CALL_LIMIT)))

    @property
    def _good_enough(self) -> bool:
        return _truth(self._plant, self._best_threshold).a90 <= self.required_size

    def _as_runs(self, table: pd.DataFrame) -> Runs:
        """Their law spans only the sizes that were run, so that a calibration warns past them."""
        spanned = stats.uniform(table.a.min(), np.ptp(table.a))
        return self._study.with_laws(a=spanned).runs_from(table)

    def _facts(self) -> tuple[str, dict[str, str]]:
        plant, procedure = self._plant, self._plant.procedure
        low, high = self._study.size_range
        smallest, largest = plant.sizes
        return f"Qualification {self._number} (all simulated)", {
            "procedure": self.inspection,
            "to qualify": f"a90/95 of {quantity(self.required_size, 'mm')} or less, and false "
            f"calls at no more than {FALSE_CALL_LIMIT:.0%} of the places with no flaw",
            "simulator": f"{procedure.size} from {low:g} to {high:g} mm, signal in "
            f"{procedure.unit}",
            "budget": f"{self.budget} runs, of which {self.runs_left} are left",
            "measured flaws": f"{FLAWS} {plant.specimens}; {smallest:g} to {largest:g} mm",
            "recorded inputs": procedure.inputs_in_words if plant.recorded else "none",
            "noise": f"{UNFLAWED_PLACES} readings from places with no flaw",
        }


@lru_cache(maxsize=16)
def _truth(plant: Plant, threshold: float) -> Curve:
    with quietly():
        return differing(plant.procedure, plant.field).true_pod(threshold, points=TRUTH_POINTS)


@lru_cache(maxsize=16)
def _upper_bound(false_calls: int) -> float:
    """Clopper and Pearson's, at 95%, as in `mt.false_calls`."""
    test = stats.binomtest(false_calls, UNFLAWED_PLACES, alternative="less")
    return float(test.proportion_ci(0.95).high)
