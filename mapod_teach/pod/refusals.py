"""Runs that a method would have to drop or misread. It refuses them, and says why."""

import numpy as np
from scipy import stats

from ..errors import InputError, listing
from ..study import Runs


def require_runs(runs: object) -> None:
    if not isinstance(runs, Runs):
        raise InputError(
            f"A method is fitted to runs, not to this {type(runs).__name__}. Get runs from "
            "mt.Runs(table, size=..., signal=...), mt.read_runs(file) or study.run(100)."
        )


def require_signals(runs: Runs, method: str) -> None:
    require_runs(runs)
    if runs.hit_columns:
        raise InputError(f"{method} needs signals, but these are hits. Use the hit/miss method.")


def require_uncensored_signals(runs: Runs, method: str) -> None:
    require_signals(runs, method)
    if runs.censoring.any():
        raise InputError(
            f"{method} cannot use censored readings, and {np.count_nonzero(runs.censoring)} are "
            f"censored ({runs.name_rows(runs.censoring != 0)}). Use the progressive choice, "
            "or the Berens method."
        )


def require_plain_signals(runs: Runs, method: str) -> None:
    require_uncensored_signals(runs, method)
    if runs.repeats > 1:
        raise InputError(
            f"{method} cannot use repeated inspections of the same flaws. "
            "Use the progressive choice or the Berens method, or analyse one inspection at a time."
        )


def require_distinct_inputs(runs: Runs, method: str) -> None:
    variables = 1 + len(runs.inputs)
    needed = variables + 4
    if len(runs) < needed:
        raise InputError(
            f"{method} needs at least {needed} runs for these inputs, and there are {len(runs)}. "
            f"Add runs (about {10 * variables} is a good start), or leave out some inputs."
        )
    require_varied_inputs(runs)


def require_varied_inputs(runs: Runs) -> None:
    names = [runs.size, *runs.inputs]
    values = np.column_stack([runs.sizes, runs.input_values])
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
