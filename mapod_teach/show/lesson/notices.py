"""Show the package's warnings in a notebook as calm notices, not as red error text."""

import html
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from IPython import get_ipython

from ...errors import PodWarning
from ..markup import show_html


class _Notices:
    """Stands in for `warnings.showwarning`, and passes every other warning on to it."""

    def __init__(self) -> None:
        self._show_other = warnings.showwarning
        self._shown: set[str] = set()

    def __call__(self, message: Warning | str, category: type[Warning], *where: Any) -> None:
        text = str(message)
        if not issubclass(category, PodWarning):
            self._show_other(message, category, *where)
        elif text not in self._shown:  # a loop would repeat it
            self._shown.add(text)
            show_html(f'<p class="lesson-notice"><b>Take care.</b> {html.escape(text)}</p>')

    def new_cell(self, _info: object) -> None:
        self._shown.clear()


def use_notices() -> None:
    """From now on, show each `PodWarning` once in the cell that raises it."""
    shell = get_ipython()
    if shell is None or isinstance(warnings.showwarning, _Notices):
        return
    notices = _Notices()
    warnings.showwarning = notices  # type: ignore[assignment]
    warnings.simplefilter("always", PodWarning)
    shell.events.register("pre_run_cell", notices.new_cell)


@contextmanager
def quiet() -> Iterator[None]:
    """Leave out the notices, where the text or the picture already makes their point."""
    with warnings.catch_warnings(action="ignore", category=PodWarning):
        yield
