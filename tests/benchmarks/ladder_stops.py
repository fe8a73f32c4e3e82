"""Where the ladder stops in each case of chapter 11: `python tests/benchmarks/ladder_stops.py`.

It writes book/results/ladder_stops.csv, which the chapter reads. It takes about a minute.
"""

import sys
import warnings
from collections import Counter
from pathlib import Path

import pandas as pd

import mapod_teach as mt
from mapod_teach.pod.ladder import Ladder

BOOK = Path(__file__).parents[2] / "book"
STUDIES, RUNS, LEVEL = 100, 100, 0.10
STOPS = ["berens", "binomial-berens", "chaos", "kriging", "robust", "none"]


def stop(runs):
    """The climb alone: the curve would take most of the time, and plays no part in it."""
    last = Ladder(runs, "box-cox", log_size=False, level=LEVEL, seed=0).climb()[-1]
    return last.method if last.holds else "none"


def main():
    sys.path.insert(0, str(BOOK))
    from figures.choosing import CASES

    rows = {}
    with warnings.catch_warnings(action="ignore", category=mt.PodWarning):
        for case, study in CASES.items():
            counts = Counter(stop(study.run(RUNS, seed=seed)) for seed in range(STUDIES))
            rows[case] = [counts[name] for name in STOPS]
    table = pd.DataFrame.from_dict(rows, "index", columns=STOPS).rename_axis("case")
    table.to_csv(BOOK / "results" / "ladder_stops.csv", lineterminator="\n")
    print(table)


if __name__ == "__main__":
    main()
