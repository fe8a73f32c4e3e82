"""The tilted-crack study: the simulator joined to its laws. The numbers are our choice."""

from functools import cache

from scipy import stats

from ...errors import InputError
from ...options import finite_number
from ...study import Study
from .model import echo
from .refusals import UNITS

THRESHOLD = -3.0
# Past this, some cracks of a large study would be steeper than the simulator allows.
WIDEST_TILT_SCALE = 10.0


def tilted_crack(tilt_scale: float = 5) -> Study:
    """A round, flat crack in steel that is tilted by chance, read by pulse-echo ultrasound.

    The size `a` is the crack's diameter, in mm. The signal is its echo, in dB against a 3 mm
    flat-bottom hole at the same depth. A larger crack need not give a larger echo.

    tilt_scale: in degrees, up to 10. About two cracks in three are tilted by less than this.
    """
    if not 0 < finite_number("tilt scale", tilt_scale) <= WIDEST_TILT_SCALE:
        raise InputError(
            f"The tilt scale is {tilt_scale:g}. Give a number of degrees above 0 and up to "
            f"{WIDEST_TILT_SCALE:g}. For another law, use study.with_laws(tilt=...)."
        )
    return _study(float(tilt_scale))


# A study remembers its true POD, so every caller should get the same one.
@cache
def _study(tilt_scale: float) -> Study:
    laws = {
        "a": stats.loguniform(0.5, 6),
        "tilt": stats.halfnorm(scale=tilt_scale),
        "depth": stats.uniform(80, 40),
        "offset": stats.uniform(0, 3),
        "coupling": stats.norm(0, 1.5),
    }
    return Study(
        echo,
        laws=laws,
        size="a",
        signal="echo",
        threshold=THRESHOLD,
        units={**UNITS, "echo": "dB"},
        name="Tilted crack",
        vectorized=True,
    )
