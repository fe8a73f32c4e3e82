"""Simulated groups: runs that share the values of some inputs, as flaws in one block do."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import InputError

GROUP = "group"  # the name of the column


@dataclass(frozen=True)
class Grouping:
    """`count` groups, each with its own value of the `shared` inputs or noises."""

    count: int
    shared: tuple[str, ...]

    def members(self, n: int, seed: int) -> Array:
        """Each run's group, from 1. They are dealt like cards, shuffled for every round.

        In a fixed turn, a group would get only the small or the large flaws of a Sobol' design.
        """
        rounds = np.random.default_rng([seed, 2]).random((math.ceil(n / self.count), self.count))
        return 1 + rounds.argsort(axis=1).ravel()[:n]

    def shares(self, names: Iterable[str], members: Array, seed: int) -> dict[str, Array]:
        """For those of these inputs that are shared: where each run's value lies in its law."""
        drawn = np.random.default_rng([seed, 3]).random((self.count, len(self.shared)))
        by_name = dict(zip(self.shared, drawn[members - 1].T, strict=True))
        return {name: by_name[name] for name in names if name in by_name}

    def members_of(self, table: pd.DataFrame) -> Array:
        """The groups that a design's own column names."""
        members = pd.to_numeric(table[GROUP], errors="coerce")
        if not members.isin(range(1, self.count + 1)).all():
            raise InputError(
                f"The column '{GROUP}' must number the groups from 1 to {self.count}. "
                "Correct it, or leave it out."
            )
        return members.to_numpy(int)
