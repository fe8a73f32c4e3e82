"""Chapters 6 to 8: simulated studies with one fault each. Do the tests find it? Does it harm?"""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from scipy import stats

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod import checks as tests
from mapod_teach.pod.durbin_watson import durbin_watson
from mapod_teach.pod.line import fit_line
from mapod_teach.pod.model import NEAR_AN_END, Model
from mapod_teach.show import lesson

Method = Callable[[mt.Runs], Model]

LEVEL = 0.10
STUDIES = 500
UNITS = {"Flaw size": "mm"}
# The p-value of each test alone, from sizes and residuals: far quicker than all five.
P_VALUE: dict[str, Callable[[Array, Array], float]] = {
    "linearity": lambda a, residuals: tests.lack_of_fit(a, residuals)[1],
    "ks": lambda a, residuals: tests.kolmogorov_smirnov(residuals)[1],
    "ad": lambda a, residuals: tests.anderson_darling(residuals)[1],
    "bp": lambda a, residuals: tests.breusch_pagan(a, residuals)[1],
    "dw": lambda a, residuals: durbin_watson(a, residuals)[1],
}
AIMED_AT = {"linearity": "bend", "ks": "skew", "ad": "skew", "bp": "shrink", "dw": "blocks"}


def simulate(fault: str, strength: float, n: int, seed: int = 0) -> tuple[Array, Array]:
    """Sizes and transformed signals. Strength 0 is no fault; 1 is as in `known_case`."""
    draws = np.random.default_rng(seed).random((n, 3))  # more runs keep the earlier ones
    a, share = 0.1 + 0.5 * draws[:, 0], draws[:, 1]
    errors = stats.norm.ppf(share)
    match fault if strength else "none":
        case "bend":
            errors += strength * 50 * (a - 0.35) ** 2 / 1.9
        case "skew":
            errors = stats.pearson3.ppf(share, -strength)
        case "tails":
            errors = stats.t.ppf(share, 3 / strength)
        case "shrink":
            errors *= ((0.7 - a) / 0.35) ** strength
        case "blocks":  # ten test blocks, each with its own band of sizes and its own offset
            offsets = stats.norm.ppf(draws[:10, 2])
            errors += 0.7 * strength * offsets[(10 * draws[:, 0]).astype(int)]
        case "mixed blocks":  # the same offsets, but every block holds flaws of all sizes
            offsets = stats.norm.ppf(draws[:10, 2])
            errors += 0.7 * strength * offsets[np.arange(n) % 10]
    return a, 2.5 + 43 * a + 1.9 * errors


@cache
def checked(fault: str, strength: float, n: int = 100) -> tests.Checks:
    a, y = simulate(fault, strength, n)
    runs = mt.Runs(pd.DataFrame({"Flaw size": a, "y": y}), "Flaw size", "y", units=UNITS)
    with lesson.quiet():
        return mt.check(mt.berens(runs, transform="none"))


@cache
def _residuals(fault: str, n: int) -> list[tuple[Array, Array]]:
    studies = (simulate(fault, 1, n, seed) for seed in range(STUDIES))
    return [(a, y - fit_line(a, y)(a)) for a, y in studies]


@cache
def rejected(key: str, fault: str = "none", n: int = 100) -> Array:
    """For each of many studies: does this test reject it?"""
    return np.array([P_VALUE[key](*study) < LEVEL for study in _residuals(fault, n)])


def false_calls() -> Array:
    """One row for each test, and one column for each study with no fault."""
    return np.array([rejected(key) for key in AIMED_AT])


def power(key: str, n: int) -> float:
    return float(rejected(key, AIMED_AT[key], n).mean())


def plain_ks_rejects(fault: str, n: int = 100) -> float:
    """The share of studies rejected if the fitted law is treated as known beforehand."""
    residuals = stats.zscore([r for _, r in _residuals(fault, n)], axis=1, ddof=1)
    gaps = stats.ks_1samp(residuals, stats.norm.cdf, axis=1, method="asymp").statistic
    return float(np.mean(gaps > stats.kstwo.isf(LEVEL, n)))


@cache
def small_skewed_studies() -> tuple[float, float]:
    """Of 300 studies: the share that passes every test, and of those, the share too hopeful."""
    case = mt.known_case("left-skewed")
    with lesson.quiet():
        models = [mt.berens(case.run(30, "random", seed)) for seed in range(300)]
        passed = [model for model in models if mt.check(model).passed]
        bounds = np.array([model.pod(case.threshold).a90_95 for model in passed])
    return len(passed) / len(models), float(np.mean(bounds < case.true_pod().a90))


@cache
def _studies(case: str) -> list[mt.Runs]:
    return [mt.known_case(case).run(100, "random", seed) for seed in range(STUDIES)]


@cache
def _models(case: str, method: Method) -> list[Model]:
    with lesson.quiet():
        return [method(runs) for runs in _studies(case)]


@cache
def _results(case: str, method: Method, threshold: float) -> list[tuple[float, tuple[str, ...]]]:
    with lesson.quiet():
        curves = (model.pod(threshold) for model in _models(case, method))
        return [(curve.a90_95, curve.warnings) for curve in curves]


@cache
def margins(case: str, method: Method, threshold: float) -> Array:
    """a90/95 minus the true a90, in each of many studies of a known case."""
    bounds = np.array([bound for bound, _ in _results(case, method, threshold)])
    with lesson.quiet():
        return bounds - mt.known_case(case).true_pod(threshold).a90


def coverage(case: str, method: Method, threshold: float = 200) -> float:
    return float(np.mean(margins(case, method, threshold) >= 0))


def warned_of_an_end(case: str, threshold: float) -> float:
    """The share of studies in which Binomial-Berens warns that a90 is near an end of the sizes."""
    results = _results(case, mt.binomial_berens, threshold)
    return float(np.mean([NEAR_AN_END in warnings for _, warnings in results]))
