"""Find the rows that sum up a table, by their numbers and their place, in any language.

A mean taken for a flaw spoils the curve, and so does a flaw taken for a mean. So a row is left
out only on two signs: it is a statistic of the flaws, and it stands apart. On one sign we ask.
"""

import re
from collections import Counter
from functools import cached_property

import numpy as np

from ...arrays import Array
from ...errors import Caution, InputError
from ...limits import MIN_ROWS
from ..wording import as_text
from .body import describe
from .cells import cell_at, shape
from .fields import Column
from .table import Table

_FOOT = 12  # the most rows in a summary below the table
_LABELS = 2_000  # labels are compared in this many of the last rows
_STALE = 0.02  # a statistic may be this far out, if a reading was corrected afterwards
# How likely it may be that a flaw fits a statistic by chance, if it stands apart, and if not.
_LUCK_APART, _LUCK_AMONG = 0.01, 0.001


class _Flaws:
    """Some rows of numbers, with the statistics that people write under them."""

    def __init__(self, numbers: Array) -> None:
        self.columns = [column[~np.isnan(column)] for column in numbers.T]

    @cached_property
    def moments(self) -> Array:
        return np.array([_moments(column) for column in self.columns])

    @cached_property
    def statistics(self) -> Array:
        return np.hstack([self.moments, [_ranks(column) for column in self.columns]])

    def luck(self, row: Array, statistics: Array, stale: float = _STALE) -> float:
        """The chance that a flaw would fit one statistic as this row does; inf if it fits none."""
        filled = np.flatnonzero(~np.isnan(row))
        values = row[filled]
        close = np.array([_rounding(value) for value in values])
        rough = np.maximum(close, stale * abs(values))
        columns = [self.columns[index] for index in filled]
        lucks = [np.inf]
        for errors in abs(statistics[filled].T - values):
            if filled.size and (errors <= rough).all():
                margins = np.where(errors <= close, close, rough)
                lucks.append(float(np.prod([*map(_chance, columns, values, margins)])))
        return min(lucks)


def _moments(x: Array) -> list[float]:
    if len(x) < 3:
        return [np.nan] * 9
    mean, sd = x.mean(), x.std(ddof=1)
    sd_of_all = sd * np.sqrt(1 - 1 / len(x))
    error = sd / np.sqrt(len(x))
    return [x.sum(), mean, sd, sd_of_all, sd**2, sd_of_all**2, error, sd / mean, 100 * sd / mean]


def _ranks(x: Array) -> list[float]:
    """Real flaws fit these often: the last of a sorted table is also its maximum."""
    if len(x) < 3:
        return [np.nan] * 8
    low, first, median, third, high = np.percentile(x, [0, 25, 50, 75, 100])
    return [low, first, median, third, high, high - low, third - first, len(x)]


def _rounding(value: float) -> float:
    """How far a statistic may lie from the number written for it."""
    places = len(np.format_float_positional(value).partition(".")[2])
    return float(np.clip(0.5 * 10.0**-places, abs(value) / 1000, abs(value) / 10))


def _chance(column: Array, value: float, margin: float) -> float:
    """Roughly how often a flaw falls within the margin of this value."""
    span = np.ptp(column)
    if abs(value - column.mean()) > 2 * span + margin:
        return _LUCK_AMONG / 2
    return min(1.0, np.mean(abs(column - value) <= margin) + 2 * margin / (span or margin or 1))


def summary_rows(table: Table, numbers: Array, spare: list[Column], notes: list[str]) -> list[int]:
    """The rows to leave out. `numbers` holds the sizes, then the readings."""
    odd, has_id = _compare_labels(table, spare)
    free = ~has_id & (numbers[:, 0] != 0)  # flawless sites often stand apart, with no ID
    odd &= free
    below_gap = _below_the_only_gap(table) & free
    with np.errstate(all="ignore"):
        apart = odd | below_gap
        if not apart.any():
            apart = _unmarked_summary(table, numbers, free)
        found = _statistics_among(numbers, apart)
    foot = _start_of_last_run(apart)
    doubtful = [row for row in range(max(foot, len(table) - _FOOT), len(table)) if row not in found]
    for row in doubtful:
        if (odd[row] and below_gap[row]) or any(other >= foot for other in found):
            raise _query(table, row, "stands apart, below the table")
    if has_id.any():  # "CAL" or "e.g." among the IDs. A blank may be under a merged cell.
        labelled = [row for row in np.flatnonzero(odd).tolist() if table.grid.rows[row][0] != ""]
        doubtful = sorted({*doubtful, *labelled}.difference(found))
    if doubtful:
        notes.append(
            Caution(
                "guess",
                "Taken for flaws, though set apart by a label or a gap: "
                f"{describe(table.grid, doubtful)}. "
                "If that is a summary, a calibration or a repeat, delete it from the table.",
            )
        )
    if found:
        notes.append(
            Caution(
                "guess",
                f"Left out as a summary of the other rows: {describe(table.grid, found)}. "
                "If that is a flaw, label it like the others, and move it up among them.",
            )
        )
    return found


