"""Planning (chapter 16): how many runs bring a90/95 within a wanted margin of a90."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from ...curve import Curve
from ...errors import Caution, InputError, quietly, warn
from ...limits import MAX_KRIGING_RUNS, MAX_ROWS
from ...options import fraction, one_of, threshold_of, whole_number
from ...pod.berens import Berens, exact_bound
from ...pod.measured.hit_miss import HANDBOOK_FLAWS as HANDBOOK_HITS
from ...pod.measured.hit_miss import HitMiss
from ...pod.methods import METHODS, require_options
from ...pod.model import HANDBOOK_FLAWS, Model
from ...pod.progressive import Choice, progressive
from ...pod.transform import size_axis
from ...printing import Printable
from ...study import Runs, Study

MOST_SIMULATED = MAX_KRIGING_RUNS
ROUNDS = 5

Pilot = Model | HitMiss | Choice


def runs_needed(
    source: Pilot | Study, margin: float, threshold: float | None = None, **options: Any
) -> "Plan":
    """The number of runs with which a typical study has a90/95 = (1 + margin) * a90.

    About half of such studies will have a wider margin. A plan holds for one method, and for
    sizes spread as in `source`. It says how wide a bound is, not whether it can be trusted.

    source: a pilot, which is a fitted model or a progressive choice; the plan is for its method.
            Or a fast study, which is then repeated many times. Only a study takes options:
            `method` ("progressive"), `design` ("sobol"), `studies` (40 at each number of runs
            tried), `seed` (0), and those of the method.
    """
    margin = fraction("margin", margin)
    if isinstance(source, Study):
        plan = _from_study(source, margin, threshold_of(source, threshold), **options)
    elif isinstance(source, Pilot):
        for name in options:
            raise InputError(
                f"The option '{name}' applies only to a study. A pilot plans for its own method "
                "and settings: fit it with those that you will report."
            )
        plan = _from_pilot(source, margin, threshold)
    else:
        raise InputError("Give a fitted model, such as berens(runs), a choice, or a study.")
    warn(*plan.warnings)
    return plan


@dataclass(frozen=True, repr=False)
class Plan(Printable):
    """How many `runs` in all a `margin` needs, for which `method`, and on what `basis`."""

    runs: int
    margin: float
    method: str
    basis: str
    warnings: tuple[Caution, ...] = ()

    def _facts(self) -> tuple[str, dict[str, str]]:
        floor = " (the fewest that the handbook accepts)" if self.runs == HANDBOOK_FLAWS else ""
        bound = "the guarded bound" if self.method == "progressive" else "its own, unguarded bound"
        return "Plan", {
            "runs in all": f"about {self.runs:,}{floor}",
            "margin": f"a90/95 within {100 * self.margin:.3g}% of a90, in a typical study",
            "only for": f"{self.method}, with {bound}",
            "basis": self.basis,
        }


def _plan(runs: float, margin: float, method: str, basis: str, *warnings: Caution) -> Plan:
    if runs > MAX_ROWS:
        raise InputError(f"That margin needs over {MAX_ROWS:,} runs. Accept a wider one.")
    step = 10 ** max(int(math.log10(max(runs, 1))) - 1, 0)  # no plan is good to three figures
    return Plan(max(math.ceil(runs / step) * step, HANDBOOK_FLAWS), margin, method, basis, warnings)


def _margin_of(curve: Curve) -> float:
    """Infinite where there is no bound, which is wider than any margin."""
    found = curve.a90 > 0 and math.isfinite(curve.a90_95)
    return curve.a90_95 / curve.a90 - 1 if found else math.inf


def _from_pilot(pilot: Pilot, margin: float, threshold: Any) -> Plan:
    with quietly():
        curve = pilot.pod(threshold)
    n = len(pilot.runs)
    method = "progressive" if isinstance(pilot, Choice) else pilot.method
    has = _margin_of(curve)
    if math.isinf(has):
        raise InputError(
            "The pilot reaches no a90/95, so it has no margin to plan from. Add runs, above all "
            "at sizes near a90 and beyond, or check the threshold."
        )
    basis = f"a pilot of {n:,} runs with a margin of {has:.1%}"
    if type(pilot) is Berens and pilot.bound in ("exact", "simulated"):
        runs = _berens_runs(pilot, curve.threshold, curve.a90 * (1 + margin))
        return _plan(runs, margin, method, f"{basis}, and Berens's formula", *curve.warnings)
    rough = Caution(
        "rough",
        "This plan is rough: one pilot's margin depends much on luck, and the plan on its "
        "square. Plan for more runs than it says, and decide only when you have them all.",
    )
    if pilot.runs.group is not None:
        rough = Caution(
            "rough", f"{rough} Add groups in proportion: more flaws in each will not do."
        )
    runs = max(math.ceil(n * (has / margin) ** 2), HANDBOOK_HITS if pilot.runs.hit_columns else 0)
    return _plan(runs, margin, method, f"{basis}, and the square-root rule", *curve.warnings, rough)


def _berens_runs(pilot: Berens, threshold: float, size: float) -> int:
    """The fewest runs with which the pilot's line and scatter would prove 90% at this size."""
    line, level = pilot.line, pilot.transform.level(threshold)
    x = size_axis(np.array([size]), pilot.log_size)

    def enough(n: int) -> bool:
        larger = replace(line, n=n, spread=line.spread * n / line.n)
        return bool(exact_bound(x, larger, level, 0.95)[0] >= 0.9)

    return bisect_left(range(MAX_ROWS + 1), True, lo=HANDBOOK_FLAWS, key=enough)


