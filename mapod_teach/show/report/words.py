"""What a result means, in words for a reader who has not taken the course."""

import math

import numpy as np

from ...curve import Curve
from ...errors import listing
from ...insight.analysis import Analysis
from ...insight.calibration.joined import Joined
from ...pod.measured.hit_miss import HitMiss
from ...pod.measured.hit_miss_checks import LEVELS
from ...pod.trust.guard import GUARDED_BY
from ...printing import quantity


def method_name(analysis: Analysis) -> str:
    return analysis.model.title


def size_text(curve: Curve, name: str) -> str:
    return curve._size_text(name)


def is_extrapolated(curve: Curve, name: str) -> bool:
    size = getattr(curve, name)
    return bool(size < curve.studied[0] or size > curve.studied[1])


def promise(analysis: Analysis | Joined) -> str:
    curve = analysis.curve
    if math.isnan(curve.a90_95) and curve._passes_everywhere(0.9, 0.95):
        return (
            "If the method's assumptions are true, then with 95% confidence at least 90% of flaws "
            "are found at every size studied. The study does not show where that ends."
        )
    if math.isnan(curve.a90_95):
        return (
            "This study gives no a90/95. It does not establish the size from which 90% of flaws "
            "are found with 95% confidence. The warnings say why."
        )
    found = "are found"
    if analysis.runs.signal_columns:
        found = f"give a signal above {curve.threshold:.15g} {curve.signal_unit}".strip()
    return (
        f"If the method's assumptions are true, then with 95% confidence at least 90% of flaws "
        f"of size {quantity(curve.a90_95, curve.size_unit)} {found}."
    )


def doubt(analysis: Analysis | Joined) -> str:
    """What must be read together with the promise; empty if there is nothing."""
    if math.isnan(analysis.curve.a90_95) and not analysis.curve._passes_everywhere(0.9, 0.95):
        return ""
    if isinstance(analysis, Joined):
        return _doubt_in_calibration(analysis)
    checks, choice = analysis.checks, analysis.choice
    if choice and checks and not choice.holds:
        return "But no method passed its checks on these data, so this promise may not hold."
    if not choice and checks and checks.against_the_model:
        return "But the tests reject an assumption, so this promise may not hold."
    if analysis.hit_checks and analysis.hit_checks.failed:
        return "But the curve does not fit the hits and misses, so this promise may not hold."
    if analysis.crew and analysis.crew.differ:
        return (
            "But the inspectors differ, so this promise does not hold for each of them. "
            f"Look at the result of {listing(analysis.crew.differ)} alone."
        )
    if is_extrapolated(analysis.curve, "a90_95"):
        return "But this size lies outside those studied, so the data do not support it."
    return "Read the warnings before you rely on this." if analysis.warnings else ""


def _doubt_in_calibration(joined: Joined) -> str:
    if joined.calibration.contradicted:
        return "But the flaws contradict the simulator. Do not sign this until you know why."
    if is_extrapolated(joined.curve, "a90_95"):
        return "But this size lies outside those measured, so no flaw supports it."
    return "Read the warnings before you rely on this." if joined.warnings else ""


def about_the_bound(analysis: Analysis) -> str:
    choice = analysis.choice
    if choice and choice.method == "robust":
        return f"This method is the guard itself. {analysis.model.about_the_bound}"
    if not choice or not choice.guards:
        text = "The bound is the method's own. No second method guards it."
        return f"{text} {analysis.model.about_the_bound}".strip()
    names = " and by ".join(GUARDED_BY[name] for name in choice.guards)
    guards = [choice.ladder.model(name) for name in choice.guards if name != "kriging"]
    note = " ".join(model.about_the_bound for model in guards)
    return (
        f"A test can miss a fault, so the bound is guarded by {names}. The largest a90/95 is "
        f"reported. The method's own a90/95 is {size_text(choice.own_curve, 'a90_95')}. {note}"
    ).strip()


def shape_test_levels() -> str:
    return (
        f"A test rejects if its p-value is below {LEVELS['floor']:g} for the floor, "
        f"{LEVELS['ceiling']:g} for the ceiling, or {LEVELS['lack_of_fit']:g} for lack of fit."
    )


def pod_by_size(curve: Curve) -> list[tuple[str, str, str]]:
    """The size, the POD and its bound, at sizes spread over those studied."""
    sizes = np.linspace(*curve.studied, 9)
    rows = zip(sizes, curve(sizes), curve.lower(sizes), strict=True)
    return [(quantity(size), _percent(pod), _percent(lower)) for size, pod, lower in rows]


def shares_by_size(model: HitMiss) -> list[tuple[str, ...]]:
    """For each group of sizes: its mean size, the count, the share found and the curve's POD."""
    return [
        (quantity(size), f"{found} of {tried}", f"{share:.0%}", _percent(expected))
        for size, tried, found, share, _, _, expected in model.shares().to_records(index=False)
    ]


def _percent(share: float) -> str:
    """No finite study shows a POD of 100%."""
    if math.isnan(share):
        return "none"
    return "> 99.9%" if share > 0.999 else "< 0.1%" if share < 0.001 else f"{share:.1%}"
