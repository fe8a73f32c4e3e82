"""When what a metamodel says about each input deserves doubt."""

from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from ..errors import quietly
from ..pod.chaos import chaos
from ..pod.inputs import input_warnings
from ..pod.metamodel import GOOD_Q2, Metamodel
from ..pod.model import Model
from ..study import Runs

EXPLAINED = 0.5


def with_cautions(source: Any) -> tuple[Any, list[str]]:
    """What to take the indices from, and the warnings that go with it."""
    swapped = []
    if _leaves_out_its_inputs(source):
        swapped = [
            f"The method '{source.method}' uses the size alone, so these results come from a "
            "polynomial chaos of the same runs. To choose for yourself, give mt.chaos(runs) or "
            "mt.kriging(runs)."
        ]
        with quietly():
            transform = "none" if source.lam is None else source.lam
            source = chaos(source.runs, transform, source.log_size)
    if not isinstance(source, Metamodel):
        return source, []
    runs = source.runs
    return source, swapped + _poor_fit(source) + input_warnings(runs) + _linked_inputs(runs)


def _leaves_out_its_inputs(source: Any) -> bool:
    """True for a model of the size alone, if its runs would do for a chaos too."""
    if not isinstance(source, Model) or isinstance(source, Metamodel):
        return False
    runs = source.runs
    return bool(runs.inputs) and runs.repeats == 1 and not runs.censoring.any()


def _poor_fit(model: Metamodel) -> list[str]:
    remedy = "Add runs, or the inputs that are missing, before you rely on these indices."
    if model.q2 < GOOD_Q2:
        return [f"Q² is only {model.q2:.0%}: the metamodel predicts new runs poorly. {remedy}"]
    # The size alone can earn a high Q², but the indices are about the scatter that it leaves.
    powers = np.vander(stats.zscore(model.x), 3)
    y = model.y - model.y.mean()
    left = y - powers @ np.linalg.lstsq(powers, y)[0]
    if np.mean(model.residuals**2) <= (1 - EXPLAINED) * left.var():
        return []
    return [
        f"Q² is {model.q2:.0%}, but mostly thanks to the size. The other inputs explain less than "
        f"half of the scatter between flaws of one size. {remedy}"
    ]


def _linked_inputs(runs: Runs) -> list[str]:
    """A POD keeps the table's rows whole. The indices must vary each input on its own."""
    columns = zip(runs.inputs.items(), runs.input_values.T, strict=True)
    lawless = {name: stats.rankdata(values) for (name, law), values in columns if law is None}
    pairs = list(combinations(lawless, 2))
    by_chance = stats.norm.isf(0.005 / max(len(pairs), 1)) / np.sqrt(len(runs) - 1)
    return [
        f"'{right}' is correlated with '{left}' (r = {r:.2f}), but the indices take them as "
        "independent. Replace it by a quantity that is, such as a ratio of the two."
        for left, right in pairs
        if abs(r := np.corrcoef(lawless[left], lawless[right])[0, 1]) > max(by_chance, 0.1)
    ]
