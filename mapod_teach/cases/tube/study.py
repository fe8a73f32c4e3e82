"""The tube-wear study: the simulator joined to its laws."""

from functools import cache, partial

from ...study import Study
from .laws import LAWS
from .model import projy
from .refusals import check_frequency

# Round thresholds, in mV, that put the true a90 near 0.3 mm at each frequency in kHz.
THRESHOLDS = {100: 600.0, 240: 260.0, 500: 200.0}


def tube_wear(frequency: float = 500, *, solver: bool = False) -> Study:
    """The book's running example: wear scars on a steam-generator tube, read by eddy currents.

    The size `a` is the depth of the deeper scar, in mm, and the signal is ProjY, in mV.
    The frequency is 100, 240 or 500 kHz. With `solver=True` each run comes straight from the
    finite elements, takes a second or two, and may have any frequency from 50 to 1,000 kHz.
    """
    check_frequency(frequency, solver)
    return _study(float(frequency), bool(solver))


# A study remembers its true POD, so every caller should get the same one.
@cache
def _study(frequency: float, solver: bool) -> Study:
    nearest = min(THRESHOLDS, key=lambda known: abs(known - frequency))
    return Study(
        partial(projy, frequency=frequency, solver=solver),
        laws=LAWS,
        size="a",
        signal="ProjY",
        threshold=THRESHOLDS[nearest],
        units={**dict.fromkeys(LAWS, "mm"), "ProjY": "mV"},
        name=f"Tube wear at {frequency:g} kHz",
        vectorized=not solver,  # so that slow runs show progress, and can be resumed
    )
