"""The upload form's second table: measured flaws that correct the simulated runs (chapter 21)."""

import re
from typing import Any

import ipywidgets as widgets

from ...errors import InputError
from ...files.measured import read_measured
from ...files.tables import Preview, sheet_names
from ...insight.calibration.joined import require_simulated
from ...study import Runs
from .upload_form import ENCODINGS, OPTION, fit_to_the_form, listed

TITLE = "Correct a simulation by measured flaws"
SAME = "same name as in the first table"


class MeasuredForm:
    """The fields of the second table. An input is recorded if a column has its name."""

    def __init__(self) -> None:
        self.file: tuple[str, bytes] | None = None
        self.picker = widgets.FileUpload(description="Upload measured flaws")
        self.picker.layout.width = "16em"
        self.remover = widgets.Button(description="Remove them")
        self.preview = widgets.HTML().add_class("upload-measured")
        self.fields: dict[str, Any] = {
            "sheet": listed("Their sheet", "automatic"),
            "size": listed("Their size", SAME),
            "signal": listed("Their signal", SAME),
            "flaw": listed("Their ID", "automatic"),
            "decimal": listed("Their decimals", "automatic", ["point", "comma"]),
            "encoding": listed("Their encoding", "automatic", ENCODINGS),
        }
        fit_to_the_form(self.fields.values())
        self.settings = widgets.VBox(list(self.fields.values()))
        parts = [widgets.HBox([self.picker, self.remover]), self.preview, self.settings]
        self.box = widgets.Accordion([widgets.VBox(parts)], titles=[TITLE])

    def hold(self, file: tuple[str, bytes] | None) -> None:
        """Take a new file, or none. The title names it, since the drawer may be closed."""
        self.file = None  # so that emptying the fields reads nothing
        for field in self.fields.values():
            field.value = ""
        self.box.titles = [f"{TITLE}: {file[0]}" if file else TITLE]
        self.settings.layout.display = self.remover.layout.display = None if file else "none"
        try:
            self._offer("sheet", sheet_names(file[1]) if file else [])
        finally:  # a file that cannot be read must not pass for no file
            self.file = file

    def offer_columns(self, table: Preview | None) -> None:
        columns = list(table.columns) if table else []
        self._offer("size", columns)
        self._offer("signal", columns)
        self._offer("flaw", ["none", *columns])

    def _offer(self, name: str, choices: list[str]) -> None:
        field = self.fields[name]
        field.value = ""
        field.options = [field.options[0], *zip(choices, choices, strict=True)]

    def given(self, *names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := self.fields[name].value)}

    def read(self, simulated: Runs) -> Runs:
        if not self.file:
            raise InputError("There are no measured flaws yet. Upload them first.")
        require_simulated(simulated)
        return read_measured(self.file[1], simulated, self.in_its_words, **self.given(*self.fields))

    def in_its_words(self, message: str) -> str:
        """A message that names an option of the reader names a field here."""

        def field(match: re.Match[str]) -> str:
            if match[1] not in self.fields:
                return match[0]
            choice = f"'{match[2]}' under " if match[2] else ""
            return f"{choice}'{self.fields[match[1]].description}'"

        if message.startswith("There is no column"):
            message += " Choose it under 'Their size' or 'Their signal'."
        return OPTION.sub(field, message)
