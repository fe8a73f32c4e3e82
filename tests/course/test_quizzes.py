"""The quizzes need knowledge: no rule about the look of an option beats a blind guess.

A rule narrows the options, and then guesses among those left. Its score is the expected share
of right answers, over all the quizzes together.
"""

import re
from functools import cache
from statistics import mean, median_low

import pytest

from book_pages import ROOT
from mapod_teach.show.lesson.quizzes import read_quiz

ALLOWED = 0.10
QUESTIONS = [
    question
    for path in sorted((ROOT / "book" / "quizzes").glob("*.toml"))
    for question in read_quiz(path)
]
KINDS_OF_WORD = {
    "a reason": {"because", "since", "as", "so"},
    "a hedge": {"may", "might", "can", "perhaps", "about", "often", "usually", "some", "little"},
    "an absolute": {"always", "never", "all", "every", "must", "exactly", "none", "nothing"},
    "a denial": {"no", "not", "cannot", "nothing", "none", "never"},
}


@cache
def words(text):
    return re.findall(r"\w+(?:[./']\w+)*", text.lower())


def by_length(choose, length=len):
    def rule(options):
        wanted = choose([length(option.text) for option in options])
        return [option for option in options if length(option.text) == wanted]

    return rule


def by_words(clues, wanted):
    return lambda options: [o for o in options if clues.isdisjoint(words(o.text)) != wanted]


def score(*rules):
    """Apply the rules in turn. One that would leave no option is skipped."""
    shares = []
    for question in QUESTIONS:
        options = question.answers
        for rule in rules:
            options = rule(options) or options
        shares.append(sum(option.right for option in options) / len(options))
    return sum(shares) / len(shares)


def word_rules():
    used = {word for each in QUESTIONS for option in each.answers for word in words(option.text)}
    for name, clues in ({f"'{word}'": {word} for word in used} | KINDS_OF_WORD).items():
        yield f"with {name}", by_words(clues, wanted=True)
        yield f"without {name}", by_words(clues, wanted=False)


def far_from_chance(scores, distance=abs):
    """Losing counts too, by default: a rule that loses tells which option to strike out."""
    chance = mean(1 / len(question.answers) for question in QUESTIONS)
    return {
        name: f"{value:.0%}, against {chance:.0%} by chance"
        for name, value in scores.items()
        if distance(value - chance) > ALLOWED
    }


@pytest.mark.parametrize("length", [len, lambda text: len(words(text))], ids=["letters", "words"])
def test_length_is_no_clue(length):
    choices = {"longest": max, "shortest": min, "middle": median_low}
    scores = {name: score(by_length(choose, length)) for name, choose in choices.items()}
    assert far_from_chance(scores) == {}


def test_no_word_is_a_clue():
    assert far_from_chance({name: score(rule) for name, rule in word_rules()}) == {}


@pytest.mark.parametrize("choose", [max, min], ids=["longest", "shortest"])
def test_nothing_is_gained_by_a_word_and_then_length(choose):
    """Such as the longest option without 'because'."""
    scores = {name: score(rule, by_length(choose)) for name, rule in word_rules()}
    assert far_from_chance(scores, distance=lambda gain: gain) == {}
