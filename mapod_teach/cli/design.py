"""`mapod design`: write a design as a table, for an outside simulator."""

import argparse
from pathlib import Path

from ..errors import InputError
from ..files.description import EXAMPLE, read_description
from ..files.writing import write_file
from ..limits import MAX_FILE_BYTES, MAX_ROWS, MIN_ROWS
from ..options import whole_number
from ..study.designs import DESIGNS, design_table
from ..study.laws import describe

ROOM_FOR_A_SIGNAL = 25  # bytes in each row


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Write a table with one row for each run of your simulator.\n"
        "Add its results as a column, then analyse the table with 'mapod pod'."
    )
    parser.epilog = f"An example of INPUTS. Laws and their parameters are SciPy's:\n\n{EXAMPLE}"
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    add = parser.add_argument
    add("inputs", metavar="INPUTS", help="a TOML file that describes the inputs")
    add("-o", "--output", metavar="OUT.csv", required=True, help="the table to write")
    add("-n", "--runs", metavar="N", type=int, default=128, help="how many runs (default 128)")
    add("--design", choices=DESIGNS, default="sobol", help="where they go (default sobol)")
    add("--seed", type=int, default=0, help="another seed gives another design (default 0)")
    add(
        "--decimal",
        choices=("point", "comma"),
        default="point",
        help="comma also puts semicolons between the columns",
    )
    add("--plain", action="store_true", help="leave out the # lines that carry the laws")
    add("--overwrite", action="store_true", help="replace OUT.csv if it exists")


def run(arguments: argparse.Namespace) -> None:
    if Path(arguments.output).suffix.lower() in (".xlsx", ".xls", ".ods", ".toml", ".json"):
        raise InputError("A design is written as CSV. End the name of the output with .csv.")
    description = read_description(arguments.inputs)
    n = whole_number("number of runs", arguments.runs, MIN_ROWS, MAX_ROWS)
    table = design_table(description.laws, n, arguments.design, arguments.seed)
    if (smallest := table[description.size].min()) < 0:
        raise InputError(
            f"The law of the size '{description.size}' gives negative sizes, such as "
            f"{smallest:.3g}. Give it a law that stays above zero, such as a uniform one."
        )
    remark = f"{n} runs of design {arguments.design} with seed {arguments.seed}"
    comments = [] if arguments.plain else description.as_comments(remark)
    separator, mark = (";", ",") if arguments.decimal == "comma" else (",", ".")
    # A spreadsheet keeps 15 digits.
    rows = table.to_csv(sep=separator, decimal=mark, float_format="%.15g", lineterminator="\n")
    text = "\n".join([*comments, rows])
    # Without a byte-order mark Excel garbles µ; with one, some simulators trip.
    data = text.encode("ascii" if text.isascii() else "utf-8-sig")
    if len(data) + n * ROOM_FOR_A_SIGNAL > MAX_FILE_BYTES:
        raise InputError(
            f"With its signals the table would pass the limit of {MAX_FILE_BYTES // 10**6} MB. "
            "Ask for fewer runs."
        )
    path = write_file(arguments.output, data, arguments.overwrite)

    print(f"Wrote {remark} to {path}")
    for name, law in description.laws.items():
        unit = f" ({description.units[name]})" if description.units[name] else ""
        role = " (the size)" if name == description.size else ""
        print(f"  {name}{unit}: {describe(law)}{role}")
    laws = f' --laws "{arguments.inputs}"' if arguments.plain else ""
    print(f"Run your simulator on each row, and add a column named {description.signal}. Then:")
    print(f'  mapod pod "{path}"{laws} --threshold S')
