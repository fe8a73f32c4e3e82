"""Step 3 for a slow model: one run at a time on each worker, and no failure stops the rest."""

import math
import traceback
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from pickle import PicklingError
from typing import Any, NamedTuple, TypeAlias

import joblib
import numpy as np
from joblib.externals.loky.process_executor import TerminatedWorkerError

from ..arrays import Array
from ..errors import InputError
from .journal import Journal
from .progress import progress_bar

NOT_ONE_NUMBER = (
    "The model must return one real number for each run. If it gives a curve or a "
    "complex signal, return one feature of it, such as its amplitude."
)
CRASHED = "The model's process died: it crashed, or ran out of memory"


class Outcome(NamedTuple):
    """How one run ended: with a signal, or with nan and the reason."""

    row: int
    signal: float
    error: str = ""


Results: TypeAlias = tuple[Array, dict[int, str]]  # the signals, and why some rows have none


def all_at_once(call: Callable[..., Array], arguments: Mapping[str, Array]) -> Results:
    """One call of a vectorized model. An error there belongs to no single run, so it is raised."""
    signals = call(arguments)
    failed = np.flatnonzero(~np.isfinite(signals)).tolist()
    return signals, {row: _outcome(row, signals[row]).error for row in failed}


def _outcome(row: int, signal: float) -> Outcome:
    if math.isfinite(signal):
        return Outcome(row, signal)
    return Outcome(row, math.nan, f"The model returned {signal}")


def count_workers(jobs: Any) -> int:
    """How many runs go at once. None leaves it to `joblib.parallel_config`, and so to Dask."""
    if jobs is None or jobs == -1:
        return max(1, int(joblib.effective_n_jobs(jobs)))
    if isinstance(jobs, bool) or not isinstance(jobs, Integral) or int(jobs) < 1:
        raise InputError(f"jobs is {jobs!r}. Give how many runs go at once, or -1 for all cores.")
    return int(jobs)


@dataclass(frozen=True)
class Runner:
    """A model, and the arguments of all its runs."""

    model: Callable[..., Any]
    arguments: Mapping[str, Array]
    vectorized: bool
    workers: int

    def run(self, journal: Journal | None, progress: bool | None) -> Results:
        """Make every run for which the journal has no signal."""
        n = len(next(iter(self.arguments.values())))
        stored = journal.start() if journal else {}
        signals = np.array([stored.get(row, math.nan) for row in range(n)])
        errors: dict[int, str] = {}
        with progress_bar(n, len(stored), progress) as bar:
            for outcome in self._despite_crashes([row for row in range(n) if row not in stored]):
                if journal:
                    journal.record(*outcome)
                signals[outcome.row] = outcome.signal
                if outcome.error:
                    errors[outcome.row] = outcome.error
                    bar.set_postfix_str(f"{len(errors)} failed: {outcome.error:.40}", refresh=False)
                bar.update()
        return signals, dict(sorted(errors.items()))

    def _despite_crashes(self, rows: list[int]) -> Iterator[Outcome]:
        """A worker that dies takes the others with it. Their runs go again alone, to find which."""
        waiting = dict.fromkeys(rows)
        while waiting:
            try:
                for outcome in self._as_they_end(list(waiting)):
                    del waiting[outcome.row]
                    yield outcome
            except TerminatedWorkerError:
                for row in list(waiting)[: self.workers]:
                    del waiting[row]
                    yield self._alone(row)
            except (PicklingError, BrokenExecutor) as error:
                raise InputError(
                    "The model cannot be sent to another process. Open its files and connections "
                    "inside the model's function, or leave out jobs."
                ) from error

    def _alone(self, row: int) -> Outcome:
        try:
            (outcome,) = self._as_they_end([row])
        except TerminatedWorkerError:
            return Outcome(row, math.nan, CRASHED)
        return outcome

    def _as_they_end(self, rows: list[int]) -> Iterator[Outcome]:
        if self.workers == 1:
            return (_attempt(self.model, row, self._inputs(row)) for row in rows)
        # No batches: a finished run must not wait for others before it is stored.
        parallel = joblib.Parallel(
            self.workers, return_as="generator_unordered", batch_size=1, pre_dispatch=self.workers
        )
        attempt = joblib.delayed(_attempt)
        return parallel(attempt(self.model, row, self._inputs(row)) for row in rows)

    def _inputs(self, row: int) -> dict[str, Any]:
        return {
            name: np.array([values[row]]) if self.vectorized else float(values[row])
            for name, values in self.arguments.items()
        }


def _attempt(model: Callable[..., Any], row: int, inputs: dict[str, Any]) -> Outcome:
    try:
        result = np.asarray(model(**inputs))
    except (Exception, SystemExit) as error:  # a wrapped script may give up with sys.exit
        return Outcome(row, math.nan, _reason(error))
    if result.size != 1 or result.dtype.kind not in "fiu":
        return Outcome(row, math.nan, NOT_ONE_NUMBER)
    return _outcome(row, float(result.item()))


def _reason(error: BaseException) -> str:
    """One line, with the place where it was raised, since the traceback is lost."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    text = " ".join(str(error).split())[:300]
    file = "a notebook cell" if "ipykernel_" in place.filename else Path(place.filename).name
    return f"{type(error).__name__}: {text} ({file}, line {place.lineno})"
