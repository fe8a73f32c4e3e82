"""Remake chapter 15's picture of the recommended a90/95, on every truth of truths.py.

python tests/benchmarks/guard_coverage.py [TRUTH ...]    about two hours of CPU time for all
"""

import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import Parallel, delayed

import mapod_teach as mt
from mapod_teach.errors import quietly
from mapod_teach.insight.coverage import claimed_size
from truths import HELD_BACK, PLACES, TUNED

TABLE = Path(__file__).parents[2] / "book" / "results" / "guard_coverage.csv"
TRUTHS = TUNED | HELD_BACK
FIRST_SEED = 10_000  # the guard was tuned on smaller ones


def one_study(truth, n, seed, places=PLACES):
    """For each place of a90: the recommended size, the method's own, and whether a rung holds."""
    choices, results = {}, []
    for place in places:
        threshold = None if truth.kind == "hits" else truth.setting(place)[1]
        key = truth.table_at(place)
        try:
            if key in choices:
                choice = choices[key].at(threshold)
            else:
                choice = choices[key] = mt.progressive(truth.runs(place, n, seed), threshold)
            results.append(
                (claimed_size(choice.curve), claimed_size(choice.own_curve), choice.holds)
            )
        except mt.InputError:  # such as hits and misses that do not overlap
            results.append((math.nan, math.nan, True))
    return results


def measure(name, n, studies=None, places=PLACES):
    truth = TRUTHS[name]
    studies = studies or (200 if truth.kind == "metamodel" else 500)
    with quietly():
        results = np.array([one_study(truth, n, FIRST_SEED + i, places) for i in range(studies)])
    rows = []
    for place, (sizes, own, holds) in zip(places, results.transpose(1, 2, 0), strict=True):
        a90, median = truth.setting(place)[2], np.median(np.nan_to_num(sizes, nan=np.inf))
        rows.append(
            {"truth": name, "kind": truth.kind, "held_back": name in HELD_BACK, "n": n}
            | {"place": place, "studies": studies, "true_a90": a90}
            | {"coverage": 1 - np.mean(sizes < a90), "own_coverage": 1 - np.mean(own < a90)}
            | {"margin": median / a90 - 1 if a90 < math.inf else math.nan}
            | {"given": np.mean(np.isfinite(sizes)), "no_rung": 1 - holds.mean()}
        )
    return pd.DataFrame(rows).round(4)


def main(*names):
    cells = [(name, n) for name in names or TRUTHS for n in (60, 100)]
    for rows in Parallel(-1, return_as="generator")(delayed(measure)(*cell) for cell in cells):
        print(
            rows.drop(columns=["kind", "held_back"]).to_string(index=False, header=False),
            flush=True,
        )
        if TABLE.exists():  # saved cell by cell, since the whole takes long
            rows = pd.concat([pd.read_csv(TABLE), rows])
        rows = rows.drop_duplicates(["truth", "n", "place"], keep="last")
        rows.to_csv(TABLE, index=False, lineterminator="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
