"""Run every page in a live kernel, widgets and all, for its time and peak memory (Linux).

It needs the extra [book]. Name a folder to run a copy made by `mapod course`.
"""

import importlib.util
import sys
from pathlib import Path

PROBE = (
    "import resource; used = resource.getrusage(resource.RUSAGE_SELF)\n"
    "print(f'{used.ru_utime + used.ru_stime:5.1f} s {used.ru_maxrss / 1e3:5.0f} MB')"
)


def main(course=Path(__file__).parents[2]):
    if importlib.util.find_spec("nbclient") is None:
        return print("Skipped: run `python tasks.py book` once, which installs what this needs.")
    import jupytext
    from nbclient import NotebookClient
    from nbformat.v4 import new_code_cell

    book = Path(course) / "book"
    for page in sorted([*book.glob("*.md"), *book.glob("*.ipynb")]):
        notebook = jupytext.read(page)
        notebook.cells.append(new_code_cell(PROBE))
        client = NotebookClient(notebook, timeout=900, extra_arguments=["--log-level=ERROR"])
        client.execute(cwd=str(book))
        print(f"{page.stem:20} {notebook.cells[-1].outputs[0].text}", end="", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
