"""A study: a model of the inspection, with a law for each of its inputs (chapters 2 to 4)."""

import inspect
import math
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..arrays import Array, ReadOnly
from ..curve import Curve, Recipe
from ..errors import InputError, instead_of_setting, listing
from ..limits import MAX_INPUTS, MAX_ROWS, MIN_ROWS
from ..options import by_name, finite_number, one_of, threshold_of, true_or_false, whole_number
from ..printing import Printable, quantity
from .designs import design_table
from .grouping import GROUP, Grouping
from .laws import Law, check_laws, describe, draw, is_dependent, law_range, share_name
from .runs import Runs
from .slow.attempt import why_no_signals
from .slow.journal import Journal
from .slow.running import Runner, all_at_once
from .slow.time_limit import TimeLimit
from .slow.workers import choose_place, in_this_process
from .truth import SignalSurface

EXAMPLES = {
    "laws": "{'a': scipy.stats.uniform(0.1, 0.5)}",
    "units": "{'a': 'mm', 'signal': 'mV'}",
    "noise": "{'error': scipy.stats.norm(0, 5)}",
}


@instead_of_setting(
    threshold="In a chapter, change THRESHOLD in the cell of settings, and run all cells again. "
    "In your own code, give it to the curve: model.pod(150), or study.true_pod(150).",
    laws="Write study = study.with_laws(name=law).",
)
@dataclass(frozen=True, eq=False, repr=False)
class Study(Printable):
    """Steps 1 and 2: what is simulated, and how each input varies.

    model:      a function that takes each input by name and returns the signal.
    laws:       a SciPy law for each input, the size included. A dependent input has a
                function of earlier inputs instead, such as `lambda a: uniform(0, a)`.
    size:       the name of the input that is the flaw size.
    signal:     the name to give the model's output.
    noise:      laws of further arguments of the model. They are drawn at random whatever
                the design and are no inputs of the runs: scatter that nobody can observe.
    vectorized: True if the model takes whole arrays, which is much faster.
    """

    model: Callable[..., Any]
    laws: Mapping[str, Law]
    size: str = "a"
    signal: str = "signal"
    _: KW_ONLY
    threshold: float = math.nan
    units: Mapping[str, str] = field(default_factory=dict)
    name: str = "Study"
    noise: Mapping[str, Law] = field(default_factory=dict)
    vectorized: bool = False
    _grouping: Grouping | None = None
    _surfaces: dict[int, SignalSurface] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        for option, example in EXAMPLES.items():
            items = by_name(option, getattr(self, option), example)
            object.__setattr__(self, option, ReadOnly(items))
        if self.threshold is None or pd.isna(self.threshold) is True:
            object.__setattr__(self, "threshold", math.nan)
        else:
            finite_number("threshold", self.threshold)
        true_or_false("vectorized", self.vectorized)
        if not self.laws:
            raise InputError(f"laws is empty. Give each input a law, as in {EXAMPLES['laws']}.")
        one_of("size", self.size, self.laws)
        if is_dependent(self.laws[self.size]):
            raise InputError(
                f"The size '{self.size}' depends on other inputs. Give the size a law of its "
                "own, and let the others depend on it."
            )
        names = [*self.laws, *self.noise, self.signal]
        if len(set(names)) < len(names):
            raise InputError("The inputs, the noise and the signal must all have different names.")
        if len(self.laws) - 1 > MAX_INPUTS:
            raise InputError(
                f"A study takes up to {MAX_INPUTS} inputs. Fix those that matter least."
            )
        check_laws(self._all_laws)
        _check_arguments(self.model, list(self._all_laws))

    @property
    def _all_laws(self) -> dict[str, Law]:
        return {**self.laws, **self.noise}

    @property
    def inputs(self) -> dict[str, Law]:
        """The inputs other than size, made independent: a dependent one becomes its share."""
        return dict(
            (share_name(name), stats.uniform(0, 1)) if is_dependent(law) else (name, law)
            for name, law in self.laws.items()
            if name != self.size
        )

    @property
    def size_range(self) -> tuple[float, float]:
        return law_range(self.laws[self.size])

    def with_laws(self, **laws: Law) -> "Study":
        """The same study with some laws replaced."""
        for name in laws:
            one_of("input", name, self.laws)
        return replace(self, laws={**self.laws, **laws})

    def in_groups(self, groups: int, shared: str | Sequence[str]) -> "Study":
        """The same study, with its runs dealt at random into groups, such as blocks or days.

        shared: inputs or noises that are drawn once for each group. As in a real trial, the runs
                do not record them, but only the column "group". The true POD stays the same.
        """
        count = whole_number("number of groups", groups, 2, MAX_ROWS)
        names = list(shared) if isinstance(shared, list | tuple) else [shared]
        others = [name for name in self._all_laws if name != self.size]
        if not names or not others:
            raise InputError(
                "A group must share something. Name an input or a noise other than the size, "
                'such as shared=["coupling"].'
            )
        if GROUP in (*self._all_laws, self.signal):
            raise InputError(f"The name '{GROUP}' is taken by the groups. Rename that column.")
        checked = (one_of("shared input", name, others) for name in names)
        return replace(self, _grouping=Grouping(count, tuple(dict.fromkeys(checked))))

    def design(self, n: int, design: str = "sobol", seed: int = 0) -> pd.DataFrame:
        """The inputs of N runs, before any is run. `design` is "sobol", "lhs" or "random"."""
        return design_table(self.laws, n, design, seed, self._grouping)

    def run(
        self,
        n: int,
        design: str = "sobol",
        seed: int = 0,
        *,
        jobs: int | None = None,
        resume: str | os.PathLike[str] | None = None,
        progress: bool | None = None,
        timeout: float | None = None,
    ) -> Runs:
        """Step 3: run the model on a design of N points. The rest is for slow models.

        jobs:     how many runs go at once; -1 for one on each core. For a Dask cluster,
                  make this call inside `with joblib.parallel_config(backend="dask"):`.
        resume:   a file that takes each result as it arrives. The same call, made again,
                  runs only what is missing or failed, and says how many runs it reuses. Use a
                  new file if the model changes; a change in its Python code gets a warning.
        timeout:  the seconds that one run may take. A run that takes longer is stopped, and
                  fails. The runs are then made in another process.
        progress: True or False. By default a bar appears after two seconds.

        A run that fails is left out with a warning, and listed in `runs.failed`.
        """
        table = self.design(whole_number("number of runs", n, MIN_ROWS, MAX_ROWS), design, seed)
        if self._grouping and n < self._grouping.count:
            raise InputError(f"{n} runs cannot fill {self._grouping.count} groups. Add runs.")
        true_or_false("progress", progress)
        place = choose_place(jobs)
        limit = None if timeout is None else TimeLimit(timeout)
        arguments = self.arguments(table, seed)
        run_by_run = place is not in_this_process or resume is not None or progress or limit
        if self.vectorized and not run_by_run:
            results = all_at_once(self.call, arguments)
        else:
            about = {"study": self.name, "signal": self.signal, "design": design, "seed": int(seed)}
            journal = None if resume is None else Journal(resume, about, arguments, self.model)
            runner = Runner(self.model, arguments, self.vectorized, place, limit)
            results = runner.run(journal, progress)
        failed = None
        if results.errors:
            failed = table.iloc[list(results.errors)].copy()
            reasons = list(results.errors.values())
            failed.insert(failed.shape[1], "reason", reasons, allow_duplicates=True)
        table[self.signal] = results.signals
        if results.errors:
            table = table[np.isfinite(results.signals)]
        runs = self.runs_from(table, failed)
        runs._set(notes=(*results.notes, *runs.notes), warnings=(*results.warnings, *runs.warnings))
        return runs

    def runs_from(self, table: pd.DataFrame, failed: pd.DataFrame | None = None) -> Runs:
        """A design with its signal column, as runs that know this study's laws and units."""
        inputs, group = self.inputs, None
        if self._grouping:
            shared = self._grouping.shared
            unrecorded = [*shared, *map(share_name, shared)]
            table = table.drop(columns=unrecorded, errors="ignore")
            inputs = {name: law for name, law in inputs.items() if name not in unrecorded}
            group = GROUP
        return Runs(
            table,
            self.size,
            self.signal,
            inputs,
            group=group,
            size_law=self.laws[self.size],
            units=self.units,
            failed=failed,
        )

    def evaluate(self, table: pd.DataFrame, seed: int = 0) -> Array:
        """The signal for each row. A dependent input may be given as its share."""
        return self.call(self.arguments(table, seed))

    def read_again(self, table: pd.DataFrame, seed: int, reading: int) -> Array:
        """Another reading of the same flaws: only noise that no group shares is drawn again."""
        first = self.arguments(table, seed)
        fresh = self.arguments(table, int(np.random.default_rng([seed, reading]).integers(2**32)))
        shared = self._grouping.shared if self._grouping else ()
        return self.call(first | {name: fresh[name] for name in self.noise if name not in shared})

    def arguments(self, table: pd.DataFrame, seed: int = 0) -> dict[str, Array]:
        """What the model receives for each row: the inputs, and freshly drawn noise."""
        if not isinstance(table, pd.DataFrame):
            raise InputError("Give the inputs as a pandas DataFrame, such as study.design(10).")
        given = {name: _numbers(table, name) for name in self.laws if name in table}
        shares = {
            name: _numbers(table, share_name(name))
            for name in self.laws
            if share_name(name) in table
        }
        if missing := [name for name in self.laws if name not in given and name not in shares]:
            raise InputError(f"The table has no column for {listing(missing)}. Add it.")
        # A stream apart from the design's.
        rng = np.random.default_rng([whole_number("seed", seed, 0), 1])
        shares |= zip(self.noise, rng.random((len(table), len(self.noise))).T, strict=True)
        if self._grouping and GROUP in table:
            shares |= self._grouping.shares(self.noise, self._grouping.members_of(table), seed)
        return draw(self._all_laws, shares, given)

    def call(self, arguments: Mapping[str, Array]) -> Array:
        """Call the model on columns of arguments."""
        n = len(arguments[self.size])
        if self.vectorized:
            signals = self.model(**arguments)
        else:
            rows = ({name: float(arguments[name][i]) for name in arguments} for i in range(n))
            signals = [self.model(**row) for row in rows]
        if fault := why_no_signals(signals, n):
            raise InputError(fault)
        return np.array(signals, dtype=float).reshape(n)

    def true_pod(self, threshold: float | None = None, *, points: int = 8192) -> Curve:
        """The POD by brute force: the share of `points` runs that are detected at each size.

        It takes about 30 times `points` runs, so it needs a fast model. They are kept, and
        another threshold costs almost nothing. The curve is nan outside the study's sizes.
        """
        threshold = threshold_of(self, threshold)
        points = whole_number("number of points", points, 16, MAX_ROWS)
        if points not in self._surfaces:
            self._surfaces[points] = SignalSurface.of(self.call, self._all_laws, self.size, points)
        return Curve(
            method="truth",
            threshold=threshold,
            studied=self.size_range,
            size_name=self.size,
            size_unit=self.units.get(self.size, ""),
            signal_unit=self.units.get(self.signal, ""),
            _recipe=Recipe(self._surfaces[points].share_above(threshold)),
        )

    def pod(self, threshold: float | None = None) -> Curve:
        """The true POD, asked for as from a model or a choice."""
        return self.true_pod(threshold)

    def _facts(self) -> tuple[str, dict[str, str]]:
        def label(name: str) -> str:
            return f"{name} ({self.units[name]})" if self.units.get(name) else name

        facts = {label(name): describe(law) for name, law in self.laws.items()}
        facts[label(self.size)] += " (the size)"
        facts[label(self.signal)] = "the signal"
        if self._grouping:
            shared = listing(self._grouping.shared)
            facts["groups"] = f"{self._grouping.count:,}, each with its own {shared}"
        if not math.isnan(self.threshold):
            facts["threshold"] = quantity(self.threshold, self.units.get(self.signal, ""))
        return self.name, facts


def _numbers(table: pd.DataFrame, name: str) -> Array:
    try:
        return table[name].to_numpy(float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The column '{name}' holds text ({error}). Give each input as a number, with no unit."
        ) from None


def _check_arguments(model: Callable[..., Any], names: list[str]) -> None:
    try:
        inspect.signature(model).bind(**dict.fromkeys(names))
    except TypeError as error:
        raise InputError(
            f"The model must be a function that takes {listing(names)} by name ({error}). "
            "Give its arguments the same names as the laws."
        ) from None
    except ValueError:
        pass  # compiled functions may not tell their arguments
