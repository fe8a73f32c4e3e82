"""Designs (chapter 4): where to put N runs in the unit cube."""

import math

import numpy as np
from scipy.stats import qmc

from ..arrays import Array
from ..options import one_of, whole_number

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
