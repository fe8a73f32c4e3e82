"""The report of an analysis, as one page. Jinja2 escapes every text that goes into it."""

import hashlib
import platform
from collections.abc import Mapping
from datetime import date
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import jinja2

from ...errors import listing, quietly
from ...insight.analysis import Analysis, OneSize
from ...insight.calibration.joined import DO_NOT_PICK, LIMITS, Joined
from ...pod.methods import TITLES
from ...printing import quantity
from ...study import Runs
from ...study.laws import describe
from ..plots.axes import MOST_POINTS
from . import words
from .pictures import Picture, input_pictures, joined_pictures, pictures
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
TEMPLATES.globals |= {"calibration_limits": LIMITS, "do_not_pick": DO_NOT_PICK}
File = tuple[str, bytes]  # a name, and the content


def report_page(
    analysis: Analysis | OneSize | Joined,
    options: Mapping[str, Any],
    *,
    title: str = "",
    file: File | None = None,
    measured_file: File | None = None,
) -> bytes:
    """`options` are those that the user gave, and the files are the tables that were read."""
    runs = analysis.runs
    with quietly():
        if isinstance(analysis, OneSize):
            template, parts = "demonstration.html", dict[str, Any]()
            data = [_data("2. The data", runs, file, [])]
        elif isinstance(analysis, Joined):
            template, parts = "calibration.html", _joined_parts(analysis, options)
            simulated = analysis.simulated
            flaws = _with_records(analysis)
            data = [
                _data("5. The measured flaws", flaws, measured_file, [], recorded=True),
                _data("6. The simulated runs", simulated, file, input_pictures(simulated)),
            ]
        else:
            template, parts = "curve.html", _curve_parts(analysis, options)
            data = [_data("5. The data", runs, file, input_pictures(analysis.model.runs))]
        page = TEMPLATES.get_template(template).render(
            parts,
            analysis=analysis,
            runs=runs,
            title=title or "Probability of detection",
            file_name=" and ".join(each[0] for each in (file, measured_file) if each),
            today=date.today().isoformat(),
            data=data,
            most_points=MOST_POINTS,
            versions=_versions(),
        )
    return page.encode(errors="replace")  # a file's name need not be valid Unicode


def _data(
    title: str, runs: Runs, file: File | None, drawn: list[Picture], recorded: bool = False
) -> dict[str, Any]:
    """The section on one table. Inputs that were `recorded` have no law of their own."""
    return {
        "title": title,
        "runs": runs,
        "facts": _data_facts(runs, file, recorded),
        "listing": data_listing(runs),
        "failed": failed_runs(runs),
        "pictures": drawn,
    }


def _with_records(joined: Joined) -> Runs:
    """The measured flaws, whose inputs are the records that were used."""
    runs = joined.runs
    records = {name: runs.frame[name].to_numpy(float) for name in joined.calibration.recorded}
    return runs.with_inputs(runs.inputs, records)


def _joined_parts(joined: Joined, options: Mapping[str, Any]) -> dict[str, Any]:
    correction = joined.calibration._facts()[1]
    del correction["cannot mend"]  # it stands under the result
    method = "progressive" if joined.steps else joined.metamodel.method
    return {
        "settings": _settings(method, joined.runs, joined.curve.threshold, options),
        "correction_facts": correction | {"not recorded": listing(joined.unrecorded, 30) or "none"},
        "model_facts": joined.metamodel._facts()[1],
        "pictures": joined_pictures(joined),
    }


def _curve_parts(analysis: Analysis, options: Mapping[str, Any]) -> dict[str, Any]:
    method = "progressive" if analysis.choice else analysis.model.method
    return {
        "settings": _settings(method, analysis.model.runs, analysis.curve.threshold, options),
        "model_facts": analysis.model._facts()[1],
        "rivals": analysis.choice.curves() if analysis.choice else {},
        "pictures": pictures(analysis),
    }


def _settings(
    method: str, runs: Runs, threshold: float, options: Mapping[str, Any]
) -> dict[str, str]:
    settings = {"Method": method}
    if runs.signal_columns:
        limits = {
            "Threshold": threshold,
            "Floor": runs.floor,
            "Saturation": runs.saturation,
        }
        for name, value in limits.items():  # in full, so that they can be typed again
            settings[name] = "not set" if value is None else f"{value:.15g} {runs.signal_unit}"
    given = ", ".join(f"{name} = {value}" for name, value in options.items())
    return settings | {"Other options": given or "none; the defaults were used"}


def _data_facts(runs: Runs, file: File | None, recorded: bool) -> list[tuple[str, str]]:
    facts = []
    if file:
        facts += [("File", file[0]), ("Its SHA-256", hashlib.sha256(file[1]).hexdigest())]
    repeats = f", with {len(runs.signals):,} readings in all" * (runs.repeats > 1)
    facts.append(("Flaws used", f"{len(runs):,}{repeats}"))
    own = runs._facts()[1]
    facts += [(k.capitalize(), own[k]) for k in own if k not in ("notes", "other inputs")]
    for name, law in runs.inputs.items():
        named = heading(name, runs.units.get(name, ""))
        if recorded:
            facts.append(("Recorded input", named))
        else:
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
