"""How often the calibrated bound holds, beside simulation alone and measurement alone.

python tests/benchmarks/calibration_coverage.py [TRUTH ...]

Every truth was written down before the method was tried on it. One of them then changed the
method: with a straight trend, "tube at another frequency" held in only 70% and 38% of the studies
of 10 and 20 flaws; with the bend, in 87% and 75%. The local error was sized on it, and of two
forms of that error we kept the one that also holds at the higher threshold. So the four truths of
the tube are no fully independent check, and the others are.

A study with no bound counts as holding, so read `coverage` beside `no_bound`.
`margin` is the median of a90/95 over the true a90, less 1.
`explained` is the true share of the variance at a90 that the recorded inputs explain.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, stats

import mapod_teach as mt
from mapod_teach.cases.crack import echo
from mapod_teach.cases.tube import projy
from mapod_teach.errors import quietly

TABLE = Path(__file__).parents[2] / "book" / "results" / "calibration_coverage.csv"
STUDIES = 300
NORMAL = stats.norm()


def coil(a, lift_off, length, wobble):
    """A made-up surface probe, in mV."""
    return 100 * a**1.4 * np.exp(-lift_off / 0.25 + 0.06 * wobble) * np.sqrt(length / 10)


COIL = mt.Study(
    coil,
    {
        "a": stats.uniform(0.3, 3.7),
        "lift_off": stats.gamma(4, scale=0.04),
        "length": stats.uniform(5, 15),
        "wobble": NORMAL,
    },
    units={"a": "mm", "signal": "mV"},
    vectorized=True,
)
TUBE, CRACK = mt.tube_wear(), mt.tilted_crack()


@dataclass(frozen=True)
class Truth:
    """`real` gives the field's signal from the simulator's inputs and a hidden input z."""

    real: Callable
    study: mt.Study = COIL
    recorded: tuple[str, ...] = ("lift_off", "length")
    threshold: float = 40
    sizes: tuple[float, float] = (0.5, 3)  # of the specimens
    log_size: bool = True
    z: object = NORMAL
    specimen_laws: dict = field(default_factory=dict)  # where they are not those of the field
    blanks: float = 0.0  # the share of the records that is lost
    sizing_error: float = 0.0
    metamodel: Callable | None = None
    runs: int = 0  # for the metamodel, new in each study

    @property
    def world(self):
        return replace(self.study, model=self.real, laws={**self.study.laws, "z": self.z})

    @property
    def transform(self):
        return "none" if self.study is CRACK else "log"


def power(z, scatter=0.08, **inputs):
    return 0.4 * coil(**inputs) ** 1.15 * np.exp(scatter * z)


def unlike_inputs(a, lift_off, length, wobble, z):
    return 0.8 * coil(a, 1.3 * lift_off, np.sqrt(10 * length), wobble) * np.exp(0.06 * z)


def compressed(z, **inputs):
    signal = 0.8 * coil(**inputs)
    return signal / (1 + signal / 300) * np.exp(0.06 * z)


def over_noise(z, **inputs):
    return np.hypot(0.7 * coil(**inputs) + 4 * z, 8)


def wrong_way(a, lift_off, length, wobble, z):
    return 0.7 * coil(a, 0.24 - lift_off / 2, length, wobble) * np.exp(0.08 * z)


def wrong_trend(a, lift_off, length, wobble, z):
    return 1.1 * coil(a**0.4, lift_off, length, wobble) * np.exp(0.08 * z)


def other_power(a, z, **inputs):
    return 0.7 * coil(a**0.8, **inputs) * np.exp(0.08 * z)


def knee(a, z, **inputs):
    """Small flaws are partly closed."""
    return coil(a, **inputs) * (0.75 + 0.2 * np.tanh(2 * (a - 1))) * np.exp(0.08 * z)


def curved_gain(z, curve, **inputs):
    """The gain follows the signal itself, and not the size."""
    level = np.log(coil(**inputs) / 100)
    return 70 * np.exp(level + curve * level**2 + 0.05 * z)


def other_frequency(z, frequency=240, **inputs):
    return projy(**inputs, frequency=frequency) * np.exp(0.04 * z)


def rough_crack(a, tilt, depth, offset, coupling, z):
    """A rough face loses some echo and minds its tilt less. The steel attenuates."""
    return echo(a, 0.8 * tilt, depth, offset, coupling) - 2 - 0.03 * (depth - 100) + 0.6 * z


def lossy_crack(a, tilt, depth, offset, coupling, z):
    return echo(a, tilt, depth, offset, coupling) - 1 - 0.05 * (depth - 100) + 0.6 * z


ON_TUBE = Truth(other_frequency, TUBE, tuple(TUBE.inputs), 260, (0.15, 0.5), log_size=False)
ON_CRACK = Truth(rough_crack, CRACK, ("tilt", "offset", "coupling"), -12, (1, 5))
TRUTHS = {
    "gain and power": Truth(power),
    "inputs act unlike": Truth(unlike_inputs),
    "amplifier compresses": Truth(compressed),
    "noise floor": Truth(over_noise),
    "skewed extra scatter": Truth(partial(power, scatter=-0.2), z=stats.gamma(3, loc=-3)),
    "heavy tails, blank records": Truth(power, z=stats.t(3), blanks=0.25),
    "sizing error": Truth(power, sizing_error=0.05),
    "nothing recorded": Truth(power, recorded=()),
    "input acts the wrong way": Truth(wrong_way),
    "wrong trend with size": Truth(wrong_trend),
    "tube at another frequency": ON_TUBE,
    "rough crack": ON_CRACK,
    "lossy crack, tilt unknown": Truth(lossy_crack, CRACK, ("depth",), -9, (1, 5)),
    "tube, from chaos": replace(ON_TUBE, metamodel=mt.chaos, runs=60),
    "gain and power, from kriging": Truth(power, metamodel=mt.kriging, runs=30),
    "rough crack, from chaos": replace(ON_CRACK, metamodel=mt.chaos, runs=60),
    "specimens lack scatter": Truth(
        partial(power, scatter=0.4), specimen_laws={"z": stats.norm(0, 0.2)}
    ),
    "other power, plain size axis": Truth(other_power, log_size=False),
    "small flaws partly closed": Truth(knee),
    "tube at 100 kHz": replace(
        ON_TUBE, real=partial(other_frequency, frequency=100), threshold=600
    ),
    "gain rises with the signal": Truth(partial(curved_gain, curve=0.08)),
    "gain falls with the signal": Truth(partial(curved_gain, curve=-0.08)),
    "tube at another frequency, higher threshold": replace(ON_TUBE, threshold=330),
}


def at_sizes(world, sizes, design, seed):
    """A design whose sizes are set. Dependent inputs follow from their shares."""
    return world.design(len(sizes), design, seed)[list(world.inputs)].assign(a=sizes)


def true_a90(truth):
    world = truth.world
    table = at_sizes(world, np.ones(2**15), "sobol", 1)

    def clearance(size):
        return np.quantile(world.evaluate(table.assign(a=size)), 0.1) - truth.threshold

    return optimize.brentq(clearance, *truth.sizes, rtol=1e-4)


def true_explained(truth, size):
    """The correlation of two flaws that share their recorded inputs and nothing else."""
    table = at_sizes(truth.world, np.full(2**14, size), "random", 1)
    twins = at_sizes(truth.world, table.a, "random", 2).assign(**table[list(truth.recorded)])
    signals = np.array([truth.world.evaluate(each) for each in (table, twins)])
    y = signals if truth.transform == "none" else np.log(signals)
    return max(np.corrcoef(y)[0, 1], 0) * (1 - truth.blanks)


def measured_trials(truth, flaws, studies):
    """For each study, the flaws' runs: their sizes, their recorded inputs and their signals."""
    world = truth.world.with_laws(**truth.specimen_laws)
    sizes = (np.geomspace if truth.log_size else np.linspace)(*truth.sizes, flaws)
    table = at_sizes(world, np.tile(sizes, studies), "random", seed=flaws)
    signals = world.evaluate(table)
    chance = np.random.default_rng([flaws, 1])
    records = table[list(truth.recorded)]
    records = records.mask(chance.random(records.shape) < truth.blanks)
    sizing = np.exp(truth.sizing_error * chance.normal(size=len(table)))
    table = records.assign(a=table.a * sizing, y=signals)
    return [mt.Runs(table.iloc[i : i + flaws], "a", "y") for i in range(0, len(table), flaws)]


