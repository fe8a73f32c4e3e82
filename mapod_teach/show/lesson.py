"""All that a chapter needs besides the methods: `from mapod_teach.show import lesson`."""

import matplotlib as mpl

from mapod_teach.show.controls import Choice, Slider
from mapod_teach.show.explorer import explore
from mapod_teach.show.frames import View
from mapod_teach.show.notices import quiet, use_notices
from mapod_teach.show.pictures import figure
from mapod_teach.show.quizzes import quiz
from mapod_teach.show.style import HOUSE_STYLE

__all__ = ["Choice", "Slider", "View", "explore", "figure", "quiet", "quiz", "says", "start"]


def start() -> None:
    """Prepare a chapter's kernel: the house style for every plot, and notices for warnings."""
    mpl.rcParams.update(HOUSE_STYLE)
    use_notices()


def says(text: str, value: float) -> None:
    """Assert that `value` rounds to a number as the prose prints it: "0.31", "93%", "5,000"."""
    digits = text.replace("−", "-").replace(",", "").removesuffix("%")
    scaled = 100 * value if text.endswith("%") else value
    half_step = 0.5 * 10.0 ** -len(digits.partition(".")[2])
    # Written so that nan fails. The factor lets an exact half round either way.
    if not abs(scaled - float(digits)) <= half_step * (1 + 1e-9):
        raise AssertionError(f"The text says {text}, but the code gives {scaled:.6g}.")
