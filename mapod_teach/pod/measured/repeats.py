"""Repeated inspections of the same flaws (chapter 17): more readings, but no more flaws."""

import zlib

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ...arrays import Array
from ...study import Runs


def readings_per_flaw(runs: Runs) -> float:
    """The handbook's k, by which the variances are multiplied.

    It takes the worst case, in which a repeat only copies the first reading. Where some
    flaws have more readings than others, that case gives this weighted mean of their counts.
    """
    counts = np.bincount(runs.flaws)
    return float(counts @ counts / counts.sum())


def repeats_fact(runs: Runs) -> dict[str, str]:
    if runs.repeats == 1:
        return {}
    return {
        "repeats": f"{len(runs.signals):,} readings of {len(runs):,} flaws, pooled; "
        f"the bound counts {readings_per_flaw(runs):.3g} readings as one"
    }


def lots(runs: Runs, seed: int) -> np.random.Generator:
    """Random draws that are always the same for one table, in any units and any order.

    The table helps to seed them. Otherwise all tables would share one draw, and its luck.
    """
    ranks = _ranks(runs)
    pattern = ranks[np.lexsort((ranks, runs.sizes))].astype("<i8")
    return np.random.default_rng([seed, zlib.crc32(pattern.tobytes())])


def one_reading_per_flaw(runs: Runs, rng: np.random.Generator) -> Array:
    """The position of one reading of each flaw, drawn by lot, in order of size.

    The draw depends on neither the order of the rows nor that of the inspections.
    """
    ranks = _ranks(runs)
    by_flaw, counts = np.lexsort((ranks, runs.flaws)), np.bincount(runs.flaws)
    firsts = np.cumsum(counts) - counts
    ties = [np.bincount(runs.flaws, ranks**power) for power in (2, 1, 0)]
    order = np.lexsort((*ties, runs.sizes[by_flaw[firsts]]))
    return by_flaw[firsts[order] + rng.integers(counts[order])]


def one_residual_per_flaw(runs: Runs, z: Array, seed: int) -> tuple[Array, Array]:
    """Sizes, and residuals in sigmas, that are independent and normal if the model is right.

    Readings of one flaw are alike, so one is drawn for each flaw. A censored residual is
    unknown, so it is drawn from the part of the fitted normal law beyond its limit.
    """
    if runs.repeats == 1 and not runs.censoring.any():
        return runs.sizes, z
    rng = lots(runs, seed)
    kept = one_reading_per_flaw(runs, rng)
    sides, z = runs.censoring[kept], z[kept]
    drawn = -sides * ndtri_exp(log_ndtr(-sides * z) - rng.standard_exponential(len(z)))
    return runs.sizes[kept], np.where(sides == 0, z, drawn)


def _ranks(runs: Runs) -> Array:
    """Whole numbers in the order of the readings; "at most 50" comes just before 50."""
    return 3.0 * np.unique(runs.signals, return_inverse=True)[1] + runs.censoring