def _query(table: Table, row: int, sign: str) -> InputError:
    return InputError(
        f"{table.grid.line_word.capitalize()} {table.grid.lines[row]} {sign}. If it is a summary "
        "such as a mean or a row of totals, delete it. If it is a flaw, move it further up."
    )


def _compare_labels(table: Table, spare: list[Column]) -> tuple[Array, Array]:
    """Which rows have a label unlike the others, and which have an ID like the others."""
    odd, has_id = np.zeros((2, len(table)), bool)
    rows = table.grid.rows[-_LABELS:]
    for column in [c for c in spare if c.position == 1 or not c.numeric][:3]:
        labels = [as_text(cell_at(row, column.cell)) for row in rows]
        shapes = [shape(label) for label in labels]
        counts = Counter(shapes)
        numbered = np.array(["9" in text for text in shapes])
        if column.numeric and counts["9"] < 0.7 * len(rows):
            continue  # measurements, not IDs
        rare = np.array([counts[text] == 1 for text in shapes])
        if numbered.mean() >= 0.7:
            # Where every ID has its own letters, only a lack of digits is odd.
            unusual = ~numbered if rare.mean() > 0.3 else ~numbered | rare
            worded = np.array([bool(re.search(r"[^\W\d]{3}$", text)) for text in shapes])
            if worded.mean() < 0.3:  # "Plate 1 mean"
                unusual |= worded
            has_id[-_LABELS:] = ~unusual
        elif counts[""] < 0.3 * len(rows) and rare.mean() < 0.3:
            unusual = rare | np.array([text == "" for text in shapes])
        else:
            continue
        odd[-_LABELS:] = unusual
        break
    return odd, has_id


def _below_the_only_gap(table: Table) -> Array:
    """The few rows under a blank line, in a table that has no blank lines further up."""
    lines = table.grid.lines
    below = np.zeros(len(lines), bool)
    first = max(len(lines) - _FOOT, 2 * len(lines) // 3, MIN_ROWS)
    if first < len(lines) and lines[first - 1] - lines[0] == first - 1:
        below[first:] = np.array(lines[first:]) - lines[0] > np.arange(first, len(lines))
    return below


def _unmarked_summary(table: Table, numbers: Array, free: Array) -> Array:
    """With no label and no gap, it takes two statistics in a row to set the last rows apart."""
    apart = np.zeros(len(numbers), bool)
    for start in range(max(len(numbers) - _FOOT, MIN_ROWS), len(numbers)):
        if not free[start:].all():
            continue
        flaws = _Flaws(numbers[:start])
        foot = numbers[start:]
        lucks = [flaws.luck(row, flaws.moments, stale=0) for row in foot]
        if min(lucks) > _LUCK_APART:
            continue
        # Hits are left to their own check, which no mean or total passes.
        telling = np.count_nonzero(~np.isin(foot[0], (0, 1)) & ~np.isnan(foot[0])) > 1
        if len(foot) == 1 and lucks[0] < _LUCK_AMONG and telling:
            raise _query(table, start, "equals a statistic of the rows above it")
        pair = [flaws.luck(row, flaws.statistics) for row in foot[:2]]
        if len(foot) > 1 and pair[0] * pair[1] < _LUCK_AMONG**2 and (foot[0] != foot[1]).any():
            # Two flaws may both lie near the middle, but hardly at a sum or a deviation.
            beside_mean = np.delete(flaws.moments, 1, axis=1)
            if all(flaws.luck(row, beside_mean) > _LUCK_APART for row in foot):
                raise _query(table, start, "equals a statistic of the rows above it")
            apart[start:] = True
            break
    return apart


def _statistics_among(numbers: Array, apart: Array) -> list[int]:
    """The rows apart that are statistics of all the flaws, or of the block just above them."""
    if not apart.any():
        return []
    everything = _Flaws(numbers[~apart])
    lucks: dict[int, float] = {}
    for row in np.flatnonzero(apart).tolist():
        lucks[row] = everything.luck(numbers[row], everything.statistics)
        end = _start_of_last_run(apart[:row])
        start = _start_of_last_run(~apart[:end])
        if end - start < _LABELS:
            block = _Flaws(numbers[start:end])
            # Small blocks give luck too many chances with their medians and extremes.
            lucks[row] = min(lucks[row], block.luck(numbers[row], block.moments))
    found = {row for row, luck in lucks.items() if luck < _LUCK_APART}
    foot = range(_start_of_last_run(apart), len(apart))
    if found.intersection(foot):  # one sure statistic vouches for the rounder ones beside it
        found.update(row for row in foot if np.isfinite(lucks[row]))
    return sorted(found)


def _start_of_last_run(flags: Array) -> int:
    """The index from which every flag is set."""
    unset = np.flatnonzero(~flags)
    return int(unset[-1]) + 1 if unset.size else 0
