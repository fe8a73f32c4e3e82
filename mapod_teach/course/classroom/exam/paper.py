"""Put an exam together, and write its paper and its key as two files."""

import hashlib
import math
import random
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup

from ....errors import InputError, quietly
from ....options import whole_number
from ....show.markup import inline
from ..rendering import render
from .picture import picture
from .questions import Asked, draw_questions, read_quizzes
from .report import mm
from .studies import MOST_STUDIES, Case, draw_cases

MARKS_FOR_A_STUDY = 5
FILES = ("exam.html", "key.html")


@dataclass(frozen=True)
class Exam:
    seed: int
    chapters: tuple[int, ...]
    questions: list[Asked]
    cases: list[Case]

    @property
    def marks(self) -> int:
        return len(self.questions) + MARKS_FOR_A_STUDY * len(self.cases)

    @property
    def minutes(self) -> int:
        """A minute and a half for each mark, rounded up to tens."""
        return 10 * math.ceil(0.15 * self.marks)

    @property
    def code(self) -> str:
        """Matches a paper with its key. The seed would let a trainee make the key."""
        content = (self.questions, [case.report.inspection for case in self.cases])
        return hashlib.sha256(repr(content).encode()).hexdigest()[:6].upper()


def draw_exam(
    quizzes: Path,
    seed: int,
    *,
    chapters: Collection[int] | None = None,
    questions: int = 20,
    studies: int = 4,
) -> Exam:
    """`quizzes` is their folder. The same settings give the same exam."""
    lot = random.Random(whole_number("seed", seed, 0))
    whole_number("number of studies", studies, 0, MOST_STUDIES)
    whole_number("number of questions", questions, 0 if studies else 1)
    taught = read_quizzes(quizzes, chapters)
    asked = draw_questions(taught, questions, lot)
    return Exam(seed, tuple(taught), asked, draw_cases(taught, studies, lot))


def write_exam(exam: Exam, folder: Path) -> list[Path]:
    """Returns the paper and the key."""
    check_folder(folder)
    with quietly():
        pages = [
            render(
                name, exam=exam, picture=picture, mm=mm, inline=lambda text: Markup(inline(text))
            )
            for name in FILES
        ]
    folder.mkdir(parents=True, exist_ok=True)
    for name, page in zip(FILES, pages, strict=True):
        (folder / name).write_bytes(page)
    return [folder / name for name in FILES]


def check_folder(folder: Path) -> None:
    """Refuse a place where the key would be handed out, or where an exam would be lost."""
    place = folder.resolve()
    for parent in (place, *place.parents):
        if (parent / "searchindex.js").exists() or _is_book(parent):
            raise InputError(
                f"'{folder}' is in the course's site or book, where trainees would get the key. "
                "Name a folder of your own."
            )
    if folder.exists() and not folder.is_dir():
        raise InputError(f"'{folder}' is a file. Name a folder for the exam.")
    if any((folder / name).exists() for name in FILES):
        raise InputError(f"'{folder}' holds an exam, which is left as it is. Name a new folder.")


def _is_book(folder: Path) -> bool:
    return folder.name == "book" and (folder.parent / "_toc.yml").exists()
