"""`mapod exam`: write a course test and its key."""

import argparse
import re
from pathlib import Path

from ..course.copying import package_course
from ..errors import InputError


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.description = (
        "Write a course test and its key, as two pages to print. It is not a certification."
    )
    add = parser.add_argument
    add("folder", metavar="DIR", type=Path, help="a folder that trainees cannot read")
    secret = "a number that you keep secret. The same number gives the same exam"
    add("--seed", metavar="N", type=int, required=True, help=secret)
    add("--chapters", metavar="LIST", help="those taught, such as 1-7,11. Default: all")
    add("--questions", metavar="N", type=int, default=20, help="from the quizzes. Default: 20")
    add("--studies", metavar="N", type=int, default=4, help="reports to judge, 0 to 6. Default: 4")
    add("--course", metavar="COPY", type=Path, help="take the quizzes from your copy of the course")


def run(arguments: argparse.Namespace) -> None:
    from ..course.classroom.exam.paper import draw_exam, write_exam  # loads SciPy

    exam = draw_exam(
        (arguments.course or package_course()) / "book" / "quizzes",
        arguments.seed,
        chapters=None if arguments.chapters is None else _chapters(arguments.chapters),
        questions=arguments.questions,
        studies=arguments.studies,
    )
    paper, key = write_exam(exam, arguments.folder)
    print(f"Paper {exam.code}: {exam.marks} marks, about {exam.minutes} minutes.")
    print(f"Open it in a browser, and print it: {paper}")
    print(f"Keep the key to yourself: {key}")


def _chapters(text: str) -> set[int]:
    """
    >>> sorted(_chapters("1-3, 11"))
    [1, 2, 3, 11]
    """
    chapters: set[int] = set()
    for part in text.split(","):
        span = re.fullmatch(r"\s*(\d\d?)\s*(?:[-–]\s*(\d\d?)\s*)?", part)
        numbers = range(int(span[1]), int(span[2] or span[1]) + 1) if span else range(0)
        if not numbers:
            raise InputError(f"The chapters are {text!r}. Write a list such as 1-7,11.")
        chapters.update(numbers)
    return chapters
