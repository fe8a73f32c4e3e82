"""The options of `mapod pod` for a second table: measured flaws that correct the simulated runs."""

import argparse
import re

from ..errors import InputError
from ..files.measured import read_measured
from ..files.source import Source
from ..files.wording import quoted
from ..insight.calibration.joined import require_simulated
from ..study import Runs

OF_THE_TABLE = ("size", "signal", "sheet", "decimal", "encoding", "flaw")
_OPTION = re.compile(rf'--({"|".join(OF_THE_TABLE)})( .+?)?, or \1=(?:".*?")? in Python')


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "measured flaws that correct a table of simulated runs (this course's own method)"
    ).add_argument
    add("--measured", metavar="FILE", help="a table of 8 or more measured flaws, one signal each")
    add("--measured-size", metavar="COL", help="its sizes. Default: the name in the first table")
    add("--measured-signal", metavar="COL", help="its signals. Default: likewise")
    add(
        "--recorded",
        metavar="INPUT[=COL]",
        action="append",
        help="an input that was recorded, and its column; repeat it for each, or give none. "
        "Default: each input whose name is a column",
    )
    add("--measured-sheet", metavar="SHEET", help="as --sheet, for this table")
    add("--measured-decimal", choices=("point", "comma"), help="as --decimal, for this table")
    add("--measured-encoding", metavar="ENCODING", help="as --encoding, for this table")
    add("--measured-flaw", metavar="COL", help="as --flaw, for this table")


def require_table(arguments: argparse.Namespace) -> None:
    """Every option acts, or is refused."""
    given = [f"--measured-{name}" for name in _given(arguments)]
    given += ["--recorded"] if arguments.recorded else []
    if given and arguments.measured is None:
        raise InputError(f"{given[0]} describes a table of measured flaws. Add --measured FILE.")


def read(source: Source, simulated: Runs, arguments: argparse.Namespace) -> Runs:
    require_simulated(simulated)
    recorded = _recorded(arguments.recorded, simulated)
    return read_measured(source, simulated, _reworded, recorded=recorded, **_given(arguments))


def _given(arguments: argparse.Namespace) -> dict[str, str]:
    values = {name: getattr(arguments, f"measured_{name}") for name in OF_THE_TABLE}
    return {name: value for name, value in values.items() if value is not None}


def _recorded(texts: list[str] | None, simulated: Runs) -> dict[str, str] | None:
    if texts is None:
        return None
    if texts == ["none"] and "none" not in simulated.inputs:
        return {}
    columns: dict[str, str] = {}
    for text in texts:
        name, _, column = (text, "", "") if text in simulated.inputs else text.partition("=")
        if name in columns:
            raise InputError(f"--recorded names {quoted(name)} twice. Give it once.")
        columns[name] = column or name
    return columns


def _reworded(message: str) -> str:
    message = _OPTION.sub(r"--measured-\1\2", message)
    if message.startswith("There is no column"):
        message += " The options are --measured-size, --measured-signal and --recorded INPUT=COL."
    return message
