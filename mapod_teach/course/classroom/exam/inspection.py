"""A made-up inspection whose true a90 is known. It holds no physics."""

import random
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from scipy import optimize, stats

from ....arrays import Array
from ....study import Runs

Scatter = Literal["normal", "skewed", "shrinking"]

STORIES = {  # with a typical largest size, in mm
    "Eddy currents, for cracks at rivet holes": 3.0,
    "Eddy currents, for pits in a condenser tube": 1.2,
    "Ultrasound, for cracks in a turbine disc": 5.0,
    "Ultrasound, for lack of fusion in a weld": 8.0,
    "Flux leakage, for pits in a tank floor": 4.0,
    "Ultrasound, for cracks in a bolt": 6.0,
}
SMALLEST = 0.15  # of the largest size
BACKGROUND = 0.45  # of the gain
SIGMA = 0.06  # of the gain
SKEWED = stats.pearson3(-1.5)


@dataclass(frozen=True)
class Inspection:
    """The signal rises with size along a straight line. Its scatter is as `scatter` says."""

    story: str
    largest: float  # mm
    gain: float  # mV, from size 0 to the largest size
    threshold: float  # mV
    scatter: Scatter = "normal"

    def signal(self, size: Array | float, share: Array | float) -> Array:
        """The signal that this share of the flaws of this size stay under."""
        part = np.asarray(size) / self.largest
        error = (SKEWED if self.scatter == "skewed" else stats.norm).ppf(share)
        if self.scatter == "shrinking":
            error = error * (2.4 - 2.1 * part)
        return self.gain * (BACKGROUND + part + SIGMA * error)

    @property
    def true_a90(self) -> float:
        def excess(size: float) -> float:
            return float(self.signal(size, 0.1)) - self.threshold

        return optimize.brentq(excess, 0, 2 * self.largest)

    def flaws(self, count: int, rng: np.random.Generator, up_to: float = 1.0) -> pd.DataFrame:
        """`up_to` is a share of the largest size."""
        sizes = self.largest * rng.uniform(SMALLEST, up_to, count)
        return pd.DataFrame({"size": sizes, "signal": self.signal(sizes, rng.random(count))})


def draw_inspection(story: str, lot: random.Random) -> Inspection:
    gain = lot.uniform(150, 700)
    threshold = round(gain * (BACKGROUND + lot.uniform(0.36, 0.46)), -1)
    return Inspection(story, STORIES[story] * lot.uniform(0.8, 1.25), gain, threshold)


def as_runs(flaws: pd.DataFrame) -> Runs:
    return Runs(flaws, "size", "signal", units={"size": "mm", "signal": "mV"})
