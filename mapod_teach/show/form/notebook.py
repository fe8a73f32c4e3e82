"""The notebook behind the page. The reader sees its text and its form, but never its code."""

from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

TITLE = "POD from your table"
TEXT = f"""\
# {TITLE}

Your file stays on this computer. Nothing is saved, so download the report before you close or
reload this page. Leave the window of `mapod form` open while you work.

1. Press **Upload a table**. It needs one row for each flaw, with its size and its reading.
2. Choose the flaw size and the readings. For signals, type the threshold.
3. Press **Analyse**, read any warnings, and press **Download the report**.
"""
CODE = "from mapod_teach.show.report.upload import upload\nupload()"


def write_notebook(folder: Path) -> Path:
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [new_markdown_cell(TEXT), new_code_cell(CODE)]
    path = folder / "form.ipynb"
    nbformat.write(new_notebook(cells=cells, metadata={"title": TITLE, "kernelspec": kernel}), path)
    return path
