"""Model-assisted probability of detection, in four steps. These are the public names."""

from .cases.known import known_case
from .cases.paper import paper_case
from .cases.tube import tube_wear
from .curve import Curve
from .errors import InputError, PodWarning
from .files import read_runs
from .pod.berens import berens
from .pod.binomial_berens import binomial_berens
from .pod.chaos import chaos
from .pod.checks import check
from .pod.kriging import kriging
from .study import Runs, Study

__all__ = [
    "Curve",
    "InputError",
    "PodWarning",
    "Runs",
    "Study",
    "berens",
    "binomial_berens",
    "chaos",
    "check",
    "known_case",
    "kriging",
    "paper_case",
    "read_runs",
    "tube_wear",
]
