"""The guard (chapter 15): a second bound that assumes less, behind the chosen method's own.

A test that passes proves nothing, so the method's assumptions may still be wrong, and its own
a90/95 too small. The lowest of the bounds is recommended, which gives the largest a90/95.

    signals        the robust method
    a metamodel    kriging, with an allowance for its errors on runs that it had not seen
    hits           the count of the largest flaws
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy.special import stdtrit

from ...arrays import Array
from ...curve import Curve, Recipe
from ...errors import Caution
from ...printing import quantity
from ..binomial_berens import FEWEST_RUNS
from ..ladder import Ladder
from ..measured.hit_miss import HitMiss
from ..measured.repeats import readings_per_flaw
from ..metamodel import Metamodel
from ..model import Model
from .input_doubts import correlation_warnings
from .largest_flaws import MAY_LEVEL_OFF, proven_by_counting

MUCH_UNEXPLAINED = 0.25  # of the variance at one size
NO_GUARD = Caution(
    "weak-bound",
    f"This a90/95 has no guard, which needs {FEWEST_RUNS} flaws or more. "
    "It holds only if the method's assumptions are true.",
)
GUARDED_BY = {
    "robust": "the robust method",
    "kriging": "kriging's errors near the threshold",
    "hit-miss": "the count of the largest flaws",
}

# The mathematics


def allowance(y: Array, errors: Array, y_s: float, confidence: float) -> float:
    """How far a metamodel may be off at the threshold, judged by its leave-one-out errors there.

    It is the doubt in the mean of the 12 nearest errors. With fewer runs than that on one side of
    the threshold, only so many count, and the allowance grows.

    >>> y = np.linspace(0, 10, 101)
    >>> errors = np.resize([0.5, -0.5], 101)
    >>> [round(allowance(y, errors, y_s, 0.95), 2) for y_s in (5, 0.25)]
    [0.26, 0.68]
    """
    count = int(np.clip(min(np.sum(y > y_s), np.sum(y <= y_s)), 3, 12))
    distances = np.minimum(np.abs(y - y_s), np.abs(y - errors - y_s))  # real or predicted
    near = errors[np.argsort(distances)[:count]]
    return float(stdtrit(count, confidence) * np.sqrt(np.mean(near**2) / count))


def unexplained_share(model: Model) -> float:
    x, y = model.x, model._centred_y
    trend = np.polynomial.Polynomial.fit(x, y, min(2, len(np.unique(x)) - 1))
    return float(np.mean(model.residuals**2) / np.mean((y - trend(x)) ** 2))


# Which guard


def wanted_guards(model: Model | HitMiss) -> list[str]:
    """The methods that do without what this one assumes."""
    if isinstance(model, HitMiss):
        return [model.method]
    if not model.uses_inputs:
        return [] if model.method == "robust" else ["robust"]
    # A metamodel takes what its inputs leave unexplained for normal, equal scatter. And it takes
    # their laws as known, and as the same at every size.
    doubtful = None in model.runs.inputs.values() or correlation_warnings(model.runs)
    if doubtful or unexplained_share(model) > MUCH_UNEXPLAINED:
        return ["kriging", "robust"]
    return ["kriging"]


def guards_of(model: Model | HitMiss, ladder: Ladder) -> tuple[str, ...]:
    """Those of the wanted guards that can give a bound from these runs."""

    def can_guard(method: str) -> bool:
        # With groups, no bound is better than one that ignores them.
        enough = len(ladder.runs) >= FEWEST_RUNS or ladder.runs.group is not None
        return (method != "robust" or enough) and ladder.can_fit(method)

    wanted = wanted_guards(model)
    guards = tuple(filter(can_guard, wanted))
    if wanted and not guards and can_guard("robust"):  # too many runs for kriging
        return ("robust",)
    return guards


def guarding_curves(model: Model | HitMiss, curve: Curve) -> list[Curve]:
    """The bounds that a guard sets. `curve` is its own."""
    if isinstance(model, Metamodel):
        return [curve, _with_allowance(model, curve)]
    if isinstance(model, HitMiss):
        return _held_to_the_largest(model, curve)
    return [curve]


def _with_allowance(model: Metamodel, curve: Curve) -> Curve:
    """Its POD if every signal had to clear the threshold by the allowance."""
    y_s = model.transform.level(curve.threshold)
    y, errors = model.transform.working(model.runs.signals), model._residuals()

    def bound(sizes: Array, confidence: float) -> Array:
        raised = y_s + allowance(y, errors, y_s, confidence)
        return np.array([model._chances(size, raised).mean() for size in sizes])

    return _with_bound(curve, Recipe(curve._recipe.estimate, bound))


def _held_to_the_largest(model: HitMiss, curve: Curve) -> list[Curve]:
    """An S-shaped curve always reaches 100%. The hits themselves must show that it passes 90%."""
    runs = model.runs
    order = np.argsort(runs.sizes)
    tried = np.full(len(order), 1 / readings_per_flaw(runs))

    # The curve's own bound must agree, so this count may err more often than 29 of 29 would.
    # 16 of 16 will do; or 22 of 22, if the hits lean at all towards a ceiling.
    risks = 2 if model.checks.ceiling.p < 0.25 else 4

    def highest(confidence: float) -> float:
        lenient = max(1 - risks * (1 - confidence), 0.5)
        return proven_by_counting(tried * runs.signals[order], tried, runs.sizes[order], lenient)

    if highest(0.95) >= 0.9:
        return []
    capped = Recipe(
        curve._recipe.estimate,
        lambda sizes, confidence: np.full(len(sizes), highest(confidence)),
        why_no_bound=MAY_LEVEL_OFF,
    )
    return [_with_bound(curve, capped)]


def _with_bound(curve: Curve, recipe: Recipe, **changes: Any) -> Curve:
    known = {0.5: curve.a50, 0.9: curve.a90}

    def size_at(probability: float) -> float:
        return known[probability] if probability in known else curve._solve(probability, None)

    return replace(curve, _recipe=replace(recipe, size_at=size_at), **changes)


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
        reasons = (curve._recipe.why_no_bound for curve in guards)
        remedy = next(filter(None, reasons), "Add runs, above all at sizes near a90 and beyond.")
        why = (
            f"The method's own bound gives {quantity(own.a90_95, own.size_unit)}, but only if "
            f"all its assumptions are true, and the guard cannot confirm it. {remedy}"
        )
    # What was said of the own a90/95, such as that it is an extrapolation, is out of date.
    outdated = own._remarks(own.a90_95, 0.9, 0.95)
    kept = tuple(each for each in own.warnings if each.kind != "own-bound" and each not in outdated)
    recipe = Recipe(own._recipe.estimate, lowest, bounded_size_at=largest, why_no_bound=why)
    return _with_bound(own, recipe, warnings=kept)
