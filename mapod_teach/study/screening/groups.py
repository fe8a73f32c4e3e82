"""Groups: flaws that share a block, a specimen, a probe or a day."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import Caution, InputError, listing
from ..labels import BLANK, number_labels
from .columns import name_rows, require_column


def check_group(table: pd.DataFrame, group: Any, used: list[str]) -> None:
    if not isinstance(group, Hashable) or isinstance(group, tuple):
        raise InputError(
            f"The group is a {type(group).__name__}. Give the name of one column, such as "
            'group="specimen". To group by two columns, join their labels in a new one.'
        )
    require_column(table, group, [*used, group])


def number_groups(flaws: pd.DataFrame, group: str) -> tuple[Array, tuple[Any, ...]]:
    """The number of each flaw's group, and the groups' labels in that order."""
    try:
        codes, names = number_labels(flaws[group])
    except TypeError:
        raise InputError(
            f"The group '{group}' holds lists or the like. Give each flaw a word or a number."
        ) from None
    blank = np.flatnonzero(codes == BLANK)
    if blank.size:
        raise InputError(
            f"The group '{group}' has blank labels ({name_rows(flaws, blank)}). Write each flaw's "
            "label. A flaw that shares nothing with the others gets a label of its own."
        )
    if len(names) == 1:
        raise InputError(
            f"Every flaw has the same '{group}' ({names[0]!r}), so nothing can be learned about "
            "other groups. Leave out the group, and report that the POD holds for this one only."
        )
    return codes, names


def look_alikes(group: str, names: Sequence[Any]) -> list[Caution]:
    """One block under two spellings would count as two, and make the bound too small."""
    spellings: dict[str, list[str]] = {}
    for name in names:
        spellings.setdefault("".join(str(name).casefold().split()), []).append(repr(name))
    alike = [" and ".join(same[:3]) for same in spellings.values() if len(same) > 1]
    if not alike:
        return []
    text = (
        f"Some labels of '{group}' differ only in case or spaces: {listing(alike, 4)}. They were "
        "taken as different groups. If they are the same, spell them alike."
    )
    return [Caution("data", text)]
