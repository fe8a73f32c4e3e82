"""One whole analysis: runs and a few settings in, a curve with its tests and warnings out."""

import math
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from ..curve import Curve
from ..errors import Caution, InputError, listing, quietly
from ..options import one_of
from ..pod.checks import Checks, check
from ..pod.measured.demonstration import Demonstration, demonstration_of, is_one_size
from ..pod.measured.flawless import false_call_facts
from ..pod.measured.hit_miss import BOUNDS as HIT_MISS_BOUNDS
from ..pod.measured.hit_miss import HitMiss, hit_miss
from ..pod.measured.hit_miss_checks import HitChecks
from ..pod.measured.inspectors import Inspectors, inspectors
from ..pod.methods import METHODS, require_options
from ..pod.model import Model
from ..pod.progressive import Choice, progressive
from ..study import Runs

COEFFICIENTS = ("intercept", "slope", "sigma", "r2", "q2")


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """A model, its curve, and all that a reader needs to judge them."""

    model: Model | HitMiss
    curve: Curve
    checks: Checks | None  # hits have no residuals to test
    choice: Choice | None = None  # where the progressive ladder chose the method

    @property
    def runs(self) -> Runs:
        return (self.choice or self.model).runs

    @property
    def threshold(self) -> Any:
        """None for hits."""
        return None if self.runs.hit_columns else self.curve.threshold

    @property
    def hit_checks(self) -> HitChecks | None:
        return self.model.checks if isinstance(self.model, HitMiss) else None

    @cached_property
    def crew(self) -> Inspectors | None:
        """Each inspector beside the pool, where there are several."""
        if self.runs.repeats == 1:
            return None
        with quietly():
            return inspectors(self.choice or self.model, self.threshold)

    @property
    def warnings(self) -> list[Caution]:
        return [*self.curve.warnings, *self._rejections(), *self._unused_inputs()]

    def _rejections(self) -> list[Caution]:
        if self.checks is None or self.choice:  # the ladder gives its own reasons
            return []
        failed = [test.name for test in self.checks.against_the_model]
        doubt = (
            f"The tests reject an assumption of this method ({', '.join(failed)}), "
            "so its a90/95 may not hold with 95% confidence."
        )
        return [Caution("misfit", doubt)] if failed else []

    def _unused_inputs(self) -> list[Caution]:
        inputs = self.model.runs.inputs
        if not inputs or self.choice or self.model.uses_inputs:
            return []
        text = (
            f"This method uses the size alone, so the other inputs ({listing(inputs)}) count as "
            "scatter. Only chaos and kriging model them."
        )
        return [Caution("inputs", text)]

    def as_dict(self) -> dict[str, Any]:
        """The results as strict JSON values: None stands for nan."""
        model, curve = self.model, self.curve
        numbers = {"a50": curve.a50, "a90": curve.a90, "a90_95": curve.a90_95}
        if self.choice:
            numbers["own_a90_95"] = self.choice.own_curve.a90_95
        if model.lam is not None:
            numbers["lambda"] = model.lam
        numbers |= {name: getattr(model, name) for name in COEFFICIENTS if hasattr(model, name)}
        return {
            "method": model.method,
            "n": len(model.runs),
            "log_size": bool(model.log_size),
            **_groups(self.runs, self.checks),
            **{name: _strict(value) for name, value in numbers.items()},
            **_hit_miss_settings(model),
            **({"tests": _tests(self.checks)} if self.checks else {}),
            **({"steps": list(map(asdict, self.choice.steps))} if self.choice else {}),
            **({"inspectors": _rows(self.crew)} if self.crew else {}),
            **false_call_facts(model.runs, self.threshold),
            "notes": [*model.runs.notes, *filter(None, [self.checks and self.checks.note])],
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        warnings = "\n".join(f"Warning: {text}" for text in self.warnings)
        parts: list[Any] = [self.runs, self.model, self.checks, self.hit_checks, self.crew]
        if self.choice and self.runs.signal_columns:
            table = self.choice.table()
            for name in ("a50", "a90", "a90_95"):
                table[name] = [curve._size_text(name) for curve in self.choice.curves().values()]
            parts += [self.choice, f"Each method, with its own bound\n{table.to_string()}"]
        parts += [self.curve, warnings]
        return "\n\n".join(str(part) for part in parts if part is not None).strip()


@dataclass(frozen=True, eq=False, repr=False)
class OneSize:
    """The analysis of flaws that all have one size: a demonstration, and no curve."""

    runs: Runs
    demonstration: Demonstration

    @property
    def warnings(self) -> list[Caution]:
        return list(self.demonstration.warnings)

    def as_dict(self) -> dict[str, Any]:
        shown = self.demonstration
        return {
            "method": "demonstration",
            "n": len(self.runs),
            **dict.fromkeys(["a50", "a90", "a90_95"]),
            **{key: getattr(shown, key) for key in ("size", "found", "tried", "pod", "pod_lower")},
            **false_call_facts(self.runs, None),
            "notes": list(self.runs.notes),
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        warnings = "\n".join(f"Warning: {text}" for text in self.warnings)
        return f"{self.runs}\n\n{self.demonstration}\n\n{warnings}".strip()


def analyse(
    runs: Runs, threshold: float | None = None, method: str = "progressive", **options: Any
) -> Any:
    """An `Analysis` by one method, or else `OneSize`. An option that the method lacks is refused.

    Hits take no threshold, and mean the hit/miss method; at one size, a demonstration.
    """
    one_of("method", method, ["progressive", *METHODS, HitMiss.method])
    if runs.hit_columns or method == HitMiss.method:
        return _analyse_hits(runs, threshold, method, options)
    if threshold is None:
        raise InputError("No threshold was given. Give one, in the unit of the signal.")
    if options.get("bound") == "one-sided":
        raise InputError(
            "The bound 'one-sided' applies only to hits. Every bound for signals is one-sided "
            "already. Leave it out."
        )
    if method == "progressive" and "bound" in options:
        method = "berens"  # the only rung with a choice of bounds
    require_options(METHODS.get(method, progressive), method, options)
    if method == "progressive":
        choice = progressive(runs, threshold, **options)
        return Analysis(choice.model, choice.curve, check(choice.model), choice)
    model = METHODS[method](runs, **options)
    return Analysis(model, model.pod(threshold), check(model))


def _analyse_hits(
    runs: Runs, threshold: Any, method: str, options: dict[str, Any]
) -> Analysis | OneSize:
    # "berens" names the handbook's analysis, and for hits that is the hit/miss method.
    if method not in ("progressive", "berens", HitMiss.method):
        raise InputError(
            f"The method '{method}' needs signals, but these are hits. Leave the method out."
        )
    if options.get("transform") == "none":  # true of any hit/miss analysis
        del options["transform"]
    require_options(hit_miss, "hits and misses", options)
    if runs.hit_columns and is_one_size(runs):
        if threshold is not None:
            raise InputError("A threshold applies to signals, not to hits. Leave it out.")
        if not options:
            return OneSize(runs, demonstration_of(runs))
        if runs.size_range[0] == runs.size_range[1]:
            raise InputError(
                f"Every flaw has the same size, so there is no curve. Leave out {listing(options)} "
                "to get the POD at that size."
            )
    if method == "progressive" and "bound" not in options:
        choice = progressive(runs, threshold, **options)
        return Analysis(choice.model, choice.curve, None, choice)
    model = hit_miss(runs, **options)
    return Analysis(model, model.pod(threshold), None)


def _hit_miss_settings(model: Model | HitMiss) -> dict[str, Any]:
    if not isinstance(model, HitMiss):
        return {}
    return {
        "link": model.link,
        "bound": HIT_MISS_BOUNDS[model.bound],
        "ends": model.ends,
        "pod_floor": model.floor,
        "pod_ceiling": model.ceiling,
        "shape_tests": _tests(model.checks),
    }


def _groups(runs: Runs, checks: Checks | None) -> dict[str, Any]:
    if runs.group is None:
        return {}
    facts = {"column": str(runs.group), "count": len(runs.group_names)}
    if test := checks and checks.groups:
        facts |= {"shared": _strict(test.statistic), "p": _strict(test.p)}
    return {"groups": facts}


def _rows(crew: Inspectors) -> list[dict[str, Any]]:
    return [
        {
            "name": str(name),
            **{key: _strict(getattr(curve, key, math.nan)) for key in ("a50", "a90", "a90_95")},
            "differs": name in crew.differ,
        }
        for name, curve in crew.curves.items()
    ]


def _tests(checks: Checks | HitChecks) -> dict[str, dict[str, float | None]]:
    return {
        key: {"statistic": _strict(test.statistic), "p": _strict(test.p)}
        for key, test in checks.items()
    }


def _strict(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
