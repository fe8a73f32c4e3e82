"""`mapod pod`: analyse a table."""

import argparse
import json
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..files import read_study_table
from ..files.source import first_bytes
from ..insight.analysis import analyse
from ..insight.calibration.joined import join
from ..limits import MAX_UNPACKED_BYTES
from ..pod.berens import BOUNDS
from ..pod.measured.hit_miss import BOUNDS as HIT_MISS_BOUNDS
from ..pod.measured.hit_miss_ends import ENDS
from ..pod.measured.links import LINKS
from ..pod.methods import METHODS
from ..show.report.file import check_target, write_report
from . import measured


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.description = "Fit a POD curve to a table of flaws."
    parser.add_argument(
        "file", metavar="FILE", help="a CSV file, a text table, a workbook or saved runs"
    )

    add = parser.add_argument_group(
        "the table (columns go by name, by a pattern such as 'insp*', or by position)"
    ).add_argument
    add("--size", metavar="COL", help="the column of flaw sizes")
    several: dict[str, Any] = {"metavar": "COL", "action": "append"}
    add("--signal", **several, help="the column of signals; repeat it for repeated inspections")
    add("--hits", **several, help="the column of hits and misses; repeat it likewise")
    add("--tried", metavar="COL", help="counts of flaws tried; --hits then counts those found")
    add("--group", metavar="COL", help="the block, specimen, probe or day that flaws share")
    add("--blanks", choices=("miss",), help="read a blank among the hits as a miss")
    add("--input", **several, help="another input; repeat it for each")
    add("--laws", metavar="FILE", help="the inputs and their laws, as given to 'mapod design'")
    add("--flaw", **several, help="the column that names a flaw inspected on several rows, or none")
    add("--floor", metavar="S", type=float, help="a reading of S or less is censored")
    add("--saturation", metavar="S", type=float, help="a reading of S or more is censored")
    add("--sheet", help="the sheet of a workbook")
    add(
        "--decimal",
        choices=("point", "comma"),
        help="the decimal mark, where it is in doubt",
    )
    add("--encoding", help="the text encoding, such as cp1252, where the file leaves doubt")

    add = parser.add_argument_group("the analysis").add_argument
    add("--threshold", metavar="S", type=float, help="a signal above S is a detection")
    add(
        "--method",
        choices=["progressive", *METHODS, "hit-miss"],
        default="progressive",
        help="default: progressive, for every kind of table. With hits, berens means hit-miss",
    )
    add(
        "--transform",
        type=_transform,
        help="box-cox, log, none, or a fixed lambda. Default: box-cox; none for decibels",
    )
    add(
        "--log-size",
        action=argparse.BooleanOptionalAction,
        help="use the logarithm of the size. Default: progressive tries it where no line holds",
    )
    add("--link", choices=LINKS, help="the shape of a hit/miss curve (default: logit)")
    add(
        "--ends",
        choices=[*ENDS, "auto"],
        help="let a hit/miss curve start above 0%% (floor) or stop below 100%% (ceiling). "
        "Default: auto, which follows the tests; none if a method or a bound is named",
    )
    add(
        "--bound",
        choices=dict.fromkeys([*BOUNDS, *HIT_MISS_BOUNDS]),
        help="for signals: use Berens, with this kind of bound. For hits: handbook (the default, "
        "in effect 97.5%%) or one-sided (95%%)",
    )

    measured.add_options(parser)

    add = parser.add_argument_group("the output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--report", metavar="OUT.html", help="write a report; it replaces only an earlier report")


def run(arguments: argparse.Namespace) -> None:
    measured.require_table(arguments)
    source, trial = arguments.file, arguments.measured
    if arguments.report is not None:
        check_target(arguments.report)
        # The report gives the checksum of what was read.
        source = first_bytes(source, MAX_UNPACKED_BYTES + 1)
        trial = trial and first_bytes(trial, MAX_UNPACKED_BYTES + 1)
    runs = read_study_table(
        source,
        arguments.laws,
        size=arguments.size,
        signal=arguments.signal,
        inputs=arguments.input,
        **_given(arguments, "hits", "tried", "group", "blanks", "floor", "saturation"),
        **_given(arguments, "flaw", "sheet", "decimal", "encoding"),
    )
    if runs.hit_columns and arguments.input:
        raise InputError("The hit/miss method uses the size alone. Leave out --input.")
    if runs.signal_columns and arguments.threshold is None and arguments.method != "hit-miss":
        raise InputError("No threshold was given. Add --threshold, in the unit of the signal.")
    options = _given(arguments, "transform", "log_size", "link", "bound", "ends")
    if trial is None:
        analysis = analyse(runs, arguments.threshold, arguments.method, **options)
    else:
        flaws = measured.read(trial, runs, arguments)
        analysis = join(runs, flaws, arguments.threshold, arguments.method, **options)
    if arguments.report is not None:
        file = (Path(arguments.file).name, source)
        measured_file = (Path(arguments.measured).name, trial) if trial else None
        write_report(analysis, arguments.report, options, file=file, measured_file=measured_file)
    print(json.dumps(analysis.as_dict(), allow_nan=False) if arguments.json else analysis)
    if arguments.report is not None and not arguments.json:
        print(f"\nWrote the report to {arguments.report}")


def _given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _transform(text: str) -> str | float:
    try:
        return float(text)
    except ValueError:
        return text.lower()
