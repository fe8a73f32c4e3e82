"""The sizes and readings themselves: their limits, and what can give no curve."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import Caution, InputError
from ...options import finite_number
from .columns import name_rows


def censor(
    signals: Array, marks: Array, floor: float | None, saturation: float | None, hits: bool
) -> tuple[Array, Array]:
    """Mark readings at or beyond a limit as censored, and set them to that limit."""
    if hits and (floor is not None or saturation is not None):
        raise InputError("A floor and a saturation apply to signals, not to hits. Leave them out.")
    low = -np.inf if floor is None else finite_number("floor", floor)
    high = np.inf if saturation is None else finite_number("saturation", saturation)
    if low >= high:
        raise InputError(f"The floor ({low:g}) must lie below the saturation ({high:g}).")
    unmarked = np.select([signals <= low, signals >= high], [-1, 1], 0)
    marks = np.where(marks == 0, unmarked, marks) * ~np.isnan(signals)
    # "At most 20" is also "at most a floor of 50", but says nothing of the saturation.
    signals = np.where(marks < 0, np.maximum(signals, low), signals)
    return np.where(marks > 0, np.minimum(signals, high), signals), marks


def require_hits(table: pd.DataFrame, cells: Array) -> None:
    wrong = np.flatnonzero((~np.isin(cells, (0, 1)) & ~np.isnan(cells)).any(axis=1))
    if wrong.size:
        raise InputError(
            f"Hits must be 1 (found) or 0 (missed), but see {name_rows(table, wrong)}. "
            "If the column holds signals, name it as the signal. If it counts the flaws found, "
            "name the column that counts those tried (--tried, or tried= in Python)."
        )


def screen_sizes(flaws: pd.DataFrame, size: str, hits: bool) -> list[Caution]:
    sizes = flaws[size].to_numpy()
    distinct = np.unique(sizes)
    if len(distinct) == 1 and not hits:  # hits still give a demonstration
        raise InputError(
            f"Every flaw has the same size ({sizes[0]:g}). A curve needs several sizes: "
            "add flaws, or check the size column. For the POD at this one size, write each "
            "reading as a hit or a miss."
        )
    texts = []
    if distinct[0] < 0:
        texts.append(
            f"Some sizes are negative ({name_rows(flaws, np.flatnonzero(sizes < 0))}). "
            "If they stand for missing values, leave those cells blank."
        )
    if len(distinct) == 2:
        texts.append(
            "The flaws have only two sizes, so nothing shows how the POD rises between them. "
            "That shape is assumed, and no bound allows for it. Add flaws of other sizes."
        )
    return [Caution("data", text) for text in texts]


def screen_signals(signals: Array, censoring: Array) -> list[Caution]:
    if censoring.all():
        raise InputError("Every reading is censored. Check the floor and the saturation.")
    if signals.min() == signals.max():
        raise InputError(
            f"The signal is constant ({signals[0]:g}), so it says nothing about size. "
            "Check the signal column."
        )
    # An instrument that cannot read past a limit repeats that limit.
    values, counts = np.unique(signals[censoring == 0], return_counts=True)
    cautions = []
    for end, word, limit in ((0, "lowest", "floor"), (-1, "highest", "saturation")):
        if counts[end] >= 3 and counts[end] > 2 * np.median(counts):
            text = (
                f"{counts[end]} readings are exactly {values[end]:g}, the {word} value. They look "
                f"censored, but are fitted as true values. If so, set the {limit} to "
                f"{values[end]:g}."
            )
            cautions.append(Caution("data", text))
    return cautions
