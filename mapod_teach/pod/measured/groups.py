"""Flaws that share a block, a specimen, a probe or a day (chapter 17): do they read alike?

    residual = the group's own shift + the flaw's own scatter

Flaws of one group share their shift, so each tells less than a new flaw from a new group would.
"""

import math

import numpy as np
from scipy import linalg, stats
from scipy.special import chdtri

from ...arrays import Array
from ...errors import Caution
from ...study import Runs

LABEL_LEVEL = 0.005  # for all the unused columns of a table together

# The mathematics. Each array has one entry for each flaw, and groups are numbered from 0.


def shared_part(residuals: Array, groups: Array) -> tuple[float, float]:
    """The part of the variance that belongs to the group, and the p-value of "none" (ANOVA).

    >>> part, p = shared_part(np.array([-3.0, -1, -2, 2, 1, 3]), np.array([0, 0, 0, 1, 1, 1]))
    >>> print(round(part, 2), round(p, 3))
    0.88 0.008
    """
    counts = np.bincount(groups)
    n, count = len(groups), len(counts)
    if count in (1, n):
        return 0.0, math.nan
    means = np.bincount(groups, residuals) / counts
    between = counts @ (means - residuals.mean()) ** 2 / (count - 1)
    within = max(np.sum((residuals - means[groups]) ** 2) / (n - count), 1e-12 * between, 1e-300)
    shift = max(between - within, 0) * (count - 1) / (n - counts @ counts / n)
    return float(shift / (shift + within)), float(
        stats.f.sf(between / within, count - 1, n - count)
    )


def flaws_worth_one(part: float, groups: Array) -> float:
    """So many flaws tell as much as one independent flaw (the design effect).

    >>> flaws_worth_one(0.5, groups=np.repeat([0, 1, 2], 11))
    6.0
    """
    counts = np.bincount(groups)
    return float(1 + part * (counts @ counts / counts.sum() - 1))


def plausible_group_errors(
    residuals: Array, terms: Array, groups: Array, luck: Array, normals: Array
) -> tuple[Array, Array]:
    """What a few groups may have done to a fit, if their shifts follow a normal law.

    They move the trend, and they may spread less than other groups would. For each draw this
    gives the error of the trend at each flaw, and the factor by which the scatter is wider.
    `luck` (uniform) draws that factor, and `normals` the shifts.
    """
    members = np.eye(groups.max() + 1)[groups]
    trend = linalg.orth(terms)
    within, between = _variances(residuals, trend, members, luck)
    shared = 1 - members.shape[1] / len(groups)  # a flaw alone in its group is counted already
    shifts = np.sqrt(shared * between)[:, None] * normals
    return shifts @ members.T @ trend @ trend.T, np.sqrt((within + between) / residuals.var())


def _variances(residuals: Array, trend: Array, members: Array, luck: Array) -> tuple[float, Array]:
    """The variance within a group, and for each draw a plausible variance of the shifts."""
    # A shift that looks like the trend is taken for trend. Only the rest of it can be seen.
    seen, strengths, _ = linalg.svd(members - trend @ (trend.T @ members), full_matrices=False)
    visible = strengths > 1e-6
    if not visible.any():  # all of the scatter may then belong to the groups
        return 0, residuals.var() / chdtri(1, luck)
    left = residuals - trend @ (trend.T @ residuals)
    squares = (left @ seen[:, visible]) ** 2
    spare = len(left) - trend.shape[1] - len(squares)
    within = max(left @ left - squares.sum(), 0) / spare if spare > 0 else 0.0
    # With the true variance of the shifts, this sum follows a chi-square law. So each draw
    # from that law gives a variance, which can be large although these few groups look alike.
    candidates = residuals.var() * np.geomspace(1e4, 1e-4, 400)
    sums = np.sum(squares / (within + np.outer(candidates, strengths[visible] ** 2)), axis=1)
    return within, np.interp(chdtri(len(squares), luck), sums, candidates)


# What a table says


def of_each_flaw(runs: Runs, residuals: Array, codes: Array) -> tuple[Array, Array]:
    """Each flaw's mean residual, and the number of its group."""
    _, first, flaws = np.unique(runs.flaws, return_index=True, return_inverse=True)
    means = np.bincount(flaws, residuals) / np.bincount(flaws)
    return means, np.unique(codes[first], return_inverse=True)[1]


def forgotten_groups(runs: Runs, residuals: Array) -> list[Caution]:
    """A warning for each unused column whose labels explain the residuals."""
    cautions = []
    for name, codes in runs.labels.items():
        if runs.group is not None and _holds_one_group_each(codes, runs.groups):
            continue
        if _is_a_result(runs, codes):
            continue
        means, groups = of_each_flaw(runs, residuals, codes)
        if runs.group is not None:  # labels that gather whole groups are judged by those groups
            means, groups = _of_each_group(runs, residuals, codes) or (means, groups)
        part, p = shared_part(means, groups)
        if p < LABEL_LEVEL / len(runs.labels):
            text = (
                f"The column '{name}' explains {part:.0%} of the scatter: flaws with the same "
                "label read alike. If it names a block, a specimen, a probe or a day, these flaws "
                "are not independent, and a90/95 can be far too small. Then name it as the group "
                f'(--group {name}, or group="{name}" in Python).'
            )
            cautions.append(Caution("forgotten-group", text))
    return cautions


def _is_a_result(runs: Runs, codes: Array) -> bool:
    """A column such as "found", or a rounded reading, follows the signal, and so the size too."""
    with np.errstate(invalid="ignore", divide="ignore"):
        r = np.corrcoef(stats.rankdata([codes, runs.sizes, runs.signals], axis=1))
    return bool(abs(r[0, 2]) > abs(r[0, 1]) > 0.3)


def _holds_one_group_each(codes: Array, groups: Array) -> bool:
    return len(np.unique([codes, groups], axis=1).T) == len(np.unique(codes))


def _of_each_group(runs: Runs, residuals: Array, codes: Array) -> tuple[Array, Array] | None:
    if not _holds_one_group_each(runs.groups, codes):
        return None
    first = np.unique(runs.groups, return_index=True)[1]
    means = np.bincount(runs.groups, residuals) / np.bincount(runs.groups)
    return means, np.unique(codes[first], return_inverse=True)[1]


def chi_square_for_hits(runs: Runs, pods: Array, k: float, confidence: float) -> float:
    """How much worse than the best a curve may fit hits that come in groups.

    The surplus of hits varies more between groups than chance allows, and few groups tell
    only roughly how much more. k readings count as one already.
    """
    surplus = np.bincount(runs.groups, runs.signals - pods)
    freedom = len(surplus) - 1
    dispersion = surplus @ surplus / (pods @ (1 - pods)) * len(surplus) / freedom
    return float(max(dispersion / k, 1) * stats.t.ppf(confidence, freedom) ** 2)


def groups_are_ignored(runs: Runs) -> list[Caution]:
    """For a method whose bound takes every flaw as independent."""
    if runs.group is None:
        return []
    text = (
        f"This method's bound takes the flaws as independent, but they come in "
        f"{len(runs.group_names)} groups ('{runs.group}'). So its a90/95 can be far too small. "
        "The progressive choice allows for groups: report that."
    )
    return [Caution("own-bound", text)]
