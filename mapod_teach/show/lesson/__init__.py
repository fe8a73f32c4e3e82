"""All that a chapter needs besides the methods: `from mapod_teach.show import lesson`."""

import matplotlib as mpl

from ..pictures import figure
from ..style import HOUSE_STYLE
from .controls import Choice, Slider
from .explorer import explore
from .frames import View
from .notices import quiet, use_notices
from .page_checks import says, soften_asserts_in_a_copy
from .quizzes import quiz
from .source import in_the_package

__all__ = [
    "Choice",
    "Slider",
    "View",
    "explore",
    "figure",
    "in_the_package",
    "quiet",
    "quiz",
    "says",
    "start",
]


def start() -> None:
    """Prepare a chapter's kernel: the house style for every plot, and notices for warnings."""
    mpl.rcParams.update(HOUSE_STYLE)
    use_notices()
    soften_asserts_in_a_copy()
