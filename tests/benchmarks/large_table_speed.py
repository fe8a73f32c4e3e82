"""CPU time and peak memory of an analysis of 20,000 and of 200,000 rows (Linux or macOS).

`python tests/benchmarks/large_table_speed.py` runs `mapod pod` on simulated CSV files. Each
time includes reading the file, the fit, the five tests and the curve, but not the imports.
"""

import io
import json
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from pathlib import Path

ROWS = (20_000, 200_000)
SIGNALS = "--signal signal --threshold 200"
CASES = {
    "Berens": f"{SIGNALS} --method berens",
    "Berens, censored": f"{SIGNALS} --method berens --floor 50 --saturation 1000",
    "Berens, two inspections": f"{SIGNALS} --method berens --signal again",
    "hit/miss": "--hits hit",
    "default (progressive)": SIGNALS,
}


def write(path, rows):
    import numpy as np
    import pandas as pd
    from scipy.special import inv_boxcox

    rng = np.random.default_rng(0)
    size = rng.uniform(0.1, 0.6, rows)
    signal, again = inv_boxcox(2.5 + 43 * size + rng.normal(0, 1.9, (2, rows)), 0.3)
    columns = {"size": size, "signal": signal, "again": again, "hit": 1 * (signal > 200)}
    pd.DataFrame(columns).to_csv(path, index=False, float_format="%.7g")


def measure(path, options):
    import mapod_teach.cli.pod  # noqa: F401  (the command would load it inside the timed part)
    from mapod_teach.cli import main as mapod

    start = time.process_time()
    with redirect_stdout(io.StringIO()) as output:
        mapod(["pod", str(path), "--size", "size", "--json", *options.split()])
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), json.loads(output.getvalue())


def apart(job, *arguments):
    """Do a job in a process of its own, so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(job, *arguments).result()


def main():
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    print("Target for Berens on 200,000 rows: seconds, under 1 GB, at most 12 times 20,000 rows")
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{rows}.csv") for rows in ROWS]
        for path, rows in zip(paths, ROWS, strict=True):
            apart(write, path, rows)
        for name, options in CASES.items():
            (small, _, _), (large, peak, result) = (apart(measure, path, options) for path in paths)
            print(
                f"{name:24} {ROWS[0]:,} rows: {small:5.2f} s   {ROWS[1]:,} rows: {large:5.2f} s "
                f"({large / small:4.1f} times), peak {peak:.0f} MB, a90 {result['a90']:.4f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
