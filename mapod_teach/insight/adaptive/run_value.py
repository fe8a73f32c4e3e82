"""What one more run is worth (chapter 14): how much variance it takes from the POD at one size.

The POD is an average of chances Phi(margin), one for each flaw of the sample. An error in the
surface moves it only through the doubtful flaws, whose margin is near zero. A run is worth

    covariance(POD, its signal)² / variance(its signal),

the fall in the POD's variance that a straight-line update gives. The true expected fall is at
least this. No signal of a new run enters, so a whole batch can be chosen before any is run.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from ...arrays import Array
from ...pod.kriging import Process


@dataclass(frozen=True)
class Candidates:
    """Runs that could be made, as points of the process's unit cube."""

    process: Process
    points: Array
    with_pod: Array  # the covariance of each one's signal with the POD
    variance: Array  # of each one's signal, noise included

    @classmethod
    def of(cls, process: Process, points: Array, flaws: Array, level: float) -> "Candidates":
        """Judge `points` by the share of `flaws` whose signal is above `level`."""
        noise = process.nugget * process.variance
        mean, variance = process.predict(flaws)
        doubt = stats.norm.pdf(level, mean, np.sqrt(variance + noise)) / len(flaws)
        counts = doubt >= 1e-6 * doubt.max()  # the sure hits and misses only cost time
        with_pod = doubt[counts] @ process.covariance(flaws[counts], points)
        return cls(process, points, with_pod, process.predict(points)[1] + noise)

    @property
    def values(self) -> Array:
        """The fall in the variance of the POD, for each candidate if it alone is run."""
        return self.with_pod**2 / self.variance

    def best(self, n: int) -> Array:
        """The positions of n candidates, each the best once those before it have been run."""
        with_pod, variance = self.with_pod.copy(), self.variance.copy()
        floor = self.process.nugget * self.process.variance
        chosen: list[int] = []
        told = np.zeros((n, len(self.points)))  # what each chosen run tells about each candidate
        for step in range(n):
            values = with_pod**2 / variance
            values[chosen] = -1
            chosen.append(best := int(np.argmax(values)))
            shared = self.process.covariance(self.points[[best]], self.points)[0]
            sd = np.sqrt(variance[best])
            told[step] = (shared - told[:, best] @ told) / sd
            with_pod -= told[step] * with_pod[best] / sd
            variance = np.maximum(variance - told[step] ** 2, floor)
        return np.array(chosen)
