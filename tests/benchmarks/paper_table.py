"""The paper's table, measured on its simulated stand-in: `python tests/benchmarks/paper_table.py`.

It writes book/results/paper_table.csv, which chapter 11 reads. It takes about a minute.
"""

from pathlib import Path

import pandas as pd

import mapod_teach as mt
from mapod_teach.errors import quietly

STUDIES, RUNS, TOLERANCE = 100, 100, 0.01
RESULT = Path(__file__).parents[2] / "book" / "results" / "paper_table.csv"
# Each method with the a90 and a90/95, in mm, that the paper prints for it.
PAPER = {
    mt.berens: (0.30, 0.31),
    mt.binomial_berens: (0.30, 0.305),
    mt.chaos: (0.30, 0.32),
    mt.kriging: (0.305, 0.315),
}


def measure(method, studies=STUDIES):
    """One row of the table: medians over the studies, with each method's own bound."""
    study = mt.paper_case()
    with quietly():
        models = (method(study.run(RUNS, seed=seed)) for seed in range(studies))
        curves = (model.pod(study.threshold) for model in models)
        sizes = pd.DataFrame({"method": c.method, "a90": c.a90, "a90_95": c.a90_95} for c in curves)
    return {
        "method": sizes.method[0],
        "studies": studies,
        "paper_a90": PAPER[method][0],
        "paper_a90_95": PAPER[method][1],
        "a90": sizes.a90.median(skipna=False),
        "a90_95": sizes.a90_95.median(skipna=False),
        "gap": (sizes.a90_95 - sizes.a90).median(skipna=False),
        "smallest_gap": (sizes.a90_95 - sizes.a90).min(),
        "a90_sd": sizes.a90.std(),
        "covered": (sizes.a90_95 >= study.true_pod().a90).sum(),
    }


def main():
    table = pd.DataFrame(map(measure, PAPER)).set_index("method")
    RESULT.parent.mkdir(exist_ok=True)
    table.to_csv(RESULT, float_format="%.5f", lineterminator="\n")
    print(f"Medians of {STUDIES} studies. The true a90 is {mt.paper_case().true_pod().a90:.4f} mm.")
    for method, row in table.iterrows():
        for size in ("a90", "a90_95"):
            ours, theirs = row[size], row[f"paper_{size}"]
            verdict = "within" if abs(ours - theirs) <= TOLERANCE else "NOT within"
            print(f"{method:16}{size:7}{ours:.4f}: {verdict} {TOLERANCE} mm of {theirs:.3f}")


if __name__ == "__main__":
    main()
