"""Kriging with chosen runs (chapter 14): they improve the surface, and may do nothing else.

Chosen runs crowd where the signal meets the threshold, so they are no sample of the field.
The transform, the sample of inputs and Q² therefore stay with the first design.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...errors import Caution, InputError, once, quietly
from ...limits import MAX_KRIGING_RUNS
from ...pod.inputs import standard_order
from ...pod.kriging import Kriging, most_likely
from ...pod.refusals import require_plain_signals
from ...pod.transform import require_positive_sizes
from ...pod.trust.input_doubts import correlation_warnings
from ...study import Runs
from ...study.screening.columns import name_rows, numeric_table

NOT_TYPICAL = Caution(
    "not-typical",
    "Some of these runs were chosen to lie near the threshold, so they are not typical of the "
    "field. Fit other methods to the first design alone, and extend kriging with add_runs.",
)


@dataclass(frozen=True, eq=False, repr=False)
class ExtendedKriging(Kriging):
    """A kriging model whose `runs` are the `first` design, followed by chosen runs."""

    first: Runs

    @property
    def q2(self) -> float:
        """How well each run of the first design is predicted from all the other runs."""
        typical = slice(len(self.first))
        return float(1 - np.mean(self.residuals[typical] ** 2) / self._centred_y[typical].var())

    @property
    def warnings(self) -> tuple[Caution, ...]:
        return tuple(each for each in super().warnings if each.kind != "not-typical")

    def _own_warnings(self) -> list[Caution]:
        # The choice itself correlates the inputs, which says nothing about the field.
        misleading = correlation_warnings(self.runs)
        kept = [text for text in super()._own_warnings() if text not in misleading]
        return kept + correlation_warnings(self.first)

    def _own_facts(self) -> dict[str, str]:
        chosen = len(self.runs) - len(self.first)
        runs = f"{len(self.runs):,}: {len(self.first):,} in the first design, {chosen:,} chosen"
        return super()._own_facts() | {"runs": runs}


def add_runs(model: Kriging, table: pd.DataFrame) -> ExtendedKriging:
    """Refit a kriging model with chosen runs: a table from `next_runs`, with its signal column.

    The length scales and the nugget are estimated afresh. Lambda and the sample of inputs are
    kept. One call with all the chosen runs gives the same model as one call for each batch.
    """
    require_kriging(model)
    _check_new_runs(model, table)
    runs = _joined(model.runs, table)
    require_plain_signals(runs, "Kriging")
    require_positive_sizes(runs, model.log_size)
    order = standard_order(runs)
    points, y = model.scaled(runs.sizes, runs.input_values), model.transform.working(runs.signals)
    process = most_likely(points[order], y[order], None, None)
    kept = (model.transform, model.log_size, model.sample, model.seed)
    return ExtendedKriging(runs, *kept, process, model.low, model.span, first_design(model))


def first_design(model: Kriging) -> Runs:
    """The runs that are typical of the field."""
    return model.first if isinstance(model, ExtendedKriging) else model.runs


def require_kriging(model: object) -> None:
    if not isinstance(model, Kriging):
        raise InputError(
            "Runs can be chosen only with a kriging model, which knows where it is unsure, and "
            f"this is a {type(model).__name__}. Fit one with kriging(runs)."
        )


def _check_new_runs(model: Kriging, table: pd.DataFrame) -> None:
    runs = model.runs
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("Give the new runs as a pandas DataFrame, with one row for each run.")
    if len(runs) + len(table) > MAX_KRIGING_RUNS:
        raise InputError(f"Kriging takes up to {MAX_KRIGING_RUNS:,} runs in all. Add fewer.")
    if runs.group is not None and runs.group not in table:
        raise InputError(
            f"The model's runs are grouped by '{runs.group}', but the new ones have no such "
            "column. Add it, with each new run's label."
        )
    names = [runs.size, *runs.inputs, runs.signal_columns[0]]
    values = numeric_table(table, names)[names].to_numpy(float)
    known = runs.frame[names].to_numpy(float)
    faults = {
        "Some cells are blank ({}). Run these again, or remove them.": np.isnan(values).any(axis=1),
        "Box-Cox and log need signals above zero, but see {}. Check these runs, or fit the first "
        "design with transform 'none'.": (values[:, -1] <= 0) & (model.lam is not None),
        "The model already has {}. Give only the new runs.": np.array(
            [np.isclose(row, known, rtol=1e-12, atol=0).all(axis=1).any() for row in values]
        ),
    }
    for message, wrong in faults.items():
        if wrong.any():
            raise InputError(message.format(name_rows(table, np.flatnonzero(wrong))))


def _joined(old: Runs, table: pd.DataFrame) -> Runs:
    frame = pd.concat([old.frame, table])
    frame.index = pd.RangeIndex(1, len(frame) + 1, name="run")
    labels = pd.concat([old._side[~old._sites], table.filter(items=old._side.columns)])
    with quietly():
        runs = Runs(
            frame,
            old.size,
            old.signal_columns,
            old.inputs,
            group=old.group,
            labels=labels,
            floor=old.floor,
            saturation=old.saturation,
            size_law=old.size_law,
            units=old.units,
            notes=dict.fromkeys([*old.notes, NOT_TYPICAL]),
        )
    # Any other model that is fitted to these runs will carry the warning.
    runs._set(warnings=once(*old.warnings, *runs.warnings, NOT_TYPICAL))
    runs._set(_failed=old._failed)  # already counted in the old warnings
    return runs
