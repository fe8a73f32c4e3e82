"""The guard (chapter 15): a second bound that assumes less, behind the chosen method's own.

A test that passes proves nothing, so the method's assumptions may still be wrong, and its own
a90/95 too small. The lowest of the bounds is recommended, which gives the largest a90/95.
"""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...curve import Curve, Recipe
from ...errors import Caution
from ...printing import quantity
from ..binomial_berens import FEWEST_RUNS
from ..ladder import Ladder
from ..model import Model

MUCH_UNEXPLAINED = 0.25  # of the variance at one size
NO_GUARD = Caution(
    "weak-bound",
    f"This a90/95 has no guard, which needs {FEWEST_RUNS} flaws or more, each inspected once "
    "and not censored. It holds only if the method's assumptions are true.",
)


def wanted_guards(model: Model) -> list[str]:
    """The methods that do without what this one assumes."""
    if model.method == "robust":
        return []
    if not model.uses_inputs:
        return ["robust"]
    guards = ["kriging"] if model.method == "chaos" else []
    # A metamodel takes whatever its inputs leave unexplained for normal, equal scatter.
    if unexplained_share(model) > MUCH_UNEXPLAINED:
        guards.append("robust")
    return guards


def unexplained_share(model: Model) -> float:
    x, y = model.x, model._centred_y
    trend = np.polynomial.Polynomial.fit(x, y, min(2, len(np.unique(x)) - 1))
    return float(np.mean(model.residuals**2) / np.mean((y - trend(x)) ** 2))


def guards_of(model: Model, ladder: Ladder) -> tuple[str, ...]:
    """Those of the wanted guards that can give a bound from these runs."""

    def can_guard(method: str) -> bool:
        enough = method != "robust" or len(ladder.runs) >= FEWEST_RUNS
        return enough and ladder.can_fit(method)

    wanted = wanted_guards(model)
    guards = tuple(filter(can_guard, wanted))
    if wanted and not guards and can_guard("robust"):  # too many runs for kriging
        return ("robust",)
    return guards


def guarded(own: Curve, guards: list[Curve]) -> Curve:
    """The same POD, with the lowest of the bounds, and so the largest a90/95."""
    if not guards:
        return own
    curves = [own, *guards]

    def lowest(sizes: Array, confidence: float) -> Array:
        return np.min([curve.lower(sizes, confidence) for curve in curves], axis=0)

    def largest(probability: float, confidence: float) -> float:
        if (probability, confidence) == (0.9, 0.95):  # these are known already
            return float(np.max([curve.a90_95 for curve in curves]))
        return float(np.max([curve._solve(probability, confidence) for curve in curves]))

    why = own._recipe.why_no_bound
    if np.isfinite(own.a90_95):
        why = (
            f"The method's own bound gives {quantity(own.a90_95, own.size_unit)}, but only if "
            "all its assumptions are true, and the guard cannot confirm it. Add runs, above all "
            "at sizes near a90 and beyond."
        )
    recipe = Recipe(own._recipe.estimate, lowest, lambda p: own._solve(p, None), largest, why)
    return replace(own, _recipe=recipe)
