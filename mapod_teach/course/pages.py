"""Run one page of the book in a fresh kernel, and mark its cells for the site."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import nbformat
from myst_nb.core.read import read_myst_markdown_notebook
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from ..show.lesson.old_copies import DISAGREES
from ..show.lesson.page_checks import ALL_CHECKS
from ..show.markup import STATIC_FLAG

LONGEST_CELL = 900  # seconds: far past any page's budget, so that only a hang is stopped

# Pages run side by side, so threads inside each would only compete.
_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


@dataclass(frozen=True)
class Page:
    notebook: NotebookNode
    faults: list[tuple[int, str]]  # the line in the source, and what is wrong there
    cpu_seconds: float
    disagreements: list[tuple[int, str]]  # a copy's failed checks of its own text, likewise


def run_page(path: Path) -> Page:
    notebook = _read(path)
    cells = zip(notebook.metadata.source_map, notebook.cells, strict=True)
    code = [(line, cell) for line, cell in cells if cell.cell_type == "code"]
    faults, seconds = [], 0.0
    if code:
        try:
            seconds = _execute(notebook, path.parent)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            line = max((line for line, cell in code if cell.execution_count), default=1)
            faults.append((line, re.sub(r"\x1b\[[\d;]*m", "", str(error))))  # without colours
    disagreements = []
    for line, cell in code:
        faults += [(line, fault) for fault in _faults(cell)]
        disagreements += [(line, text) for text in _disagreements(cell)]
        _mark(cell)
    return Page(notebook, faults, seconds, disagreements)


def _read(path: Path) -> NotebookNode:
    """A page of the sources, or of a reader's copy. There a cell's number stands for its line."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        return read_myst_markdown_notebook(text, add_source_map=True, path=path)
    notebook = nbformat.reads(text, as_version=4)
    notebook.metadata.source_map = list(range(1, len(notebook.cells) + 1))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    notebook.metadata.pop("widgets", None)
    return notebook


def _execute(notebook: NotebookNode, folder: Path) -> float:
    """Fill in the outputs. Returns the kernel's CPU time."""
    clock = new_code_cell("print(__import__('time').process_time())")
    notebook.cells.append(clock)
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=LONGEST_CELL,
        startup_timeout=300,
        record_timing=False,
        extra_arguments=["--log-level=ERROR"],
    )
    try:
        flags = {**_ONE_THREAD, **ALL_CHECKS, STATIC_FLAG: "1"}
        client.execute(cwd=str(folder), env={**os.environ, **flags})
    finally:
        notebook.cells.pop()
    return float(clock.outputs[0].text)


def _faults(cell: NotebookNode) -> list[str]:
    faults = []
    for output in cell.outputs:
        kinds = " ".join(output.get("data", {}))
        if output.get("name") == "stderr":
            faults.append(f"This cell wrote a warning:\n{output.text}")
        if "image/" in kinds and "alt" not in cell.metadata:
            faults.append("A picture has no alt text. Use lesson.figure, or give the cell :alt:.")
        if "jupyter.widget" in kinds:
            faults.append("A widget cannot work in the site. Use lesson.explore.")
    return faults


def _disagreements(cell: NotebookNode) -> list[str]:
    shown = "".join(output.get("data", {}).get("text/html", "") for output in cell.outputs)
    return re.findall(rf'{DISAGREES}"><b>.*?</b> (.*?\.) ', shown)  # each first sentence


def _mark(cell: NotebookNode) -> None:
    """Turn the book's own cell options into those of MyST-NB."""
    tags = cell.metadata.setdefault("tags", [])
    # What JupyterLab collapses, the site leaves out; but a solution goes into its fold.
    if cell.metadata.get("jupyter", {}).get("source_hidden") and "solution" not in tags:
        tags.append("remove-input" if cell.outputs else "remove-cell")
    if "alt" in cell.metadata:
        cell.metadata["mystnb"] = {"image": {"alt": cell.metadata["alt"]}}
