"""Analyse your own table with no code (chapter 18). The file and its report stay in memory."""

import base64
import html
from collections.abc import Callable
from pathlib import PurePath
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from ...errors import InputError, quietly
from ...files import read_runs
from ...files.tables import Preview, preview, sheet_names
from ...insight.analysis import Analysis, OneSize, analyse
from ..markup import is_static, show_html, style_sheet
from .page import TEMPLATES, report_page
from .pictures import Picture, picture
from .tables import heading
from .upload_form import Form

File = tuple[str, bytes]  # a name, and the content


def upload(example: File | None = None) -> None:
    """Show the form. With an `example`, a button loads that file."""
    if is_static():
        show_html(_part("needs_a_kernel"))
    else:
        display(Upload(example).box)


def download_link(name: str, content: bytes, text: str) -> str:
    """A link that holds the file itself, so that no server has to keep it."""
    address = f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"
    return f'<a download="{html.escape(name)}" href="{address}">{html.escape(text)}</a>'


class Upload:
    """A file, the form, and the outcome. Any change takes the old outcome away."""

    def __init__(self, example: File | None = None) -> None:
        self.file: File | None = None
        self.form = Form()
        self.picker = widgets.FileUpload(description="Upload a table", layout={"width": "13em"})
        self.button = widgets.Button(description="Analyse", button_style="primary")
        self.preview = widgets.HTML(_part("no_file")).add_class("upload-preview")
        self.outcome = widgets.HTML().add_class("upload-outcome")
        sources = [self.picker]
        if example:
            sources.append(widgets.Button(description="Use the example"))
            sources[-1].on_click(lambda _: self._use_example(example))

        self.picker.observe(self._receive, "value")
        self.button.on_click(lambda _: self._attempt(self._analyse))
        for name, field in self.form.fields.items():
            field.observe(self._reread if name in ("sheet", "encoding") else self._clear, "value")
        styles = widgets.HTML(style_sheet() + _part("styles"))
        parts = [widgets.HBox(sources), self.preview, self.form.box, self.button, self.outcome]
        self.box = widgets.VBox([*parts, styles]).add_class("upload")

    def _attempt(self, step: Callable[..., None], *arguments: Any) -> None:
        """An error in a widget's callback would go only to JupyterLab's hidden log."""
        self._clear()
        try:
            with quietly():  # the outcome lists the warnings
                step(*arguments)
        except InputError as refusal:
            self.outcome.value = _part("refusal", self.form.in_its_words(str(refusal)))
        except Exception as error:
            fault = f"This is a fault in the program. {type(error).__name__}: {error}"
            self.outcome.value = _part("refusal", fault)

    def _clear(self, _change: object = None) -> None:
        self.outcome.value = ""

    def _receive(self, change: Any) -> None:
        for file in change.new:
            self._attempt(self._open, (file["name"], bytes(file["content"])))

    def _use_example(self, example: File) -> None:
        self.picker.value = ()  # or the last file, uploaded again, would be no change
        self._attempt(self._open, example)

    def _reread(self, _change: object) -> None:
        if self.file:
            self._attempt(self._read)

    def _open(self, file: File) -> None:
        self.file = None  # so that emptying the form reads nothing
        self.form.reset([])
        self._show_table(file[0], None)
        self.form.reset(sheet_names(file[1]))
        self.file = file
        self._read()

    def _read(self) -> None:
        assert self.file
        name, content = self.file
        self._show_table(name, None)
        self._show_table(name, preview(content, **self.form.given("sheet", "encoding")))

    def _show_table(self, name: str, table: Preview | None) -> None:
        self.form.offer_columns(table)
        notes = [*map(self.form.in_its_words, table.notes)] if table else []
        header = [heading(c, table.units.get(c, "")) for c in table.columns] if table else []
        self.preview.value = _part("preview", name, table, header, notes)

    def _analyse(self) -> None:
        if not self.file:
            raise InputError("There is no table yet. Upload one first.")
        form, options = self.form, self.form.method_options()
        self.outcome.value = _part("working")
        runs = read_runs(self.file[1], **form.reading_options())
        analysis = analyse(runs, form.number("threshold"), **form.given("method"), **options)
        page = report_page(analysis, options, file=self.file)
        self.outcome.value = _part(
            "outcome",
            analysis,
            _pictures(analysis),
            [*map(form.in_its_words, runs.notes)],
            download_link(
                f"{PurePath(self.file[0]).stem}-report.html", page, "Download the report"
            ),
        )


def _pictures(analysis: Analysis | OneSize) -> dict[str, Picture]:
    if isinstance(analysis, OneSize):
        return {}
    figures = {"curve": analysis.curve.plot()}
    if analysis.hit_checks:
        figures["shares"] = analysis.model.plot()
    if analysis.crew:
        figures["crew"] = analysis.crew.plot()
    return {name: picture(figure) for name, figure in figures.items()}


def _part(name: str, *arguments: Any) -> str:
    return str(getattr(TEMPLATES.get_template("upload.html").module, name)(*arguments))
