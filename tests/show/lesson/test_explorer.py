import math
import re
import warnings
from xml.etree import ElementTree

import pytest

from mapod_teach.errors import InputError, warn
from mapod_teach.show.lesson.controls import Slider
from mapod_teach.show.lesson.explorer_live import live_explorer
from mapod_teach.show.lesson.explorer_static import static_explorer
from mapod_teach.show.lesson.frames import Frames, readout
from mapod_teach.show.style import new_figure


def draw(n):
    if n == 2:
        raise InputError("Too few <rows>.")
    warn("Take care.")
    fig, ax = new_figure()
    ax.set_ylabel("\n".join(["long"] * n))
    return fig, {"share": 1 / (n - 3)}


def test_numbers_are_worded_and_escaped():
    numbers = {"a": math.nan, "b": f"{math.nan:.3f} mm", "c": 0.3, "N": 1000, "<i>": "finance"}
    assert re.sub("</?(span|b)>", "", readout(numbers)) == (
        "a: not reached b: not reached c: 0.300 N: 1000 &lt;i&gt;: finance"
    )


def test_frames_are_quiet_valid_and_keep_their_axes_still():
    with warnings.catch_warnings(action="error"):
        frames = Frames(draw, {"n": 1})
        pictures = [ElementTree.fromstring(frames.at({"n": n}).svg) for n in (1, 4)]
    # The second path of a picture is the background of its axes.
    first, second = (picture.findall(".//{*}g/{*}path")[1].get("d") for picture in pictures)
    assert first == second


def test_a_live_explorer_shows_refusals_and_errors_and_recovers():
    box = live_explorer(Frames(draw, {"n": 1}), {"n": Slider("N", [1, 4])}, "Caption", "A line")
    slider, picture, numbers, _ = box.children
    for value, text, visibility in [
        (2, "Too few &lt;rows&gt;.", "hidden"),
        (3, "ZeroDivisionError", "hidden"),
        (4, "1.00", "visible"),
    ]:
        slider.value = value
        assert text in numbers.value
        assert picture.layout.visibility == visibility


def test_in_the_site_an_error_or_too_many_settings_stop_the_build():
    frames = Frames(draw, {"n": 1})
    with pytest.raises(ZeroDivisionError):
        static_explorer(frames, {"n": Slider("N", [1, 3])}, "Caption", "A line")
    with pytest.raises(InputError, match="121 settings"):
        static_explorer(frames, {"n": Slider("N", range(121))}, "Caption", "A line")


def test_a_function_that_forgets_its_numbers_is_told_so():
    with pytest.raises(TypeError, match="return fig, "):
        Frames(lambda: new_figure()[0], {})
