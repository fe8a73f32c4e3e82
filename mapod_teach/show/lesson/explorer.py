"""An explorer: one function of a few controls, live in a kernel and pre-drawn in the site."""

from collections.abc import Callable

from IPython.display import display

from ...errors import InputError
from ..markup import is_static, show_html
from .controls import Control
from .explorer_static import static_explorer
from .frames import Frames, View


def explore(draw: Callable[..., View], *, caption: str, alt: str, **controls: Control) -> None:
    """Show `draw(**setting) -> (figure, numbers)` with a `Slider` or `Choice` for each keyword."""
    if not controls or not all(isinstance(control, Control) for control in controls.values()):
        raise InputError(
            "An explorer needs controls. Give each as name=Slider(...) or Choice(...)."
        )
    frames = Frames(draw, {name: control.start for name, control in controls.items()})
    if is_static():
        show_html(static_explorer(frames, controls, caption, alt))
    else:
        # Imported only here: the site's kernels start sooner without ipywidgets.
        from .explorer_live import live_explorer

        display(live_explorer(frames, controls, caption, alt))
