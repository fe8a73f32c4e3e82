"""Designs (chapter 4): where to put N runs in the unit cube."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.stats import qmc

from ..arrays import Array
from ..limits import MAX_ROWS
from ..options import one_of, whole_number
from .grouping import GROUP, Grouping
from .laws import Law, draw, is_dependent, share_name

DESIGNS = ("sobol", "lhs", "random")


def unit_design(design: str, n: int, dimension: int, seed: int = 0) -> Array:
    """N points between 0 and 1: one row for each run, one column for each input."""
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    match one_of("design", design, DESIGNS):
        case "sobol":
            # Sobol' points come in powers of two; we keep the first N.
            points = qmc.Sobol(dimension, rng=rng).random_base2(math.ceil(math.log2(n)))[:n]
        case "lhs":
            points = qmc.LatinHypercube(dimension, rng=rng).random(n)
        case _:
            points = rng.random((n, dimension))
    # A normal law would turn exactly 0 or 1 into infinity.
    return np.clip(points, 1e-12, 1 - 1e-12)


def design_table(
    laws: Mapping[str, Law], n: int, design: str, seed: int, grouping: Grouping | None = None
) -> pd.DataFrame:
    """The same points taken through the laws: the inputs of N runs, numbered from 1."""
    n = whole_number("number of runs", n, 1, MAX_ROWS)
    shares = dict(zip(laws, unit_design(design, n, len(laws), seed).T, strict=True))
    groups = {}
    if grouping:
        groups[GROUP] = grouping.members(n, seed)
        shares |= grouping.shares(laws, groups[GROUP], seed)
    table = draw(laws, shares)
    for name, law in laws.items():
        if is_dependent(law):
            table[share_name(name)] = shares[name]
    return pd.DataFrame(table | groups, index=pd.RangeIndex(1, n + 1, name="run"))
