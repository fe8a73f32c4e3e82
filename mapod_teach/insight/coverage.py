"""Coverage (chapter 15): repeat a whole study many times, and count how often a90/95 holds."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import stats

from ..arrays import Array, frozen
from ..curve import Curve
from ..errors import Caution, InputError, quietly, warn
from ..options import finite_number, one_of, threshold_of, whole_number
from ..pod.measured.hit_miss import hit_miss
from ..pod.methods import METHODS
from ..pod.progressive import progressive
from ..printing import Printable, quantity
from ..study import Runs, Study
from .recording import Recording

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Analyse = Callable[[Runs], Mapping[str, Curve]]
BATCH = 25  # studies sent to a process at once


def coverage(
    study: Study,
    method: str | Callable[..., Any] = "progressive",
    n: int = 100,
    *,
    studies: int = 1000,
    design: str = "random",
    threshold: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    inputs: bool = True,
    repeats: int = 1,
    floor: float | None = None,
    saturation: float | None = None,
    hits: bool = False,
    **options: Any,
) -> "Coverage":
    """Hold a method's a90/95 against the true a90, in many studies of N runs each.

    study:   its model must be fast, since the truth is found by brute force.
    method:  a name such as "berens", or any function from runs to a model or a curve.
    jobs:    how many processes to use; -1 is one for each core. The result is the same.
    options: these go to the method, such as bound="handbook".

    The rest say what each study writes down. For groups, give `study.in_groups(...)`.

    inputs:  False to keep only the size and the signal.
    repeats: read each flaw so many times. Its inputs stay, and the study's noise is drawn again.
    floor, saturation: censor the readings.
    hits:    True to keep only whether each reading passed the threshold.
    """
    if not isinstance(study, Study):
        raise InputError(
            f"Coverage repeats a whole study, which this {type(study).__name__} cannot do. "
            "Give a Study with a fast model, such as mt.tube_wear()."
        )
    threshold = threshold_of(study, threshold)
    recording = Recording(inputs, repeats, floor, saturation, threshold if hits else None)
    recording.require_of(study, hits)
    applied = None if hits else threshold
    if method in ("progressive", progressive):
        method = partial(progressive, threshold=applied)
    elif not callable(method):
        named = {"hit-miss": hit_miss} if hits else METHODS
        method = named[one_of("method", method, ["progressive", *named])]
    try:
        inspect.signature(method).bind("runs", **options)
    except TypeError as error:
        raise InputError(f"An option does not apply to this method ({error}).") from None
    analyse = partial(_one_curve, partial(method, **options), applied)
    return compare(study, analyse, threshold, n, studies, design, seed, jobs, recording)["method"]


def _one_curve(method: Callable[[Runs], Any], threshold: Any, runs: Runs) -> dict[str, Curve]:
    result = method(runs)
    if hasattr(result, "pod"):
        result = result.pod(threshold)
    if not isinstance(result, Curve):
        raise InputError("The method must return a model or a curve, as berens(runs) does.")
    return {"method": result}


def claimed_size(curve: Curve) -> float:
    """a90/95. A bound that is above 90% at every size studied claims the smallest of them."""
    if math.isnan(curve.a90_95) and curve._passes_everywhere(0.9, 0.95):
        return curve.studied[0]
    return curve.a90_95


def compare(
    study: Study,
    analyse: Analyse,
    threshold: float,
    n: int,
    studies: int,
    design: str = "random",
    seed: int = 0,
    jobs: int = 1,
    recording: Recording | None = None,
) -> dict[str, "Coverage"]:
    """The coverage of each curve that `analyse` names, all on the same studies."""
    whole_number("number of studies", studies, 1, 1_000_000)
    if jobs != -1:
        whole_number("number of jobs", jobs, 1)
    truth = _true_a90(study, threshold)
    seeds = np.random.SeedSequence(whole_number("seed", seed, 0)).generate_state(studies).tolist()
    light = study.with_laws()  # a copy without the stored truth, which is large to send
    batches = Parallel(jobs)(
        delayed(_repeat)(
            light, recording or Recording(), analyse, n, design, seeds[first : first + BATCH]
        )
        for first in range(0, studies, BATCH)
    )
    outcomes = [outcome for batch in batches for outcome in batch]
    refusals = [outcome for outcome in outcomes if isinstance(outcome, str)]
    if len(refusals) == studies:
        raise InputError(refusals[0])
    warnings = []
    if refusals:
        text = f"{len(refusals)} studies were refused, and count as giving no bound: {refusals[0]}"
        warnings.append(Caution("left-out", text))
    warn(*warnings)
    sizes: list[dict[str, Any]] = [{} if isinstance(each, str) else each for each in outcomes]
    unit, results = study.units.get(study.size, ""), {}
    for name in dict.fromkeys(name for each in sizes for name in each):
        a90, a90_95 = np.transpose([each.get(name, (math.nan, math.nan)) for each in sizes])
        results[name] = Coverage(truth, frozen(a90), frozen(a90_95), n, unit, tuple(warnings))
    return results


def _true_a90(study: Study, threshold: float) -> float:
    with quietly():
        truth = study.true_pod(threshold)
    if not math.isnan(truth.a90):
        return truth.a90
    if 0.5 < truth(truth.studied[1]) < 0.9:  # a POD that levels off can deceive a method
        return math.inf
    raise InputError(
        "The true POD does not cross 90% within this study's sizes, so there is no a90 to "
        "cover. Change the threshold, or widen the law of the size."
    )


def _repeat(
    study: Study, recording: Recording, analyse: Analyse, n: int, design: str, seeds: list[int]
) -> list[dict[str, tuple[float, float]] | str]:
    """For each seed, the a90 and a90/95 of each curve; or why the runs were refused."""
    outcomes: list[dict[str, tuple[float, float]] | str] = []
    with quietly():
        for seed in seeds:
            runs = study.run(n, design, seed, jobs=1)  # the studies are shared out, not runs
            try:
                curves = analyse(recording.of(runs, study, design, seed))
                outcomes.append({name: (c.a90, claimed_size(c)) for name, c in curves.items()})
            except InputError as refusal:
                outcomes.append(str(refusal))
    return outcomes


@dataclass(frozen=True, eq=False, repr=False)
class Coverage(Printable):
    """The a90 and the a90/95 of many repeated studies, beside the true a90.

    A study that gives no a90/95 promises nothing, so it is no miss. Read `no_bound` too: a
    method that never answers is never wrong. If the true POD ends below 90%, `true_a90` is
    infinite, and every a90/95 is a miss.
    """

    true_a90: float
    a90: Array
    a90_95: Array
    n: int  # the runs in each study
    size_unit: str
    warnings: tuple[Caution, ...] = ()

    @property
    def missed(self) -> Array:
        """True for each study whose a90/95 lies below the true a90."""
        return self.a90_95 < self.true_a90

    @property
    def coverage(self) -> float:
        """The share of the studies that are no miss. It should be 0.95 or more."""
        return float(1 - self.missed.mean())

    @property
    def interval(self) -> tuple[float, float]:
        """The 95% Clopper-Pearson interval of `coverage`, for the finite number of studies."""
        low, high = stats.binomtest(int(np.sum(~self.missed)), len(self.missed)).proportion_ci()
        return float(low), float(high)

    @property
    def bias(self) -> float:
        """How far the median a90 lies above the true a90, as a share of it."""
        return self._median_excess(self.a90)

    @property
    def margin(self) -> float:
        """The same for a90/95: the price of the confidence. inf if most studies give none."""
        return self._median_excess(self.a90_95)

    @property
    def no_bound(self) -> float:
        """The share of the studies that give no a90/95."""
        return float(np.isnan(self.a90_95).mean())

    def chance_of_passing(self, required: float) -> float:
        """The share of the studies whose a90/95 is at most the required size (chapter 22).

        A study that gives no a90/95 does not pass.
        """
        return float(np.mean(self.a90_95 <= finite_number("required size", required)))

    def _median_excess(self, sizes: Array) -> float:
        if math.isinf(self.true_a90):
            return math.nan
        return float(np.median(np.where(np.isnan(sizes), np.inf, sizes)) / self.true_a90 - 1)

    def table(self) -> pd.DataFrame:
        """One row for each study."""
        columns = {"a90": self.a90, "a90_95": self.a90_95, "missed": self.missed}
        return pd.DataFrame(columns, pd.RangeIndex(1, len(self.a90) + 1, name="study"))

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """The first hundred studies, with the misses marked."""
        from ..show.plots.coverage import plot_studies

        return plot_studies(self, ax)

    def _facts(self) -> tuple[str, dict[str, str]]:
        def excess(share: float) -> str:
            return f"{share:+.1%}" if math.isfinite(share) else "not reached"

        low, high = self.interval
        truth = quantity(self.true_a90, self.size_unit)
        return f"Coverage over {len(self.a90):,} simulated studies of {self.n:,} runs", {
            "true a90": truth if math.isfinite(self.true_a90) else "none: the POD ends below 90%",
            "coverage": f"{self.coverage:.1%} (95% interval: {low:.1%} to {high:.1%})",
            "bias of a90": excess(self.bias),
            "margin of a90/95": excess(self.margin),
            "no a90/95": f"{self.no_bound:.1%} of the studies",
        }
