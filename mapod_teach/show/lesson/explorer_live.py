"""An explorer in a running kernel: ipywidgets that draw each setting on demand."""

from collections.abc import Mapping

import ipywidgets as widgets

from ..markup import style_sheet
from ..pictures import caption_tag, data_address, image_tag
from .controls import Control, Slider
from .frames import Frames, failed


def live_explorer(
    frames: Frames, controls: Mapping[str, Control], caption: str, alt: str
) -> widgets.VBox:
    knobs = {name: _widget(control) for name, control in controls.items()}
    picture = widgets.HTML()  # not an Image widget, which can carry no alt text
    readout = widgets.HTML().add_class("explorer-readout")

    def redraw(_change: object = None) -> None:
        try:
            frame = frames.at({name: knob.value for name, knob in knobs.items()})
        except Exception as error:  # otherwise it goes only to JupyterLab's hidden log
            frame = failed(f"This setting cannot be drawn. {type(error).__name__}: {error}")
        if frame.svg:
            source = data_address(frame.svg.encode(), "svg+xml")
            picture.value = image_tag(source, alt, frames.width)
        # An old picture must not pass for the new setting's.
        picture.layout.visibility = "visible" if frame.svg else "hidden"
        readout.value = frame.readout

    for knob in knobs.values():
        knob.observe(redraw, "value")
    redraw()
    footer = widgets.HTML(style_sheet() + caption_tag(caption))
    return widgets.VBox([*knobs.values(), picture, readout, footer]).add_class("explorer")


def _widget(control: Control) -> widgets.ValueWidget:
    shared = {
        "options": list(control.live_options.items()),
        "value": control.start,
        "description": control.label,
        "style": {"description_width": "16em"},
        "layout": {"width": "40em", "max_width": "95%"},
    }
    if isinstance(control, Slider):
        return widgets.SelectionSlider(continuous_update=False, **shared)
    return widgets.Dropdown(**shared)
