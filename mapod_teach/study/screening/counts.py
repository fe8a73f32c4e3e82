"""Counts for each size, such as "17 found of 20 tried", as one row for each trial."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import Caution, InputError
from ...limits import MAX_ROWS
from .columns import name_rows

SEPARATE_FLAWS = Caution(
    "guess",
    "Each trial in the counts is taken as a different flaw. If the same flaws were inspected "
    "several times, the bound is too small: give one row for each flaw, and one column for each "
    "inspection.",
)


def one_row_per_trial(table: pd.DataFrame, found: str, tried: str) -> tuple[pd.DataFrame, Array]:
    """Each row `tried` times over: first with a 1 for each hit, then with a 0 for each miss.

    The second result holds, for each trial, the position of the row that it came from.
    """
    _require_counts(table, found, tried)
    trials = table[tried].to_numpy(int)
    rows = np.repeat(np.arange(len(table)), trials)
    place_in_row = np.arange(len(rows)) - (np.cumsum(trials) - trials)[rows]
    expanded = table.iloc[rows].drop(columns=tried)
    expanded[found] = 1.0 * (place_in_row < expanded[found])
    return expanded, rows


def _require_counts(table: pd.DataFrame, found: str, tried: str) -> None:
    for name in (found, tried):
        wrong = np.flatnonzero((table[name] < 0) | (table[name] % 1 != 0))
        if wrong.size:
            raise InputError(
                f"The column '{name}' holds {table[name].iloc[wrong[0]]:g}, which is not a count "
                f"({name_rows(table, wrong)}). Give a number of flaws, not a share."
            )
    wrong = np.flatnonzero(table[found] > table[tried])
    if wrong.size:
        raise InputError(
            f"More flaws were found than tried ({name_rows(table, wrong)}). Check that "
            f"'{found}' counts the hits, and '{tried}' the hits and misses together."
        )
    if table[tried].sum() > MAX_ROWS:
        raise InputError(
            f"The counts add up to {table[tried].sum():,.0f} trials; the limit is {MAX_ROWS:,}. "
            "Check the column of trials, or analyse a random sample of them."
        )
