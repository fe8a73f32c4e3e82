"""All that a chapter needs besides the methods: `from mapod_teach.show import lesson`."""

import matplotlib as mpl

from ..pictures import figure
from ..style import HOUSE_STYLE
from .controls import Choice, Slider
from .decisions import decide
from .explorer import explore
from .frames import View
from .notices import quiet, use_notices
from .old_copies import soften_asserts_in_a_copy
from .page_checks import agree, says, use_checks
from .quizzes import quiz
from .settings import watch_settings
from .source import in_the_package

__all__ = [
    "Choice",
    "Slider",
    "View",
    "agree",
    "decide",
    "explore",
    "figure",
    "in_the_package",
    "quiet",
    "quiz",
    "says",
    "start",
]


def start(**written_for: object) -> None:
    """Prepare a chapter's kernel: the house style for every plot, and notices for warnings.

    The keywords are the chapter's settings, with the values that its text was written for.
    """
    mpl.rcParams.update(HOUSE_STYLE)
    use_notices()
    use_checks()
    watch_settings(written_for)
    soften_asserts_in_a_copy()
