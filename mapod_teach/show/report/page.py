"""The report of an analysis, as one page. Jinja2 escapes every text that goes into it."""

import hashlib
import platform
from collections.abc import Mapping
from datetime import date
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import jinja2

from ...errors import quietly
from ...insight.analysis import Analysis, OneSize
from ...pod.methods import TITLES
from ...printing import quantity
from ...study import Runs
from ...study.laws import describe
from ..plots.axes import MOST_POINTS
from . import words
from .pictures import pictures
from .tables import data_listing, failed_runs, heading

PACKAGES = ("mapod_teach", "numpy", "scipy", "pandas", "statsmodels", "matplotlib")
TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("mapod_teach.show.report"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.globals |= {"words": words, "titles": TITLES, "quantity": quantity, "heading": heading}


def report_page(
    analysis: Analysis | OneSize,
    options: Mapping[str, Any],
    *,
    title: str = "",
    file: tuple[str, bytes] | None = None,
) -> bytes:
    """`options` are those that the user gave, and `file` the name and content of the table."""
    runs = analysis.runs
    with quietly():
        if isinstance(analysis, OneSize):
            template, parts = "demonstration.html", dict[str, Any](pictures={"inputs": []})
        else:
            template, parts = "curve.html", _curve_parts(analysis, options)
        page = TEMPLATES.get_template(template).render(
            parts,
            analysis=analysis,
            runs=runs,
            title=title or "Probability of detection",
            file_name=file[0] if file else "",
            today=date.today().isoformat(),
            data_facts=_data_facts(runs, file),
            listing=data_listing(runs),
            failed=failed_runs(runs),
            most_points=MOST_POINTS,
            versions=_versions(),
        )
    return page.encode(errors="replace")  # a file's name need not be valid Unicode


def _curve_parts(analysis: Analysis, options: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "settings": _settings(analysis, options),
        "model_facts": analysis.model._facts()[1],
        "rivals": analysis.choice.curves() if analysis.choice else {},
        "pictures": pictures(analysis),
    }


def _settings(analysis: Analysis, options: Mapping[str, Any]) -> dict[str, str]:
    runs = analysis.model.runs
    settings = {"Method": "progressive" if analysis.choice else analysis.model.method}
    if runs.signal_columns:
        limits = {
            "Threshold": analysis.curve.threshold,
            "Floor": runs.floor,
            "Saturation": runs.saturation,
        }
        for name, value in limits.items():  # in full, so that they can be typed again
            settings[name] = "not set" if value is None else f"{value:.15g} {runs.signal_unit}"
    given = ", ".join(f"{name} = {value}" for name, value in options.items())
    return settings | {"Other options": given or "none; the defaults were used"}


def _data_facts(runs: Runs, file: tuple[str, bytes] | None) -> list[tuple[str, str]]:
    facts = []
    if file:
        facts += [("File", file[0]), ("Its SHA-256", hashlib.sha256(file[1]).hexdigest())]
    repeats = f", with {len(runs.signals):,} readings in all" * (runs.repeats > 1)
    facts.append(("Flaws used", f"{len(runs):,}{repeats}"))
    own = runs._facts()[1]
    facts += [(k.capitalize(), own[k]) for k in own if k not in ("notes", "other inputs")]
    for name, law in runs.inputs.items():
        named = heading(name, runs.units.get(name, ""))
        facts.append(("Other input", f"{named}. Its law: {describe(law)}"))
    return facts


def _versions() -> str:
    found = [f"{name} {_version(name)}" for name in PACKAGES]
    return ", ".join([*found, f"Python {platform.python_version()}"])


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # it runs from a folder
        return "(not installed)"
