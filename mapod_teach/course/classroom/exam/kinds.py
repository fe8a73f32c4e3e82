"""The kinds of report in an exam: sound ones, and ones with one fault each.

Each function makes one try with new flaws. It returns None if, by chance, they do not show
clearly what the key will say of them. Every report has notes, so that notes are no clue.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.random import Generator

from ....curve import Curve
from ....pod.berens import berens
from ....pod.checks import check
from ....pod.methods import TITLES
from ....pod.progressive import progressive
from .inspection import Inspection, as_runs
from .report import Report, mm, verdict

NORMAL = ("ks", "ad")
CLEARLY_REJECTS, CLEARLY_PASSES = 0.02, 0.12  # no p-value lies near the level
NOTES = (
    "Each flaw was read once. No reading was left out.",
    "We checked the weakest signals, found no mistake, and kept them all.",
    "We fixed the threshold and the number of flaws first, and kept every reading.",
)


def _report(
    inspection: Inspection,
    flaws: pd.DataFrame,
    rng: Generator,
    *,
    rejects: tuple[str, ...] = (),
    guard: bool = True,
) -> Report | None:
    """An inspection that qualifies with room to spare, if just these tests reject."""
    runs = as_runs(flaws)
    model = berens(runs, "none")
    checks = check(model)
    for key, test in checks.items():
        if not (test.p < CLEARLY_REJECTS if key in rejects else test.p > CLEARLY_PASSES):
            return None
    if guard:
        choice = progressive(runs, inspection.threshold, "none", log_size=False)
        method, curve = TITLES[choice.method], choice.curve
    else:
        method, curve = TITLES[model.method], model.pod(inspection.threshold)
    if not np.isfinite(curve.a90_95):
        return None
    required = round(curve.a90_95 * rng.uniform(1.04, 1.12), 2)
    notes, conclusion = str(rng.choice(NOTES)), verdict(curve.a90_95, required)
    return Report(inspection, model, checks, method, guard, curve, required, notes, conclusion)


def _flaws(inspection: Inspection, rng: Generator) -> pd.DataFrame:
    return inspection.flaws(rng.choice([60, 80, 100]), rng)


def _between(curve: Curve) -> float | None:
    """A required size that a90 meets and a90/95 does not, even when all three are rounded."""
    return round((curve.a90 + curve.a90_95) / 2, 2) if curve.a90_95 - curve.a90 > 0.04 else None


def qualified(inspection: Inspection, rng: Generator) -> Report | None:
    return _report(inspection, _flaws(inspection, rng), rng)


def refused(inspection: Inspection, rng: Generator) -> Report | None:
    report = qualified(inspection, rng)
    if not report or not (required := _between(report.curve)):
        return None
    return replace(report, required=required, conclusion=verdict(report.curve.a90_95, required))


def climbed(inspection: Inspection, rng: Generator) -> Report | None:
    skewed = replace(inspection, scatter="skewed")
    return _report(skewed, _flaws(skewed, rng), rng, rejects=NORMAL)


def judged_by_a90(inspection: Inspection, rng: Generator) -> Report | None:
    report = refused(inspection, rng)
    conclusion = "a90 is below the required size. The inspection is qualified."
    return report and replace(report, conclusion=conclusion)


def promised_no_miss(inspection: Inspection, rng: Generator) -> Report | None:
    report = qualified(inspection, rng)
    if not report:
        return None
    claim = f"The inspection is qualified. It finds all flaws above {mm(report.curve.a90_95)}."
    return replace(report, conclusion=claim)


def beyond_the_sizes(inspection: Inspection, rng: Generator) -> Report | None:
    flaws = inspection.flaws(60, rng, up_to=0.88 * inspection.true_a90 / inspection.largest)
    report = _report(inspection, flaws, rng, guard=False)
    return report if report and report.curve.a90 > 1.08 * flaws["size"].max() else None


def skew_ignored(inspection: Inspection, rng: Generator) -> Report | None:
    skewed = replace(inspection, scatter="skewed")
    return _report(skewed, _flaws(skewed, rng), rng, rejects=NORMAL, guard=False)


def fan_ignored(inspection: Inspection, rng: Generator) -> Report | None:
    shrinking = replace(inspection, scatter="shrinking")
    return _report(shrinking, _flaws(shrinking, rng), rng, rejects=("bp",), guard=False)


def weak_signals_deleted(inspection: Inspection, rng: Generator) -> Report | None:
    skewed = replace(inspection, scatter="skewed")
    flaws = skewed.flaws(70, rng)
    residuals = berens(as_runs(flaws), "none").residuals
    report = _report(skewed, flaws[residuals >= np.sort(residuals)[10]], rng)
    notes = "Ten more flaws lay far below the line. They looked wrong, so we left them out."
    return report and replace(report, notes=notes)


def repeats_as_flaws(inspection: Inspection, rng: Generator) -> Report | None:
    flaws = pd.concat([inspection.flaws(20, rng)] * 4, ignore_index=True)
    flaws["signal"] += rng.normal(0, 0.04 * inspection.gain, len(flaws))
    report = _report(inspection, flaws, rng, rejects=("dw",), guard=False)
    notes = "Four inspectors read the same 20 flaws. We entered each reading as one flaw."
    return report and replace(report, notes=notes)


def floor_left_out(inspection: Inspection, rng: Generator) -> Report | None:
    flaws, floor = inspection.flaws(100, rng), round(0.95 * inspection.threshold)
    kept = flaws[flaws["signal"] > floor]
    report = _report(inspection, kept, rng)
    lost = len(flaws) - len(kept)
    notes = f"{lost} more flaws gave nothing above the noise of {floor} mV. We left them out."
    return report and replace(report, notes=notes)


@dataclass(frozen=True)
class Kind:
    attempt: Callable[[Inspection, Generator], Report | None]
    chapter: int  # which teaches it
    finding: str
    remedy: str = ""  # none for a sound report

    @property
    def sound(self) -> bool:
        return not self.remedy


KINDS = (
    Kind(
        qualified,
        7,
        "No test rejects, so Berens may be kept. No reading was left out. a90/95 lies inside "
        "the sizes studied. It is below the required size.",
    ),
    Kind(
        refused,
        7,
        "No test rejects, so Berens may be kept. No reading was left out. a90/95 lies inside "
        "the sizes studied. The verdict rightly uses a90/95, although a90 would pass.",
    ),
    Kind(
        climbed,
        11,
        "Only normal scatter is rejected, and Binomial-Berens does not need it. No reading was "
        "left out. a90/95 lies inside the sizes studied. It is below the required size.",
    ),
    Kind(
        judged_by_a90,
        1,
        "The verdict uses a90, which is too small in about half of all studies.",
        "Use a90/95. It is above the required size, so the inspection is not qualified.",
    ),
    Kind(
        promised_no_miss,
        1,
        "The study is good, but the last sentence is false. Flaws above a90/95 can be missed.",
        "Write that at least 9 in 10 flaws of that size are found, with 95% confidence.",
    ),
    Kind(
        beyond_the_sizes,
        6,
        "a90/95 lies beyond the largest flaw. Nothing shows that the line holds there.",
        "Add larger flaws, until a90/95 lies well inside the sizes.",
    ),
    Kind(
        skew_ignored,
        7,
        "The tests reject normal scatter, and the residuals have a long low tail. Berens's own "
        "bound needs normal scatter.",
        "Use a method that does not need it, such as Binomial-Berens, with the guarded bound.",
    ),
    Kind(
        fan_ignored,
        7,
        "Breusch-Pagan rejects equal scatter: small flaws scatter more. Berens's own bound "
        "needs equal scatter.",
        "Use a method that lets the scatter change, such as the robust method.",
    ),
    Kind(
        weak_signals_deleted,
        7,
        "Weak signals were deleted, although no mistake was found in them. Such flaws are the "
        "ones that get missed. The tests pass only without them.",
        "Put them back, test again, and let the tests choose the method.",
    ),
    Kind(
        repeats_as_flaws,
        17,
        "There are 20 flaws, and not 80. Readings of one flaw are not independent, as "
        "Durbin-Watson shows. So the bound is too tight.",
        "Enter them as repeats, so that the bound counts 20 flaws. Or add new flaws.",
    ),
    Kind(
        floor_left_out,
        17,
        "Of the small flaws, only those with high signals are left. The line is too flat.",
        "Keep the others as censored readings: at most the level of the noise.",
    ),
)
