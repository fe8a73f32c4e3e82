"""What a hit/miss curve gets wrong, in words, with the ends that would put it right."""

import numpy as np

from ...curve import PodFunction
from ...errors import Caution
from ...printing import quantity
from ...study import Runs
from .hit_miss_checks import HitChecks, Shapes, has_end, with_end


def misfits(
    runs: Runs, pod: PodFunction, checks: HitChecks, ends: str, shapes: Shapes
) -> list[Caution]:
    better = ends
    for end in ("floor", "ceiling"):
        if has_end(shapes.called_for, end):
            better = with_end(better, end)
    remedy = f'Fit a curve that allows for it (--ends {better}, or ends="{better}" in Python).'
    texts = []
    if not checks.floor.passed:
        texts.append(
            f"{checks.floor.verdict} This curve starts at 0%, so it is too flat, and its a90 "
            f"is wrong. {remedy}"
        )
    if has_end(better, "ceiling") and not checks.ceiling.passed:
        texts.append(f"{_large_misses(runs)} {checks.ceiling.verdict} {remedy}")
    elif not checks.ceiling.passed or _largest_miss_is_unlikely(runs, pod):
        texts.append(_large_misses(runs))
    if not texts and not checks.lack_of_fit.passed:
        texts.append(
            f"{checks.lack_of_fit.verdict} So a90/95 may not hold. Look at the plot. Try the "
            "other scale of size, or look for flaws of another kind at that size."
        )
    return [Caution("misfit", text) for text in texts]


def ends_were_chosen(checks: HitChecks, ends: str) -> Caution:
    found = [checks[end].verdict for end in ("floor", "ceiling") if has_end(ends, end)]
    return Caution(
        "guess",
        f"{' '.join(found)} Find the cause. For the usual curve from 0% to 100%, ask for it "
        '(--ends none, or ends="none" in Python).',
    )


def _largest_miss_is_unlikely(runs: Runs, pod: PodFunction) -> bool:
    """Under this curve, would every flaw as large as the largest miss most likely be found?"""
    as_large = runs.sizes[runs.sizes >= runs.sizes[runs.signals == 0].max()]
    return bool(np.prod(pod(as_large)) > 0.95)


def _large_misses(runs: Runs) -> str:
    missed = runs.signals == 0
    largest = runs.sizes[missed].max()
    rows = runs.name_rows(missed & (runs.sizes == largest))
    return (
        "Very large flaws were missed, more often than this curve allows. The largest is "
        f"{quantity(largest, runs.size_unit)} ({rows}). The curve still tends to 100%, but the "
        "real POD may not. Find the cause before you rely on a90/95."
    )
