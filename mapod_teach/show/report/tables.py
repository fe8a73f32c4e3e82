"""The runs as tables that fit a printed page."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Array
from ...study import Runs

MOST_ROWS, MOST_CELLS, MOST_FAILED = 500, 5000, 20
BLOCK_ROWS, BLOCK_COLUMNS = 25, 8
SIGNS = {-1: "≤ ", 0: "", 1: "≥ "}


@dataclass(frozen=True)
class Listing:
    """The first `shown` rows, cut into blocks. Each block is a header and its rows."""

    shown: int
    blocks: list[list[list[str]]]


def data_listing(runs: Runs) -> Listing:
    """The columns that the analysis used, with each censored reading at its limit."""
    readings = list(runs.signal_columns or runs.hit_columns)
    frame = runs.frame[[runs.size, *readings, *runs.inputs]]
    shown = min(len(frame), MOST_ROWS, max(MOST_CELLS // frame.shape[1], 1))
    values, sides = frame.to_numpy(float, copy=True).T, np.zeros(frame.shape, int).T
    where = slice(1, 1 + len(readings))
    read = ~np.isnan(values[where])
    values[where][read], sides[where][read] = runs.signals, runs.censoring

    labels = [str(frame.index.name or "row"), *map(str, frame.index[:shown])]
    columns = [
        [heading(name, runs.units.get(name, "")), *_cells(column[:shown], marks[:shown])]
        for name, column, marks in zip(frame.columns, values, sides, strict=True)
    ]
    if runs.group is not None:
        groups = dict(zip(runs.flaws, runs.groups, strict=True))
        names = (runs.group_names[groups[flaw]] for flaw in range(shown))
        columns.insert(0, [str(runs.group), *map(str, names)])
    blocks = []
    for left in range(0, len(columns), BLOCK_COLUMNS):
        header, *rows = map(list, zip(labels, *columns[left : left + BLOCK_COLUMNS], strict=True))
        blocks += [[header, *rows[top : top + BLOCK_ROWS]] for top in range(0, shown, BLOCK_ROWS)]
    return Listing(shown, blocks)


def heading(name: object, unit: str) -> str:
    return f"{name} ({unit})" if unit and f"({unit})" not in str(name) else str(name)


def _cells(values: Array, sides: Array) -> list[str]:
    """Six digits; more where the values are large beside their differences."""
    column = pd.Series(values)
    largest, spread = column.abs().max(), column.max() - column.min()
    digits = 6 + max(int(np.log10(largest / spread)), 0) if spread > 0 else 15
    return [
        "" if np.isnan(value) else f"{SIGNS[side]}{value:.{digits}g}"
        for value, side in zip(values, sides, strict=True)
    ]


def failed_runs(runs: Runs) -> list[tuple[str, str, str]]:
    """The label, the inputs and the reason of the first runs that failed."""
    rows = []
    for label, *values, reason in runs.failed.head(MOST_FAILED).itertuples(name=None):
        texts = (f"{value:.4g}" if isinstance(value, float) else value for value in values)
        inputs = (f"{name} = {text}" for name, text in zip(runs.failed, texts, strict=False))
        rows.append((str(label), ", ".join(inputs), str(reason)))
    return rows
