"""Runs that save and load whole, as JSON. The format is in docs/formats.md."""

import json
import math
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..errors import Caution, InputError, listing, quietly, warn
from ..limits import MAX_UNPACKED_BYTES
from ..study import Runs
from ..study.slow.versions import check_version
from .law_records import from_record, to_record
from .reader import read_runs
from .source import Source, first_bytes, read_bytes
from .writing import Target, write_file

FORMAT, VERSION = "mapod runs", 2
_SAVED_RUNS = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*"format":\s*"mapod runs"')


def save_runs(runs: Runs, path: Target, *, overwrite: bool = False) -> Path:
    """Save runs with their roles, groups, units, laws, censoring and warnings, for `load_runs`.

    A law that is not one of SciPy's own is saved as a fine table of its quantiles.
    """
    if not isinstance(runs, Runs):
        raise InputError(f"save_runs takes runs, then a path. It got a {type(runs).__name__}.")
    if Path(path).suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise InputError(
            "Runs are saved as JSON, which no spreadsheet opens. End the name with .json; or, "
            "for the numbers alone, use runs.frame.to_csv(path)."
        )
    laws = {runs.size: runs.size_law, **runs.inputs}
    content = {
        "format": FORMAT,
        # A release that knows no groups must refuse them, and may open all else.
        "version": 1 if runs.group is None else VERSION,
        "size": _plain(runs.size),
        "signals": [*map(_plain, runs.signal_columns)],
        "hits": [*map(_plain, runs.hit_columns)],
        "inputs": [*map(_plain, runs.inputs)],
        "units": [[_plain(name), unit] for name, unit in runs.units.items()],
        "floor": _plain(runs.floor),
        "saturation": _plain(runs.saturation),
        "notes": runs.notes,
        "warnings": runs.warnings,
        "kinds": [caution.kind for caution in runs.warnings],
        "laws": [[_plain(n), to_record(n, law)] for n, law in laws.items() if law is not None],
        "table": _from_frame(runs._with_sites),
        "censored": _from_frame(_censoring(runs)) if runs._marks.any() else None,
        "failed": _from_frame(runs.failed) if len(runs.failed) else None,
    }
    if runs.group is not None:
        content["group"] = _plain(runs.group)
    if labels := [name for name in runs._side if name in runs.labels]:
        content["labels"] = _from_frame(runs._side[labels])
    lines = (f'"{key}": {json.dumps(value, allow_nan=False)}' for key, value in content.items())
    return write_file(path, ("{\n" + ",\n".join(lines) + "\n}\n").encode(), overwrite)


def load_runs(source: Source) -> Runs:
    """Load runs that `save_runs` wrote, in this release or in any earlier one."""
    data = read_bytes(source, MAX_UNPACKED_BYTES)
    try:
        content = json.loads(data)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        if _SAVED_RUNS.match(data):
            raise InputError("The file of saved runs is cut short or damaged. Copy it again.")
        raise InputError("The file was not written by save_runs. To read a table, use read_runs.")
    check_version("The file of saved runs", content.get("version"), VERSION)
    try:
        with quietly():
            runs = _to_runs(content)
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"The file of saved runs is damaged ({type(error).__name__}: {error}). "
            "Use a copy that was not edited."
        ) from None
    warn(*runs.warnings)
    return runs


def read_study_table(path: Source, laws: Source | None = None, **options: Any) -> Runs:
    """Runs from any file that holds some: a table, a design with its signals, or saved runs.

    `laws` and the options are those of `read_runs`.
    """
    if hasattr(path, "read") or (isinstance(path, str | Path) and Path(path).is_fifo()):
        path = read_bytes(path, MAX_UNPACKED_BYTES)  # a pipe can be read only once
    if not _SAVED_RUNS.match(first_bytes(path, 100)):
        return read_runs(path, laws=laws, **options)
    if given := [name for name, value in {"laws": laws, **options}.items() if value is not None]:
        raise InputError(
            f"Saved runs already know their columns, laws and limits. Leave out: {listing(given)}."
        )
    return load_runs(path)


def _to_runs(content: dict[str, Any]) -> Runs:
    laws = {name: from_record(name, record) for name, record in content["laws"]}
    return Runs(
        _to_frame(content["table"]),
        content["size"],
        content["signals"],
        {name: laws.get(name) for name in content["inputs"]},
        hits=content["hits"],
        group=content["group"] if content["version"] > 1 else None,
        labels=_to_frame(content["labels"]) if "labels" in content else None,
        floor=content["floor"],
        saturation=content["saturation"],
        censored=content["censored"] and _to_frame(content["censored"]),
        size_law=laws.get(content["size"]),
        units={name: str(unit) for name, unit in content["units"]},
        notes=map(str, content["notes"]),
        # Rows with blanks are no longer in the table, but the warning about them still holds.
        warnings=_cautions(content),
        failed=content["failed"] and _to_frame(content["failed"]),
    )


def _cautions(content: dict[str, Any]) -> list[Caution]:
    texts = [str(text) for text in content["warnings"]]
    # The first files had no kinds. Only one kind acts on a fit, and it had one text.
    guessed = ["not-typical" if "runs were chosen to lie" in text else "other" for text in texts]
    return list(map(Caution, content.get("kinds", guessed), texts))


def _censoring(runs: Runs) -> pd.DataFrame:
    return pd.DataFrame(runs._marks, runs._with_sites.index, list(runs.signal_columns))


def _from_frame(frame: pd.DataFrame) -> dict[str, Any]:
    def column(name: Any, values: Any) -> dict[str, Any]:
        return {"name": _plain(name), "values": [*map(_plain, values.tolist())]}

    columns = [column(name, values) for name, values in frame.items()]
    return {"index": column(frame.index.name, frame.index), "columns": columns}


def _to_frame(table: dict[str, Any]) -> pd.DataFrame:
    index = pd.Index(table["index"]["values"], name=table["index"]["name"])
    frame = pd.DataFrame(dict(enumerate(c["values"] for c in table["columns"])), index=index)
    return frame.set_axis([column["name"] for column in table["columns"]], axis=1)


def _plain(value: Any) -> Any:
    """What JSON can hold. A blank is null, and a date or the like becomes text."""
    value = value.item() if isinstance(value, np.number | np.bool_) else value
    if isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return None if pd.isna(value) is True else str(value)
