"""An explorer in the site: every setting drawn beforehand, for `assets/explorer.js` to show."""

import html
import itertools
import json
import math
from collections.abc import Mapping, Sequence

from ...errors import InputError
from ..pictures import caption_tag, data_address, image_tag
from .controls import Control, Slider
from .frames import Frame, Frames
from .packing import packed

MOST_FRAMES = 120


def static_explorer(frames: Frames, controls: Mapping[str, Control], caption: str, alt: str) -> str:
    """The explorer as HTML. It holds the starting frame, for print and for no JavaScript."""
    count = math.prod(len(control.options) for control in controls.values())
    if count > MOST_FRAMES:
        raise InputError(
            f"This explorer has {count} settings, and the site allows {MOST_FRAMES}. "
            "Give its controls fewer values, or split it in two."
        )
    # The last control varies fastest; explorer.js counts in the same way.
    grid = itertools.product(*(control.options.values() for control in controls.values()))
    drawn = [frames.at(dict(zip(controls, values, strict=True))) for values in grid]
    start = 0
    for control in controls.values():
        start = start * len(control.options) + control.start_index
    first = drawn[start]
    return (
        f'<figure class="explorer" data-frames="{_packed(drawn)}">'
        f'<div class="explorer-controls">{"".join(map(_field, controls.values()))}</div>'
        f"{image_tag(data_address(first.svg.encode(), 'svg+xml'), alt, frames.width)}"
        f'<div class="explorer-readout" aria-live="polite">{first.readout}</div>'
        "<noscript>The controls need JavaScript. This is the starting picture.</noscript>"
        f"{caption_tag(caption)}</figure>"
    )


def _packed(drawn: Sequence[Frame]) -> str:
    return packed((frame.svg for frame in drawn), readouts=[frame.readout for frame in drawn])


def _field(control: Control) -> str:
    """A native control, disabled until the script has unpacked the frames."""
    texts, start = list(control.options), control.start_index
    label = html.escape(control.label)
    shared = f'disabled autocomplete="off" aria-label="{label}"'
    if isinstance(control, Slider):
        field = (
            f'<input type="range" {shared} min="0" max="{len(texts) - 1}" value="{start}" '
            f'data-texts="{html.escape(json.dumps(texts))}"><b>{texts[start]}</b>'
        )
    else:
        options = "".join(
            f'<option value="{index}"{" selected" * (index == start)}>{html.escape(text)}</option>'
            for index, text in enumerate(texts)
        )
        field = f"<select {shared}>{options}</select>"
    return f"<label><span>{label}</span>{field}</label>"
