"""The fields of the upload form, and the options that they stand for."""

import re
from collections.abc import Iterable
from typing import Any

import ipywidgets as widgets

from ...errors import InputError
from ...files.tables import Preview
from ...pod.berens import BOUNDS
from ...pod.measured.hit_miss import BOUNDS as HIT_MISS_BOUNDS
from ...pod.measured.hit_miss_ends import ENDS
from ...pod.measured.links import LINKS
from ...pod.methods import METHODS, TITLES

MAIN = ("size", "kind", "readings", "tried", "group", "threshold")
FOR_SIGNALS = {"inputs", "threshold", "floor", "saturation", "method", "transform", "bound"}
FOR_HITS = {"tried", "blanks", "link", "ends", "hit_bound"}
ENCODINGS = ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp932", "cp936", "cp949", "cp950")
OPTION = re.compile(r'--(\w+)(?: "?(.+?)"?)?, or \1=(?:".*?")? in Python')


def listed(label: str, first: str, others: Any = ()) -> widgets.Dropdown:
    """A list whose `first` choice gives no option."""
    pairs = others.items() if isinstance(others, dict) else zip(others, others, strict=True)
    return widgets.Dropdown(description=label, options=[(first, ""), *pairs])


def fit_to_the_form(fields: Iterable[Any]) -> None:
    for field in fields:
        field.style.description_width = "9em"
        field.layout.width, field.layout.max_width = "30em", "95%"


class Form:
    """One field for each option of `mapod pod`. A field left alone gives no option."""

    def __init__(self) -> None:
        self.fields: dict[str, Any] = {
            "sheet": listed("Sheet", "automatic"),
            "size": listed("Flaw size", "choose a column"),
            "kind": listed("Kind of reading", "signals", {"hits and misses": "hits"}),
            "readings": widgets.SelectMultiple(description="Readings"),
            "tried": listed("Flaws tried", "one in each row"),
            "group": listed("Group", "none: no shared block, probe or day"),
            "threshold": widgets.Text(description="Threshold", placeholder="in the signal's unit"),
            "inputs": widgets.SelectMultiple(description="Other inputs"),
            "floor": widgets.Text(description="Floor", placeholder="none"),
            "saturation": widgets.Text(description="Saturation", placeholder="none"),
            "method": listed("Method", "progressive", {TITLES[name]: name for name in METHODS}),
            "transform": listed(
                "Transform", "Box-Cox; none for decibels", ["box-cox", "log", "none"]
            ),
            "log_size": listed("Size scale", "automatic", {"as it is": False, "logarithm": True}),
            "bound": listed("Berens bound", "default", BOUNDS),
            "link": listed("Link", "default (logit)", [*LINKS]),
            "ends": listed("POD floor, ceiling", "as the tests say", ENDS),
            "blanks": listed("A blank is", "left out", ["miss"]),
            "hit_bound": listed("Hit/miss bound", "default (handbook)", [*HIT_MISS_BOUNDS]),
            "flaw": listed("Flaw ID", "automatic"),
            "decimal": listed("Decimal mark", "automatic", ["point", "comma"]),
            "encoding": listed("Encoding", "automatic", ENCODINGS),
        }
        fit_to_the_form(self.fields.values())
        others = [field for name, field in self.fields.items() if name not in ("sheet", *MAIN)]
        more = widgets.Accordion([widgets.VBox(others)], titles=["More settings"])
        self.box = widgets.VBox([*(self.fields[name] for name in ("sheet", *MAIN)), more])
        self.fields["kind"].observe(self._hide_unused, "value")
        self.reset([])

    def reset(self, sheets: list[str]) -> None:
        """For a new file: the floor of the last one must not live on in a closed drawer."""
        self._offer("sheet", [(name, name) for name in sheets])
        for field in self.fields.values():
            field.value = () if isinstance(field, widgets.SelectMultiple) else ""
        self._hide_unused()

    def offer_columns(self, table: Preview | None) -> None:
        """List the table's columns, and choose those about which it leaves no doubt."""
        columns = [(name, name) for name in table.columns] if table else []
        self._offer("size", columns)
        self._offer("tried", columns)
        self._offer("group", columns)
        self._offer("flaw", [("none: every row is a different flaw", "none"), *columns])
        for name in ("readings", "inputs"):
            self.fields[name].value = ()
            self.fields[name].options = columns
            self.fields[name].rows = min(max(len(columns), 2), 8)
        if table:
            self.fields["inputs"].value = table.suggested.inputs
        if table and table.suggested.size:
            self.fields["size"].value = table.suggested.size
            self.fields["readings"].value = table.suggested.readings
            self.fields["kind"].value = "hits" if table.suggested.are_hits else ""

    def _offer(self, name: str, pairs: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        field.value = ""
        field.options = [field.options[0], *pairs]

    def _unused(self) -> set[str]:
        unused = FOR_SIGNALS if self.fields["kind"].value == "hits" else FOR_HITS
        return unused | ({"sheet"} if len(self.fields["sheet"].options) < 3 else set())

    def _hide_unused(self, _change: object = None) -> None:
        for name, field in self.fields.items():
            field.layout.display = "none" if name in self._unused() else None

    def given(self, *names: str) -> dict[str, Any]:
        """Those of these fields that are shown and filled in."""
        values = {name: self.fields[name].value for name in names if name not in self._unused()}
        return {name: value for name, value in values.items() if value or value is False}

    def reading_options(self) -> dict[str, Any]:
        """For `read_runs`."""
        size, readings = self.fields["size"].value, self.fields["readings"].value
        if not size or not readings:
            raise InputError("Choose a column under 'Flaw size', and one or more under 'Readings'.")
        return {
            "size": size,
            self.fields["kind"].value or "signal": readings,
            "inputs": self.given("inputs").get("inputs", ()),
            "floor": self.number("floor"),
            "saturation": self.number("saturation"),
            **self.given("tried", "group", "blanks", "sheet", "flaw", "decimal", "encoding"),
        }

    def method_options(self) -> dict[str, Any]:
        """For `analyse`, besides the threshold and the method."""
        given = self.given("transform", "log_size", "link", "ends", "bound", "hit_bound")
        return {name.removeprefix("hit_"): value for name, value in given.items()}

    def number(self, name: str) -> float | None:
        """A typed number, with a decimal point or comma; None if there is none."""
        text, label = self.given(name).get(name, "").strip(), self.fields[name].description
        if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
            raise InputError(
                f"'{text}' under '{label}' can be read in two ways. "
                f"Write {text.replace(',', '')} or {text.replace(',', '.')}."
            )
        try:
            return float(text.replace(",", ".").replace("−", "-")) if text else None
        except ValueError:
            raise InputError(f"'{text}' under '{label}' is not a number. Give no unit.") from None

    def in_its_words(self, message: str) -> str:
        """A message that names an option of the command names a field here."""

        def field(match: re.Match[str]) -> str:
            name = {"signal": "readings", "hits": "kind"}.get(match[1], match[1])
            if name not in self.fields:
                return match[0]
            place = "" if name in ("sheet", *MAIN) else " in More settings"
            choice = f"'{match[2]}' under " if match[2] else ""
            return f"{choice}'{self.fields[name].description}'{place}"

        return OPTION.sub(field, message)
