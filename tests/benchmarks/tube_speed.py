"""Runs a second of the tube-wear simulator on one core: `python tests/benchmarks/tube_speed.py`."""

import os
import time

TARGET = 5_000


def seconds(job, repeats):
    """The least processor time of a few tries, which other programs hardly disturb."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        job()
        times.append(time.process_time() - start)
    return min(times)


def main():
    # Processor time adds up all threads, so the figures hold even if NumPy is already loaded.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    from mapod_teach.cases.tube import tube_wear

    study, slow = tube_wear(), tube_wear(solver=True)
    design = study.design(100_000)
    rate = len(design) / seconds(lambda: study.evaluate(design), 3)
    print(f"Tube wear from the table:  {rate:,.0f} runs a second (target: {TARGET:,})")
    print(f"  a study of 100 runs:     {1e3 * seconds(lambda: study.run(100), 5):.0f} ms")
    print(f"  the true POD:            {seconds(lambda: study.with_laws().true_pod(), 1):.1f} s")
    one_run = seconds(lambda: slow.evaluate(design[:3]), 2) / 3
    print(f"Tube wear from the solver: {one_run:.1f} s a run")


if __name__ == "__main__":
    main()
