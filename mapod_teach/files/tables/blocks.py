"""Bring repeated inspections to one row for each flaw, from blocks side by side or from rows."""

import numpy as np
import pandas as pd

from ...errors import Caution, InputError
from ..wording import option, quoted
from . import names
from .columns import Roles, name_all
from .fields import Column
from .table import Table


def size_columns(table: Table, roles: Roles, notes: list[str]) -> list[Column]:
    """The size column that goes with each column of readings. Blocks repeat its very header."""
    first = roles.sizes[0]
    twins = [c for c in table.fields if c.header == first.header and c not in roles.readings]
    paired = [first] * len(roles.readings)
    if first.header and len(twins) > 1:
        own = [_size_of_block(reading, twins, roles) for reading in roles.readings]
        if len(set(own)) > 1 and (first in own or len(roles.sizes) > 1):
            paired = own
    if len(set(paired)) > 1:
        return paired
    for other in table.fields:
        if other not in roles.readings and _is_rival(table, first, other, roles.readings):
            if other in roles.sizes:
                raise InputError(
                    f"The columns {name_all(twins)} have the same name, but other values. "
                    "Give the position of the one that holds the size."
                )
            guess = Caution(
                "guess",
                f"Every reading was paired with {name_all([first])}, but {name_all([other])} "
                "lists other sizes, or another order. If it heads its own block, put the blocks "
                "under one another.",
            )
            notes.append(guess)
    return paired


def _size_of_block(reading: Column, twins: list[Column], roles: Roles) -> Column:
    leads = twins[0].position < min(column.position for column in roles.readings)
    on_its_side = [c for c in twins if (c.position < reading.position) == leads]
    return min(on_its_side or twins, key=lambda c: abs(c.position - reading.position))


def _is_rival(table: Table, size: Column, other: Column, readings: list[Column]) -> bool:
    """Whether another column may hold the sizes of another block: 'Size 2' beside 'Size 1'."""
    if other == size or not size.header or _unnumbered(size) != _unnumbered(other):
        return False
    ours, theirs = table.cells(size), table.cells(other)
    step = other.position - size.position
    places = {(_unnumbered(column), column.position) for column in table.fields}
    has_block = any((_unnumbered(c), c.position + step) in places for c in readings)
    alike = size.header == other.header or set(ours) == set(theirs) or (has_block and abs(step) > 1)
    return ours != theirs and alike


def _unnumbered(column: Column) -> str:
    return names.stem(column.header).rstrip("0123456789")


def align_blocks(
    table: Table,
    frames: list[pd.DataFrame],
    sizes: list[Column],
    readings: list[Column],
    notes: list[str],
) -> None:
    """Make each row one flaw in every block, in place. The first block's size column serves all.

    `frames` holds the values, then whatever must move with them.
    """
    values, distinct = frames[0], list(dict.fromkeys(sizes))
    if len(distinct) == 1:
        return
    by_block = values[[column.name for column in distinct]]
    differs = (by_block.max(axis=1) > by_block.min(axis=1)).to_numpy()
    if not differs.any():
        values[sizes[0].name] = by_block.max(axis=1)
        notes.append(f"The {len(distinct)} blocks have the same sizes, row by row.")
        return
    in_order = np.sort(by_block.to_numpy(), axis=0)
    if not all(np.array_equal(in_order[:, 0], other, equal_nan=True) for other in in_order.T):
        row = int(differs.argmax())
        low, high = (distinct[int(pick(by_block.iloc[row]))] for pick in (np.argmin, np.argmax))
        raise InputError(
            f"The blocks do not hold the same flaws. {table.where(row, low)}, but "
            f"{by_block[high.name].iloc[row]:g} under {name_all([high])}. Correct the size; or, "
            "if they are different flaws, put the blocks under one another."
        )
    # The same sizes in another order. Among equal sizes the pairing changes no pooled fit.
    rank = np.argsort(np.argsort(values[sizes[0].name].to_numpy(), kind="stable"))
    for size, reading in zip(sizes, readings, strict=True):
        order = np.argsort(values[size.name].to_numpy(), kind="stable")[rank]
        for frame in frames:
            frame[reading.name] = frame[reading.name].to_numpy()[order]
    guess = Caution(
        "guess",
        "The blocks list the same sizes in different orders. Each reading was paired with the "
        f"size in its own block; {table.grid.line_word} numbers are those of the first block.",
    )
    notes.append(guess)


def widen(
    values: pd.DataFrame, sides: pd.DataFrame, flaws: pd.Series, inspections: pd.Series
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row for each flaw and one column for each inspection. `sides` names the readings."""
    (rows, _), (columns, labels) = flaws.factorize(), inspections.factorize()
    shared = values.drop(columns=sides.columns)
    varying = shared.groupby(rows).nunique().max() > 1
    for name in varying.index[varying][:1]:
        raise InputError(
            f"The input {quoted(name)} changes between inspections of one flaw. Leave it out, "
            f"or say that every row is a different flaw ({option('flaw', 'none')})."
        )
    wide = shared.groupby(rows).first()
    wide.index = values.index[~flaws.duplicated().to_numpy()]
    readings: list[pd.DataFrame] = [wide]
    marks: list[pd.DataFrame] = []
    for name in sides.columns:
        headers = [f"{name} ({label})" for label in labels]
        for parts, frame, blank in ((readings, values, np.nan), (marks, sides, 0)):
            cells = np.full((len(wide), len(labels)), blank)
            cells[rows, columns] = frame[name]
            parts.append(pd.DataFrame(cells, index=wide.index, columns=headers))
    return pd.concat(readings, axis=1), pd.concat(marks, axis=1)
