"""Step 3 for a slow model: one run at a time on each worker, and no failure stops the rest."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import Caution, InputError, warn
from .attempt import attempt, outcome_of
from .journal import Journal, Stored
from .progress import announce, progress_bar
from .time_limit import TimeLimit, stop_process
from .workers import CANNOT_BE_SENT, Place


class Results(NamedTuple):
    """The signals, why some rows have none, and what must be said about reused runs."""

    signals: Array
    errors: dict[int, str]
    notes: tuple[str, ...] = ()
    warnings: tuple[Caution, ...] = ()


def all_at_once(call: Callable[..., Array], arguments: Mapping[str, Array]) -> Results:
    """One call of a vectorized model. An error there belongs to no single run, so it is raised."""
    signals = call(arguments)
    failed = np.flatnonzero(~np.isfinite(signals)).tolist()
    return Results(signals, {row: outcome_of(row, signals[row]).error for row in failed})


@dataclass(frozen=True)
class Runner:
    """A model, the arguments of all its runs, and where and for how long each may run."""

    model: Callable[..., Any]
    arguments: Mapping[str, Array]
    vectorized: bool
    place: Place
    limit: TimeLimit | None

    def run(self, journal: Journal | None, progress: bool | None) -> Results:
        """Make every run for which the journal has no signal."""
        n = len(next(iter(self.arguments.values())))
        stored = journal.start() if journal else Stored({})
        # Said now: the remaining runs may take hours.
        announce(stored.notes, progress)
        warn(*stored.warnings)
        signals = np.array([stored.signals.get(row, math.nan) for row in range(n)])
        inputs = {row: self._inputs(row) for row in range(n) if row not in stored.signals}
        task = partial(self.limit.attempt if self.limit else attempt, self.model)
        errors: dict[int, str] = {}
        try:
            with progress_bar(n, len(stored.signals), progress) as bar:
                for outcome in self.place(task, inputs):
                    if journal:
                        journal.record(*outcome)
                    signals[outcome.row] = outcome.signal
                    if outcome.error:
                        errors[outcome.row] = outcome.error
                        latest = f"{len(errors)} failed: {outcome.error:.40}"
                        bar.set_postfix_str(latest, refresh=False)
                    bar.update()
        except CANNOT_BE_SENT as error:
            raise InputError(
                "The model cannot be sent to another process. Open its files and connections "
                "inside the model's function, or leave out jobs and timeout."
            ) from error
        finally:
            if self.limit:
                stop_process()
        return Results(signals, dict(sorted(errors.items())), stored.notes, stored.warnings)

    def _inputs(self, row: int) -> dict[str, Any]:
        return {
            name: np.array([values[row]]) if self.vectorized else float(values[row])
            for name, values in self.arguments.items()
        }
