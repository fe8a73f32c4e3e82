"""What the inputs must satisfy before a metamodel sees them, and what deserves a warning."""

from itertools import combinations

import numpy as np
from scipy import stats

from ..arrays import Array
from ..errors import InputError, listing
from ..study import Runs


def require_distinct_inputs(runs: Runs, method: str) -> None:
    variables = 1 + len(runs.inputs)
    if len(runs) < (needed := variables + 4):
        raise InputError(
            f"{method} needs at least {needed} runs for these inputs, and there are {len(runs)}. "
            f"Add runs (about {10 * variables} is a good start), or leave out some inputs."
        )
    require_varied_inputs(runs)


def require_varied_inputs(runs: Runs) -> None:
    names, values = [runs.size, *runs.inputs], np.column_stack([runs.sizes, runs.input_values])
    for name, column in zip(names, values.T, strict=True):
        if np.ptp(column) == 0:
            raise InputError(f"The input '{name}' is constant, so it has no effect. Leave it out.")
    standard = stats.zscore(values)
    for i in range(1, min(len(names), len(runs) - 1)):
        weights = np.linalg.lstsq(standard[:, :i], standard[:, i])[0]
        if np.std(standard[:, i] - standard[:, :i] @ weights) < 1e-6:
            copied = [f"'{names[j]}'" for j in np.flatnonzero(np.abs(weights) > 1e-4)]
            raise InputError(
                f"The input '{names[i]}' duplicates {listing(copied)}, so their effects cannot "
                "be told apart. Leave it out."
            )


def input_warnings(runs: Runs) -> list[str]:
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
    return messages + correlation_warnings(runs)


def _outside(values: Array, low: float, high: float) -> bool:
    slack = 1e-6 * np.ptp(values)
    return bool(values.min() < low - slack or values.max() > high + slack)


def correlation_warnings(runs: Runs) -> list[str]:
    # Table rows keep their own correlations, but nothing keeps one with size or with a law.
    laws = {runs.size: True, **runs.inputs}
    pairs = [(left, right) for left, right in combinations(laws, 2) if laws[left] or laws[right]]
    return correlated(runs, pairs, "the POD takes")


def correlated(runs: Runs, pairs: list[tuple[str, str]], who_takes: str) -> list[str]:
    """A warning for each of these pairs of columns whose ranks agree more than by chance."""
    if not pairs:
        return []
    at = {name: i for i, name in enumerate([runs.size, *runs.inputs])}
    r = np.corrcoef(stats.rankdata([runs.sizes, *runs.input_values.T], axis=1))
    by_chance = stats.norm.isf(0.005 / len(pairs)) / np.sqrt(len(runs) - 1)
    return [
        f"'{right}' is correlated with '{left}' (r = {found:.2f}), but {who_takes} them as "
        "independent. Replace it by a quantity that is, such as a ratio of the two."
        for left, right in pairs
        if abs(found := r[at[left], at[right]]) > max(by_chance, 0.1)
    ]
