"""CPU time and peak memory of `read_runs`, up to its limits and past them (Linux or macOS)."""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd

from mapod_teach import read_runs
from mapod_teach.errors import InputError


def table(rows, inputs=0):
    rng = np.random.default_rng(0)
    size = rng.uniform(1, 9, rows)
    others = {f"x{i}": rng.uniform(1, 9, rows) for i in range(inputs)}
    signal = 50 * size + rng.normal(0, 9, rows)
    return pd.DataFrame({"size": size, "signal": signal, **others}).round(5)


def write(path, rows, inputs):
    frame = table(rows, inputs)
    if path.suffix == ".csv":
        frame.to_csv(path, index=False)
    elif path.suffix == ".txt":
        frame.to_csv(path, index=False, sep=";", decimal=",")
    else:
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in [list(frame), *frame.to_numpy().tolist()]:
            sheet.append(row)
        book.save(path)


def measure(path, rows, inputs):
    start = time.process_time()
    try:
        read_runs(path, "size", "signal", [f"x{i}" for i in range(inputs)])
        outcome = "read"
    except InputError:
        outcome = "refused"
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak /= 1e6 if sys.platform == "darwin" else 1e3
    print(
        f"{path.name:9} {rows:9,} rows {inputs:2} inputs {path.stat().st_size / 1e6:5.1f} MB: "
        f"{outcome} in {seconds:.2f} s, peak {peak:.0f} MB",
        flush=True,
    )


CASES = [
    ("plain.csv", 20_000, 0),
    ("plain.csv", 200_000, 0),
    ("comma.txt", 200_000, 0),
    ("book.xlsx", 200_000, 0),
    ("wide.csv", 200_000, 29),
    ("long.csv", 1_000_000, 0),
    ("long.xlsx", 210_000, 0),
]


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name, rows, inputs in CASES:
            for job in (write, measure):  # a process each, so that each peak is its own
                process = multiprocessing.Process(
                    target=job, args=(Path(folder, name), rows, inputs)
                )
                process.start()
                process.join()


if __name__ == "__main__":
    main()
