"""One whole analysis of two tables: simulated runs, corrected by measured flaws.

The command, the report and the upload form all show this.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...curve import TARGETS, Curve
from ...errors import Caution, InputError, listing, once, quietly
from ...options import one_of
from ...pod.ladder import METAMODELS, Ladder, Step
from ...pod.measured.flawless import false_call_facts
from ...pod.metamodel import Metamodel
from ...pod.methods import METHODS
from ...study import Runs
from ..analysis import Analysis, analyse
from .calibration import Calibration, calibrate
from .flaws import require_usable, same_unit

LIMITS = (
    "A calibration cannot mend scatter that the specimens lack. Apart from their recorded inputs, "
    "they and their inspection must be typical of the field. No warning can check this.",
    "Where the simulator's error changes shape across the flaws, as at another frequency, the "
    "bound can be a little too hopeful, with no warning.",
    "The method is this course's own. It is not a standard.",
)
DO_NOT_PICK = (
    "Each table alone is shown only to compare. Do not pick the smallest: the smallest of several "
    "bounds is not a 95% bound."
)


@dataclass(frozen=True)
class Alone:
    """What one table gives by itself: an analysis, or else the reason why there is none."""

    title: str
    analysis: Analysis | None
    refusal: str = ""

    @property
    def remarks(self) -> list[str]:
        return [*self.analysis.warnings] if self.analysis else [self.refusal]

    def row(self) -> list[str]:
        if self.analysis is None:
            return [self.title, "none", *["no curve"] * 3]
        return [self.title, self.analysis.model.title, *_size_texts(self.analysis.curve)]

    def as_dict(self) -> dict[str, Any]:
        if self.analysis is None:
            return {"method": None, **dict.fromkeys(TARGETS), "warnings": self.remarks}
        method = self.analysis.model.method
        return {"method": method, **_sizes(self.analysis.curve), "warnings": self.remarks}


@dataclass(frozen=True, eq=False, repr=False)
class Joined:
    """The calibrated curve, beside that of each table alone."""

    simulated: Runs
    metamodel: Metamodel
    steps: tuple[Step, ...]  # why this metamodel; empty if the user named it
    calibration: Calibration
    curve: Curve
    simulation: Alone
    measurement: Alone
    warnings: list[Caution]

    @property
    def runs(self) -> Runs:
        """The measured flaws."""
        return self.calibration.measured

    @property
    def unrecorded(self) -> list[str]:
        return [name for name in self.simulated.inputs if name not in self.calibration.recorded]

    def comparison(self) -> list[list[str]]:
        """A header, and a row for each of the three results."""
        return [
            ["", "Method", "a50", "a90", "a90/95"],
            self.simulation.row(),
            self.measurement.row(),
            ["Joined", "Calibration", *_size_texts(self.curve)],
        ]

    def remarks(self) -> list[str]:
        """The warnings of each table alone, but for those that the joined result has too."""
        return [
            f"{alone.title}: {text}"
            for alone in (self.simulation, self.measurement)
            for text in alone.remarks
            if not any(said.endswith(text) for said in self.warnings)
        ]

    def as_dict(self) -> dict[str, Any]:
        """The results as strict JSON values: None stands for nan."""
        fit = self.calibration
        return {
            "method": self.curve.method,
            "n": len(self.runs),
            "log_size": fit.log_size,
            **_sizes(self.curve),
            **({} if fit.transform.lam is None else {"lambda": float(fit.transform.lam)}),
            "calibration": {
                "metamodel": self.metamodel.method,
                "runs": len(self.simulated),
                "q2": self.metamodel.q2,
                "recorded": list(fit.recorded),
                "unrecorded": self.unrecorded,
                "explained": fit.explained,
                "slope": fit.slope,
                "extra": fit.extra,
                "contradicted": fit.contradicted,
                "adds_nothing": fit.adds_nothing,
                "limits": list(LIMITS),
            },
            "simulation_alone": self.simulation.as_dict(),
            "measurement_alone": self.measurement.as_dict(),
            **false_call_facts(self.runs, self.curve.threshold),
            "notes": self.notes,
            "warnings": self.warnings,
        }

    @property
    def notes(self) -> list[str]:
        tables = {"Simulated": self.simulated, "Measured": self.runs}
        return [f"{name} table: {note}" for name, runs in tables.items() for note in runs.notes]

    def __repr__(self) -> str:
        parts = [
            f"Simulated: {self.simulated}",
            f"Measured: {self.runs}",
            "\n".join([str(self.metamodel), *map(str, self.steps)]),
            self.calibration,
            "\n".join([_aligned(self.comparison()), DO_NOT_PICK, *self.remarks()]),
            self.curve,
            "\n".join(f"Limit: {text}" for text in LIMITS),
            "\n".join(f"Warning: {text}" for text in self.warnings),
        ]
        return "\n\n".join(map(str, parts)).strip()


def join(
    simulated: Runs,
    measured: Runs,
    threshold: float | None,
    method: str = "progressive",
    *,
    recorded: Iterable[str] | None = None,
    **options: Any,
) -> Joined:
    """Fit a metamodel to the simulated runs, and calibrate it. `options` act on every fit."""
    require_simulated(simulated)
    _require_settings(method, options)
    require_usable(measured)
    with quietly():
        alone = analyse(simulated, threshold, method, **options)
        metamodel, steps, doubts = _metamodel(alone)
        names, unused = _usable(measured.inputs if recorded is None else recorded, alone, metamodel)
        transform = options.get("transform", "auto")
        fit = calibrate(metamodel, measured, transform, metamodel.log_size, recorded=names)
        curve = fit.pod(alone.threshold)
        measurement = _measurement_alone(measured, alone.threshold, options)
    of_reading = [each for each in alone.warnings if each.kind == "guess"]
    warnings = once(*curve.warnings, *simulated.warnings, *of_reading, *doubts, *unused)
    labelled = [each for caution in warnings for each in _labelled(caution, simulated, measured)]
    simulation = _simulation_alone(alone, measured)
    return Joined(simulated, metamodel, steps, fit, curve, simulation, measurement, labelled)


def _labelled(caution: Caution, simulated: Runs, measured: Runs) -> list[Caution]:
    """A warning about rows must say in which table they are."""
    tables = {"Simulated": simulated, "Measured": measured}
    names = [name for name, runs in tables.items() if caution in runs.warnings]
    return [Caution(caution.kind, f"{name} table: {caution}") for name in names] or [caution]


def require_simulated(runs: Runs) -> None:
    """Refuse a first table to which no metamodel can be fitted."""
    if runs.hit_columns:
        raise InputError(
            "A calibration needs simulated signals, but the first table holds hits and misses. "
            "Give the simulated runs first, and name their column of signals."
        )
    if not runs.inputs:
        raise InputError(
            "A calibration needs the inputs of the simulated runs, and none was named. "
            "Give the simulated runs first, and name each of their other inputs."
        )
    if runs.censoring.any() or runs.repeats > 1 or runs.group is not None:
        raise InputError(
            "A calibration takes no censored, repeated or grouped readings among the simulated "
            "runs. Give one signal for each run, and no floor, saturation or group."
        )


def _require_settings(method: str, options: dict[str, Any]) -> None:
    one_of("method", method, ["progressive", *METHODS, "hit-miss"])
    if method not in ("progressive", *METAMODELS):
        raise InputError(
            f"A calibration corrects a metamodel, and the method '{method}' is none. "
            "Choose chaos or kriging, or leave the method out."
        )
    if others := sorted(options.keys() - {"transform", "log_size"}):
        raise InputError(f"The option '{others[0]}' does not apply to a calibration. Leave it out.")


def _metamodel(alone: Analysis) -> tuple[Metamodel, tuple[Step, ...], list[Caution]]:
    """The one that was named, or the ladder's; with the reasons and the doubts."""
    if alone.choice:
        return _from_ladder(alone.choice.ladder)
    assert isinstance(alone.model, Metamodel)
    return alone.model, (), [each for each in alone.warnings if each.kind == "misfit"]


