"""Match a description of the inputs with the columns of a table."""

from dataclasses import dataclass, field

from ...errors import InputError, listing
from ...study.laws import Law
from ..description import Description, from_comments, read_description
from ..source import Source
from . import names
from .columns import find, find_one, name_all
from .fields import Column
from .table import Table


@dataclass(frozen=True)
class Described:
    """The columns of which a description speaks. With no description, all is empty."""

    size: list[Column] = field(default_factory=list)
    signal: list[Column] = field(default_factory=list)
    laws: dict[Column, Law] = field(default_factory=dict)
    units: dict[Column, str] = field(default_factory=dict)

    def unit_of(self, column: Column, in_table: str) -> str:
        """A law in mm would give nonsense on a column in µm."""
        stated = self.units.get(column, "")
        if column in self.laws and stated and in_table and not names.same_unit(stated, in_table):
            raise InputError(
                f"{name_all([column])} is in {in_table}, but its law is in {stated}. "
                "Write both in one unit."
            )
        return in_table or stated


def describe_columns(table: Table, laws: Source | None, whole: bool, notes: list[str]) -> Described:
    """By the description `laws`, or else by the table's own. `whole` asks for every input."""
    description = from_comments(table.comments) if laws is None else read_description(laws)
    if description is None:
        return Described()
    present = [name for name in description.units if _has_column(table, name, description)]
    missing = [name for name in description.laws if name not in present]
    if missing and whole:
        raise InputError(
            f"There is a law for {listing(missing)}, but no such column. The columns are: "
            f"{name_all(table.fields)}. Use the same names in both, or name the inputs to use."
        )
    inputs = {name: find_one(table, name, notes) for name in present if name in description.laws}
    if all(c in inputs.values() or names.key(c.name) == "run" for c in table.fields):
        raise InputError(
            "The design has no signals yet. Run the simulator on each row, and add its results "
            f"as a column named {description.signal}."
        )
    signal = find(table, description.signal, notes) if description.signal in present else []
    origin = "the # lines above the table" if laws is None else "the description"
    if inputs:
        notes.append(f"The laws of {listing(inputs, 31)} were read from {origin}.")
    return Described(
        size=[column for name, column in inputs.items() if name == description.size],
        signal=signal,
        laws={column: description.laws[name] for name, column in inputs.items()},
        units={column: description.units[name] for name, column in inputs.items()}
        | dict.fromkeys(signal, description.units[description.signal]),
    )


def _has_column(table: Table, name: str, description: Description) -> bool:
    """Case does not count, except that the column 'E' of one input never serves another, 'e'."""
    free = [c for c in table.fields if c.name == name or c.name not in description.units]
    return any(names.key(name) in (names.key(c.header), names.stem(c.header)) for c in free)
