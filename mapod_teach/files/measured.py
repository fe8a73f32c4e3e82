"""Read the measured flaws of a calibration, whose columns are named as in the simulated runs."""

from collections.abc import Callable, Mapping

from ..errors import Caution, InputError, listing
from ..study import Runs
from .source import Source, read_bytes
from .tables import make_request, preview, read_flaws
from .wording import quoted


def read_measured(
    source: Source,
    simulated: Runs,
    reword: Callable[[str], str] = str,
    *,
    size: str | None = None,
    signal: str | None = None,
    recorded: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    flaw: str | None = None,
) -> Runs:
    """Runs whose inputs are the recorded ones, under the simulator's names. They may have blanks.

    recorded: the column of each recorded input. By default, each input that has a column.
    reword:   turns the reader's options, in a message, into those that the user has for this table.
    The rest are as in `read_runs`. The floor and the saturation are those of the simulated runs.
    """
    try:
        content = read_bytes(source)
        if recorded is None:
            recorded = same_names(simulated, preview(content, sheet, encoding).columns)
        _require_inputs(recorded, simulated)
        size = size or simulated.size
        signals = signal or simulated.signal_columns
        columns = list(recorded.values())
        request = make_request(size, signals, None, None, columns, flaw, None, decimal, None)
        table = read_flaws(content, request, None, sheet, encoding)
        runs = Runs(
            table.frame.drop(columns=list(table.inputs)),
            table.size,
            table.readings,
            floor=simulated.floor,
            saturation=simulated.saturation,
            censored=table.censored,
            units=_renamed(table.units, dict(zip(table.inputs, recorded, strict=True))),
            notes=map(reword, table.notes),
            warnings=[Caution(guess.kind, reword(guess)) for guess in table.guesses],
            labels=table.labels,
        )
        if twice := [name for name in recorded if name in runs.frame]:
            raise InputError(f"{quoted(twice[0])} is an input of the simulator. Rename the column.")
    except InputError as refusal:
        raise InputError(f"In the measured table: {reword(str(refusal))}") from None
    # Added last, since a blank among the inputs of `Runs` would leave its flaw out.
    rows = table.frame.loc[runs.frame.index]
    pairs = zip(recorded, table.inputs, strict=True)
    return runs.with_inputs((), {name: rows[column].to_numpy(float) for name, column in pairs})


def same_names(simulated: Runs, columns: tuple[str, ...]) -> dict[str, str]:
    """Case does not count, except that the column 'E' of one input never serves another, 'e'."""
    taken = {simulated.size, *simulated.signal_columns, *simulated.inputs}
    free = {column.casefold(): column for column in columns if column not in taken}
    found = {
        name: name if name in columns else free.get(name.casefold()) for name in simulated.inputs
    }
    return {name: column for name, column in found.items() if column}


def _require_inputs(recorded: Mapping[str, str], simulated: Runs) -> None:
    if unknown := [name for name in recorded if name not in simulated.inputs]:
        raise InputError(
            f"The simulated runs have no input {listing(map(quoted, unknown))}. "
            f"Use their own names: {listing(map(quoted, simulated.inputs), 30)}."
        )


def _renamed(units: Mapping[str, str], names: Mapping[str, str]) -> dict[str, str]:
    return {names.get(column, column): unit for column, unit in units.items()}
