"""What a table must satisfy before any method sees it, and what deserves a warning."""

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError, listing
from ..limits import MAX_INPUTS, MAX_ROWS, MIN_ROWS
from ..options import finite_number

if TYPE_CHECKING:
    from .runs import Runs

BLANK_SIGNAL = (
    "If a blank means that no signal was seen, leaving it out makes the POD too good: enter it "
    "at the floor instead."
)
BLANK_HIT = (
    "If a blank means a miss, leaving it out makes the POD too good: write 0 there, or say so "
    'when the file is read (--blanks miss, or blanks="miss" in Python).'
)


def name_rows(frame: pd.DataFrame, positions: Array) -> str:
    word = frame.index.name if frame.index.name in ("line", "run") else "row"
    labels = frame.index[positions].unique()  # a row of counts stands for many trials
    return f"{word}{'s' if len(labels) > 1 else ''} {listing(labels)}"


def check_roles(
    signals: Sequence[str], hits: Sequence[str], inputs: Sequence[str], tried: str | None
) -> None:
    if bool(signals) == bool(hits):
        raise InputError("Name either a column of signals or a column of hits, but not both.")
    if tried is not None and len(hits) != 1:
        raise InputError(
            "A column of trials goes with one column of hits, which counts the flaws found. "
            "Name that column as the hits, or leave out the trials."
        )
    if len(inputs) > MAX_INPUTS:
        raise InputError(
            f"There are {len(inputs)} inputs; the limit is {MAX_INPUTS}. "
            "Keep those that matter most."
        )


def check_units(units: object) -> None:
    if units is not None and not isinstance(units, Mapping):
        raise InputError(
            f"units is {units!r}. Give each column's unit by its name, "
            'such as units={"a": "mm", "signal": "mV"}.'
        )


