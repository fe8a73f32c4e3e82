"""Where runs are made: in this process, in several, or on a Dask cluster.

Each place takes a task, which makes one run, and the inputs by row. It gives the outcomes as
they arrive.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from functools import partial
from itertools import islice
from numbers import Integral
from pickle import PicklingError
from typing import Any, TypeAlias

import joblib
from joblib.externals.loky.process_executor import TerminatedWorkerError
from joblib.parallel import get_active_backend

from ...errors import InputError
from .attempt import CRASHED, Outcome

Inputs: TypeAlias = Mapping[int, dict[str, Any]]
Task: TypeAlias = Callable[[int, dict[str, Any]], Outcome]
Place: TypeAlias = Callable[[Task, Inputs], Iterator[Outcome]]

CANNOT_BE_SENT = (PicklingError, BrokenExecutor)
MOST_QUEUED = 2_000  # runs that wait on a cluster, so that a new worker finds one at once


def choose_place(jobs: Any) -> Place:
    """`jobs` is how many runs go at once. None leaves it to `joblib.parallel_config`."""
    counted = isinstance(jobs, Integral) and not isinstance(jobs, bool)
    if jobs is not None and not (counted and (jobs >= 1 or jobs == -1)):
        raise InputError(f"jobs is {jobs!r}. Give how many runs go at once, or -1 for all cores.")
    unlimited = jobs is None or jobs == -1
    backend = get_active_backend()[0]
    if hasattr(backend, "client") and jobs != 1:
        return partial(on_cluster, backend, MOST_QUEUED if unlimited else int(jobs))
    workers = int(joblib.effective_n_jobs(jobs) if unlimited else jobs)
    return partial(in_processes, workers) if workers > 1 else in_this_process


def in_this_process(task: Task, inputs: Inputs) -> Iterator[Outcome]:
    for row in inputs:
        yield task(row, inputs[row])


def in_processes(workers: int, task: Task, inputs: Inputs) -> Iterator[Outcome]:
    """A worker that dies takes the others with it. Their runs go again alone, to find which."""

    def as_they_end(rows: list[int]) -> Iterator[Outcome]:
        # No batches: a finished run must not wait for others before it is stored.
        parallel = joblib.Parallel(
            workers, return_as="generator_unordered", batch_size=1, pre_dispatch=workers
        )
        return parallel(joblib.delayed(task)(row, inputs[row]) for row in rows)

    waiting = dict.fromkeys(inputs)
    while waiting:
        try:
            for outcome in as_they_end(list(waiting)):
                del waiting[outcome.row]
                yield outcome
        except TerminatedWorkerError:
            for row in list(waiting)[:workers]:
                del waiting[row]
                try:
                    yield from as_they_end([row])
                except TerminatedWorkerError:
                    yield Outcome(row, math.nan, CRASHED)


def on_cluster(backend: Any, at_once: int, task: Task, inputs: Inputs) -> Iterator[Outcome]:
    """Talk to Dask itself: joblib counts the threads only once, and stays at home if it finds 1."""
    from distributed import KilledWorker, as_completed

    unsent = iter(inputs)
    sent: dict[Any, int] = {}
    ended = as_completed(loop=backend.client.loop)

    def send(count: int) -> None:
        for row in islice(unsent, count):
            try:
                future = backend.client.submit(
                    task, row, inputs[row], **{"pure": False, **backend.submit_kwargs}
                )
            except TypeError as error:  # Dask's word for what cannot be pickled
                raise PicklingError from error
            sent[future] = row
            ended.add(future)

    try:
        send(at_once)
        with backend.retrieval_context():
            for future in ended:
                row = sent.pop(future)
                try:
                    yield future.result()
                except KilledWorker:
                    yield Outcome(row, math.nan, CRASHED)
                send(1)
    finally:
        backend.client.cancel(list(sent))
