"""What the user asked of the reader, and the columns of one table that answer it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...limits import MAX_INPUTS
from ...study.laws import Law
from ..wording import option, quoted
from .blocks import size_columns
from .columns import (
    Choice,
    assign,
    expand,
    find_each,
    find_one,
    is_pattern,
    name_all,
)
from .described import Described
from .fields import Column
from .numbers import MARKS
from .table import Table


@dataclass(frozen=True)
class Request:
    """The options of `read_runs`, checked before any file is opened."""

    size: list[Choice]
    readings: list[Choice]
    tried: list[Choice]
    inputs: list[tuple[Choice, Law]] | None
    ids: list[Choice]
    group: list[Choice]
    are_hits: bool
    distinct_flaws: bool
    blank_is_miss: bool
    decimal: str | None  # "." or ","

    @property
    def wanted(self) -> list[str]:
        inputs = [choice for choice, _ in self.inputs or []]
        choices = (*self.size, *self.readings, *self.tried, *self.group, *inputs)
        return [str(choice) for choice in choices]


@dataclass(frozen=True)
class Plan:
    """The role of each column."""

    size: Column
    sizes: list[Column]  # for each column of readings, the sizes of its block
    readings: list[Column]
    are_hits: bool
    tried: list[Column]  # one, or none
    inputs: dict[Column, Law]
    ids: list[Column]
    group: list[Column]  # one, or none
    spare: list[Column]  # those that are not read as numbers, the group included


def make_request(
    size: Any,
    signal: Any,
    hits: Any,
    tried: Any,
    inputs: Any,
    flaw: Any,
    blanks: Any,
    decimal: Any,
    group: Any,
) -> Request:
    """Refuse what no file can mend."""
    size, signal, hits, tried, ids = map(_as_list, (size, signal, hits, tried, flaw))
    pairs = inputs.items() if isinstance(inputs, Mapping) else [(c, None) for c in _as_list(inputs)]
    distinct_flaws = [str(choice).lower() for choice in ids] == ["none"]
    if len(size) > 1 or len(tried) > 1:
        raise InputError(f"Give one column for the {'size' if len(size) > 1 else 'trials'}.")
    if len(_as_list(group)) > 1:
        raise InputError("Give one column for the group. To use two, join them in a new column.")
    if signal and hits:
        raise InputError("Give either signals or hits, not both.")
    if len(pairs) > MAX_INPUTS:
        raise InputError(f"The limit is {MAX_INPUTS} inputs. Keep those that matter most.")
    if blanks is not None and str(blanks) != "miss":
        raise InputError(f"Blanks can be read as 'miss', not as {quoted(str(blanks))}.")
    if signal and blanks:
        raise InputError(
            "Only a blank among hits can be read as a miss. For a signal too small to read, "
            "write < and the limit, such as <50."
        )
    if signal and tried:
        raise InputError(f"Trials go with counts of hits, not signals. Use {option('hits')}.")
    if tried and ids and not distinct_flaws:
        raise InputError("A row of counts holds many flaws, so it has no flaw ID. Leave it out.")
    return Request(
        size=size,
        readings=signal or hits,
        tried=tried,
        inputs=None if inputs is None else list(pairs),
        ids=[] if distinct_flaws else ids,
        group=_as_list(group),
        are_hits=bool(hits or tried or blanks),
        distinct_flaws=distinct_flaws,
        blank_is_miss=blanks is not None,
        decimal=_decimal_mark(decimal),
    )


def _as_list(choices: Any) -> list[Choice]:
    if choices is None:
        return []
    if isinstance(choices, str | bytes) or not isinstance(choices, Iterable):
        return [choices]  # type: ignore[list-item]
    return [*choices]


def _decimal_mark(decimal: Any) -> str | None:
    for mark, word in MARKS.items():
        if str(decimal) in (mark, word):
            return mark
    if decimal is not None:
        raise InputError(f"The decimal mark is point or comma, not {quoted(str(decimal))}.")
    return None


def make_plan(table: Table, request: Request, described: Described, notes: list[str]) -> Plan:
    """Names come first, then patterns, and only then what the table itself suggests."""
    asked_inputs = request.inputs or []
    roles = (request.size, request.tried, request.ids, request.readings)
    choices = [choice for role in roles for choice in role] + [c for c, _ in asked_inputs]
    names = [choice for choice in choices if not is_pattern(table, choice)]
    taken = [column for name in names for column in find_each(table, [name], [])]
    group = [find_one(table, choice, notes) for choice in request.group]
    taken += group
    if not request.size:
        taken += described.size

    def resolve(role: list[Choice], single: bool) -> list[Column]:
        named = [choice for choice in role if not is_pattern(table, choice)]
        if single:
            columns = [find_one(table, choice, notes) for choice in named]
        else:
            columns = find_each(table, named, notes)
        for pattern in role:
            if is_pattern(table, pattern):
                columns += expand(table, pattern, taken, notes)
                taken.extend(columns)
        return columns

    sizes = resolve(request.size, single=False) or described.size
    tried = resolve(request.tried, single=True)
    for columns in (sizes, tried):
        if len({column.header for column in columns}) > 1:
            raise InputError(f"The pattern fits several columns: {name_all(columns)}. Name one.")
    ids = resolve(request.ids, single=True)
    if request.inputs is None:
        taken += described.laws
    readings = resolve(request.readings, single=False) or described.signal
    inputs: dict[Column, Law] = {}
    for choice, law in asked_inputs:
        for column in resolve([choice], single=True):
            if column in inputs:
                raise InputError(f"The column {name_all([column])} is given twice. Give it once.")
            inputs[column] = described.laws.get(column) if law is None else law
    if request.inputs is None:
        used = (*sizes, *readings, *tried, *group)
        inputs = {column: law for column, law in described.laws.items() if column not in used}

    chosen = assign(table, sizes, readings, request.are_hits, [*taken, *described.laws], notes)
    own_sizes = size_columns(table, chosen, notes)
    fitted = {*chosen.sizes, *own_sizes, *chosen.readings, *tried, *inputs}
    if fitted.intersection(group):
        raise InputError(f"The column {name_all(group)} is given two roles. Choose one.")
    spare = [column for column in table.fields if column not in fitted]
    return Plan(
        chosen.sizes[0],
        own_sizes,
        chosen.readings,
        chosen.are_hits,
        tried,
        inputs,
        ids,
        group,
        spare,
    )
