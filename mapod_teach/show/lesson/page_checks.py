"""A page checks itself in cells that start with `%%check_text` or `%%check_agreement`.

The first holds the text to the output. The second holds a result by hand to the package's, and
must pass at any settings. Both act only where the variable CHECKS names them, as in the build.
"""

import os
from functools import partial
from typing import Any

import numpy as np
from IPython import get_ipython
from numpy.typing import ArrayLike

from .notices import quiet
from .old_copies import disagrees, in_a_copy

CHECKS = "MAPOD_CHECKS"
KINDS = ("text", "agreement")
ALL_CHECKS = {CHECKS: " ".join(KINDS)}


def says(text: str, value: float) -> None:
    """Assert that `value` rounds to a number as the prose prints it: "0.31", "93%", "5,000"."""
    digits = text.replace("−", "-").replace(",", "").removesuffix("%")
    scaled = 100 * value if text.endswith("%") else value
    half_step = 0.5 * 10.0 ** -len(digits.partition(".")[2])
    # Written so that nan fails. The factor lets an exact half round either way.
    if abs(scaled - float(digits)) <= half_step * (1 + 1e-9):
        return
    difference = f"The text says {text}, but the code gives {scaled:.6g}."
    if not in_a_copy():
        raise AssertionError(difference)
    disagrees(difference)


def agree(by_hand: ArrayLike, package: ArrayLike, within: float = 1e-3) -> None:
    """Assert that two results differ by at most the share `within`. A nan agrees with nothing."""
    if not np.allclose(by_hand, package, rtol=within, atol=1e-12):
        raise AssertionError(f"By hand it is {by_hand!r}, but the package gives {package!r}.")


def use_checks() -> None:
    shell: Any = get_ipython()
    if shell is None:
        return
    names: dict[str, Any] = {}  # the checks' own, so that no other cell can come to need them
    for kind in KINDS:
        shell.register_magic_function(partial(_check, shell, names, kind), "cell", f"check_{kind}")


def _check(shell: Any, names: dict[str, Any], kind: str, _line: str, cell: str) -> None:
    if kind in os.environ.get(CHECKS, "").split():
        names.update(shell.user_ns)
        with quiet():
            exec(compile(cell, shell.compile.cache(cell), "exec"), names)
