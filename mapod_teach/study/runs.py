"""The table of runs (chapter 4): the numbers, and the role, unit and law of each column."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arrays import Array, ReadOnly, frozen
from ..errors import Caution, InputError, listing, once, warn
from ..printing import Printable, quantity
from .labels import label_columns
from .laws import Law, check_law
from .screening.columns import check_roles, check_units, name_rows, numeric_table, side_table
from .screening.counts import SEPARATE_FLAWS, one_row_per_trial
from .screening.groups import check_group, look_alikes, number_groups
from .screening.readings import censor, require_hits, screen_signals, screen_sizes
from .screening.rows import (
    blank_warnings,
    complete_rows,
    failure_warnings,
    flawless_sites,
    require_enough_rows,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Runs(Printable):
    """A table with one row for each flaw, simulated or measured.

    size:       the column of flaw sizes.
    signal:     the column of signals; several columns are repeated inspections.
    inputs:     the other inputs with their SciPy laws, or only their names, in which
                case the table's own rows stand for the laws.
    hits:       columns of 1 (found) and 0 (missed), in place of signals.
    tried:      a column that counts the flaws tried at each size. `hits` then counts those found.
    group:      a column that names the block, specimen, probe or day which flaws share.
    floor, saturation: readings at or beyond these values are censored.
    censored:   a table that marks single readings: -1 "at most this", +1 "at least this".
    failed:     runs that gave no signal, with the reason in the last column.
    labels:     further columns of labels, row for row, that stay out of `frame`.
    notes, warnings: texts to keep with the runs, on how the table was made or read.

    Rows with blanks are left out, with a warning. Rows of size 0 are flawless sites: they give
    the false-call rate, and no part of the curve. The arrays `sizes`, `signals` (or hits),
    `censoring` and `groups` have one entry for each reading of a flaw.
    """

    size: str
    signal_columns: tuple[str, ...]
    hit_columns: tuple[str, ...]
    inputs: Mapping[str, Law]
    size_law: Law
    units: Mapping[str, str]
    floor: float | None
    saturation: float | None
    notes: tuple[str, ...]
    warnings: tuple[Caution, ...]
    sizes: Array
    signals: Array
    censoring: Array
    flaws: Array  # for each reading, its row in the frame, counted from 0
    group: str | None
    groups: Array  # for each reading, its place in `group_names`; with no group, its flaw
    group_names: tuple[Any, ...]  # sorted; empty with no group
    flawless: Array  # a row of readings for each flawless site; a blank is nan
    _frame: pd.DataFrame
    _with_sites: pd.DataFrame  # the frame and the flawless sites, in the table's order
    _marks: Array  # the censoring of each of their readings, in the shape of the table
    _sites: Array  # which of those rows are flawless sites
    _side: pd.DataFrame  # their labels that are not in the frame
    _failed: pd.DataFrame | None

    def __init__(
        self,
        frame: pd.DataFrame,
        size: str,
        signal: str | Sequence[str] | None = None,
        inputs: Mapping[str, Law] | Sequence[str] | None = None,
        *,
        hits: str | Sequence[str] | None = None,
        tried: str | None = None,
        group: str | None = None,
        floor: float | None = None,
        saturation: float | None = None,
        censored: pd.DataFrame | None = None,
        size_law: Law = None,
        units: Mapping[str, str] | None = None,
        notes: Iterable[str] = (),
        warnings: Iterable[str] = (),
        failed: pd.DataFrame | None = None,
        labels: pd.DataFrame | None = None,
    ) -> None:
        laws = dict(inputs) if isinstance(inputs, Mapping) else dict.fromkeys(_names(inputs))
        for name, law in {size: size_law, **laws}.items():
            if law is not None:
                check_law(name, law)
        signals, found = _names(signal), _names(hits)
        readings = list(signals or found)
        check_roles(signals, found, list(laws), tried)
        check_units(units)
        needed = [size, *laws] if tried is None else [size, *laws, tried]
        table = numeric_table(frame, [*needed, *readings], laws)
        if group is not None:
            check_group(table, group, [*needed, *readings])
        side = side_table(labels, len(table))
        marks = np.zeros((len(table), len(readings)), int)
        if censored is not None:
            marks = censored.reindex(columns=readings, fill_value=0).to_numpy(int)

        said = [*map(_caution, _texts(warnings)), *failure_warnings(failed, len(table))]
        complete = complete_rows(table, needed, readings)
        said += blank_warnings(table, complete, size, readings, bool(found))
        table, marks, side = table[complete], marks[complete], side[complete]
        if tried is not None:
            table, rows = one_row_per_trial(table, found[0], tried)
            side = side.iloc[rows]
            marks = np.zeros((len(table), 1), int)
            said.append(SEPARATE_FLAWS)
        cells = table[readings].to_numpy(float)
        cells, marks = censor(cells, marks, floor, saturation, bool(found))
        if found:
            require_hits(table, cells)

        require_enough_rows(len(table), said)
        sites = np.zeros(len(table), bool)
        if size_law is None:  # in a simulated design, 0 is a size like any other
            sites, remarks = flawless_sites(table, size, bool(found))
            said += remarks
        read = ~np.isnan(cells[~sites].T)  # one inspection after the other
        flaws = np.nonzero(read)[1]
        self._set(
            size=size,
            signal_columns=signals,
            hit_columns=found,
            inputs=ReadOnly(laws),
            size_law=size_law,
            units=ReadOnly(units or {}),
            floor=floor,
            saturation=saturation,
            notes=_texts(notes),
            sizes=frozen(table[size].to_numpy(float)[~sites][flaws]),
            signals=frozen(cells[~sites].T[read]),
            censoring=frozen(marks[~sites].T[read]),
            flaws=frozen(flaws),
            flawless=frozen(cells[sites]),
            _frame=table[~sites] if sites.any() else table,
            _with_sites=table,
            _marks=frozen(marks),
            _sites=frozen(sites),
            _side=side.reset_index(drop=True),
            _failed=None if failed is None else failed.copy(),
        )
        said += screen_sizes(self._frame, size, bool(found))
        if signals:
            said += screen_signals(self.signals, self.censoring)
        said += self._set_group(group)
        self._set(warnings=once(*said))
        warn(*self.warnings)

    def _set(self, **attributes: Any) -> None:
        self.__dict__.update(attributes)

    def _set_group(self, group: str | None) -> list[Caution]:
        if group is None:
            self._set(group=None, groups=self.flaws, group_names=())
            return []
        codes, names = number_groups(self._frame, group)
        self._set(group=group, groups=frozen(codes[self.flaws]), group_names=names)
        return look_alikes(group, names)

    def __len__(self) -> int:
        """The number of flaws."""
        return len(self._frame)

    @property
    def frame(self) -> pd.DataFrame:
        """A copy of the table."""
        return self._frame.copy()

    @property
    def failed(self) -> pd.DataFrame:
        """The runs that gave no signal and are not in the table: their inputs, and the reason."""
        return pd.DataFrame() if self._failed is None else self._failed.copy()

    @property
    def signal(self) -> str:
        """A name for the readings."""
        return ", ".join(map(str, self.signal_columns or self.hit_columns))

    @property
    def repeats(self) -> int:
        """How many times each flaw was inspected."""
        return len(self.signal_columns or self.hit_columns)

    @property
    def size_unit(self) -> str:
        return self.units.get(self.size, "")

    @property
    def signal_unit(self) -> str:
        return self.units.get(self.signal_columns[0], "") if self.signal_columns else ""

    @property
    def size_range(self) -> tuple[float, float]:
        return float(self.sizes.min()), float(self.sizes.max())

    @property
    def input_values(self) -> Array:
        """The other inputs: one row for each reading, one column for each input."""
        return self._frame[list(self.inputs)].to_numpy(float)[self.flaws]

    @property
    def inspections(self) -> Array:
        """For each reading, the position of its column among the repeated inspections."""
        columns = list(self.signal_columns or self.hit_columns)
        return np.nonzero(self._frame[columns].notna().to_numpy().T)[0]

    @cached_property
    def labels(self) -> Mapping[str, Array]:
        """Each unused column that could name a group, with a code for each reading."""
        used = [self.size, *self.signal_columns, *self.hit_columns, *self.inputs, self.group]
        found = label_columns(self._frame, used) | label_columns(self._side[~self._sites], used)
        return ReadOnly({name: frozen(codes[self.flaws]) for name, codes in found.items()})

    def with_inputs(self, dropped: Collection[str], added: Mapping[str, Array]) -> "Runs":
        """The same table with other inputs. Those added have a value for each flaw, and no law."""
        kept = {name: law for name, law in self.inputs.items() if name not in dropped}
        runs = copy(self)
        runs._set(labels=self.labels, inputs=ReadOnly(kept | dict.fromkeys(added)))
        runs._set(_frame=self._frame.assign(**added))
        return runs

    def name_rows(self, where: Array) -> str:
        """Name the rows of some readings as their owner knows them: 'lines 4, 9'."""
        return name_rows(self._frame, np.unique(self.flaws[where]))

    def correlations(self, columns: Sequence[str] | None = None) -> pd.DataFrame:
        """Pearson's and Spearman's correlation of the signal with the size and each input."""
        names = list(columns or [self.size, *self.inputs])
        table = numeric_table(self._frame, names)[names].iloc[self.flaws]
        table, signals = table.reset_index(drop=True), pd.Series(self.signals)
        with np.errstate(invalid="ignore", divide="ignore"):  # a constant column gives nan
            pearson, spearman = table.corrwith(signals), table.rank().corrwith(signals.rank())
        return pd.DataFrame({"pearson": pearson, "spearman": spearman})

    def plot(self, columns: Sequence[str] | None = None) -> "Figure":
        """The signal against the size and each input, with a smoother and the correlation."""
        from ..show.plots.runs import plot_runs

        return plot_runs(self, columns)

    def _facts(self) -> tuple[str, dict[str, str]]:
        low, high = self.size_range
        facts = {"size": f"{self.size}, from {low:.4g} to {quantity(high, self.size_unit)}"}
        if low == high:
            facts["size"] = f"{self.size}, all {quantity(high, self.size_unit)}"
        if self.hit_columns:
            facts["hits"] = f"{self.signal}: {self.signals.sum():.0f} of {len(self.signals)}"
        else:
            low, high = self.signals.min(), self.signals.max()
            facts["signal"] = f"{self.signal}, from {low:.4g} to {quantity(high, self.signal_unit)}"
        if self.inputs:
            facts["other inputs"] = listing(self.inputs, 30)
        if self.group is not None:
            names = self.group_names
            facts["groups"] = f"{len(names):,}, by {self.group}: {listing(names)}"
        if self.censoring.any():
            low, high = (self.censoring < 0).sum(), (self.censoring > 0).sum()
            facts["censored"] = f"{low} at the floor, {high} at saturation"
        if len(self.flawless):
            facts["flawless sites"] = f"{len(self.flawless):,} more, set apart"
        if self._failed is not None and len(self._failed):
            facts["failed"] = f"{len(self._failed)} more, left out"
        if self.notes:
            facts["notes"] = " ".join(self.notes)
        return f"Table of {len(self):,} runs", facts


def _texts(texts: Iterable[str]) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts)


def _caution(text: str) -> Caution:
    return text if isinstance(text, Caution) else Caution("other", text)


def _names(columns: Any) -> tuple[str, ...]:
    if columns is None:
        return ()
    if isinstance(columns, str) or not isinstance(columns, Iterable):
        return (columns,)
    names = tuple(columns)
    if len(set(names)) < len(names):
        raise InputError(f"A column is named twice in: {listing(names)}. Name each one once.")
    return names
