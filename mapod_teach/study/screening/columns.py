"""The columns that a table must have, as numbers."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, listing
from ...limits import MAX_INPUTS, MAX_ROWS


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
    table = frame.copy()
    for name in used:
        require_column(frame, name, used)
        if name in inputs and _holds_labels(frame[name]):
            raise InputError(
                f"The input '{name}' holds labels, such as '{frame[name].dropna().iloc[0]}', but "
                "an input must be a number. Leave it out, or analyse each label's rows apart."
            )
        table[name] = _numbers(frame, name)
    return table


def require_column(frame: pd.DataFrame, name: Any, used: list[Any]) -> None:
    """The frame has one column of this name, and it has one role."""
    columns = list(frame.columns)
    if name not in columns:
        raise InputError(f"There is no column '{name}'. Choose from: {listing(columns, 40)}.")
    if columns.count(name) > 1:
        raise InputError(f"Several columns are named '{name}'. Give each its own name.")
    if used.count(name) > 1:
        raise InputError(f"The column '{name}' has two roles. Give each role its own column.")


def side_table(labels: object, rows: int) -> pd.DataFrame:
    """Columns that go with the table row by row, and stay outside its frame."""
    if labels is None:
        return pd.DataFrame(index=pd.RangeIndex(rows))
    if not isinstance(labels, pd.DataFrame) or len(labels) != rows:
        raise InputError(
            "labels must be a DataFrame with one row for each row of the table. "
            "Leave it out: the table's own unused columns are searched for labels anyway."
        )
    return labels.reset_index(drop=True)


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
