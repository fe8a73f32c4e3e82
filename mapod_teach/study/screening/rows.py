"""Rows that are no flaws of the fit: those with blanks, flawless sites and failed runs."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import Caution, InputError
from ...limits import MIN_ROWS
from .columns import name_rows

BLANK_SIGNAL = (
    "If a blank means that no signal was seen, leaving it out makes the POD too good: enter it "
    "at the floor instead."
)
BLANK_HIT = (
    "If a blank means a miss, leaving it out makes the POD too good: write 0 there, or say so "
    'when the file is read (--blanks miss, or blanks="miss" in Python).'
)


def complete_rows(table: pd.DataFrame, needed: list[str], readings: list[str]) -> Array:
    """Which rows have a size, their inputs and at least one reading."""
    return (table[needed].notna().all(axis=1) & table[readings].notna().any(axis=1)).to_numpy()


def blank_warnings(
    table: pd.DataFrame, complete: Array, size: str, readings: list[str], hits: bool
) -> list[Caution]:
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
    return [Caution("left-out", text) for text in messages]


def _require_written_misses(table: pd.DataFrame, blank: Array, readings: list[str]) -> None:
    """Many forms have a mark for a hit and nothing for a miss."""
    cells = table[readings].to_numpy()
    if blank.any() and set(np.unique(cells[~np.isnan(cells)])) == {1}:
        rows = name_rows(table, np.flatnonzero(blank.any(axis=1)))
        raise InputError(
            f"{blank.sum()} readings are blank ({rows}), and all the others are hits. {BLANK_HIT} "
            "If those flaws were not inspected, remove their rows."
        )


def flawless_sites(table: pd.DataFrame, size: str, hits: bool) -> tuple[Array, list[Caution]]:
    """Which rows to set apart as flawless sites, and the warning that says so."""
    sizes = table[size].to_numpy()
    sites, none = sizes == 0, np.zeros(len(table), bool)
    if not sites.any() or np.any(sizes < 0):  # among logarithms, 0 is a size like any other
        return none, []
    which = f"{sites.sum()} of {len(table)} rows have size 0"
    which += f" ({name_rows(table, np.flatnonzero(sites))})."
    flaws = sizes[~sites]
    if len(flaws) < MIN_ROWS or (np.ptp(flaws) == 0 and not hits):
        text = (
            f"{which} The other rows alone give no curve, so these are fitted as flaws. If they "
            "are flawless sites, the result is wrong: add flaws of several sizes."
        )
        return none, [Caution("data", text)]
    text = (
        f"{which} They are taken as flawless sites: they give the false-call rate, and are no "
        "part of the POD curve."
    )
    return sites, [Caution("guess", text)]


def require_enough_rows(rows: int, why_so_few: list[Caution]) -> None:
    if rows < MIN_ROWS:
        refusal = (
            f"The table has only {rows} complete rows. A POD curve needs at least "
            f"{MIN_ROWS}, and the handbook asks for 40. Add flaws."
        )
        raise InputError(" ".join([refusal, *why_so_few]))


def failure_warnings(failed: pd.DataFrame | None, others: int) -> list[Caution]:
    """Runs seldom fail at random, so those that are left may no longer follow the laws."""
    if failed is None or failed.empty:
        return []
    rows = name_rows(failed, np.arange(len(failed)))
    count = f"{len(failed)} of {len(failed) + others} runs failed ({rows})"
    first = f"The first: {str(failed.iloc[0, -1]).rstrip('.')}."
    if others < MIN_ROWS:
        raise InputError(f"{count}, and too few are left. {first} Mend the model, and run again.")
    text = (
        f"{count} and were left out. {first} If the model fails for one kind of flaw, the POD "
        "does not cover that kind. See runs.failed for their inputs."
    )
    return [Caution("left-out", text)]
