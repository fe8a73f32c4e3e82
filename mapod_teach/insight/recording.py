"""What a simulated trial writes down (chapter 15): the kinds of table that `coverage` can try."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..errors import InputError
from ..options import finite_number, true_or_false, whole_number
from ..study import Runs, Study


@dataclass(frozen=True)
class Recording:
    inputs: bool = True
    repeats: int = 1
    floor: float | None = None
    saturation: float | None = None
    hits_above: float | None = None  # the threshold, where only hits and misses are kept

    def require_of(self, study: Study, hits: bool) -> None:
        true_or_false("inputs", self.inputs)
        true_or_false("hits", hits)
        if whole_number("number of repeats", self.repeats, 1, 100) > 1 and not study.noise:
            raise InputError(
                "This study has no noise, so its repeats would be copies. Give it noise=..., "
                "for what changes from one reading of a flaw to the next."
            )
        for name, limit in (("floor", self.floor), ("saturation", self.saturation)):
            if limit is not None:
                finite_number(name, limit)
                if hits:
                    raise InputError(f"Hits have no {name}. Leave out one of the two.")

    def of(self, runs: Runs, study: Study, design: str, seed: int) -> Runs:
        """The runs of one simulated study, as this kind of trial would have them."""
        if self == Recording():
            return runs
        table, columns = runs.frame, [runs.signal]
        if self.repeats > 1:
            flaws = study.design(len(table) + len(runs.failed), design, seed)
            for number in range(2, self.repeats + 1):
                columns.append(f"{runs.signal} {number}")
                table[columns[-1]] = pd.Series(study.read_again(flaws, seed, number), flaws.index)
        if self.hits_above is not None:
            table[columns] = np.where(table[columns] > self.hits_above, 1, 0)
            return Runs(table, runs.size, hits=columns, group=runs.group, size_law=runs.size_law)
        return Runs(
            table,
            runs.size,
            columns,
            runs.inputs if self.inputs else None,
            group=runs.group,
            floor=self.floor,
            saturation=self.saturation,
            size_law=runs.size_law,
            units=dict(runs.units) | dict.fromkeys(columns, runs.signal_unit),
        )
