"""Model-assisted probability of detection, in four steps. These are the public names."""

from .cases.capstone import capstone
from .cases.known import known_case
from .cases.paper import paper_case
from .cases.tube import tube_wear
from .curve import Curve
from .errors import InputError, PodWarning
from .files import load_runs, read_runs, save_runs
from .files.report import report
from .insight.adaptive import adaptive_design, add_runs, next_runs
from .insight.bias import model_bias
from .insight.coverage import coverage
from .insight.false_calls import false_calls
from .insight.field import field_pod
from .insight.perturbed import perturbed_laws
from .insight.planning import runs_needed
from .insight.sobol import sobol_indices
from .pod.berens import berens
from .pod.binomial_berens import binomial_berens
from .pod.chaos import chaos
from .pod.checks import check
from .pod.demonstration import demonstration
from .pod.hit_miss import hit_miss
from .pod.inspectors import inspectors
from .pod.kriging import kriging
from .pod.progressive import progressive
from .pod.quantile import quantile
from .pod.robust import robust
from .study import Runs, Study

__all__ = [
    "Curve",
    "InputError",
    "PodWarning",
    "Runs",
    "Study",
    "adaptive_design",
    "add_runs",
    "berens",
    "binomial_berens",
    "capstone",
    "chaos",
    "check",
    "coverage",
    "demonstration",
    "false_calls",
    "field_pod",
    "hit_miss",
    "inspectors",
    "known_case",
    "kriging",
    "load_runs",
    "model_bias",
    "next_runs",
    "paper_case",
    "perturbed_laws",
    "progressive",
    "quantile",
    "read_runs",
    "report",
    "robust",
    "runs_needed",
    "save_runs",
    "sobol_indices",
    "tube_wear",
]
