"""One whole analysis: runs and a few settings in, a curve with its tests and warnings out."""

import inspect
import math
from dataclasses import asdict, dataclass
from typing import Any

from ..curve import Curve
from ..errors import InputError
from ..options import one_of
from ..study import Runs
from .checks import Checks, check
from .ladder import METHODS
from .model import Model
from .progressive import Choice, progressive

COEFFICIENTS = ("intercept", "slope", "sigma", "r2", "q2")


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    model: Model
    curve: Curve
    checks: Checks
    choice: Choice | None = None  # where the progressive ladder chose the method

    @property
    def warnings(self) -> list[str]:
        failed = [test.name for test in self.checks.failed if test.key in self.model.assumes]
        doubt = (
            f"The tests reject an assumption of this method ({', '.join(failed)}), "
            "so its a90/95 may not hold with 95% confidence."
        )
        return [*self.curve.warnings, *[doubt] * bool(failed and not self.choice)]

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
            **{name: _strict(value) for name, value in numbers.items()},
            "tests": {
                key: {"statistic": _strict(test.statistic), "p": _strict(test.p)}
                for key, test in self.checks.items()
            },
            **({"steps": list(map(asdict, self.choice.steps))} if self.choice else {}),
            "notes": list(model.runs.notes),
            "warnings": self.warnings,
        }

    def __repr__(self) -> str:
        warnings = "\n".join(f"Warning: {text}" for text in self.warnings)
        parts: list[Any] = [self.model.runs, self.model, self.checks]
        if self.choice:
            table = self.choice.table().to_string(float_format="{:.4g}".format, na_rep="none")
            parts += [self.choice, f"Each method, with its own bound\n{table}"]
        parts += [self.curve, warnings]
        return "\n\n".join(map(str, parts)).strip()


def analyse(runs: Runs, threshold: float, method: str = "progressive", **options: Any) -> Analysis:
    """Fit one method with its options. An option that the method lacks is refused."""
    if method == "progressive" and "bound" in options:
        method = "berens"  # the only method with a choice of bounds
    one_of("method", method, ["progressive", *METHODS])
    fit = METHODS.get(method, progressive)
    for name in options.keys() - inspect.signature(fit).parameters.keys():
        raise InputError(f"The option '{name}' does not apply to {method}. Leave it out.")
    if method == "progressive":
        choice = progressive(runs, threshold, **options)
        return Analysis(choice.model, choice.curve, check(choice.model), choice)
    model = METHODS[method](runs, **options)
    return Analysis(model, model.pod(threshold), check(model))


def _strict(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
