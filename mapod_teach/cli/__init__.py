"""The `mapod` command. Each subcommand has its own module."""

import argparse
import io
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple, NoReturn

from ..errors import InputError, PodWarning


class Subcommand(NamedTuple):
    """The module `name` in this folder, which has `add_options(parser)` and `run(arguments)`."""

    name: str
    summary: str

    def add_parser(self, commands: Any, with_options: bool = True) -> None:
        parser = commands.add_parser(self.name, help=self.summary)
        if with_options:
            module = import_module(f".{self.name}", __name__)
            module.add_options(parser)
            parser.set_defaults(run=module.run)


SUBCOMMANDS = (
    Subcommand("pod", "analyse a table"),
    Subcommand("form", "analyse a table in a browser, with no code"),
    Subcommand("design", "write a design for an outside simulator"),
    Subcommand("course", "copy the course into a folder"),
    Subcommand("exam", "write a course test and its key"),
)


class Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        # Before Python 3.14, argparse takes a threshold such as -2e-3 for an option.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. A refusal is one message on standard error, and exit status 2."""
    parser = Parser(prog="mapod", description="Probability of detection from a table of runs.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    argv = sys.argv[1:] if argv is None else argv
    for subcommand in SUBCOMMANDS:  # only one that is named is loaded: some need SciPy
        subcommand.add_parser(commands, with_options=subcommand.name in argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # an old console lacks some letters
    try:
        arguments = parser.parse_args(argv)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PodWarning)  # each result prints its own
            arguments.run(arguments)
    except (InputError, OSError) as error:
        print(f"mapod: {error}", file=sys.stderr)
        return 2
    return 0
