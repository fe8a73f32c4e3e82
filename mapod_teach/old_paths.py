"""Where a module of an earlier release is now. Courses that readers copied import the old paths."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "insight.bias": "insight.field.bias",
    "insight.perturbed": "insight.sensitivity.perturbed",
    "insight.proposal": "insight.adaptive.proposal",
    "insight.response": "insight.sensitivity.response",
    "insight.run_value": "insight.adaptive.run_value",
    "insight.tilting": "insight.sensitivity.tilting",
    "pod.analysis": "insight.analysis",
    "pod.berens_bounds": "pod.berens",
    "pod.gaussian_process": "pod.kriging",
    "pod.hit_miss": "pod.measured.hit_miss",
    "pod.links": "pod.measured.links",
    "pod.robust": "pod.trust.robust",
    "pod.trend": "pod.trust.trend",
    "show.axes": "show.plots.axes",
    "show.check_plots": "show.plots.checks",
    "show.curve_plots": "show.plots.curves",
    "show.ladder_plots": "show.plots.ladder",
    "show.measured_plots": "show.plots.measured",
    "show.model_plots": "show.plots.models",
    "show.report_page": "show.report.page",
    "show.report_words": "show.report.words",
    "show.runs_plots": "show.plots.runs",
    "show.sensitivity_plots": "show.plots.sensitivity",
    "show.upload": "show.report.upload",
}
# Members that copied courses use by an old name: the class, the old name and the new one.
RENAMED = [
    ("pod.kriging", "Kriging", "_scaled", "scaled"),
    ("pod.kriging", "Kriging", "_sample_at", "sample_at"),
]


class OldPaths(MetaPathFinder, Loader):
    """Python asks this about a module that it cannot find."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        package, _dot, path = name.partition(".")
        return ModuleSpec(name, self) if package == __package__ and path in MOVED else None

    def exec_module(self, old: ModuleType) -> None:
        new = MOVED[old.__name__.partition(".")[2]]
        sys.modules[old.__name__] = import_module(f".{new}", __package__)


def keep_old_paths() -> None:
    sys.meta_path.append(OldPaths())


def keep_old_members() -> None:
    for module, owner, old, new in RENAMED:
        kind = getattr(import_module(f".{module}", __package__), owner)
        setattr(kind, old, getattr(kind, new))
