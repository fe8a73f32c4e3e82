"""A study and a metamodel behind one door: sizes and inputs in, simulated signals out."""

import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import cached_property, lru_cache
from itertools import product

import numpy as np
from scipy.special import ndtri

from ...arrays import Array
from ...errors import Caution, InputError, listing
from ...pod.inputs import standard_order
from ...pod.metamodel import Metamodel
from ...pod.transform import DECIBELS
from ...pod.trust.input_doubts import correlated
from ...study import Study
from ...study.designs import unit_design
from ...study.laws import Law, draw, is_dependent, law_range, parents, share_name
from .versions import VERSIONS, Versions, versions_of

Records = Mapping[str, Array]  # the recorded inputs, by name; a blank is nan
RARE = 1e-5  # a value as far out in its law as this is taken to lie outside it
SLOWEST_RUN = 0.02  # seconds. A calibration would then take over eight minutes.


class Simulator(ABC):
    """What a calibration asks of its source. Shares, from 0 to 1, pick all that is not recorded."""

    title: str
    size: str
    signal: str
    units: Mapping[str, str]
    size_range: tuple[float, float]
    inputs: list[str]  # those that can be recorded
    width: int  # how many shares one simulated flaw takes
    points: int  # how many simulated flaws of one size stand for the field

    @abstractmethod
    def signals(self, sizes: Array, records: Records, shares: Array) -> Array:
        """A column for each flaw, and a row for each plausible version of the simulator."""

    @abstractmethod
    def quantiles(self, sizes: Array, records: Records, share: float) -> dict[str, Array]:
        """For each flaw, the value of each input below which this share of the field lies."""

    def limits(self, sizes: Array, records: Records) -> tuple[dict[str, Array], dict[str, Array]]:
        """The least and the most that each input is in the field."""
        return self.quantiles(sizes, records, RARE), self.quantiles(sizes, records, 1 - RARE)

    def origins(self, shares: Array) -> Array:
        """Simulated flaws that were copied from one row of a table share a number."""
        return np.arange(len(shares))

    def warnings(self, recorded: list[str]) -> list[Caution]:
        return []

    @property
    def size_unit(self) -> str:
        return self.units.get(self.size, "")

    @property
    def signal_unit(self) -> str:
        return self.units.get(self.signal, "")

    @property
    def in_decibels(self) -> bool:
        named = DECIBELS.search(self.signal_unit) or DECIBELS.search(str(self.signal))
        return bool(named) or self.signal_unit.lower() == "db"


def simulator_of(source: object, seed: int) -> Simulator:
    if isinstance(source, Study | Metamodel):
        return _simulator(source, seed)
    raise InputError(
        f"A calibration corrects a study or a metamodel, not this {type(source).__name__}. "
        "Give a fast mt.Study, or mt.chaos(runs) or mt.kriging(runs), and then the measured flaws."
    )


# The same source must give the same simulator, or its field would be simulated again.
@lru_cache(maxsize=4)
def _simulator(source: Study | Metamodel, seed: int) -> Simulator:
    return FromStudy(source) if isinstance(source, Study) else FromMetamodel(source, seed)


class FromStudy(Simulator):
    points = 2048

    def __init__(self, study: Study) -> None:
        self.study = study
        self.title = study.name
        self.size = study.size
        self.signal = study.signal
        self.units = study.units
        self.size_range = study.size_range
        others = {name: law for name, law in study.laws.items() if name != study.size}
        self.inputs = list(dict.fromkeys([*others, *study.inputs]))
        self.laws = {**others, **study.noise}
        self.width = max(len(self.laws), 1)
        _require_fast(study)

    def signals(self, sizes: Array, records: Records, shares: Array) -> Array:
        self._require_parents(records, len(sizes))
        values = {self.size: sizes}
        for (name, law), share in zip(self.laws.items(), shares.T, strict=False):
            values[name] = self._value(name, law, values, records, share)
        return self.study.call(values)[None]

    def quantiles(self, sizes: Array, records: Records, share: float) -> dict[str, Array]:
        shares = np.full(len(sizes), share)
        values = {self.size: sizes}
        quantiles = {share_name(name): shares for name in self.laws}
        for name, law in self.laws.items():
            quantiles[name] = draw({name: law}, {name: shares}, values)[name]
            values[name] = self._value(name, law, values, records, np.full(len(sizes), 0.5))
        return quantiles

    def _value(
        self, name: str, law: Law, earlier: Records, records: Records, share: Array
    ) -> Array:
        """One input: as recorded, or from its recorded share, or else from its law."""
        if is_dependent(law):
            share = _filled(records.get(share_name(name)), share)
            if np.any((share < 0) | (share > 1)):
                raise InputError(
                    f"'{share_name(name)}' must lie between 0 and 1. Correct it, or give the "
                    f"values themselves in a column '{name}'."
                )
        return _filled(records.get(name), draw({name: law}, {name: share}, earlier)[name])

    def _require_parents(self, records: Records, flaws: int) -> None:
        """An input's value says something of those on which it depends, and we cannot use that."""
        known = {self.size: np.ones(flaws, bool)}
        for name, law in self.laws.items():
            known[name] = _present(records.get(name), flaws)
            if not is_dependent(law):
                continue
            if missing := [each for each in parents(law) if np.any(known[name] & ~known[each])]:
                raise InputError(
                    f"'{name}' depends on {listing(missing)}, but some flaws have a record of "
                    f"'{name}' alone. Record {listing(missing)} too, or leave out '{name}'."
                )
            settled = np.all([known[each] for each in parents(law)], axis=0)
            known[name] |= settled & _present(records.get(share_name(name)), flaws)


