"""Remake chapter 15's table: each method's own bound, on every case, against the truth.

python tests/benchmarks/coverage_table.py [CASE ...]    about 40 minutes of CPU time for all
"""

import sys
from contextlib import suppress
from functools import partial
from pathlib import Path

import pandas as pd

import mapod_teach as mt
from mapod_teach.cases.known import RESPONSES
from mapod_teach.insight.coverage import compare
from mapod_teach.pod.methods import METHODS

TABLE = Path(__file__).parents[2] / "book" / "results" / "coverage.csv"
CASES = [*RESPONSES, "tube", "tube with inputs"]
STUDIES = 1000


def own_curves(runs, threshold, methods):
    return {name: METHODS[name](runs).pod(threshold) for name in methods}


def with_inputs(threshold, runs):
    return own_curves(runs, threshold, ["chaos", "kriging"])


def size_and_signal_alone(threshold, runs):
    runs = mt.Runs(pd.DataFrame({"a": runs.sizes, "signal": runs.signals}), "a", "signal")
    curves = own_curves(runs, threshold, ["berens", "binomial-berens", "quantile"])
    for bound in ("handbook", "lambda", "bootstrap"):
        with suppress(mt.InputError):
            curves[f"berens, {bound}"] = mt.berens(runs, bound=bound).pod(threshold)
    return curves


def measure(case, n):
    study = mt.known_case(case) if case in RESPONSES else mt.tube_wear()
    analyse = with_inputs if case == "tube with inputs" else size_and_signal_alone
    results = compare(
        study, partial(analyse, study.threshold), study.threshold, n, STUDIES, jobs=-1
    )
    figures = ("coverage", "bias", "margin", "no_bound")
    return pd.DataFrame(
        {"n": n, "case": case, "method": method, "studies": STUDIES}
        | {name: round(getattr(result, name), 4) for name in figures}
        for method, result in results.items()
    )


def main(*cases):
    TABLE.parent.mkdir(exist_ok=True)
    for n in (100, 40):
        for case in cases or CASES:
            rows = measure(case, n)
            print(rows.to_string(index=False), flush=True)
            if TABLE.exists():  # saved case by case, since the whole takes long
                rows = pd.concat([pd.read_csv(TABLE), rows])
            rows.drop_duplicates(["n", "case", "method"], keep="last").to_csv(TABLE, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
