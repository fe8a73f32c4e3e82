"""A reader's copy outlives its release, so there a page's failed check is only a notice.

Today's copies hold no checks. The first release's have `says` and asserts in collapsed cells.
"""

import ast
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from IPython import get_ipython

from ..markup import inline, show_html

DISAGREES = "lesson-disagrees"  # the class of the notice, by which the build finds it


def in_a_copy() -> bool:
    """Whether a kernel runs among the notebooks of `mapod course`, and not among the sources."""
    if get_ipython() is None or Path("welcome.md").exists():
        return False
    return Path("quizzes").is_dir()


def disagrees(difference: str = "A statement of this page no longer matches the package.") -> None:
    advice = (
        "Unless you changed a cell above, this copy of the course is from another release. "
        "Its code still runs. For text that matches, type `mapod course NEW_FOLDER` in a terminal."
    )
    text = inline(f"{difference} {advice}")
    show_html(f'<p class="lesson-notice {DISAGREES}"><b>Take care.</b> {text}</p>')


def soften_asserts_in_a_copy() -> None:
    if not in_a_copy():
        return
    shell: Any = get_ipython()
    if any(isinstance(each, _SoftAsserts) for each in shell.ast_transformers):
        return
    soft = _SoftAsserts(shell)
    shell.ast_transformers.append(soft)
    # The cell that calls `start` is past rewriting, so its failure is caught instead.
    shell.set_custom_exc((AssertionError,), lambda _, *error, **__: soft.show(*error))
    shell.events.register("post_run_cell", soft.carry_on)


class _SoftAsserts(ast.NodeTransformer):
    """Makes a notice of each failed assert in a collapsed cell. A reader's own still raise."""

    GUARD = (
        "try: pass\n"
        "except AssertionError: __import__('mapod_teach').show.lesson.old_copies.disagrees()"
    )

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self.collapsed = _collapsed_cells()
        self.excused: BaseException | None = None

    def in_collapsed_cell(self) -> bool:
        return self.shell.history_manager.input_hist_raw[-1].strip() in self.collapsed

    def visit_Assert(self, node: ast.Assert) -> ast.AST:
        if not self.in_collapsed_cell():
            return node
        guard: Any = ast.parse(self.GUARD).body[0]
        guard.body = [node]
        return guard

    def show(self, kind: type, error: BaseException, traceback: Any) -> None:
        raised_by_the_cell = traceback.tb_next.tb_next is None  # not by code that it called
        if raised_by_the_cell and self.in_collapsed_cell():
            self.excused = error
            disagrees()
        else:
            self.shell.showtraceback((kind, error, traceback))

    def carry_on(self, result: Any) -> None:
        """Let "Run All" go on to the next cell."""
        if result is not None and result.error_in_exec is self.excused:
            result.error_in_exec = None


def _collapsed_cells() -> set[str]:
    """The code of the collapsed cells of every notebook here: a kernel does not know its own."""
    sources = set()
    for path in Path().glob("*.ipynb"):
        with suppress(OSError, ValueError, LookupError, TypeError):  # a damaged notebook
            for cell in json.loads(path.read_bytes())["cells"]:
                if cell["metadata"].get("jupyter", {}).get("source_hidden"):
                    sources.add("".join(cell["source"]).strip())
    return sources
