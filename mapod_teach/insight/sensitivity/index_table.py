"""The table that indices come in: a DataFrame whose own plots show the inputs' names as text.

pandas hands names to matplotlib as they are, where two dollar signs start a formula.
"""

from typing import Any

import pandas as pd


class IndexColumn(pd.Series):
    """One column of an `IndexTable`."""

    @property
    def _constructor(self) -> Any:
        return IndexColumn

    @property
    def _constructor_expanddim(self) -> Any:
        return IndexTable

    @property
    def plot(self) -> Any:
        return pd.Series(self, name=plot_label(self.name)).rename(index=plot_label).plot


class IndexTable(pd.DataFrame):
    """A DataFrame in all but `plot`. What is cut from it, sorted or rounded is one too."""

    @property
    def _constructor(self) -> Any:
        return IndexTable

    @property
    def _constructor_sliced(self) -> Any:
        return IndexColumn

    @property
    def plot(self) -> Any:
        return pd.DataFrame(self).rename(index=plot_label, columns=plot_label).plot


def plot_label(name: Any) -> Any:
    from ...show.style import plain

    return plain(name) if isinstance(name, str) else name
