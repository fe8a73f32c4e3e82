"""A time limit for a run. Only a process can be stopped from outside, so the run gets its own."""

import math
import multiprocessing
import threading
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from joblib.externals.loky import ProcessPoolExecutor
from joblib.externals.loky.process_executor import TerminatedWorkerError

from ...errors import InputError
from ...options import finite_number
from .attempt import CRASHED, Outcome, attempt

IDLE = 10  # seconds after which a process with no more runs to make ends by itself

# A process is slow to start, so each thread that makes runs keeps its own for the next run.
_kept = threading.local()


@dataclass(frozen=True)
class TimeLimit:
    """The seconds that each run of one call of `Study.run` may take."""

    seconds: float
    call: uuid.UUID = field(default_factory=uuid.uuid4)

    def __post_init__(self) -> None:
        if not 0 < finite_number("timeout", self.seconds) < threading.TIMEOUT_MAX:
            raise InputError(
                f"The timeout is {self.seconds!r}. Give the seconds that one run may take, "
                "such as 600, or leave it out."
            )

    def attempt(self, model: Callable[..., Any], row: int, inputs: dict[str, Any]) -> Outcome:
        """Run the model once, and stop it if it is late."""
        process = self._process()
        try:
            # Starting Python and importing the model are no part of the run's time.
            process.submit(_load, model).result()
            return process.submit(attempt, model, row, inputs).result(float(self.seconds))
        except TimeoutError:
            stop_process()
            late = f"Timed out: the run was stopped at the time limit of {self.seconds:g} s"
            return Outcome(row, math.nan, late)
        except TerminatedWorkerError:
            stop_process()
            return Outcome(row, math.nan, CRASHED)
        except BaseException:  # Ctrl-C must not leave the run going
            stop_process()
            raise

    def _process(self) -> ProcessPoolExecutor:
        if getattr(_kept, "call", None) != self.call:
            stop_process()  # that of an earlier call may hold an older model
            # Dask marks its workers as daemons, and Python lets a daemon start no process.
            if multiprocessing.current_process().daemon:
                multiprocessing.current_process().daemon = False
            _kept.process = ProcessPoolExecutor(max_workers=1, timeout=IDLE)
            _kept.call = self.call
        return _kept.process


def _load(model: Callable[..., Any]) -> None:
    """To receive this call, a process must import our package and all that the model needs."""


def stop_process() -> None:
    """End this thread's process, if it has one, with any simulator that the model started."""
    if getattr(_kept, "call", None) is not None:
        _kept.call = None
        _kept.process.shutdown(kill_workers=True)
