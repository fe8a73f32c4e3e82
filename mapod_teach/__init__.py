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
    "berens",
    "binomial_berens",
    "chaos",
    "check",
    "known_case",
    "kriging",
    "paper_case",
    "progressive",
    "quantile",
    "read_runs",
    "robust",
    "tube_wear",
]


def __getattr__(name: str):  # type: ignore[no-untyped-def]  # noqa: ANN202
    """Names whose modules are being written."""
    import importlib

    coming = {
        "sobol_indices": "insight.sobol",
        "perturbed_laws": "insight.perturbed",
        "next_runs": "insight.adaptive",
        "adaptive_design": "insight.adaptive",
        "add_runs": "insight.adaptive",
        "hit_miss": "pod.hit_miss",
        "save_runs": "files.stored",
        "load_runs": "files.stored",
        "report": "files.report",
        "robust": "pod.robust",
        "quantile": "pod.quantile",
        "progressive": "pod.progressive",
        "coverage": "insight.coverage",
        "runs_needed": "insight.planning",
        "capstone": "cases.capstone",
        "field_pod": "insight.field",
        "model_bias": "insight.bias",
        "false_calls": "insight.false_calls",
    }
    if name not in coming:
        raise AttributeError(name)
    return getattr(importlib.import_module(f".{coming[name]}", __name__), name)
