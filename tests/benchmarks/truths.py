"""Simulated truths for the recommended a90/95, spread over the kinds of table.

The guard was tuned on TUNED. HELD_BACK was written down before, and tried only afterwards.
Unless a truth says otherwise, y = 2.5 + 43 a + 1.9 * scatter, as in `mt.known_case`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd
from scipy import special, stats

import mapod_teach as mt
from mapod_teach.errors import quietly

PLACES = {"low": 0.10, "central": 0.40, "high": 0.75}  # the share of the flaws below a90
SIZES = stats.uniform(0.1, 0.5)
NOISE = {"z": stats.norm(), "e": stats.norm(), "u": stats.uniform()}


@dataclass(frozen=True, eq=False)
class Truth:
    kind: str
    study: mt.Study | Callable[[float], mt.Study]  # a function of where a90 lies, if need be
    sound: mt.Study | None = None  # sets the thresholds, where the POD has a ceiling or a peak
    thresholds: dict | None = None
    censored: tuple[float, float] = (0, 0)  # the shares below the floor and above the saturation
    repeats: int = 1  # the noise `e` is drawn again for each
    groups: Callable[[int], int] | None = None  # how many, for n flaws. They share the noise `z`.
    own_sizes: bool = False  # each group has its own range of sizes
    design: str = "random"
    laws: bool = True  # whether the table gives the laws of its inputs

    @cache  # noqa: B019
    def setting(self, place):
        """The study, the threshold, and the true a90: infinite if the POD ends below 90%."""
        study = self.study
        if not isinstance(study, mt.Study):
            study = study(float(SIZES.ppf(PLACES[place])))
        threshold = (self.thresholds or {}).get(place)
        if threshold is None:
            sound = self.sound or study
            size = sound.laws[sound.size].ppf(PLACES[place])
            flaws = sound.design(2**15).assign(**{sound.size: size})
            flaws = flaws.drop(columns=[c for c in sound.laws if callable(sound.laws[c])])
            threshold = float(np.quantile(sound.evaluate(flaws), 0.1))
        with quietly():
            a90 = study.true_pod(threshold, points=2**15).a90
        return study, threshold, math.inf if math.isnan(a90) else a90

    def table_at(self, place):
        """Places with the same key have the same tables, and so can share a fit."""
        study, threshold, _ = self.setting(place)
        return id(study), threshold if self.kind == "hits" else None, *self._limits(place).items()

    def runs(self, place, n, seed):
        study, threshold, _ = self.setting(place)
        if self.kind == "metamodel":
            runs = study.run(n, self.design, seed)
            if self.laws:
                return runs
            return mt.Runs(runs.frame, runs.size, runs.signal, list(runs.inputs), units=runs.units)
        drawn = study.arguments(study.design(n, self.design, seed), seed)
        table, options = pd.DataFrame({"a": drawn[study.size]}), {}
        if self.groups:
            count = self.groups(n)
            place_of = np.argsort(np.argsort(table.a)) if self.own_sizes else np.arange(n)
            table["block"] = np.asarray(place_of) * count // n
            drawn["z"] = drawn["z"][table.block]
            options["group"] = "block"
        columns = [f"y{i}" for i in range(self.repeats)]
        chance = np.random.default_rng([seed, 7])
        for column in columns:
            table[column] = study.call(drawn)
            drawn["e"] = chance.standard_normal(n)
        if self.kind == "hits":
            table[columns] = 1 * (table[columns] > threshold)
            return mt.Runs(table, "a", hits=columns, **options)
        units = dict.fromkeys(columns, study.units.get(study.signal, ""))
        return mt.Runs(table, "a", columns, units=units, **self._limits(place), **options)

    @cache  # noqa: B019
    def _limits(self, place):
        """The instrument's limits never hide the threshold."""
        study, threshold, _ = self.setting(place)
        below, above = self.censored
        if self.kind != "censored":
            return {}
        floor, saturation = np.quantile(study.evaluate(study.design(4096)), [below, 1 - above])
        limits = {"floor": min(floor, 0.8 * threshold)} if below else {}
        return limits | ({"saturation": max(saturation, 1.25 * threshold)} if above else {})


def case(signal, sizes=SIZES, **inputs):
    return mt.Study(signal, {"a": sizes, **inputs}, noise=NOISE, vectorized=True)


def from_y(y):
    return special.inv_boxcox(np.maximum(y, -3), 0.3)


def around_the_line(scatter):
    return case(lambda a, z, e, u: from_y(2.5 + 43 * a + 1.9 * scatter(a, z, e, u)))


def left_skew(z):
    return (4 - special.gammainccinv(4, special.ndtr(z))) / 2


def mixed(shared, shape=lambda z: z, width=lambda a: 1):
    """`shared` is the part of the variance that belongs to the flaw or to its group."""
    return around_the_line(
        lambda a, z, e, u: width(a) * (shared**0.5 * shape(z) + (1 - shared) ** 0.5 * e)
    )


