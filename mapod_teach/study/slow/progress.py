"""A progress bar that shows only when there is something to wait for."""

import os
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

PATIENCE = 2.0  # seconds before a bar that nobody asked for appears
STATIC_FLAG = "MAPOD_TEACH_STATIC"  # set in the kernels that build the site


@contextmanager
def progress_bar(total: int, done: int, wanted: bool | None) -> Iterator[tqdm]:
    """`wanted` is True for a bar at once, False for none, and None for one if the model is slow."""
    hidden = _hidden(wanted)
    delay = 0 if wanted else PATIENCE
    # Runs that end together would upset a smoothed estimate of the time left.
    with tqdm(
        total=total, initial=done, unit="run", disable=hidden, delay=delay, miniters=0, smoothing=0
    ) as bar:
        # tqdm draws only when it is updated, and the first run may take hours.
        first_look = threading.Timer(1.1 * PATIENCE, bar.update, [0])
        first_look.start()
        try:
            yield bar
        finally:
            first_look.cancel()


def announce(notes: Iterable[str], wanted: bool | None) -> None:
    """Write notes where the bar goes, unless no bar is wanted."""
    if not _hidden(wanted):
        for note in notes:
            print(note, file=sys.stderr)


def _hidden(wanted: bool | None) -> bool:
    return wanted is False or os.environ.get(STATIC_FLAG) == "1"  # a page needs no bar
