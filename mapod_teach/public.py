"""The public names. `mapod_teach` offers each as its own, and loads them at their first use."""

from .cases.capstone import capstone, qualification
from .cases.crack import tilted_crack
from .cases.known import known_case
from .cases.paper import paper_case
from .cases.tube import tube_wear
from .curve import Curve
from .errors import InputError, PodWarning
from .files import load_runs, read_runs, save_runs
from .insight.adaptive import adaptive_design, add_runs, next_runs
from .insight.calibration import calibrate
from .insight.coverage import coverage
from .insight.field import field_pod
from .insight.field.bias import model_bias
from .insight.field.false_calls import false_calls
from .insight.field.planning import runs_needed
from .insight.sensitivity.perturbed import perturbed_laws
from .insight.sensitivity.sobol import sobol_indices
from .old_paths import keep_old_members
from .pod.berens import berens
from .pod.binomial_berens import binomial_berens
from .pod.chaos import chaos
from .pod.checks import check
from .pod.kriging import kriging
from .pod.measured.demonstration import demonstration
from .pod.measured.hit_miss import hit_miss
from .pod.measured.inspectors import inspectors
from .pod.progressive import progressive
from .pod.trust.quantile import quantile
from .pod.trust.robust import robust
from .show.report.file import report
from .study import Runs, Study

keep_old_members()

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
    "calibrate",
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
    "qualification",
    "quantile",
    "read_runs",
    "report",
    "robust",
    "runs_needed",
    "save_runs",
    "sobol_indices",
    "tilted_crack",
    "tube_wear",
]
