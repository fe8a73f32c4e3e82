"""`python -m mapod_teach.course book|page NAME|lab`, in a course folder. `tasks.py` calls this."""

import sys
from pathlib import Path

from ..errors import InputError
from . import build_page, build_site, open_lab


def main(arguments: list[str]) -> int | str:
    match arguments:
        case ["book"]:
            print(f"Open the book in a browser: {build_site(Path()).as_uri()}")
        case ["page", name]:
            print(f"Built {build_page(Path(), name).as_uri()}")
        case ["lab", *options]:
            return open_lab(Path(), options)
        case _:
            return str(__doc__)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except InputError as refusal:
        sys.exit(str(refusal))