def numeric_table(
    frame: pd.DataFrame, used: list[str], inputs: Collection[str] = ()
) -> pd.DataFrame:
    """A copy of the frame whose used columns are floats."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError("Runs takes a pandas DataFrame. To read a file, use read_runs.")
    if len(frame) > MAX_ROWS:
        raise InputError(
            f"The table has {len(frame):,} rows; the limit is {MAX_ROWS:,}. "
            "Analyse a random sample of its rows."
        )
    table, columns = frame.copy(), list(frame.columns)
    for name in used:
        if name not in columns:
            raise InputError(f"There is no column '{name}'. Choose from: {listing(columns, 40)}.")
        if columns.count(name) > 1:
            raise InputError(f"Several columns are named '{name}'. Give each its own name.")
        if used.count(name) > 1:
            raise InputError(f"The column '{name}' has two roles. Give each role its own column.")
        if name in inputs and _holds_labels(frame[name]):
            raise InputError(
                f"The input '{name}' holds labels, such as '{frame[name].dropna().iloc[0]}', but "
                "an input must be a number. Leave it out, or analyse each label's rows apart."
            )
        table[name] = _numbers(frame, name)
    return table


def _holds_labels(column: pd.Series) -> bool:
    filled = column.dropna()
    return len(filled) > 0 and bool(pd.to_numeric(filled, errors="coerce").isna().all())


def _numbers(frame: pd.DataFrame, name: str) -> Array:
    column = frame[name]
    if column.dtype.kind in "cmM":
        raise InputError(f"The column '{name}' holds {column.dtype} values. Give real numbers.")
    numbers = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    wrong = np.flatnonzero(~np.isfinite(numbers) & column.notna().to_numpy())
    if wrong.size:
        raise InputError(
            f"The column '{name}' holds '{column.iloc[wrong[0]]}', which is not a finite number "
            f"({name_rows(frame, wrong)}). Correct the cell, or leave it blank."
        )
    return numbers


def complete_rows(table: pd.DataFrame, needed: list[str], readings: list[str]) -> Array:
    """Which rows have a size, their inputs and at least one reading."""
    return (table[needed].notna().all(axis=1) & table[readings].notna().any(axis=1)).to_numpy()


def blank_warnings(
    table: pd.DataFrame, complete: Array, size: str, readings: list[str], hits: bool
) -> list[str]:
    """Count aloud what blanks leave out. A blank often means something, so say how to write it."""
    blank = table[readings].isna().to_numpy()
    sized = table[size].notna().to_numpy()
    if hits:
        _require_written_misses(table, blank & sized[:, None], readings)
    meaning = BLANK_HIT if hits else BLANK_SIGNAL
    messages = []

    sizeless = ~sized & ~blank.all(axis=1)
    if sizeless.any():
        messages.append(
            f"Left out {sizeless.sum()} of {len(table)} rows that have a reading but a blank size "
            f"({name_rows(table, np.flatnonzero(sizeless))}). If they are flawless sites, write 0 "
            "as their size: they then give the false-call rate."
        )
    left_out = np.flatnonzero(~complete & ~sizeless)
    if left_out.size:
        messages.append(
            f"Left out {left_out.size} of {len(table)} rows because of blank cells "
            f"({name_rows(table, left_out)}). {meaning}"
        )
    partly = np.flatnonzero(complete & blank.any(axis=1))
    if partly.size:
        count = blank[complete].sum()
        messages.append(f"Left out {count} blank readings ({name_rows(table, partly)}). {meaning}")
    return messages


def _require_written_misses(table: pd.DataFrame, blank: Array, readings: list[str]) -> None:
    """Many forms have a mark for a hit and nothing for a miss."""
    cells = table[readings].to_numpy()
    if blank.any() and set(np.unique(cells[~np.isnan(cells)])) == {1}:
        rows = name_rows(table, np.flatnonzero(blank.any(axis=1)))
        raise InputError(
            f"{blank.sum()} readings are blank ({rows}), and all the others are hits. {BLANK_HIT} "
            "If those flaws were not inspected, remove their rows."
        )


def flawless_sites(table: pd.DataFrame, size: str, hits: bool) -> tuple[Array, list[str]]:
    """Which rows to set apart as flawless sites, and the warning that says so."""
    sizes = table[size].to_numpy()
    sites, none = sizes == 0, np.zeros(len(table), bool)
    if not sites.any() or np.any(sizes < 0):  # among logarithms, 0 is a size like any other
        return none, []
    which = f"{sites.sum()} of {len(table)} rows have size 0"
    which += f" ({name_rows(table, np.flatnonzero(sites))})."
    flaws = sizes[~sites]
    if len(flaws) < MIN_ROWS or (np.ptp(flaws) == 0 and not hits):
        return none, [
            f"{which} The other rows alone give no curve, so these are fitted as flaws. If they "
            "are flawless sites, the result is wrong: add flaws of several sizes."
        ]
    return sites, [
        f"{which} They are taken as flawless sites: they give the false-call rate, and are no "
        "part of the POD curve."
    ]


def require_enough_rows(rows: int, why_so_few: list[str]) -> None:
    if rows < MIN_ROWS:
        refusal = (
            f"The table has only {rows} complete rows. A POD curve needs at least "
            f"{MIN_ROWS}, and the handbook asks for 40. Add flaws."
        )
        raise InputError(" ".join([refusal, *why_so_few]))


def failure_warnings(failed: pd.DataFrame | None, others: int) -> list[str]:
    """Runs seldom fail at random, so those that are left may no longer follow the laws."""
    if failed is None or failed.empty:
        return []
    rows = name_rows(failed, np.arange(len(failed)))
    count = f"{len(failed)} of {len(failed) + others} runs failed ({rows})"
    first = f"The first: {str(failed.iloc[0, -1]).rstrip('.')}."
    if others < MIN_ROWS:
        raise InputError(f"{count}, and too few are left. {first} Mend the model, and run again.")
    return [
        f"{count} and were left out. {first} If the model fails for one kind of flaw, the POD "
        "does not cover that kind. See runs.failed for their inputs."
    ]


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


def screen(runs: "Runs") -> list[str]:
    """Refuse readings that can give no curve; return warnings on those that look wrong."""
    if np.ptp(runs.sizes) == 0 and runs.signal_columns:  # hits still give a demonstration
        raise InputError(
            f"Every flaw has the same size ({runs.sizes[0]:g}). A curve needs several sizes: "
            "add flaws, or check the size column. For the POD at this one size, write each "
            "reading as a hit or a miss."
        )
    messages = []
    if (runs.sizes < 0).any():
        messages.append(
            f"Some sizes are negative ({runs.name_rows(runs.sizes < 0)}). "
            "If they stand for missing values, leave those cells blank."
        )
    if len(np.unique(runs.sizes)) == 2:
        messages.append(
            "The flaws have only two sizes, so nothing shows how the POD rises between them. "
            "That shape is assumed, and no bound allows for it. Add flaws of other sizes."
        )
    if runs.hit_columns:
        return messages
    if runs.censoring.all():
        raise InputError("Every reading is censored. Check the floor and the saturation.")
    if np.ptp(runs.signals) == 0:
        raise InputError(
            f"The signal is constant ({runs.signals[0]:g}), so it says nothing about size. "
            "Check the signal column."
        )
    return messages + _piled_at_the_ends(runs)


def _piled_at_the_ends(runs: "Runs") -> list[str]:
    """An instrument that cannot read past a limit repeats that limit."""
    values, counts = np.unique(runs.signals[runs.censoring == 0], return_counts=True)
    usual = np.median(counts)
    return [
        f"{counts[end]} readings are exactly {values[end]:g}, the {word} value. They look "
        f"censored, but are fitted as true values. If so, set the {limit} to {values[end]:g}."
        for end, word, limit in ((0, "lowest", "floor"), (-1, "highest", "saturation"))
        if counts[end] >= 3 and counts[end] > 2 * usual
    ]