def shrinking(a):
    return (0.7 - a) / 0.35


def lost(share):
    """Some flaws of every size give next to no signal."""
    return case(
        lambda a, z, e, u: np.where(u < share, 8 * np.exp(0.3 * e), PLAIN.model(a, z, e, u))
    )


def peak_at(size):
    def signal(a, z, e, u):
        return 300 + 800 * a + (10 + 60 * np.exp(-(((a - size) / 0.06) ** 2))) * z

    return case(signal)


PLAIN, SKEWED, SHRINKING = mixed(1), mixed(1, left_skew), mixed(1, width=shrinking)
LUCKY = case(lambda a, z, e, u: np.where(u < 0.2, 1e5, PLAIN.model(a, z, e, u)))
PEAKS = {place: 230 + 800 * SIZES.ppf(share) for place, share in PLACES.items()}
CRACK_AT = {"low": -24, "central": -12, "high": -3}
TUBE_AT = {"low": 100, "central": 200}

TUNED = {
    "Normal": Truth("plain", PLAIN),
    "Left-skewed": Truth("plain", SKEWED),
    "Right-skewed": Truth("plain", mixed(1, lambda z: -left_skew(-z))),
    "Shrinking": Truth("plain", SHRINKING),
    "Peak at a90": Truth("plain", peak_at, thresholds=PEAKS),
    "15% give no signal": Truth("plain", lost(0.15), sound=PLAIN),
    "Crack, size alone": Truth("plain", mt.tilted_crack(), thresholds=CRACK_AT),
    "Normal, censored": Truth("censored", PLAIN, censored=(0.2, 0.1)),
    "Left-skewed, censored": Truth("censored", SKEWED, censored=(0.2, 0.1)),
    "Shrinking, censored": Truth("censored", SHRINKING, censored=(0.2, 0.1)),
    "Normal, read 3 times": Truth("repeated", mixed(0.8), repeats=3),
    "Left-skewed, read 3 times": Truth("repeated", mixed(0.8, left_skew), repeats=3),
    "Shrinking, read 3 times": Truth("repeated", mixed(0.8, width=shrinking), repeats=3),
    "5 blocks": Truth("grouped", mixed(0.5), groups=lambda n: 5),
    "12 blocks": Truth("grouped", mixed(0.5), groups=lambda n: 12),
    "6 blocks with their own sizes": Truth(
        "grouped", mixed(0.4), groups=lambda n: 6, own_sizes=True
    ),
    "8 growing cracks": Truth("grouped", mixed(0.9), groups=lambda n: 8),
    "Normal, as hits": Truth("hits", PLAIN),
    "Hits, POD floor of 20%": Truth("hits", LUCKY),
    "Hits, POD ceiling of 85%": Truth("hits", lost(0.15), sound=PLAIN),
    "Tube": Truth("metamodel", mt.tube_wear(), thresholds=TUBE_AT, design="sobol"),
    "Crack": Truth("metamodel", mt.tilted_crack(), thresholds=CRACK_AT, design="sobol"),
}

DECADE = stats.loguniform(0.3, 6)
SATURATING = case(lambda a, z, e, u: 100 * np.tanh(2.2 * a) * np.exp(0.07 * z))


def power_law(shared):
    def signal(a, z, e, u):
        return 50 * a**1.3 * np.exp(0.35 * (shared**0.5 * z + (1 - shared) ** 0.5 * e))

    return case(signal, DECADE)


def lift_off(a, gap, angle, z, e, u):
    return 400 * a**1.5 * np.exp(-gap) * np.cos(angle * (1 + 2 * a)) ** 2 * np.exp(0.03 * z)


LIFT_OFF = case(lift_off, gap=stats.gamma(3, scale=0.12), angle=stats.uniform(-0.4, 0.8))
HELD_BACK = {
    "Two kinds of flaw": Truth(
        "plain", around_the_line(lambda a, z, e, u: 0.6 * z - 2 * (u < 0.2))
    ),
    "Levelling signal": Truth("plain", SATURATING),
    "Power law, censored": Truth("censored", power_law(1), censored=(0.3, 0.15)),
    "Heavy tails, censored": Truth(
        "censored",
        around_the_line(lambda a, z, e, u: special.stdtrit(3, u) / 3**0.5),
        censored=(0.15, 0),
    ),
    "Power law, read twice": Truth("repeated", power_law(0.5), repeats=2),
    "9 days with their own sizes": Truth(
        "grouped", mixed(0.7, width=shrinking), groups=lambda n: 9, own_sizes=True
    ),
    "Skewed pairs of flaws": Truth("grouped", mixed(0.7, left_skew), groups=lambda n: n // 2),
    "Left-skewed, as hits": Truth("hits", SKEWED),
    "Hits in 10 blocks": Truth("hits", mixed(0.4), groups=lambda n: 10),
    "Lift-off and angle": Truth("metamodel", LIFT_OFF, design="lhs"),
    "Lift-off and angle, no laws": Truth("metamodel", LIFT_OFF, laws=False),
}
