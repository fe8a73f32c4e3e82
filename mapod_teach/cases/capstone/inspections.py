"""The hidden inspections. Trainees: reading on spoils the capstone.

They are made up, and hold no physics. Each has a response that rises with the size's share u of
the largest size. The signal is a power of that response, so that Box-Cox has work to do.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from scipy import stats

from ...arrays import Array
from ...study import Study
from ...study.laws import Law


@dataclass(frozen=True)
class Kind:
    """One kind of inspection: what the trainee is told, and what is hidden."""

    story: str
    size: str
    largest: float  # mm
    budget: int
    response: Callable[..., Array]
    error: Law
    method: str  # the lowest rung whose assumptions are true, or nearly
    secret: str
    inputs: Mapping[str, Law] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)


def _even(u: Array, error: Array) -> Array:
    return u + error


def _shrinking(u: Array, error: Array) -> Array:
    return u + error * (1.15 - u) / 0.55


def _smooth(u: Array, error: Array, lift_off: Array, tilt: Array, width: Array) -> Array:
    bent = u - 0.3 * (u - 0.55) ** 2
    return bent - 2 * u * (lift_off - 0.5) - 0.002 * tilt**2 + 0.03 * width + error


def _dipping(u: Array, error: Array, coating: Array, skew: Array) -> Array:
    dip = 0.3 * np.exp(-(((coating - 0.6) / 0.08) ** 2))
    return u * (1 - dip - 0.015 * np.abs(skew)) - 0.4 * (u - 0.55) ** 2 + error


KINDS = (
    Kind(
        story="Eddy currents, for fatigue cracks at the bolt holes of a wing",
        size="length",
        largest=2.5,
        budget=100,
        response=_even,
        error=stats.norm(0, 0.07),
        method="berens",
        secret="After Box-Cox the signal is a straight line with normal, equal scatter. "
        "Every assumption of Berens is true.",
    ),
    Kind(
        story="An eddy-current array, for corrosion pits in a tank floor",
        size="depth",
        largest=4.0,
        budget=100,
        response=_smooth,
        error=stats.norm(0, 0.02),
        method="chaos",
        secret="The signal bends with size, and most of its scatter comes smoothly from the "
        "other inputs. That suits polynomial chaos.",
        inputs={
            "lift_off": stats.norm(0.5, 0.05),
            "tilt": stats.uniform(-6, 12),
            "width": stats.uniform(1, 2),
        },
        units={"lift_off": "mm", "tilt": "degrees", "width": "mm"},
    ),
    Kind(
        story="Manual ultrasonics, for lack of fusion in a pipe weld",
        size="height",
        largest=6.0,
        budget=150,
        response=_even,
        error=stats.weibull_max(1.7, loc=0.107, scale=0.12),
        method="binomial-berens",
        secret="Poor coupling sometimes weakens the echo. The line and the equal scatter are "
        "true, but the scatter has a long lower tail. That suits Binomial-Berens.",
    ),
    Kind(
        story="Ultrasonics through a coating, for cracks in a railway axle",
        size="depth",
        largest=8.0,
        budget=100,
        response=_dipping,
        error=stats.norm(0, 0.002),
        method="kriging",
        secret="The echo dips sharply at one thickness of the coating. No line or simple "
        "polynomial follows that well. It suits kriging.",
        inputs={"coating": stats.uniform(0.2, 0.8), "skew": stats.norm(0, 3)},
        units={"coating": "mm", "skew": "degrees"},
    ),
    Kind(
        story="Ultrasonics, for stress-corrosion cracks in a stainless nozzle",
        size="depth",
        largest=10.0,
        budget=150,
        response=_shrinking,
        error=stats.norm(0, 0.075),
        method="robust",
        secret="Small cracks scatter much more than large ones, and no recorded input explains "
        "it. Berens and Binomial-Berens both assume equal scatter, so it needs the robust method.",
    ),
)


def hidden_study(kind: Kind, rng: np.random.Generator) -> Study:
    """One inspection of this kind, with its own sizes, gain, power and threshold."""
    largest = round(kind.largest * rng.uniform(0.7, 1.3), 1)
    gain, power = rng.uniform(200, 900), rng.uniform(1.5, 2.5)
    study = Study(
        partial(_signal, kind, largest, gain, power),
        {kind.size: stats.uniform(0.2 * largest, 0.8 * largest), **kind.inputs},
        size=kind.size,
        units={kind.size: "mm", "signal": "mV", **kind.units},
        name=kind.story,
        noise={"error": kind.error},
        vectorized=True,
    )
    # A threshold that one flaw in ten misses, at a size a little past the middle.
    flaws = study.design(1024).assign(**{kind.size: largest * rng.uniform(0.52, 0.62)})
    return replace(study, threshold=float(f"{np.quantile(study.evaluate(flaws), 0.1):.2g}"))


def _signal(kind: Kind, largest: float, gain: float, power: float, **inputs: Array) -> Array:
    response = kind.response(inputs.pop(kind.size) / largest, **inputs)
    return gain * np.maximum(0.3 + response, 0.02) ** power