def judged(model, truth, a90):
    """A missing a90/95 claims nothing, unless it is missing because every size passes."""
    try:
        curve = model.pod(truth.threshold)
    except mt.InputError:  # by chance, the signal does not rise
        return {"coverage": True, "margin": np.inf, "no_bound": True}
    size = curve.a90_95
    if np.isnan(size):
        size = 0 if curve.lower(curve.studied[1]) >= 0.9 else np.inf
    return {"coverage": size >= a90, "margin": size / a90 - 1, "no_bound": np.isinf(size)}


def outcomes(truth, a90, studies):
    """A row for each study, method and number of flaws."""
    options = (truth.transform, truth.log_size)
    trials = {flaws: measured_trials(truth, flaws, studies) for flaws in (10, 20)}
    for seed in range(studies):
        source = truth.study
        if truth.metamodel:
            source = truth.metamodel(source.run(truth.runs, "lhs", seed), *options)
        else:
            alone = mt.berens(source.run(200, "random", seed), *options)
            yield {"method": "simulation alone", "flaws": 0, **judged(alone, truth, a90)}
        for flaws, trial in trials.items():
            measured = mt.berens(trial[seed], *options)
            yield {"method": "measurement alone", "flaws": flaws, **judged(measured, truth, a90)}
            joined = mt.calibrate(source, trial[seed], *options, recorded=truth.recorded)
            warned = {"contradicted": joined.contradicted, "adds_nothing": joined.adds_nothing}
            yield {"method": "joined", "flaws": flaws, **judged(joined, truth, a90), **warned}


def measure(name, studies=STUDIES):
    truth = TRUTHS[name]
    a90 = true_a90(truth)
    with quietly():
        rows = pd.DataFrame(outcomes(truth, a90, studies)).set_index(["method", "flaws"])
    groups = rows.astype(float).groupby(["method", "flaws"])
    table = groups.mean().assign(margin=groups.margin.median()).reset_index()
    about = {"truth": name, "typical": not truth.specimen_laws, "studies": studies}
    about |= {"true_a90": a90, "explained": true_explained(truth, a90)}
    return table.assign(**about)[[*about, *table]].round(4)


def main(*names):
    for name in names or TRUTHS:
        rows = measure(name)
        print(rows.to_string(index=False), f"{time.process_time():.0f} s so far", flush=True)
        if TABLE.exists():  # saved truth by truth, since the whole takes long
            rows = pd.concat([pd.read_csv(TABLE), rows])
        rows.drop_duplicates(["truth", "method", "flaws"], keep="last").to_csv(TABLE, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
