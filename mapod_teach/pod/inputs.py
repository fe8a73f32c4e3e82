"""The inputs other than size, as the metamodels need them: checked, and sampled from their laws."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy import stats

from ..arrays import Array
from ..errors import InputError, listing
from ..study import Runs
from ..study.designs import unit_design


@dataclass(frozen=True)
class InputSample:
    """Points that stand for all the values of the inputs. A POD is an average over them."""

    points: Array  # one row for each point, one column for each input
    origins: Array  # points that were copied from one row of the table share a number

    def resampled_weights(self, draws: int, rng: np.random.Generator) -> Array:
        """How much each point might have counted in another sample (a Bayesian bootstrap)."""
        weights = rng.standard_exponential((self.origins.max() + 1, draws))[self.origins]
        return weights / weights.sum(axis=0)


def sample_inputs(runs: Runs, points: int, seed: int) -> InputSample:
    """Sobol' points of the laws. Inputs with no law take the table's own rows, together."""
    laws = list(runs.inputs.values())
    if not laws:
        return InputSample(np.empty((1, 0)), np.zeros(1, int))
    rows = runs.input_values[standard_order(runs)]
    if all(law is None for law in laws) and len(rows) <= points:
        return InputSample(rows, np.arange(len(rows)))
    from_table = any(law is None for law in laws)
    shares = unit_design("sobol", points, len(laws) + from_table, seed)
    picked = (shares[:, -1] * len(rows)).astype(int)
    columns = [
        rows[picked, i] if law is None else law.ppf(shares[:, i]) for i, law in enumerate(laws)
    ]
    origins = np.unique(picked, return_inverse=True)[1] if from_table else np.arange(points)
    return InputSample(np.column_stack(columns), origins)


def standard_order(runs: Runs) -> Array:
    """One order for the runs, so that random draws do not depend on the order of the rows."""
    return np.lexsort((runs.signals, *runs.input_values.T, runs.sizes))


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
    return messages + _correlation_warnings(runs)


def _outside(values: Array, low: float, high: float) -> bool:
    slack = 1e-6 * np.ptp(values)
    return bool(values.min() < low - slack or values.max() > high + slack)


def _correlation_warnings(runs: Runs) -> list[str]:
    if not runs.inputs:
        return []
    names, laws = [runs.size, *runs.inputs], [True, *runs.inputs.values()]
    r = np.corrcoef(stats.rankdata([runs.sizes, *runs.input_values.T], axis=1))
    # Table rows keep their own correlations, but nothing keeps one with size or with a law.
    pairs = [(i, j) for i, j in combinations(range(len(names)), 2) if laws[i] or laws[j]]
    by_chance = stats.norm.isf(0.005 / len(pairs)) / np.sqrt(len(runs) - 1)
    return [
        f"'{names[j]}' is correlated with '{names[i]}' (r = {r[i, j]:.2f}), but the POD takes "
        "them as independent. Replace it by a quantity that is, such as a ratio of the two."
        for i, j in pairs
        if abs(r[i, j]) > max(by_chance, 0.1)
    ]
