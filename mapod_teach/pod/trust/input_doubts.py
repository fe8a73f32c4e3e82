"""Where a table's inputs may not be those over which a metamodel averages its POD."""

from itertools import combinations

import numpy as np
from scipy import stats

from ...arrays import Array
from ...errors import Caution, listing
from ...study import Runs


def input_warnings(runs: Runs) -> list[Caution]:
    """Where the table and the laws over which the POD is averaged may disagree."""
    laws, values, messages = runs.inputs, runs.input_values, []
    if lawless := [name for name, law in laws.items() if law is None]:
        messages.append(
            f"No law was given for {listing(lawless)}, so the table's own rows stand for it. "
            "The POD holds only if these rows are typical of the field."
        )
    for (name, law), column in zip(laws.items(), values.T, strict=True):
        if law is not None and _outside(column, *law.ppf([0.0, 1.0])):
            messages.append(f"Some values of '{name}' lie outside its law. Check the law's unit.")
    return [Caution("inputs", text) for text in messages] + correlation_warnings(runs)


def _outside(values: Array, low: float, high: float) -> bool:
    slack = 1e-6 * np.ptp(values)
    return bool(values.min() < low - slack or values.max() > high + slack)


def correlation_warnings(runs: Runs) -> list[Caution]:
    # Table rows keep their own correlations, but nothing keeps one with size or with a law.
    laws = {runs.size: True, **runs.inputs}
    pairs = [(left, right) for left, right in combinations(laws, 2) if laws[left] or laws[right]]
    return correlated(runs, pairs, "the POD takes")


def correlated(runs: Runs, pairs: list[tuple[str, str]], who_takes: str) -> list[Caution]:
    """A warning for each of these pairs of columns whose ranks agree more than by chance."""
    if not pairs:
        return []
    at = {name: i for i, name in enumerate([runs.size, *runs.inputs])}
    r = np.corrcoef(stats.rankdata([runs.sizes, *runs.input_values.T], axis=1))
    by_chance = stats.norm.isf(0.005 / len(pairs)) / np.sqrt(len(runs) - 1)
    return [
        Caution(
            "inputs",
            f"'{right}' is correlated with '{left}' (r = {found:.2f}), but {who_takes} them as "
            "independent. Replace it by a quantity that is, such as a ratio of the two.",
        )
        for left, right in pairs
        if abs(found := r[at[left], at[right]]) > max(by_chance, 0.1)
    ]
