"""The reader of people's tables. Code outside this folder uses only the names below.

`read_flaws` takes a file, and gives a DataFrame with its roles and notes. `preview` shows
what a file holds before any column is chosen.

One rule holds throughout: a guess never overrules the user, and it is a warning if it could
change the numbers. So among the `notes` that these modules collect, a guess is a `Caution`.
"""

from .columns import Choice
from .flaws import FlawTable, read_flaws
from .previews import Preview, preview, sheet_names
from .request import make_request

__all__ = [
    "Choice",
    "FlawTable",
    "Preview",
    "make_request",
    "preview",
    "read_flaws",
    "sheet_names",
]