def _filled(recorded: Array | None, otherwise: Array) -> Array:
    return otherwise if recorded is None else np.where(np.isnan(recorded), otherwise, recorded)


def _present(recorded: Array | None, flaws: int) -> Array:
    return np.zeros(flaws, bool) if recorded is None else ~np.isnan(recorded)


def _require_fast(study: Study) -> None:
    """Refuse at once what would take hours. Of two runs, the first may have had to warm up."""
    if study.vectorized:
        return
    arguments = study.arguments(study.design(1))
    for _ in range(2):
        start = time.perf_counter()
        study.call(arguments)
        seconds = time.perf_counter() - start
        if seconds < SLOWEST_RUN:
            return
    raise InputError(
        f"One run of this study takes {seconds:.2g} s, and a calibration needs about 25,000. "
        "Fit a metamodel first, such as mt.kriging(study.run(100)), and calibrate that."
    )


class FromMetamodel(Simulator):
    points = 1024

    def __init__(self, model: Metamodel, seed: int) -> None:
        runs = model.runs
        self.model = model
        self.seed = seed
        self.title = f"{model.title} model of {len(runs):,} runs"
        self.size = runs.size
        self.signal = runs.signal_columns[0]
        self.units = runs.units
        self.size_range = runs.size_range if runs.size_law is None else law_range(runs.size_law)
        self.inputs = list(runs.inputs)
        self.width = len(runs.inputs) + 2  # and one for a row of the table, and one for the scatter
        self.lawless = [name for name, law in runs.inputs.items() if law is None]
        self.rows = runs.input_values[standard_order(runs)]

    def signals(self, sizes: Array, records: Records, shares: Array) -> Array:
        inputs = self._inputs(records, shares)
        means, sds = self._versions(sizes, inputs)
        signals = self.model.transform.signal(means + sds * ndtri(shares[:, -1]))
        simulated = self.model.runs.signals
        if simulated.min() <= 0:
            return signals
        # Far out in its scatter a metamodel may give 0 or infinity, which no transform can take.
        highest = np.inf if self.model.lam is None else 10 * simulated.max()
        lowest = -np.inf if self.in_decibels else simulated.min() / 10
        return np.clip(signals, lowest, highest)

    def quantiles(self, sizes: Array, records: Records, share: float) -> dict[str, Array]:
        return {
            name: np.full(len(sizes), np.quantile(column, share) if law is None else law.ppf(share))
            for name, law, column in self._columns()
        }

    def limits(self, sizes: Array, records: Records) -> tuple[dict[str, Array], dict[str, Array]]:
        least, most = super().limits(sizes, records)
        for name in self.lawless:  # the field reaches a little further than a table's rows
            slack = self.model.extrapolates * (most[name] - least[name])
            least[name] = least[name] - slack
            most[name] = most[name] + slack
        return least, most

    def origins(self, shares: Array) -> Array:
        return self._picked(shares) if self.lawless else super().origins(shares)

    def warnings(self, recorded: list[str]) -> list[Caution]:
        # A flaw's unrecorded inputs come from any row, whatever its recorded ones are.
        pairs = [
            (known, other)
            for known, other in product(self.lawless, repeat=2)
            if known in recorded and other not in recorded
        ]
        return [*self.model.warnings, *correlated(self.model.runs, pairs, "the calibration takes")]

    def _columns(self) -> Iterator[tuple[str, Law, Array]]:
        return zip(self.inputs, self.model.runs.inputs.values(), self.rows.T, strict=True)

    def _picked(self, shares: Array) -> Array:
        return (shares[:, -2] * len(self.rows)).astype(int)

    def _inputs(self, records: Records, shares: Array) -> Array:
        """Inputs with no law take the table's own rows, together."""
        inputs = np.empty((len(shares), len(self.inputs)))
        for i, (name, law, column) in enumerate(self._columns()):
            drawn = column[self._picked(shares)] if law is None else law.ppf(shares[:, i])
            inputs[:, i] = _filled(records.get(name), drawn)
        return inputs

    @cached_property
    def _versions(self) -> Versions:
        shares = unit_design("sobol", 2 * VERSIONS, 1 + self.width, self.seed)
        low, high = self.model.axis(np.array(self.model.runs.size_range))
        sizes = self.model.size_from(low + (high - low) * shares[:, 0])
        return versions_of(self.model, sizes, self._inputs({}, shares[:, 1:]), self.seed)
