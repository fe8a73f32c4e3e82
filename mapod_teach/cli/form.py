"""`mapod form`: open the upload form alone in a browser."""

import argparse
from importlib.util import find_spec

from ..errors import InputError

NEEDS = ("voila", "ipykernel")  # the extra [form]


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Open the upload form in a browser: a table goes in, and a report comes out. "
        "It needs no network, and only this computer can reach it."
    )
    add = parser.add_argument
    add("--no-browser", action="store_true", help="only print the form's address")
    add("--port", metavar="N", type=int, default=0, help="its port. Default: any that is free")


def run(arguments: argparse.Namespace) -> None:
    if missing := [name for name in NEEDS if find_spec(name) is None]:
        raise InputError(
            f"The form needs {' and '.join(missing)}, which this Python lacks. Install mapod_teach "
            f"with its extra [form], or type: python -m pip install {' '.join(missing)}"
        )
    if not 0 <= arguments.port <= 65535:
        raise InputError(f"There is no port {arguments.port}. Give one from 1024 to 65535.")
    from ..show.form.server import serve

    serve(arguments.port, open_browser=not arguments.no_browser)
