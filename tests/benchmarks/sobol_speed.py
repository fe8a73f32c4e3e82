"""Time, memory and coverage of Sobol' indices: `python tests/benchmarks/sobol_speed.py`."""

import os
import time
import tracemalloc

STUDIES = 20


def cost(job):
    """Processor seconds, and then the most megabytes that the job holds at once."""
    start = time.process_time()
    job()
    seconds = time.process_time() - start
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{seconds:.2f} s, {peak / 1e6:.0f} MB"


def main():
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    import pandas as pd

    import mapod_teach as mt
    from mapod_teach.errors import quietly

    study, methods = mt.tube_wear(), (mt.chaos, mt.kriging)
    models = {f"{m.__name__}, {n} runs": m(study.run(n)) for m in methods for n in (100, 500)}
    print("Whole-curve indices with intervals, 6 inputs of the tube (target: 2 s, 500 MB)")
    for name, model in {**models, "the simulator": study}.items():
        print(f"  {name:<18} {cost(lambda m=model: mt.sobol_indices(m, study.threshold))}")

    truth = mt.sobol_indices(study, points=8192)
    print(
        f"\n{STUDIES} studies of 100 runs: mean error, and how often the interval holds the truth"
    )
    for method in methods:
        with quietly():
            fits = [method(study.run(100, seed=seed)) for seed in range(STUDIES)]
            found = pd.concat([mt.sobol_indices(fit, study.threshold) for fit in fits])
        columns = {}
        for kind in ("first", "total"):
            true = truth[kind][found.index]
            columns[f"true {kind}"] = true
            columns[f"{kind} error"] = found[kind] - true
            columns[f"{kind} held"] = true.between(found[f"{kind}_low"], found[f"{kind}_high"])
        means = pd.DataFrame(columns).groupby("input", sort=False).mean()
        print(method.__name__, means.round(2).to_string(), sep="\n")


if __name__ == "__main__":
    main()