def _from_ladder(ladder: Ladder) -> tuple[Metamodel, tuple[Step, ...], list[Caution]]:
    """A line may hold too, but it cannot simulate a flaw with its own inputs."""
    steps = []
    for method in METAMODELS:
        steps.append(ladder.judge(method))
        if steps[-1].holds:
            return ladder.model(method), tuple(steps), ladder.warnings
    reasons = " ".join(map(str, steps))
    fitted = [ladder.model(method) for method in METAMODELS if ladder.can_fit(method)]
    if not fitted:
        raise InputError(f"No metamodel can be fitted to the simulated runs. {reasons}")
    best = max(fitted, key=lambda model: model.q2)
    text = (
        f"No metamodel passed its checks on the simulated runs. {reasons} The calibration uses "
        f"'{best.method}'. Add runs, or name every input that the simulator varied."
    )
    return best, tuple(steps), [*ladder.warnings, Caution("misfit", text)]


def _usable(
    recorded: Iterable[str], alone: Analysis, metamodel: Metamodel
) -> tuple[list[str], list[Caution]]:
    """The ladder takes an input that goes with the size off its trend, and a record is not so."""
    alone_name = isinstance(recorded, str) or not isinstance(recorded, Iterable)
    names: list[Any] = [recorded] if alone_name else list(recorded)
    lost = [name for name in names if name in alone.runs.inputs.keys() - metamodel.runs.inputs]
    text = (
        f"The records of {listing(lost)} are not used, because such an input goes with the size. "
        "To use them, give it in both tables in a form that does not, such as a share of the size."
    )
    return [name for name in names if name not in lost], [Caution("inputs", text)] if lost else []


def _simulation_alone(alone: Analysis, measured: Runs) -> Alone:
    units = alone.runs.signal_unit, measured.signal_unit
    if same_unit(*units):
        return Alone("Simulation alone", alone)
    why = "Its signal is in {}, and the threshold is in {}, so it has no curve.".format(*units)
    return Alone("Simulation alone", None, why)


def _measurement_alone(measured: Runs, threshold: float, options: dict[str, Any]) -> Alone:
    """The recommended analysis of the sizes and signals."""
    try:
        analysis = analyse(measured.with_inputs(measured.inputs, {}), threshold, **options)
    except InputError as refusal:
        return Alone("Measurement alone", None, str(refusal))
    return Alone("Measurement alone", analysis)


def _sizes(curve: Curve) -> dict[str, float | None]:
    sizes = {name: float(getattr(curve, name)) for name in TARGETS}
    return {name: size if math.isfinite(size) else None for name, size in sizes.items()}


def _size_texts(curve: Curve) -> list[str]:
    return [curve._size_text(name) for name in TARGETS]


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
