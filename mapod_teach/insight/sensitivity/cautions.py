"""When what a metamodel says about each input deserves doubt."""

from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from ...errors import Caution, once, quietly
from ...pod.chaos import chaos
from ...pod.metamodel import GOOD_Q2, Metamodel
from ...pod.model import Model
from ...pod.trust.input_doubts import correlated, input_warnings
from ...study import Runs

EXPLAINED = 0.5


def with_cautions(source: Any) -> tuple[Any, list[Caution]]:
    """What to take the indices from, and the warnings that go with it, its own included."""
    inherited = getattr(source, "warnings", ())
    warnings = []
    if _leaves_out_its_inputs(source):
        text = (
            f"The method '{source.method}' uses the size alone, so these results come from a "
            "polynomial chaos of the same runs. To choose for yourself, give mt.chaos(runs) or "
            "mt.kriging(runs)."
        )
        warnings.append(Caution("guess", text))
        with quietly():
            transform = "none" if source.lam is None else source.lam
            source = chaos(source.runs, transform, source.log_size)
    if isinstance(source, Metamodel):
        warnings += [*_poor_fit(source), *input_warnings(source.runs)]
        warnings += [*_linked_inputs(source.runs), *source.warnings]
    return source, list(once(*warnings, *inherited))


def _leaves_out_its_inputs(source: Any) -> bool:
    """True for a model of the size alone, if its runs would do for a chaos too."""
    if not isinstance(source, Model) or isinstance(source, Metamodel):
        return False
    runs = source.runs
    return bool(runs.inputs) and runs.repeats == 1 and not runs.censoring.any()


def _poor_fit(model: Metamodel) -> list[Caution]:
    remedy = "Add runs, or the inputs that are missing, before you rely on these indices."
    if model.q2 < GOOD_Q2:
        text = f"Q² is only {model.q2:.0%}: the metamodel predicts new runs poorly. {remedy}"
        return [Caution("misfit", text)]
    # The size alone can earn a high Q², but the indices are about the scatter that it leaves.
    powers = np.vander(stats.zscore(model.x), 3)
    y = model._centred_y
    left = y - powers @ np.linalg.lstsq(powers, y)[0]
    if np.mean(model.residuals**2) <= (1 - EXPLAINED) * left.var():
        return []
    text = (
        f"Q² is {model.q2:.0%}, but mostly thanks to the size. The other inputs explain less than "
        f"half of the scatter between flaws of one size. {remedy}"
    )
    return [Caution("misfit", text)]


def _linked_inputs(runs: Runs) -> list[Caution]:
    """A POD keeps the table's rows whole. The indices must vary each input on its own."""
    lawless = [name for name, law in runs.inputs.items() if law is None]
    return correlated(runs, list(combinations(lawless, 2)), "the indices take")
