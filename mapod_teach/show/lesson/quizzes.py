"""A self-marking quiz. It is HTML and CSS alone, so it is the same in a kernel and in the site."""

import random
import tomllib
from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ..markup import inline, show_html


@dataclass(frozen=True)
class Answer:
    text: str
    why: str
    right: bool = False


@dataclass(frozen=True)
class Question:
    text: str
    answers: tuple[Answer, ...]


def quiz(name: str) -> None:
    """Show the quiz `quizzes/<name>.toml`, which lies beside the chapter."""
    questions = read_quiz(Path("quizzes", f"{name}.toml"))
    fields = "".join(_field(name, number, each) for number, each in enumerate(questions, 1))
    show_html(f'<form class="quiz" autocomplete="off" onsubmit="return false">{fields}</form>')


def read_quiz(path: Path) -> list[Question]:
    try:
        tables = tomllib.loads(path.read_text(encoding="utf-8"))["question"]
        questions = [
            Question(table["text"], tuple(Answer(**answer) for answer in table["answer"]))
            for table in tables
        ]
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise InputError(f"The quiz {path} cannot be read: {error}. Mend the file.") from None
    except (KeyError, TypeError):
        raise InputError(
            f"The quiz {path} has a missing or unknown key. Give each [[question]] a text, "
            "and each [[question.answer]] a text, a why and, for one of them, right = true."
        ) from None
    for number, question in enumerate(questions, 1):
        marks = [answer.right for answer in question.answers]
        explained = all(answer.why.strip() for answer in question.answers)
        if marks.count(True) != 1 or False not in marks or not explained:
            raise InputError(
                f"Question {number} of {path} cannot be marked. "
                "Give it one right answer, at least one wrong answer, and a why for each."
            )
    return questions


def _field(name: str, number: int, question: Question) -> str:
    # Shuffled, so that the place of an answer is no clue; seeded, so that a class sees one order.
    answers = random.Random(question.text).sample(question.answers, len(question.answers))
    rows = "".join(
        f'<div class="quiz-answer quiz-{"right" if answer.right else "wrong"}">'
        f'<label><input type="radio" name="{inline(name)}-{number}">'
        f"<span>{inline(answer.text)}</span></label>"
        f'<p class="quiz-why"><b>{"✓ Right." if answer.right else "✗ Not so."}</b> '
        f"{inline(answer.why)}</p></div>"
        for answer in answers
    )
    legend = f"<legend>{number}. {inline(question.text)}</legend>"
    return f'<fieldset aria-live="polite">{legend}{rows}</fieldset>'
