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
from ...insight.calibration.joined import join
from ...study import Runs
from ..markup import is_static, show_html, style_sheet
from .page import TEMPLATES, File, report_page
from .pictures import Picture, joined_pictures, picture
from .tables import heading
from .upload_form import Form
from .upload_measured import MeasuredForm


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
        self.measured = MeasuredForm()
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
        self._watch_measured()
        styles = widgets.HTML(style_sheet() + _part("styles"))
        parts = [widgets.HBox(sources), self.preview, self.form.box, self.measured.box]
        self.box = widgets.VBox([*parts, self.button, self.outcome, styles]).add_class("upload")

    def _watch_measured(self) -> None:
        measured = self.measured
        measured.picker.observe(self._receive_measured, "value")
        measured.remover.on_click(lambda _: self._remove_measured())
        for name, field in measured.fields.items():
            rereads = name in ("sheet", "encoding")
            field.observe(self._reread_measured if rereads else self._clear, "value")
        self._remove_measured()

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
        self.preview.value = _part("preview", name, table, _header(table), notes)

    def _receive_measured(self, change: Any) -> None:
        for file in change.new:
            self._attempt(self._read_measured, (file["name"], bytes(file["content"])))

    def _reread_measured(self, _change: object) -> None:
        if self.measured.file:
            self._attempt(self._read_measured)

    def _remove_measured(self) -> None:
        self.measured.picker.value = ()
        self.measured.hold(None)
        self.measured.preview.value = _part("no_measured")
        self._clear()

    def _read_measured(self, new: File | None = None) -> None:
        measured = self.measured
        file = new or measured.file
        assert file
        measured.offer_columns(None)
        measured.preview.value = _part("preview", file[0], None, [], [])
        try:
            if new:
                measured.hold(new)
            table = preview(file[1], **measured.given("sheet", "encoding"))
        except InputError as refusal:
            reason = measured.in_its_words(str(refusal))
            raise InputError(f"In the measured table: {reason}") from None
        measured.offer_columns(table)
        notes = [*map(measured.in_its_words, table.notes)]
        measured.preview.value = _part("preview", file[0], table, _header(table), notes, False)

    def _analyse(self) -> None:
        if not self.file:
            raise InputError("There is no table yet. Upload one first.")
        form, options = self.form, self.form.method_options()
        self.outcome.value = _part("working")
        runs = read_runs(self.file[1], **form.reading_options())
        if self.measured.file:
            self._join(runs, options)
            return
        analysis = analyse(runs, form.number("threshold"), **form.given("method"), **options)
        page = report_page(analysis, options, file=self.file)
        notes = [*map(form.in_its_words, runs.notes)]
        link = self._link(page)
        self.outcome.value = _part("outcome", analysis, _pictures(analysis), notes, link)

    def _join(self, simulated: Runs, options: dict[str, Any]) -> None:
        form, flaws = self.form, self.measured.read(simulated)
        joined = join(simulated, flaws, form.number("threshold"), **form.given("method"), **options)
        page = report_page(joined, options, file=self.file, measured_file=self.measured.file)
        notes = [*map(form.in_its_words, joined.notes)]
        link = self._link(page)
        self.outcome.value = _part("joined_outcome", joined, joined_pictures(joined), notes, link)

    def _link(self, page: bytes) -> str:
        assert self.file
        name = f"{PurePath(self.file[0]).stem}-report.html"
        return download_link(name, page, "Download the report")


def _header(table: Preview | None) -> list[str]:
    return [heading(name, table.units.get(name, "")) for name in table.columns] if table else []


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
