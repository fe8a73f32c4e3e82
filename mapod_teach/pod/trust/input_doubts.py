"""Where a table's inputs may not be those over which a metamodel averages its POD."""

from itertools import combinations

import numpy as np
from scipy import stats

from ...arrays import Array
from ...errors import Caution, listing
from ...study import Runs
from ..line import fit_line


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


def following_the_size(runs: Runs) -> dict[str, Array | None]:
    """The inputs that have no law and go with the size, each as what is left beside its trend.

    A metamodel pairs every value of an input with every size. That is right for what is left, if
    it no longer goes with the size. If it does, None stands for it: the input must be left out.
    """
    lawless = [name for name, law in runs.inputs.items() if law is None]
    limit = _by_chance(2 * max(len(lawless), 1), len(runs))
    frame, found = runs.frame, {}
    sizes = frame[runs.size].to_numpy(float)
    for name in lawless:
        values = frame[name].to_numpy(float)
        if _goes_with(sizes, values) > limit:
            left = min(_beside_the_trend(sizes, values), key=lambda each: _goes_with(sizes, each))
            found[name] = left if _goes_with(sizes, left) <= limit else None
    return found


def _goes_with(sizes: Array, values: Array) -> float:
    """How strongly the values grow, shrink or spread out with the size: a correlation of ranks."""
    ranks = stats.rankdata(values)
    with np.errstate(invalid="ignore", divide="ignore"):
        r = np.corrcoef([stats.rankdata(sizes), ranks, np.abs(ranks - ranks.mean())])[0, 1:]
    return float(np.abs(np.nan_to_num(r)).max())


def _beside_the_trend(sizes: Array, values: Array) -> list[Array]:
    """The differences from a line in size; and the logs of the ratios to a power of it."""
    pairs = [(sizes, values)]
    if sizes.min() > 0 and values.min() > 0:
        pairs.append((np.log(sizes), np.log(values)))
    return [y - fit_line(x, y)(x) for x, y in pairs]


def _by_chance(pairs: int, n: int) -> float:
    """The correlation that chance passes in one table of 100."""
    return max(stats.norm.isf(0.005 / pairs) / np.sqrt(n - 1), 0.1)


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
    return [
        Caution(
            "inputs",
            f"'{right}' is correlated with '{left}' (r = {found:.2f}), but {who_takes} them as "
            "independent. Replace it by a quantity that is, such as a ratio of the two.",
        )
        for left, right in pairs
        if abs(found := r[at[left], at[right]]) > _by_chance(len(pairs), len(runs))
    ]
