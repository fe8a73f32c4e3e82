"""The `mapod` command. Each subcommand has its own module."""

import argparse
import io
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from ..errors import InputError, PodWarning
from . import course, design, pod

SUBCOMMANDS = (pod, design, course)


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
    for subcommand in SUBCOMMANDS:
        subcommand.add_parser(commands)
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
