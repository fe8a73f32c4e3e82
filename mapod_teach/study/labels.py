"""Columns of labels, such as a block, a probe or a day, as numbers 0, 1, 2, ..."""

from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array

BLANK = -1
MOST_BLANKS = 0.1  # as a share of the flaws
MOST_COLUMNS = 200  # that are looked at
MOST_LABELS = 30  # columns that are kept


def number_labels(column: pd.Series) -> tuple[Array, tuple[Any, ...]]:
    """A code for each row, and the sorted labels that the codes stand for. A blank is `BLANK`.

    >>> number_labels(pd.Series(["B", "A", " ", "B"]))
    (array([ 1,  0, -1,  1]), ('A', 'B'))
    """
    codes, distinct = pd.factorize(column)
    labels = [_plain(label) for label in distinct.tolist()]
    order = [place for place, label in enumerate(labels) if str(label).strip()]
    order.sort(key=lambda place: _numbers_first(labels[place]))
    sorted_codes = np.full(len(labels) + 1, BLANK)  # pandas gives a blank -1: the last entry
    sorted_codes[order] = np.arange(len(order))
    return sorted_codes[codes], tuple(labels[place] for place in order)


def label_codes(column: pd.Series) -> Array | None:
    """A code for each flaw, if the column could name groups of them. Blanks share the last code."""
    if column.dtype.kind in "fc" and not _whole(column.dropna().to_numpy()):
        return None
    try:
        codes, labels = number_labels(column)
    except TypeError:  # the cells hold lists or the like
        return None
    blank = codes == BLANK
    if not 2 <= len(labels) <= (~blank).sum() / 2 or blank.mean() > MOST_BLANKS:
        return None
    if all(isinstance(label, Real) for label in labels) and not _whole(np.array(labels, float)):
        return None
    return np.where(blank, len(labels), codes)


def label_columns(flaws: pd.DataFrame, used: Collection[Any]) -> dict[str, Array]:
    """The codes of each column that has no role, and could name groups of flaws."""
    found: dict[Any, Array] = {}
    unused = [place for place, name in enumerate(flaws.columns) if name not in used]
    for place in unused[:MOST_COLUMNS]:
        codes = label_codes(flaws.iloc[:, place])
        if codes is not None:
            found.setdefault(flaws.columns[place], codes)
        if len(found) == MOST_LABELS:
            break
    return found


def _whole(numbers: Array) -> bool:
    return bool(np.all(numbers == np.round(numbers)))


def _plain(label: Any) -> Any:
    """One blank makes pandas hold block 3 as 3.0."""
    return int(label) if isinstance(label, float) and label.is_integer() else label


def _numbers_first(label: Any) -> tuple[bool, Any]:
    return (False, label) if isinstance(label, Real) else (True, str(label))
