"""Draw the exam's simulated studies, some sound and some not."""

import random
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ....curve import Curve
from ....errors import InputError, quietly
from .inspection import STORIES, draw_inspection
from .kinds import KINDS, Kind
from .report import Report

MOST_STUDIES = len(STORIES)
TESTS_CHAPTER = 7
MOST_TRIES = 1000  # one try in ten succeeds, or more


@dataclass(frozen=True)
class Case:
    kind: Kind
    report: Report
    size_to_read: float  # mm: the trainee reads the POD there

    @property
    def missed(self) -> int:
        """Of 100 flaws of that size."""
        return round(100 * (1 - float(self.report.curve(self.size_to_read))))


def draw_cases(chapters: Collection[int], count: int, lot: random.Random) -> list[Case]:
    """Only what these chapters teach is asked."""
    if count and TESTS_CHAPTER not in chapters:
        raise InputError(
            f"To read a study, a trainee needs the tests of chapter {TESTS_CHAPTER}. "
            "Add that chapter, or ask for no studies (--studies 0)."
        )
    kinds = draw_kinds(chapters, count, lot)
    stories = lot.sample(list(STORIES), count)
    return [draw_case(kind, story, lot) for kind, story in zip(kinds, stories, strict=True)]


def draw_kinds(chapters: Collection[int], count: int, lot: random.Random) -> list[Kind]:
    """Two studies or more hold both verdicts. How many of each is left to chance."""
    taught = [kind for kind in KINDS if kind.chapter in chapters]
    sound = lot.randint(1, count - 1) if count > 1 else lot.randint(0, count)
    kinds = _spread([kind for kind in taught if kind.sound], sound, lot)
    kinds += _spread([kind for kind in taught if not kind.sound], count - sound, lot)
    return lot.sample(kinds, count)


def _spread(kinds: list[Kind], count: int, lot: random.Random) -> list[Kind]:
    """No kind comes twice before each has come once."""
    return (lot.sample(kinds, len(kinds)) * count)[:count]


def draw_case(kind: Kind, story: str, lot: random.Random) -> Case:
    rng = np.random.default_rng(lot.getrandbits(64))
    with quietly():
        for _ in range(MOST_TRIES):
            if report := kind.attempt(draw_inspection(story, lot), rng):
                return Case(kind, report, _on_the_rise(report.curve, lot))
    raise RuntimeError(f"No study of the kind '{kind.attempt.__name__}' could be made.")


def _on_the_rise(curve: Curve, lot: random.Random) -> float:
    """A size at which the POD is far from 0 and 1. It is round, if a round one will do."""
    rise = curve.a90 - curve.a50
    for step in (0.1, 0.05, 0.01):
        sizes = step * np.arange(round((curve.a50 - rise) / step), round(curve.a90 / step))
        if found := [size for size in sizes if size > 0 and 0.15 < curve(size) < 0.85]:
            return float(lot.choice(found))
    return round(curve.a50, 2)
