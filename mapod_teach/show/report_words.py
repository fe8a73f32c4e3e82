"""What a result means, in words for a reader who has not taken the course."""

import math

import numpy as np

from ..curve import Curve
from ..pod.analysis import Analysis
from ..pod.berens import Berens
from ..pod.hit_miss import HitMiss
from ..pod.metamodel import Metamodel
from ..pod.methods import TITLES
from ..printing import quantity

ABOUT = {
    "berens": "It fits a straight line to the signal against the size. It assumes that the "
    "scatter round the line is normal, equal at all sizes, and independent from flaw to flaw.",
    "binomial-berens": "It fits a straight line, and counts residuals in place of a normal law. "
    "It assumes that the scatter is the same at all sizes, and independent from flaw to flaw.",
    "chaos": "It fits a polynomial in the size and the other inputs, and averages over the laws "
    "of the inputs. It assumes that what is left over is normal, equal and independent.",
    "kriging": "It fits a smooth surface in the size and the other inputs, and averages over the "
    "laws of the inputs. It takes what is left over as normal, equal scatter, which matters "
    "little if Q² is near 100%. So it is judged by Q², not by the tests.",
    "quantile": "It fits a straight line to each quantile of the signal, so the scatter may "
    "change with size. It assumes that these lines are straight, and the flaws independent.",
    "robust": "It counts residuals round a trend that may bend, and lets the scatter change "
    "with size. It assumes that the scatter keeps its shape, and that the flaws are independent.",
    "hit-miss": "It fits an S-shaped curve, the link, to the hits and misses. It assumes that "
    "the POD has this shape, and that it runs from 0% to 100% unless it has a floor or a ceiling.",
}
COUNTED = " A bound that counts flaws levels off below 100%: the fewer flaws, the lower."


def method_name(analysis: Analysis) -> str:
    return TITLES.get(analysis.model.method, "Hit/miss")


def size_text(curve: Curve, name: str) -> str:
    return curve._size_text(name)


def is_extrapolated(curve: Curve, name: str) -> bool:
    size = getattr(curve, name)
    return bool(size < curve.studied[0] or size > curve.studied[1])


def promise(analysis: Analysis) -> str:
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
    if not isinstance(analysis.model, HitMiss):
        found = f"give a signal above {curve.threshold:.15g} {curve.signal_unit}".strip()
    return (
        f"If the method's assumptions are true, then with 95% confidence at least 90% of flaws "
        f"of size {quantity(curve.a90_95, curve.size_unit)} {found}."
    )


def doubt(analysis: Analysis) -> str:
    """What must be read together with the promise; empty if there is nothing."""
    if math.isnan(analysis.curve.a90_95) and not analysis.curve._passes_everywhere(0.9, 0.95):
        return ""
    checks, choice = analysis.checks, analysis.choice
    if choice and not choice.holds:
        return "But no method passed its checks on these data, so this promise may not hold."
    if not choice and checks and any(test.key in checks.model.assumes for test in checks.failed):
        return "But the tests reject an assumption, so this promise may not hold."
    if analysis.hit_checks and analysis.hit_checks.failed:
        return "But the curve does not fit the hits and misses, so this promise may not hold."
    if analysis.crew and analysis.crew.differ:
        return "But the inspectors differ, so this promise does not hold for each of them."
    if is_extrapolated(analysis.curve, "a90_95"):
        return "But this size lies outside those studied, so the data do not support it."
    return "Read the warnings before you rely on this." * bool(analysis.warnings)


def about_the_bound(analysis: Analysis) -> str:
    model, choice = analysis.model, analysis.choice
    if choice and choice.guards:
        guards = " and ".join(TITLES[name].lower() for name in choice.guards)
        return (
            f"The bound is guarded. A test can miss a fault, so the {guards} bound was computed "
            "too, and the largest a90/95 is reported. The method's own a90/95 is "
            f"{size_text(choice.own_curve, 'a90_95')}.{COUNTED * ('robust' in choice.guards)}"
        )
    text = "The bound is the method's own. No second method guards it."
    if isinstance(model, Berens) and model.transform.interval:
        allowed_for = model.bound in ("lambda", "bootstrap")
        text += (not allowed_for) * (
            " It takes the Box-Cox lambda as known, although lambda was estimated from these "
            "data. So it can hold less often than 95 times in 100."
        )
    if isinstance(model, Metamodel):
        text += " It takes the laws of the inputs as known."
    return text + COUNTED * (model.method in ("binomial-berens", "robust"))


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
