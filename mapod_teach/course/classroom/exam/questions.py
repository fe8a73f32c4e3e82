"""Draw the exam's questions from the chapters' quizzes."""

import random
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

from ....errors import InputError, listing
from ....show.lesson.quizzes import Answer, Question, read_quiz

Quizzes = Mapping[int, list[Question]]  # by chapter


@dataclass(frozen=True)
class Asked:
    chapter: int
    text: str
    answers: tuple[Answer, ...]  # as printed

    @property
    def right(self) -> Answer:
        return next(answer for answer in self.answers if answer.right)

    @property
    def letter(self) -> str:
        return chr(ord("A") + self.answers.index(self.right))


def read_quizzes(folder: Path, chapters: Collection[int] | None) -> Quizzes:
    """Those of these chapters, or of all."""
    files = {int(path.name[:2]): path for path in sorted(folder.glob("[0-9][0-9]_*.toml"))}
    if not files:
        raise InputError(f"There are no quizzes in '{folder}'. Name the folder of a course.")
    if missing := sorted(set(chapters or ()) - files.keys()):
        raise InputError(
            f"There is no quiz for chapter {listing(map(str, missing))}. "
            f"Choose chapters from {min(files)} to {max(files)}."
        )
    return {number: read_quiz(files[number]) for number in sorted(chapters or files)}


def draw_questions(quizzes: Quizzes, count: int, lot: random.Random) -> list[Asked]:
    """Each chapter gives one question before any gives a second."""
    piles = [[_asked(chapter, each, lot) for each in quiz] for chapter, quiz in quizzes.items()]
    lot.shuffle(piles)
    for pile in piles:
        lot.shuffle(pile)
    dealt = [each for one_round in zip_longest(*piles) for each in one_round if each]
    if count > len(dealt):
        raise InputError(
            f"These chapters have only {len(dealt)} questions, and {count} were asked for. "
            "Ask for fewer, or add chapters."
        )
    return sorted(dealt[:count], key=lambda each: each.chapter)


def _asked(chapter: int, question: Question, lot: random.Random) -> Asked:
    return Asked(chapter, question.text, tuple(lot.sample(question.answers, len(question.answers))))
