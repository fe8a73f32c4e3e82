"""Model-assisted probability of detection, in four steps. These are the public names."""

from .cases.tube import tube_wear
from .curve import Curve
from .errors import InputError, PodWarning
from .pod.berens import berens
from .pod.binomial_berens import binomial_berens
from .pod.checks import check
from .study import Runs, Study

__all__ = [
    "Curve",
    "InputError",
    "PodWarning",
    "Runs",
    "Study",
    "berens",
    "binomial_berens",
    "check",
    "tube_wear",
]
