"""The controls of an explorer: a slider for numbers and a drop-down list for names."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from numbers import Integral
from typing import Any

from ...errors import InputError


class Control:
    """A label, the value behind each option's text, and the option to start on."""

    def __init__(self, label: str, options: Mapping[str, Any], start: Any) -> None:
        if len(options) < 2:
            raise InputError(f"The control '{label}' has nothing to vary. Give two values or more.")
        self.label = label
        self.options = dict(options)  # drawn beforehand, for the site
        self.live_options = self.options  # drawn on demand, in a kernel
        values = list(self.options.values())
        if start is not None and start not in values:
            raise InputError(f"'{label}' cannot start at {start!r}. Choose one of {values}.")
        self.start_index = 0 if start is None else values.index(start)
        self.start = values[self.start_index]


class Choice(Control):
    """A drop-down list: of texts, or of `{text shown: value passed}`."""

    def __init__(
        self, label: str, options: Mapping[str, Any] | Iterable[str], start: Any = None
    ) -> None:
        named = options if isinstance(options, Mapping) else {text: text for text in options}
        super().__init__(label, named, start)


class Slider(Control):
    """A slider over rising `values`. In a kernel each step is cut into `finer` steps.

    Whole numbers stay whole. Put the unit in the label: "Threshold (mV)".
    """

    def __init__(
        self, label: str, values: Iterable[float], start: float | None = None, finer: int = 5
    ) -> None:
        values = list(values)
        tidy = round if all(isinstance(value, Integral) for value in values) else _tidy
        steps = [tidy(value) for value in values]
        if any(high <= low for low, high in pairwise(steps)):
            raise InputError(f"The values of '{label}' do not rise. Sort them, with no repeats.")
        super().__init__(label, _named(steps), None if start is None else _tidy(start))
        between = [
            tidy(low + (high - low) * part / finer)
            for low, high in pairwise(steps)
            for part in range(1, finer)
        ]
        self.live_options = _named(sorted({*steps, *between}))


def _tidy(value: float) -> float:
    """Drop rounding dust, as in 0.30000000000000004, and the sign of a zero."""
    return round(float(value), 12) + 0.0


def _named(values: Iterable[float]) -> dict[str, float]:
    return {f"{value:g}".replace("-", "−"): value for value in values}
