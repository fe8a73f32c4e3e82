"""The exam: its key is right, its seed repeats it, and the key stays away from trainees."""

import random
import re
import shutil
from collections import Counter

import numpy as np
import pytest
from bs4 import BeautifulSoup

from book_pages import ROOT
from mapod_teach.cli import main
from mapod_teach.course.classroom.exam.inspection import STORIES, Inspection
from mapod_teach.course.classroom.exam.kinds import KINDS
from mapod_teach.course.classroom.exam.paper import draw_exam
from mapod_teach.course.classroom.exam.studies import draw_case, draw_kinds
from mapod_teach.show.lesson.quizzes import read_quiz

QUIZZES = ROOT / "book" / "quizzes"


def exam(folder, options):
    assert main(["exam", str(folder), *options.split()]) == 0
    return [
        BeautifulSoup((folder / name).read_text("utf-8"), "html.parser")
        for name in ("exam.html", "key.html")
    ]


def faults_on_paper(report):
    """What a trainee can find, from the printed report alone."""
    curve, says = report.curve, report.conclusion
    rejected = {test.key for test in report.checks.values() if test.p < 0.10}
    if report.method == "Binomial-Berens":
        rejected -= {"ks", "ad"}
    found = {
        "judged_by_a90": ("is qualified" in says) != (round(curve.a90_95, 2) < report.required),
        "promised_no_miss": "all flaws" in says,
        "beyond_the_sizes": curve.a90_95 > report.model.runs.sizes.max(),
        "skew_ignored": bool(rejected & {"ks", "ad"}),
        "fan_ignored": "bp" in rejected,
        "bend_ignored": "linearity" in rejected,
        "repeats_as_flaws": "dw" in rejected,
        "weak_signals_deleted": "far below the line" in report.notes,
        "floor_left_out": "noise" in report.notes,
    }
    return [name for name, shows in found.items() if shows]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.attempt.__name__)
def test_a_report_has_just_the_fault_that_its_key_names(kind):
    lot = random.Random(KINDS.index(kind))
    case = draw_case(kind, lot.choice(list(STORIES)), lot)
    assert faults_on_paper(case.report) == ([] if kind.sound else [kind.attempt.__name__])
    assert case.report.guarded or not kind.sound
    assert 15 <= case.missed <= 85


@pytest.mark.parametrize("scatter", ["normal", "skewed", "shrinking"])
def test_nine_in_ten_flaws_of_the_true_a90_are_found(scatter):
    inspection = Inspection("", 4.0, 300.0, 260.0, scatter)
    signals = inspection.signal(inspection.true_a90, np.random.default_rng(0).random(20_000))
    assert np.mean(signals > 260) == pytest.approx(0.9, abs=0.01)


def test_an_exam_holds_both_verdicts_and_only_what_was_taught():
    draws = [draw_kinds(range(1, 8), 4, random.Random(seed)) for seed in range(100)]
    assert {sum(kind.sound for kind in kinds) for kinds in draws} == {1, 2, 3}
    assert max(kind.chapter for kinds in draws for kind in kinds) == 7


def test_questions_are_spread_over_the_chapters_and_answers_over_the_letters():
    exams = [
        draw_exam(QUIZZES, seed, chapters={1, 6, 7}, questions=7, studies=0) for seed in range(60)
    ]
    for each in exams:
        assert sorted(Counter(asked.chapter for asked in each.questions).values()) == [2, 2, 3]
        assert len({asked.text for asked in each.questions}) == 7
    letters = Counter(asked.letter for each in exams for asked in each.questions)
    assert all(0.22 < letters[letter] / letters.total() < 0.4 for letter in "ABC")


def test_the_key_marks_the_paper_and_the_paper_gives_nothing_away(tmp_path):
    paper, key = exam(tmp_path / "a", "--seed 987654 --studies 2")
    quizzes = [question for path in QUIZZES.glob("*.toml") for question in read_quiz(path)]
    right = {re.sub("[*`]", "", a.text) for each in quizzes for a in each.answers if a.right}
    letters = [cell.get_text() for cell in key.table.select(":scope > tr > th")]
    for asked, letter in zip(paper.select(".asked"), letters, strict=True):
        assert asked.select("li")["ABCD".index(letter)].get_text() in right
    assert (len(letters), len(paper.select(".study"))) == (20, 2)

    text = paper.get_text()
    assert "not a certification" in text and key.h1.get_text().split()[-1] in text
    assert "987654" not in text and "true a90 is " not in paper.select(".study")[0].get_text()
    assert not any(kind.finding in text for kind in KINDS)
    assert not paper.select("li[class], li[style], .quiz-why")


def test_the_seed_alone_decides(tmp_path):
    first, again, other = (
        exam(tmp_path / name, f"--seed {seed} --studies 1")
        for name, seed in [("a", 1), ("b", 1), ("c", 2)]
    )
    assert first == again
    assert first[0].h1 == other[0].h1 and first[1].h1 != other[1].h1


def test_an_instructors_own_question_stays_text(tmp_path):
    shutil.copytree(QUIZZES, tmp_path / "book" / "quizzes")
    quiz = tmp_path / "book" / "quizzes" / "01_pod_curve.toml"
    quiz.write_text(re.sub('(text|why) = "', r'\1 = "<script>', quiz.read_text("utf-8")), "utf-8")
    options = f"--seed 1 --chapters 1 --questions 2 --studies 0 --course {tmp_path}"
    for page in exam(tmp_path / "exam", options):
        assert page.script is None and "<script>" in page.get_text()


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("new", "--seed"),
        ("new --seed -1", "0 or more"),
        ("new --seed 1 --chapters 7-1", "such as 1-7,11"),
        ("new --seed 1 --chapters 7,99", "no quiz for chapter 99"),
        ("new --seed 1 --chapters 1-6", "--studies 0"),
        ("new --seed 1 --chapters 7", "Ask for fewer"),
        ("new --seed 1 --studies 7", "from 0 to 6"),
        ("new --seed 1 --studies 0 --questions 0", "1 or more"),
        ("new --seed 1 --course nowhere", "no quizzes"),
        ("site/new --seed 1 --studies 0", "would get the key"),
        ("book/new --seed 1 --studies 0", "would get the key"),
        ("old --seed 1 --studies 0", "left as it is"),
        ("_toc.yml --seed 1 --studies 0", "is a file"),
    ],
)
def test_a_refusal_names_the_remedy_and_writes_nothing(
    tmp_path, monkeypatch, capsys, arguments, remedy
):
    monkeypatch.chdir(tmp_path)
    for name in ("site/searchindex.js", "old/key.html", "_toc.yml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    before = set(tmp_path.rglob("*"))
    assert main(["exam", *arguments.split()]) == 2
    assert remedy in capsys.readouterr().err
    assert set(tmp_path.rglob("*")) == before
