"""Adaptive against Sobol' designs on the tube: `python tests/benchmarks/adaptive_gain.py`.

It takes about six minutes on one core, and rewrites book/results/adaptive_gain.csv, which
chapter 14 reads. Every option is at its default. Sizes are in mm.

error        the root mean square of a90 minus the true a90; `a50_error` likewise
width        the median of a90/95 - a90; `model_width` and `floor` from one source of error each
covered      the studies whose a90/95 is at least the true a90; `model_covered` without the floor
*_se         the standard error of that figure, by resampling the studies
"""

import os
from pathlib import Path

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")

import numpy as np  # noqa: E402
import pandas as pd  # noqa: E402
from scipy.optimize import brentq  # noqa: E402

import mapod_teach as mt  # noqa: E402
from mapod_teach.errors import quietly  # noqa: E402
from mapod_teach.insight.adaptive.design import history_row  # noqa: E402

RESULTS = Path(__file__).parents[2] / "book" / "results" / "adaptive_gain.csv"
STUDIES = 50
BUDGET, SOBOL_RUNS, MISUSED_RUNS = 80, (40, 60, 80, 120, 160), 60
TARGET_WIDTH = 0.007
TUBE = mt.tube_wear()


def true_size(probability):
    """From sixteen times the flaws of `true_pod`, since the errors measured here are small."""
    flaws = TUBE.design(2**17, seed=STUDIES)[list(TUBE.inputs)]

    def excess(size):
        return np.quantile(TUBE.evaluate(flaws.assign(a=size)), 1 - probability) - TUBE.threshold

    return brentq(excess, 0.15, 0.4, xtol=1e-6)


def result(design, model):
    curve = model.pod(TUBE.threshold)
    if model.method == "kriging":
        return {"design": design} | history_row(model, curve)
    sizes = {"a50": curve.a50, "a90": curve.a90, "a90_95": curve.a90_95}
    return {"design": design, "runs": len(model.runs), "width": curve.a90_95 - curve.a90} | sizes


def one_study(seed):
    adaptive = mt.adaptive_design(TUBE, budget=BUDGET, seed=seed, progress=False)
    steps = adaptive.history.reset_index().to_dict("records")
    rows = [{"design": "adaptive"} | step for step in steps]
    rows += [result("sobol", mt.kriging(TUBE.run(n, seed=seed), seed=seed)) for n in SOBOL_RUNS]

    # To stop at the first narrow interval could favour the intervals that are too narrow.
    stop = next((step for step in steps if step["width"] <= TARGET_WIDTH), steps[-1])
    rows.append({"design": f"adaptive, stop at {TARGET_WIDTH}"} | stop)

    # What happens when chosen runs are taken for a sample of the field.
    mixed = TUBE.runs_from(adaptive.runs.frame[:MISUSED_RUNS])
    rows.append(result("adaptive, lambda from all runs", mt.kriging(mixed, seed=seed)))
    rows.append(result("adaptive, berens", mt.berens(mixed)))
    rows.append(result("sobol, berens", mt.berens(TUBE.run(MISUSED_RUNS, seed=seed))))
    return pd.DataFrame(rows)


def root_mean_square(values, axis=None):
    return np.sqrt(np.mean(np.square(values), axis=axis))


def summary(rows, a50, a90):
    errors, widths = (rows.a90 - a90).to_numpy(), rows.width.to_numpy()
    again = np.random.default_rng(0).integers(len(rows), size=(2000, len(rows)))
    has_parts = rows.model_width.notna().any()
    return {
        "design": rows.design.iloc[0],
        "runs": rows.runs.mean(),
        "studies": len(rows),
        "true_a90": a90,
        "bias": errors.mean(),
        "error": root_mean_square(errors),
        "error_se": root_mean_square(errors[again], axis=1).std(),
        "width": np.median(widths),
        "width_se": np.median(widths[again], axis=1).std(),
        "model_width": rows.model_width.median() if has_parts else np.nan,
        "floor": rows.floor.median() if has_parts else np.nan,
        "covered": np.sum(rows.a90_95 >= a90),
        "model_covered": np.sum(rows.a90 + rows.model_width >= a90) if has_parts else np.nan,
        "a50_error": root_mean_square(rows.a50.to_numpy() - a50),
    }


def main():
    a50, a90 = true_size(0.5), true_size(0.9)
    with quietly():
        rows = pd.concat(one_study(seed) for seed in range(STUDIES))
    # Each study gives its rows in the same order, so the index names the design and its size.
    table = pd.DataFrame(summary(group, a50, a90) for _, group in rows.groupby(level=0))
    table.round(6).to_csv(RESULTS, index=False, float_format="%g", lineterminator="\n")
    print(table.round(4).to_string(index=False))


if __name__ == "__main__":
    main()
