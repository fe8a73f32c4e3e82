"""Write the report of an analysis: one HTML file that needs no other (docs/report.md)."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...errors import InputError, quietly, warn
from ...files.source import first_bytes
from ...files.writing import Target, write_file
from ...insight.analysis import Analysis, OneSize, analyse
from ...insight.calibration.joined import Joined, join
from ...study import Runs

MARK = b'<meta name="generator" content="mapod report">'


def report(
    runs: Runs,
    path: Target,
    threshold: float | None = None,
    method: str = "progressive",
    *,
    title: str = "",
    measured: Runs | None = None,
    **options: Any,
) -> Path:
    """Analyse runs as `mapod pod` does, and write the report to `path`, which ends in .html.

    threshold: a signal above it is a detection. Hits take none.
    method:    "progressive", or one method by its name, such as "berens".
    title:     the heading of the report.
    measured:  measured flaws that correct these simulated runs, as in `calibrate`. The method
               is then "progressive", "chaos" or "kriging", and `recorded` is an option.
    options:   those of the method, such as `transform`, `log_size`, `bound`, `link` or `ends`.

    An earlier report at `path` is replaced. Any other file there is left as it is.
    """
    if not isinstance(runs, Runs):
        raise InputError(
            f"report takes runs, then a path. It got a {type(runs).__name__}. "
            "Write, for example, report(runs, 'report.html', threshold=200)."
        )
    check_target(path)
    with quietly():
        if measured is None:
            analysis = analyse(runs, threshold, method, **options)
        else:
            analysis = join(runs, measured, threshold, method, **options)
    written = write_report(analysis, path, options, title=title)
    said = (*runs.warnings, *analysis.runs.warnings)
    warn(*(text for text in analysis.warnings if not text.endswith(said)))
    return written


def check_target(target: Target) -> None:
    """Refuse a place at which a report would destroy something, such as the table itself."""
    if Path(str(target)).suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"A report is a web page, so its name must end in .html, unlike '{target}'. "
            "For a PDF, open the page in a browser and print it."
        )
    path = Path(target).expanduser()
    if not path.parent.is_dir():
        raise InputError(f"There is no folder '{path.parent}'. Make it, or choose another.")
    if path.exists() and not _is_replaceable(path):
        raise InputError(
            f"'{path}' exists and is not a report, so it was left as it is. Choose another name."
        )


def _is_replaceable(path: Path) -> bool:
    return path.is_file() and (not path.stat().st_size or MARK in first_bytes(path, 300))


def write_report(
    analysis: Analysis | OneSize | Joined,
    target: Target,
    options: Mapping[str, Any],
    *,
    title: str = "",
    file: tuple[str, bytes] | None = None,
    measured_file: tuple[str, bytes] | None = None,
) -> Path:
    """Each file is the name and the content of a table that was read."""
    from .page import report_page  # `import mapod_teach` loads no matplotlib

    page = report_page(analysis, options, title=title, file=file, measured_file=measured_file)
    check_target(target)
    return write_file(target, page, overwrite=True)
