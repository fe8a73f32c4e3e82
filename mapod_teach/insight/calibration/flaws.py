"""The measured flaws that a calibration takes, and those that it refuses."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, ReadOnly, frozen
from ...errors import InputError, listing
from ...pod.transform import fit_transform, in_decibels
from ...printing import quantity
from ...study import Runs
from ...study.screening.columns import numeric_table
from .simulators import Records, Simulator

FEWEST_FLAWS = 8
MOST_FLAWS = 200


@dataclass(frozen=True)
class Flaws:
    """In one standard order, so that no random draw depends on the order of the rows."""

    order: Array  # each flaw's position in the runs
    sizes: Array
    signals: Array
    records: Records

    def as_in_runs(self, values: Array) -> Array:
        return values[np.argsort(self.order)]


def measured_flaws(runs: Runs, simulator: Simulator, recorded: Iterable[str] | None) -> Flaws:
    require_usable(runs)
    _require_same_sizes(runs, simulator)
    records = _records(runs, simulator, recorded)
    order = np.lexsort((*records.values(), runs.signals, runs.sizes))
    return Flaws(
        order=frozen(order),
        sizes=frozen(runs.sizes[order]),
        signals=frozen(runs.signals[order]),
        records=ReadOnly({name: frozen(values[order]) for name, values in records.items()}),
    )


def require_usable(runs: Runs) -> None:
    """Refuse measured flaws that could correct no simulator."""
    _require_one_signal_each(runs)
    _require_a_few(runs)


def _require_one_signal_each(runs: Runs) -> None:
    if not isinstance(runs, Runs):
        raise InputError(
            f"The measured flaws must be runs, not this {type(runs).__name__}. Get runs from "
            "mt.Runs(table, size=..., signal=..., inputs=[...]) or mt.read_runs(file)."
        )
    if runs.hit_columns:
        raise InputError(
            "A calibration needs each flaw's signal, but these are hits and misses. "
            "Record the signals, or analyse the measured flaws alone (mt.hit_miss)."
        )
    if runs.censoring.any():
        raise InputError(
            f"A calibration cannot use censored readings ({runs.name_rows(runs.censoring != 0)}), "
            "and leaving them out would bias it. Measure those flaws again at another gain, or "
            "analyse the measured flaws alone (mt.berens)."
        )
    if runs.repeats > 1:
        raise InputError(
            "A calibration cannot use repeated inspections of the same flaws. Give one reading for "
            "each flaw, taking the inspections in turn. Do not average them: that hides scatter."
        )
    if runs.group is not None:
        raise InputError(
            "A calibration takes the flaws as independent, but these come in groups, and its bound "
            "would be too hopeful. Give one flaw from each group, and name no group. "
            "Or analyse the measured flaws alone (mt.berens)."
        )


def _require_a_few(runs: Runs) -> None:
    if len(runs) < FEWEST_FLAWS:
        raise InputError(
            f"A calibration needs at least {FEWEST_FLAWS} measured flaws, and there are "
            f"{len(runs)}. Measure more flaws: 10 to 30 is a good number."
        )
    if len(runs) > MOST_FLAWS:
        raise InputError(
            f"A calibration takes up to {MOST_FLAWS} measured flaws, and there are {len(runs):,}. "
            "So many need no simulator: analyse them alone (mt.progressive)."
        )


def _require_same_sizes(runs: Runs, simulator: Simulator) -> None:
    _require_same_unit(runs.size, runs.size_unit, simulator.size_unit)
    low, high = simulator.size_range
    if not np.any((runs.sizes >= low) & (runs.sizes <= high)):
        raise InputError(
            f"No measured flaw has a size that was simulated ({low:.4g} to "
            f"{quantity(high, simulator.size_unit)}). Check the unit of '{runs.size}', or widen "
            "the law of the size."
        )


def same_unit(one: str, other: str) -> bool:
    """A unit that is not stated is taken to be the other one."""
    return not one or not other or _spelled(one) == _spelled(other)


def _require_same_unit(name: str, measured: str, simulated: str) -> None:
    if not same_unit(measured, simulated):
        raise InputError(
            f"'{name}' is measured in {measured}, but simulated in {simulated}. "
            f"Units are never converted: give it in {simulated}."
        )


def _spelled(unit: str) -> str:
    unit = unit.strip().casefold().replace("μ", "u")
    return "°" if unit in ("deg", "degree", "degrees") else unit


def _records(runs: Runs, simulator: Simulator, recorded: Iterable[str] | None) -> dict[str, Array]:
    if recorded is None:
        recorded = runs.inputs
    alone = isinstance(recorded, str) or not isinstance(recorded, Iterable)
    names = [recorded] if alone else list(recorded)
    if unknown := [name for name in names if name not in simulator.inputs]:
        raise InputError(
            f"The simulator has no input {listing(map(repr, unknown))}. Use its own names "
            f"({listing(simulator.inputs, 30) or 'it has none'}), or list only those that it has "
            "in recorded=[...]."
        )
    names = [name for name in simulator.inputs if name in names]
    table = numeric_table(runs.frame, names, names)
    for name in names:
        _require_same_unit(name, runs.units.get(name, ""), simulator.units.get(name, ""))
    return {name: table[name].to_numpy(float) for name in names if table[name].notna().any()}


def choose_lambda(
    runs: Runs, simulator: Simulator, transform: str | float, log_size: bool
) -> float | None:
    """The power of the transform that both kinds of signal get; None for no transform."""
    if transform == "box-cox":
        raise InputError(
            "A few flaws cannot settle a Box-Cox lambda, and the bound would not allow for that. "
            "Choose the transform beforehand: 'log', 'none', or a number for lambda."
        )
    if isinstance(transform, str) and transform not in ("auto", "log", "none"):
        raise InputError(f"Unknown transform '{transform}'. Choose log, none, or a number.")
    if transform == "auto":
        transform = "none" if in_decibels(runs) or simulator.in_decibels else "log"
    lam = fit_transform(runs, transform, log_size).lam
    # After a logarithm, another unit is only another offset.
    if lam != 0 or in_decibels(runs) != simulator.in_decibels:
        _require_same_unit(runs.signal, runs.signal_unit, simulator.signal_unit)
    if log_size and simulator.size_range[0] <= 0:
        raise InputError(
            "The log of size needs sizes above zero, but the law of the size reaches "
            f"{simulator.size_range[0]:g}. Narrow that law, or do not take the log of size."
        )
    return lam
