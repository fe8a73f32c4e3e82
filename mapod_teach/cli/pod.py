"""`mapod pod`: analyse a table."""

import argparse
import json
from typing import Any

from ..errors import InputError
from ..files import read_runs
from ..pod.analysis import analyse
from ..pod.berens import BOUNDS
from ..pod.ladder import METHODS


def add_parser(commands: Any) -> None:
    parser = commands.add_parser(
        "pod", help="analyse a table", description="Fit a POD curve to a table of flaws."
    )
    parser.set_defaults(run=run)
    parser.add_argument("file", metavar="FILE", help="a CSV file, a text table or a workbook")

    add = parser.add_argument_group("the table (columns go by name, or by position)").add_argument
    add("--size", metavar="COL", help="the column of flaw sizes")
    add("--signal", metavar="COL", action="append", help="the column of signals")
    add("--input", metavar="COL", action="append", help="another input; repeat it for each")
    add("--sheet", help="the sheet of a workbook")
    add(
        "--decimal",
        choices=("point", "comma"),
        help="the decimal mark, where it is in doubt",
    )
    add("--encoding", help="the text encoding, such as cp1252, where the file leaves doubt")

    add = parser.add_argument_group("the analysis").add_argument
    add("--threshold", metavar="S", type=float, help="a signal above S is a detection")
    add("--method", choices=["progressive", *METHODS], default="progressive")
    add("--transform", type=_transform, help="box-cox (default), log, none, or a fixed lambda")
    add("--log-size", action="store_true", default=None, help="use the logarithm of the size")
    add("--bound", choices=BOUNDS, help="use Berens, with this kind of bound")

    add = parser.add_argument_group("the output").add_argument
    add("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> None:
    runs = read_runs(
        arguments.file,
        arguments.size,
        arguments.signal,
        arguments.input,
        **_given(arguments, "sheet", "decimal", "encoding"),
    )
    if arguments.threshold is None:
        raise InputError("No threshold was given. Add --threshold, in the unit of the signal.")
    options = _given(arguments, "transform", "log_size", "bound")
    analysis = analyse(runs, arguments.threshold, arguments.method, **options)
    print(json.dumps(analysis.as_dict(), allow_nan=False) if arguments.json else analysis)


def _given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _transform(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text.lower()