def _from_study(
    study: Study,
    margin: float,
    threshold: float,
    method: str = "progressive",
    design: str = "sobol",
    studies: int = 40,
    seed: int = 0,
    **options: Any,
) -> Plan:
    """Try a number of runs, correct it by the square-root rule, and repeat until it settles."""
    analyse = _analysis(method, threshold, options)
    studies, seed = whole_number("number of studies", studies, 10), whole_number("seed", seed, 0)
    seeds = range(seed * studies, (seed + 1) * studies)
    runs = 100.0
    for _ in range(ROUNDS):
        n = int(np.clip(runs, HANDBOOK_FLAWS, MOST_SIMULATED))
        with quietly():
            curves = [analyse(study.run(n, design, s)) for s in seeds]
        margins = np.sort([_margin_of(curve) for curve in curves])
        has = float(np.median(margins))
        runs = n * (has / margin) ** 2 if math.isfinite(has) else 5 * n
        if abs(np.clip(runs, HANDBOOK_FLAWS, MOST_SIMULATED) / n - 1) < 0.25:
            break
    if math.isinf(has):
        raise InputError(
            f"Most studies of {n:,} runs reach no a90/95. Check the threshold, and that the "
            "study's sizes go well past a90."
        )
    basis = f"{studies} simulated studies of {n:,} runs, with a typical margin of {has:.1%}"
    # The middle of a few dozen margins is itself uncertain. These two enclose it 9 times in 10.
    rank = int(stats.binom.ppf(0.05, studies, 0.5))
    fewest, most = n * (margins[[rank - 1, -rank]] / margin) ** 2
    if HANDBOOK_FLAWS < most < math.inf:
        basis += f"; more studies could give {max(fewest, HANDBOOK_FLAWS):,.0f} to {most:,.0f} runs"
    warnings = _usual_warnings(curves)
    if runs > 1.5 * n:
        text = f"No study of over {n:,} runs was simulated. The rest is the square-root rule."
        warnings.append(Caution("extrapolation", text))
    return _plan(runs, margin, method, basis, *warnings)


def _usual_warnings(curves: list[Curve]) -> list[Caution]:
    """A plan is for a typical study. Chance gives a few studies a warning, but not most."""
    warned = [curve for curve in curves if curve.warnings]
    if 2 * len(warned) <= len(curves):
        return []
    count = f"{len(warned)} of the {len(curves)} simulated studies have warnings."
    first = warned[0].warnings
    return [Caution(first[0].kind, f"{count} The first says: {' '.join(first)}")]


def _analysis(method: str, threshold: float, options: dict[str, Any]) -> Callable[[Runs], Curve]:
    fit = METHODS.get(one_of("method", method, ["progressive", *METHODS]), progressive)
    require_options(fit, method, options)
    if method == "progressive":
        return lambda runs: progressive(runs, threshold, **options).curve
    return lambda runs: METHODS[method](runs, **options).pod(threshold)
