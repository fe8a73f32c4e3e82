"""Does one inspector differ from the others (chapter 17)?

All read the same flaws, so compare them flaw by flaw. If they are alike, it is pure chance who
among them has the lowest reading of a flaw, or who misses it.
"""

import numpy as np
from scipy import stats

from ...arrays import Array
from ...errors import Caution, listing
from ...study import Runs

LEVEL = 0.04  # for the whole crew, so that the tests of the curve have room below one in ten


def standings(readings: Array) -> Array:
    """How many standard errors each column lies above the others. A row is a flaw."""
    ranks = stats.rankdata(readings, axis=1, nan_policy="omit")
    count = np.maximum(np.sum(~np.isnan(readings), axis=1, keepdims=True), 1)
    above = ranks - (count + 1) / 2
    variance = np.nansum(above**2, axis=1, keepdims=True) / count
    totals = np.nansum(above, axis=0)
    variances = np.sum(variance * ~np.isnan(readings), axis=0)
    return totals / np.sqrt(np.maximum(variances, 1e-300))


def odd_inspectors(runs: Runs) -> dict[str, float]:
    """Those who differ by more than chance, with their standing: below 0 is weaker."""
    names = list(runs.signal_columns or runs.hit_columns)
    if len(names) == 1:
        return {}
    readings = np.full((len(runs), len(names)), np.nan)
    readings[runs.flaws, runs.inspections] = runs.signals
    # Inspectors may have limits of their own. Only what all could read can be compared.
    low = runs.signals[runs.censoring < 0].max(initial=-np.inf)
    high = runs.signals[runs.censoring > 0].min(initial=np.inf)
    readings = np.clip(readings, low, high)

    odd = {}
    limit = stats.norm.isf(LEVEL / 2 / (len(names) if len(names) > 2 else 1))
    while len(names) > 1:
        z = standings(readings)
        furthest = int(np.argmax(np.abs(z) - 1e-9 * z))  # of two, name the weaker
        if abs(z[furthest]) < limit:
            break
        # One weak inspector makes the others look strong, so compare those again alone.
        odd[names.pop(furthest)] = float(z[furthest])
        readings = np.delete(readings, furthest, axis=1)
    return odd


def inspector_warnings(runs: Runs) -> list[Caution]:
    odd = odd_inspectors(runs)
    if not odd:
        return []
    weaker, stronger = ("finds fewer flaws", "finds more flaws")
    if runs.signal_columns:
        weaker, stronger = ("reads lower", "reads higher")
    findings = [f"'{name}' {weaker if z < 0 else stronger}" for name, z in odd.items()]
    text = (
        f"The inspections differ by more than chance: {listing(findings)} than the others. "
        "A pooled result is that of their mixture, and does not hold for the weakest. "
        "Look at each inspector's own result."
    )
    return [Caution("inspectors", text)]
