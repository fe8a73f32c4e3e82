"""Each method's whole job (fit, curve, a90/95) beside digiqual and OpenTURNS (Linux or macOS).

Each job has a process of its own, so that its peak memory is its own. Times are CPU time.
"""

import contextlib
import io
import resource
import statistics
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

MULTI100 = Path(__file__).parents[3] / "shared" / "data" / "otpod" / "multi100.csv"
INPUTS, THRESHOLD = ["x1", "x2", "x3"], 38
# Each method, the peer that it is held against, and how many times faster it should be.
METHODS = {
    "berens": ("digiqual, linear POD", 100),
    "binomial_berens": ("digiqual, linear POD", 100),
    "chaos": ("digiqual, POD", 100),
    "kriging": ("digiqual, POD", 50),
    "quantile": None,
    "robust": None,
    "progressive": None,
}


def simulated(n):
    size, x1, x2, x3 = np.random.default_rng(0).uniform([4, -1, -1, -1], [5, 1, 1, 1], (n, 4)).T
    signal = 37 + 9 * (size - 4.5) + 1.5 * x1 + 0.4 * x2 + 0.5 * x1**2 + 0.1 * np.sin(3 * x3)
    return pd.DataFrame({"size": size, "x1": x1, "x2": x2, "x3": x3, "signal": signal})


def ours(method, table):
    import mapod_teach as mt

    laws = {x: stats.uniform(table[x].min(), np.ptp(table[x])) for x in INPUTS}
    runs = mt.Runs(table, "size", "signal", laws)
    if method == "progressive":
        return lambda: mt.progressive(runs, THRESHOLD).curve.a90_95
    return lambda: getattr(mt, method)(runs).pod(THRESHOLD).a90_95


def slider(method, table):
    """What a live explorer does when the threshold moves: a new curve, drawn as SVG."""
    import mapod_teach as mt
    from mapod_teach.show.pictures import to_svg

    runs = mt.tube_wear().run(100)
    thresholds = iter(range(190, 300))
    if method == "progressive":
        choice = mt.progressive(runs, 200)
        return lambda: to_svg(choice.at(next(thresholds)).curve.plot())
    model = getattr(mt, method)(runs)
    return lambda: to_svg(model.pod(next(thresholds)).plot())


def digiqual(linear, table):
    from digiqual.core import SimulationStudy

    study = SimulationStudy()
    study.add_data(table, outcome_col="signal", input_cols=["size", *INPUTS])
    if linear:
        return lambda: study.linear_pod("size", THRESHOLD)
    return lambda: study.pod("size", THRESHOLD, nuisance_col=INPUTS, n_boot=100, n_jobs=1)


def openturns(kriging, table):
    """The fit alone: OpenTURNS gives no POD curve."""
    import openturns as ot

    ot.TBB.Disable()
    ot.Log.Show(ot.Log.NONE)
    x = table[["size", *INPUTS]].to_numpy()
    x, y = (x - x.min(axis=0)) / np.ptp(x, axis=0), table[["signal"]].to_numpy()
    if kriging:
        trend = ot.LinearBasisFactory(4).build()
        return lambda: ot.GaussianProcessFitter(x, y, ot.MaternModel([1.0] * 4, 2.5), trend).run()
    law = ot.JointDistribution([ot.Uniform(0, 1)] * 4)
    return lambda: ot.FunctionalChaosAlgorithm(x, y, law).run()


PEERS = {
    "digiqual, linear POD": partial(digiqual, True),
    "digiqual, POD": partial(digiqual, False),
    "OpenTURNS, chaos fit": partial(openturns, False),
    "OpenTURNS, kriging fit": partial(openturns, True),
}


def _measure(prepare, table):
    warnings.simplefilter("ignore")
    times = []
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        while len(times) < 9 and sum(times) < 5:
            job = prepare(table)
            if prepare.func is slider:
                job()  # the first picture is drawn before the reader moves anything
            start = time.process_time()
            job()
            times.append(time.process_time() - start)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return statistics.median(times), peak / (1e6 if sys.platform == "darwin" else 1e3)


def measure(prepare, table):
    """The median seconds of up to nine tries, and the peak memory in MB."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(_measure, prepare, table).result()


def main():
    table = pd.read_csv(MULTI100) if MULTI100.exists() else simulated(100)
    print(f"N = 100: {'multi100' if MULTI100.exists() else 'a simulated table'}, 3 other inputs")
    peers = {}
    for name, prepare in PEERS.items():
        peers[name], peak = measure(prepare, table)
        print(f"{name:23} {1e3 * peers[name]:8.0f} ms {peak:5.0f} MB", flush=True)
    for method, target in METHODS.items():
        seconds, peak = measure(partial(ours, method), table)
        line = f"{method:23} {1e3 * seconds:8.1f} ms {peak:5.0f} MB"
        if target:
            line += f"  {peers[target[0]] / seconds:.0f} times faster than {target[0]}"
            line += f" (target: {target[1]})"
        if fit := peers.get(f"OpenTURNS, {method} fit"):
            line += f"; {seconds / fit:.2g} times the time of OpenTURNS's fit alone"
        print(line, flush=True)

    print("\nGrowth from N = 100 to 1,000 on a simulated table; a threshold slider on the tube")
    for method in METHODS:
        small, _ = measure(partial(ours, method), simulated(100))
        large, peak = measure(partial(ours, method), simulated(1000))
        redraw, _ = measure(partial(slider, method), None)
        print(
            f"{method:16} {1e3 * large:6.0f} ms ({large / small:4.1f} times) {peak:5.0f} MB;"
            f"  slider {redraw:.2f} s",
            flush=True,
        )


if __name__ == "__main__":
    main()
