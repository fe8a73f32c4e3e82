"""The book's Sphinx extension: runs the pages side by side, and adds our script and styles.

Jupyter Book would run them one after another, so `_config.yml` turns its execution off.
"""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from ..show.markup import ASSETS
from .copying import is_other_edition
from .pages import run_page

MOST_KERNELS = 4  # each may take 500 MB

_log = logging.getLogger(__name__)


def setup(app: Sphinx) -> dict[str, Any]:
    finished: dict[str, str] = {}  # each page with its outputs, as notebook JSON

    def run_pages(_app: Sphinx, env: BuildEnvironment, names: list[str]) -> None:
        paths = [Path(env.doc2path(name)) for name in names]
        old = is_other_edition(Path(app.srcdir))
        with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_KERNELS)) as pool:
            for name, page in zip(names, pool.map(run_page, paths), strict=True):
                print(f"Ran {name} in {page.cpu_seconds:.0f} s of CPU time", flush=True)
                for line, fault in page.faults:
                    _log.warning("%s", fault, location=(name, line))
                for line, text in page.disagreements:
                    if old:  # no fault of the reader's, and the page shows a notice
                        print(f"  Cell {line}: {text}", flush=True)
                    else:
                        _log.warning("%s", text, location=(name, line))
                finished[name] = nbformat.writes(page.notebook)

    def supply_page(_app: Sphinx, name: str, source: list[str]) -> None:
        source[0] = finished.pop(name, source[0])

    app.connect("config-inited", _configure, priority=100)
    app.connect("env-get-outdated", lambda _app, env, *_changes: sorted(env.found_docs))
    app.connect("env-before-read-docs", run_pages)
    app.connect("source-read", supply_page)
    app.connect("doctree-read", _fold_solutions)
    app.connect("doctree-read", _fold_what_can_wait)
    app.connect("html-page-context", _drop_thebe)
    app.setup_extension("mapod_teach.course.classroom.extension")
    app.add_css_file("lesson.css")
    app.add_css_file("site.css")
    app.add_js_file("explorer.js")
    app.add_js_file("site.js")
    return {"parallel_read_safe": True}


def _configure(_app: Sphinx, config: Config) -> None:
    config.html_static_path = [*config.html_static_path, str(ASSETS)]
    config.nb_custom_formats = {".md": ["nbformat.reads", {"as_version": 4}]}
    theme = config.html_theme_options
    if not theme.get("repository_url"):  # the button would point at nothing
        theme["launch_buttons"] = {}


def _drop_thebe(_app: Sphinx, _name: str, _template: str, context: dict[str, Any], _: Any) -> None:
    """Jupyter Book adds Thebe's scripts although it is off, and twice, which is a script error."""
    context["script_files"] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}"
    ]


def _fold_solutions(_app: Sphinx, document: nodes.document) -> None:
    """Move each cell tagged `solution` into the drop-down just above it."""
    for cell in list(document.findall(nodes.container)):
        if "tag_solution" not in cell["classes"]:
            continue
        fold = cell.previous_sibling()
        if isinstance(fold, nodes.Element) and fold.get("design_component") == "dropdown":
            cell.parent.remove(cell)
            fold.append(cell)
        else:
            _log.warning("A solution cell must follow its `{dropdown} Solution`.", location=cell)


def _fold_what_can_wait(_app: Sphinx, document: nodes.document) -> None:
    """Fold each "Going deeper" and each exercise with code. A drop-down cannot hold cells."""
    for section in list(document.findall(nodes.section)):
        title = section[0].astext()
        with_code = re.match(r"Exercise \d", title) and "(no code)" not in title
        if with_code or title.startswith("Going deeper"):
            label = "Open (needs code)" if with_code else "Open"
            opening = f'<details class="going-deeper"><summary>{label}</summary>'
            section.insert(1, nodes.raw("", opening, format="html"))
            section.append(nodes.raw("", "</details>", format="html"))
