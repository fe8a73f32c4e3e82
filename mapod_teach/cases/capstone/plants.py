"""The hidden plants of chapter 23. Trainees: reading on spoils the capstone.

The simulators are the tube and the tilted crack. How each field differs from them is made up.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

import numpy as np
from scipy import stats

from ...arrays import Array
from ...study import Study
from ..crack import tilted_crack
from ..tube import tube_wear


@dataclass(frozen=True)
class Procedure:
    """A simulator, and what the brief says of it."""

    story: str
    size: str
    simulator: Callable[[], Study]
    inputs: tuple[str, ...]  # those that a trial can record
    inputs_in_words: str
    noise_spread: float  # dB

    @property
    def unit(self) -> str:
        study = self.simulator()
        return study.units[study.signal]

    def amplified(self, signal: Array | float, gain: Array) -> Array:
        """The signal with a gain in dB."""
        return signal + gain if self.unit == "dB" else signal * 10 ** (gain / 20)


ULTRASOUND = Procedure(
    story="Pulse-echo ultrasound, for tilted cracks in a forging",
    size="diameter",
    simulator=tilted_crack,
    inputs=("tilt", "depth", "offset", "coupling"),
    inputs_in_words="tilt, depth, offset and coupling",
    noise_spread=2.5,
)
EDDY_CURRENTS = Procedure(
    story="Eddy currents, for wear scars on steam-generator tubes",
    size="depth",
    simulator=tube_wear,
    inputs=("P2_share", "ebav1_share", "E", "h1"),
    inputs_in_words="second scar, gap to the bar, wall and scar height",
    noise_spread=1.5,
)


@dataclass(frozen=True)
class Difference:
    """How flaws differ from the simulator: a gain and a normal scatter, both in dB."""

    gain: float
    scatter: float


@dataclass(frozen=True, kw_only=True)
class Plant:
    """One task: what the trainee is told, and what is hidden."""

    procedure: Procedure
    required_size: float  # mm
    specimens: str
    sizes: tuple[float, float]  # of the specimens, in mm
    recorded: bool = True
    noise: float  # the median signal of a place with no flaw
    field: Difference
    unlike: Difference | None = None  # the specimens' own, if they are not typical of the field
    secret: str

    def unflawed(self, shares: Array) -> Array:
        """The signals below which these shares of the places with no flaw lie."""
        gains = stats.norm.ppf(shares, scale=self.procedure.noise_spread)
        return self.procedure.amplified(self.noise, gains)

    def false_call_rate(self, threshold: float) -> float:
        if self.procedure.unit == "dB":
            above = threshold - self.noise
        elif threshold > 0:
            above = 20 * np.log10(threshold / self.noise)
        else:
            return 1.0
        return float(stats.norm.sf(above, scale=self.procedure.noise_spread))


CRACKS = "cracks cut out of service, read on site by several crews"
SCARS = "scars on tubes pulled from service, read on site by several crews"

PLANTS = (
    Plant(
        procedure=ULTRASOUND,
        required_size=2.2,
        specimens=CRACKS,
        sizes=(0.7, 2.4),
        noise=-22.2,
        field=Difference(gain=-2, scatter=0.7),
        secret="Real cracks echo 2 dB less than simulated ones. The procedure has room for that.",
    ),
    Plant(
        procedure=EDDY_CURRENTS,
        required_size=0.36,
        specimens=SCARS,
        sizes=(0.12, 0.39),
        noise=97,
        field=Difference(gain=-1, scatter=0.4),
        secret="Real scars give 89% of the simulated signal. The tubes are quiet, so a low "
        "threshold makes up for it.",
    ),
    Plant(
        procedure=ULTRASOUND,
        required_size=2.2,
        specimens=CRACKS,
        sizes=(1.1, 3.8),
        noise=-19.2,
        field=Difference(gain=-5, scatter=1),
        secret="Real cracks are partly closed, and echo 5 dB less than simulated ones. "
        "The procedure passes in simulation, and fails in the field.",
    ),
    Plant(
        procedure=EDDY_CURRENTS,
        required_size=0.3,
        specimens=SCARS,
        sizes=(0.21, 0.49),
        noise=152,
        field=Difference(gain=-0.3, scatter=0.4),
        secret="The simulator is nearly right, but deposits make these tubes noisy. A threshold "
        "that finds the required size gives too many false calls.",
    ),
    Plant(
        procedure=ULTRASOUND,
        required_size=2.3,
        specimens=CRACKS,
        sizes=(1.1, 3.8),
        noise=-16.2,
        field=Difference(gain=3, scatter=0.7),
        secret="The crews add 3 dB for the rough surface, and the simulator leaves that out. "
        "The procedure fails in simulation, and is good enough in the field.",
    ),
    Plant(
        procedure=EDDY_CURRENTS,
        required_size=0.35,
        specimens="scars machined in new tubes, read in a laboratory by one inspector",
        sizes=(0.21, 0.49),
        noise=121,
        field=Difference(gain=-2.5, scatter=3),
        unlike=Difference(gain=0, scatter=0.2),
        secret="Real scars give weaker signals than machined ones, and scatter much more. "
        "No number and no warning could show it. Only the brief did.",
    ),
    Plant(
        procedure=EDDY_CURRENTS,
        required_size=0.42,
        specimens=SCARS,
        sizes=(0.31, 0.59),
        recorded=False,
        noise=182,
        field=Difference(gain=-0.7, scatter=0.4),
        secret="Real scars give 92% of the simulated signal. With no input recorded, the "
        "simulator cannot explain their scatter, so the bound is wide. Ask for a better trial.",
    ),
)


# A study remembers its true POD, so every caller should get the same one.
@cache
def differing(procedure: Procedure, difference: Difference) -> Study:
    """The procedure's simulator, made to differ."""
    simulator = procedure.simulator()
    return replace(
        simulator,
        model=partial(_signal, procedure),
        noise={"gain": stats.norm(difference.gain, difference.scatter)},
    )


def _signal(procedure: Procedure, gain: Array, **inputs: Any) -> Array:
    return procedure.amplified(procedure.simulator().model(**inputs), gain)
