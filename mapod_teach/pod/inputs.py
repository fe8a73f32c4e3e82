"""The inputs other than size, sampled from their laws for a metamodel to average over."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..study import Runs
from ..study.designs import unit_design


@dataclass(frozen=True)
class InputSample:
    """Points that stand for all the values of the inputs. A POD is an average over them."""

    points: Array  # one row for each point, one column for each input
    origins: Array  # points that were copied from one row of the table share a number

    def resampled_weights(self, draws: int, rng: np.random.Generator) -> Array:
        """How much each point might have counted in another sample (a Bayesian bootstrap)."""
        weights = rng.standard_exponential((self.origins.max() + 1, draws))[self.origins]
        return weights / weights.sum(axis=0)


def sample_inputs(runs: Runs, points: int, seed: int) -> InputSample:
    """Sobol' points of the laws. Inputs with no law take the table's own rows, together."""
    laws = list(runs.inputs.values())
    if not laws:
        return InputSample(np.empty((1, 0)), np.zeros(1, int))
    rows = runs.input_values[standard_order(runs)]
    if all(law is None for law in laws) and len(rows) <= points:
        return InputSample(rows, np.arange(len(rows)))
    from_table = any(law is None for law in laws)
    shares = unit_design("sobol", points, len(laws) + from_table, seed)
    picked = (shares[:, -1] * len(rows)).astype(int)
    columns = [
        rows[picked, i] if law is None else law.ppf(shares[:, i]) for i, law in enumerate(laws)
    ]
    origins = np.unique(picked, return_inverse=True)[1] if from_table else np.arange(points)
    return InputSample(np.column_stack(columns), origins)


def standard_order(runs: Runs) -> Array:
    """One order for the runs, so that random draws do not depend on the order of the rows."""
    return np.lexsort(
        (
            runs.groups if runs.group else runs.censoring,
            runs.signals,
            *runs.input_values.T,
            runs.sizes,
        )
    )
