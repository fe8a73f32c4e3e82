"""How often a hit/miss analysis names a fault that is there, and one that is not.

`python tests/benchmarks/hit_miss_misfits.py [STUDIES]`. With the default 500 simulated studies
(6 minutes) it rewrites the table that chapter 17 quotes.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import mapod_teach as mt
from mapod_teach.errors import quietly

RESULTS = Path(__file__).parents[2] / "book" / "results" / "hit_miss_misfits.csv"
# Each is a way to draw sizes, the true POD between its ends, and whether the fit is in log size.
PRACTICE = (lambda rng, n: rng.uniform(0.05, 0.5, n), stats.norm(0.25, 0.05), False)
LOGISTIC = (lambda rng, n: np.geomspace(0.1, 8, n), stats.fisk(1 / 0.25, scale=1), True)
FEW_LARGE = (lambda rng, n: np.geomspace(0.1, 8, n), stats.fisk(1 / 0.25, scale=2), True)


def one_inspector(rng, flaws, floor=0.0, ceiling=1.0, truth=PRACTICE):
    draw, rise, log_size = truth
    a = draw(rng, flaws)
    found = rng.random(flaws) < floor + (ceiling - floor) * rise.cdf(a)
    runs = mt.Runs(pd.DataFrame({"a": a, "found": found}), "a", hits="found")
    model = mt.hit_miss(runs, log_size=log_size)
    said = " ".join(model.warnings)
    outcome = {
        "floor named": "a POD floor" in said,
        "ceiling named": "a POD ceiling" in said,
        "any warning": bool(said),
    }
    if floor:
        curve = mt.hit_miss(runs, log_size=log_size, ends="floor").pod()
        outcome["holds with a floor"] = not curve.a90_95 < rise.ppf((0.9 - floor) / (1 - floor))
    return outcome


def crew(rng, flaws, inspectors, weaker=0.0):
    """Half of the variance belongs to the flaw. The first inspector reads `weaker` mV too low."""
    a = rng.uniform(0.05, 0.5, flaws)
    signals = 800 * a + rng.normal(0, 40 / np.sqrt(2), flaws)
    signals = rng.normal(signals, 40 / np.sqrt(2), (inspectors, flaws))
    signals[0] -= weaker
    table = pd.DataFrame({f"i{number}": row > 200 for number, row in enumerate(signals)})
    said = " ".join(mt.hit_miss(mt.Runs(table.assign(a=a), "a", hits=list(table))).warnings)
    return {"first named": "'i0' finds fewer" in said, "any warning": bool(said)}


STUDIES = {
    "sound, 60 flaws": lambda rng: one_inspector(rng, 60),
    "sound, 200 flaws": lambda rng: one_inspector(rng, 200),
    "floor 20%, 200 flaws": lambda rng: one_inspector(rng, 200, floor=0.2),
    "ceiling 85%, 200 flaws": lambda rng: one_inspector(rng, 200, ceiling=0.85),
    "ceiling 85%, 60 flaws": lambda rng: one_inspector(rng, 60, ceiling=0.85),
    "sound, 60 flaws, log size": lambda rng: one_inspector(rng, 60, truth=LOGISTIC),
    "sound, 200 flaws, log size": lambda rng: one_inspector(rng, 200, truth=LOGISTIC),
    "floor 20%, 200 flaws, log size": lambda rng: one_inspector(rng, 200, 0.2, 1, LOGISTIC),
    "ceiling 85%, 200 flaws, log size": lambda rng: one_inspector(rng, 200, 0, 0.85, LOGISTIC),
    "ceiling 85%, 200 flaws, few large": lambda rng: one_inspector(rng, 200, 0, 0.85, FEW_LARGE),
    "sound crew of 6, 70 flaws": lambda rng: crew(rng, 70, 6),
    "sound crew of 2, 200 flaws": lambda rng: crew(rng, 200, 2),
    "one weak of 6, 70 flaws": lambda rng: crew(rng, 70, 6, weaker=60),
}


def attempt(study, rng):
    try:
        return study(rng)
    except mt.InputError:  # separation: no curve, and so nothing to accuse
        return {}


def main(studies=500):
    rows = []
    for name, study in STUDIES.items():
        rng = np.random.default_rng(0)
        with quietly():
            shares = pd.DataFrame([attempt(study, rng) for _ in range(studies)], dtype=float).mean()
        print(f"{name}: " + ", ".join(f"{key} {share:.1%}" for key, share in shares.items()))
        rows += [(name, key, share) for key, share in shares.items()]
    if studies == 500:
        table = pd.DataFrame(rows, columns=["study", "outcome", "share"])
        table.to_csv(RESULTS, index=False, float_format="%.3f")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
