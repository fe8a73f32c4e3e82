"""Where the ladder stops in each case of chapter 11: `python tests/benchmarks/ladder_stops.py`.

It also counts how often three rules of choice report too small an a90/95. It writes
ladder_stops.csv and ladder_rules.csv in book/results, for the chapter, and takes about a minute.
"""

import sys
from collections import Counter
from pathlib import Path

import pandas as pd

import mapod_teach as mt
from mapod_teach.errors import quietly
from mapod_teach.pod.ladder import Ladder

BOOK = Path(__file__).parents[2] / "book"
STUDIES, RUNS, LEVEL = 100, 100, 0.10
STOPS = ["berens", "binomial-berens", "chaos", "kriging", "robust", "none"]


def stop(runs):
    """The climb alone: the curve would take most of the time, and plays no part in it."""
    ladder = Ladder(runs, "box-cox", log_size=False, level=LEVEL, seed=0)
    last = ladder.on_the_better_scale().climb()[-1]
    return last.method if last.holds else "none"


def too_small(study):
    """For each rule, the number of studies whose a90/95 is below the true a90."""
    reports = []
    for seed in range(STUDIES):
        choice = mt.progressive(study.run(RUNS, seed=seed), study.threshold, level=LEVEL)
        smallest = min(curve.a90_95 for curve in choice.curves().values())
        reports.append((smallest, choice.own_curve.a90_95, choice.curve.a90_95))
    sizes = pd.DataFrame(reports, columns=["smallest", "own", "guarded"])
    return (sizes < study.true_pod().a90).sum().rename("too_small").rename_axis("rule")


def main():
    sys.path.insert(0, str(BOOK))
    from figures.choosing import CASES

    rows = {}
    with quietly():
        for case, study in CASES.items():
            counts = Counter(stop(study.run(RUNS, seed=seed)) for seed in range(STUDIES))
            rows[case] = [counts[name] for name in STOPS]
        rules = too_small(CASES["Skewed scatter"])
    table = pd.DataFrame.from_dict(rows, "index", columns=STOPS).rename_axis("case")
    table.to_csv(BOOK / "results" / "ladder_stops.csv", lineterminator="\n")
    rules.to_csv(BOOK / "results" / "ladder_rules.csv", lineterminator="\n")
    print(table, rules.to_frame(), sep="\n\n")


if __name__ == "__main__":
    main()
