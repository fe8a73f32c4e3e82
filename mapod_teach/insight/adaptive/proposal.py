"""Where to run next (chapter 14): of many possible runs near a90, those that are worth most."""

import numpy as np
import pandas as pd

from ...arrays import Array
from ...curve import Curve
from ...errors import Caution, InputError, listing, quietly, warn
from ...options import whole_number
from ...pod.inputs import sample_inputs
from ...pod.kriging import Kriging
from ...pod.transform import size_axis
from ...printing import quantity
from ...study import Runs, Study
from ...study.laws import law_range, share_name
from .chosen_runs import first_design, require_kriging
from .run_value import Candidates

CANDIDATES = 2048
LARGEST_BATCH = 100
NEAR = 0.1  # candidates lie within this share of the range of sizes, on each side of a90


def next_runs(
    model: Kriging, threshold: float, n: int = 1, *, study: Study | None = None, seed: int = 0
) -> pd.DataFrame:
    """The n runs that should narrow the gap from a90 to a90/95 most, the best first.

    Run them, put their signals in a new column, and give the table to `add_runs`.
    A model knows a dependent input only as its share. Give the `study` to get its value too.
    Warnings, with those of the model's curve, are kept in `.attrs["warnings"]`.
    """
    require_kriging(model)
    n = whole_number("number of runs", n, 1, LARGEST_BATCH)
    if study is not None:
        require_same_columns(study, model.runs)
    with quietly():
        curve = model.pod(threshold)
    table = propose(model, curve, n, whole_number("seed", seed, 0))
    warnings = list(curve.warnings)
    if study is not None:
        table = with_values(study, table)
    elif hidden := [name for name in model.runs.frame.columns if share_name(name) in table]:
        text = (
            f"The table gives only the shares of {listing(hidden)}. Add the option study=... "
            "to get their values, which a simulator needs."
        )
        warnings.append(Caution("inputs", text))
    table.attrs["warnings"] = tuple(warnings)
    warn(*warnings)
    return table


def propose(model: Kriging, curve: Curve, n: int, seed: int) -> pd.DataFrame:
    """The best n of some thousands of candidates, which are new for each batch."""
    runs = model.runs
    rng = np.random.default_rng([seed, len(runs)])
    sizes = _sizes_near_a90(model, curve, rng)
    typical = sample_inputs(first_design(model), CANDIDATES, int(rng.integers(2**31))).points
    inputs = typical[np.arange(CANDIDATES) % len(typical)]  # a table may have fewer rows
    candidates = Candidates.of(
        model.process,
        model.scaled(sizes, inputs),
        flaws=model.sample_at(curve.a90),
        level=model.transform.level(curve.threshold),
    )
    return pd.DataFrame(
        np.column_stack([sizes, inputs])[candidates.best(n)],
        pd.RangeIndex(len(runs) + 1, len(runs) + n + 1, name="run"),
        [runs.size, *runs.inputs],
    )


def _sizes_near_a90(model: Kriging, curve: Curve, rng: np.random.Generator) -> Array:
    """Never outside the size's law, or the sizes studied: the simulator may not work there."""
    law = model.runs.size_law
    low, high = model.runs.size_range if law is None else law_range(law)
    if not low <= curve.a90 <= high:
        raise InputError(
            f"There is no a90 to aim at: from {low:.4g} to {quantity(high, curve.size_unit)}, the "
            f"POD goes from {curve(low):.1%} to {curve(high):.1%}. Check the threshold and its "
            f"unit, or add {'larger' if curve(high) < 0.9 else 'smaller'} flaws to the design."
        )
    left, middle, right = size_axis(np.array([low, curve.a90, high]), model.log_size)
    reach = NEAR * model.span[0]
    axis = rng.uniform(max(middle - reach, left), min(middle + reach, right), CANDIDATES)
    return np.exp(axis) if model.log_size else axis


def with_values(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    """The table with the columns of `study.design`: every input, then the shares."""
    arguments = study.arguments(table)
    values = pd.DataFrame({name: arguments[name] for name in study.laws}, table.index)
    return values.join(table[[name for name in table if name not in study.laws]])


def require_no_groups(study: Study) -> None:
    if study._grouping:
        raise InputError(
            "Runs cannot be chosen for a study in groups, since what a group shares is not "
            "recorded. Give the study as it was before in_groups."
        )


def require_same_columns(study: Study, runs: Runs) -> None:
    if not isinstance(study, Study):
        raise InputError(f"The study is a {type(study).__name__}. Give a Study.")
    require_no_groups(study)
    ours, theirs = [runs.size, *sorted(runs.inputs, key=str)], [study.size, *sorted(study.inputs)]
    if ours != theirs:
        raise InputError(
            f"The model's size and inputs are {listing(ours, 31)}, but the study's are "
            f"{listing(theirs, 31)}. Fit the model to runs of this study."
        )
