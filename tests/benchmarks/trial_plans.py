"""Rehearse each trial plan of chapter 22: `python tests/benchmarks/trial_plans.py`.

It writes the recommended a90/95 of every simulated trial to book/results/trial_plans.csv,
one row for each plan, and takes about six minutes.
"""

import sys
from pathlib import Path

import pandas as pd

from mapod_teach.errors import quietly

BOOK = Path(__file__).parents[2] / "book"


def main():
    sys.path.insert(0, str(BOOK))
    from figures.trial import PLANS, REQUIRED, RESULTS, TRIALS, Plan

    rows = []
    for plan in PLANS:
        with quietly():
            result = plan.rehearse(TRIALS)
        rows.append(result.a90_95)
        print(f"{plan}: {result.chance_of_passing(REQUIRED):.1%} pass", flush=True)
    index = pd.MultiIndex.from_tuples(PLANS, names=Plan._fields)
    table = pd.DataFrame(rows, index, range(1, TRIALS + 1))
    table.to_csv(RESULTS, float_format="%.5g", lineterminator="\n")


if __name__ == "__main__":
    main()
