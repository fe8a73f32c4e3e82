"""One setting of an explorer's controls, drawn: a picture and the numbers under it."""

import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from matplotlib.figure import Figure

from ...errors import InputError
from ..pictures import page_width, to_svg
from ..style import styled
from .notices import quiet

View = tuple[Figure, Mapping[str, str | float]]
"""What an explorer's function returns: its figure, and its numbers by name."""


@dataclass(frozen=True)
class Frame:
    svg: str  # empty where the setting cannot be drawn
    readout: str  # HTML


class Frames:
    """Draws any setting in the layout of the starting one.

    So the axes stay still while a slider moves, and the slow layout is solved only once.
    """

    def __init__(self, draw: Callable[..., View], start: Mapping[str, Any]) -> None:
        self._draw = draw
        with quiet(), styled():
            figure, _ = self._view(start)
            figure.draw_without_rendering()
        self._places = [axes.get_position(original=True) for axes in figure.axes]
        self.width = page_width(figure)

    def at(self, setting: Mapping[str, Any]) -> Frame:
        """The frame for a setting. A refusal is part of the lesson, so it is shown."""
        with quiet(), styled():
            try:
                figure, numbers = self._view(setting)
            except InputError as refusal:
                return failed(str(refusal))
            if len(figure.axes) == len(self._places):
                figure.set_layout_engine(None)
                for axes, place in zip(figure.axes, self._places, strict=True):
                    axes.set_position(place)
            return Frame(to_svg(figure), readout(numbers))

    def _view(self, setting: Mapping[str, Any]) -> View:
        view = self._draw(**setting)
        if not (isinstance(view, tuple) and len(view) == 2 and isinstance(view[0], Figure)):
            raise TypeError("An explorer's function must end with `return fig, {name: number}`.")
        return view


def failed(reason: str) -> Frame:
    return Frame("", f'<span class="explorer-error">{html.escape(reason)}</span>')


def readout(numbers: Mapping[str, str | float]) -> str:
    return " ".join(
        f"<span>{html.escape(name)}: <b>{html.escape(_worded(value))}</b></span>"
        for name, value in numbers.items()
    )


def _worded(value: str | float) -> str:
    if isinstance(value, Real) and not isinstance(value, Integral):
        value = f"{value:.0f}" if abs(value) >= 100 else f"{value:#.3g}"
    # A size that the curve never reaches is nan; its unit goes with it.
    return re.sub(r"[+-]?\bnan\b( ?(mm|mV|%))?", "not reached", str(value))
