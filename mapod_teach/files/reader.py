"""`read_runs`: from a file to a table of runs, with notes on all that was read and left out."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..study import Runs
from .source import Source
from .tables import Choice, make_request, read_flaws


def read_runs(
    source: Source,
    size: Choice | None = None,
    signal: Choice | Sequence[Choice] | None = None,
    inputs: Mapping[Any, Any] | Sequence[Choice] | None = None,
    *,
    hits: Choice | Sequence[Choice] | None = None,
    tried: Choice | None = None,
    group: Choice | None = None,
    blanks: str | None = None,
    floor: float | None = None,
    saturation: float | None = None,
    laws: Source | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    flaw: Choice | Sequence[Choice] | None = None,
) -> Runs:
    """Read runs from a CSV file, a text table or a workbook. See `runs.notes` for what was read.

    Give a column by its name, or by its position counted from 1. A pattern such as "insp*"
    gives several. A guess that could change the numbers is in `runs.warnings`.

    source:     a path, or a file opened in binary.
    size:       the column of flaw sizes.
    signal:     the column of signals; several are repeated inspections of the same flaws.
    inputs:     the columns of other inputs, or a mapping from each to its SciPy law.
    hits:       columns of hits and misses, in place of signals.
    tried:      the column with the number of trials, where `hits` counts how many were found.
    group:      the column that names the block, specimen, probe or day which flaws share.
    blanks:     "miss", if a blank cell among the hits is a miss.
    floor, saturation: readings at or beyond these values are censored.
    laws:       a TOML file that describes the inputs. A table from `mapod design` carries
                its own, and needs no other argument.

    The rest are needed only where a file can be read two ways; a message then asks for them.

    sheet:      a workbook's sheet, by name or position.
    decimal:    "point" or "comma".
    encoding:   such as "cp1251".
    flaw:       the column that identifies a flaw inspected on several rows, or "none".
    """
    request = make_request(size, signal, hits, tried, inputs, flaw, blanks, decimal, group)
    table = read_flaws(source, request, laws, sheet, encoding)
    return Runs(
        table.frame,
        table.size,
        None if table.are_hits else table.readings,
        table.inputs,
        hits=table.readings if table.are_hits else None,
        tried=table.tried,
        group=table.group,
        floor=floor,
        saturation=saturation,
        censored=None if table.are_hits else table.censored,
        size_law=table.size_law,
        units=table.units,
        notes=table.notes,
        warnings=table.guesses,
        labels=table.labels,
    )
