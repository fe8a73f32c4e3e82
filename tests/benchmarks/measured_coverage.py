"""How often the bounds and tests for measured data keep their promise, on simulated studies.

`python tests/benchmarks/measured_coverage.py [STUDIES]`. The signal is 800 a plus normal
scatter of 40, for sizes a uniform from 0.1 to 0.45, and the threshold is 200.
With the default 1,000 studies (2 minutes) it rewrites the table that chapter 17 quotes.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import special

import mapod_teach as mt
from mapod_teach.errors import quietly

RESULTS = Path(__file__).parents[2] / "book" / "results" / "measured_coverage.csv"
TRUE_A90 = (200 + 40 * special.ndtri(0.9)) / 800


def signals(rng, flaws, repeats=1, shared=0.0, **limits):
    """`shared` is the part of the variance that all readings of one flaw have in common."""
    a, own = rng.uniform(0.1, 0.45, flaws), rng.normal(size=(repeats, flaws))
    errors = np.sqrt(shared) * rng.normal(size=flaws) + np.sqrt(1 - shared) * own
    columns = {f"y{i}": 800 * a + 40 * error for i, error in enumerate(errors)}
    return mt.Runs(pd.DataFrame({"a": a, **columns}), "a", list(columns), **limits)


def berens_study(runs):
    default, handbook = (mt.berens(runs, "none", bound=bound) for bound in ("exact", "handbook"))
    holds = {"default": default, "handbook": handbook}
    holds = {name: model.pod(200).lower(TRUE_A90) <= 0.9 for name, model in holds.items()}
    return holds | {f"{key} rejects": not test.passed for key, test in mt.check(default).items()}


def hit_miss_study(rng, flaws, never_found=0.0):
    a = rng.uniform(0.1, 0.45, flaws)
    found = (800 * a + rng.normal(0, 40, flaws) > 200) & (rng.random(flaws) >= never_found)
    runs = mt.Runs(pd.DataFrame({"a": a, "hit": 1 * found}), "a", hits="hit")
    try:
        models = {b: mt.hit_miss(runs, "probit", bound=b) for b in ("handbook", "one-sided")}
    except mt.InputError:
        return {"refused": True}
    holds = {name: model.pod().lower(TRUE_A90) <= 0.9 for name, model in models.items()}
    warned = any("large flaws" in text for text in models["handbook"].warnings)
    if never_found:  # the true a90 is another
        holds = {}
    return holds | {"warns of large misses": warned, "refused": False}


STUDIES = {
    "40 flaws, 18% censored": lambda rng: berens_study(signals(rng, 40, floor=125)),
    "40 flaws, 57% censored": lambda rng: berens_study(signals(rng, 40, floor=190, saturation=315)),
    "40 flaws, 4 repeats, 90% shared": lambda rng: berens_study(
        signals(rng, 40, 4, 0.9, floor=125)
    ),
    "60 hits and misses": lambda rng: hit_miss_study(rng, 60),
    "120, of which 5% never found": lambda rng: hit_miss_study(rng, 120, 0.05),
}


def main(studies=1000):
    print(f"Of {studies:,} studies, the share in which a bound holds, or a test (at 10%) rejects")
    rows = []
    for name, study in STUDIES.items():
        rng = np.random.default_rng(0)
        with quietly():
            shares = pd.DataFrame([study(rng) for _ in range(studies)], dtype=float).mean()
        print(f"{name}: " + ", ".join(f"{key} {share:.1%}" for key, share in shares.items()))
        rows += [(name, key, share) for key, share in shares.items()]
    if studies == 1000:
        table = pd.DataFrame(rows, columns=["study", "outcome", "share"])
        table.to_csv(RESULTS, index=False, float_format="%.3f")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
