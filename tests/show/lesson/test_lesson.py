import io
import math

import matplotlib as mpl
import numpy as np
import pytest

from mapod_teach.errors import InputError
from mapod_teach.show import lesson, pictures
from mapod_teach.show.lesson.quizzes import read_quiz
from mapod_teach.show.markup import inline
from mapod_teach.show.style import new_figure, plain

QUIZ = """[[question]]
text = "Which?"
answer = [{text = "This", why = "So", right = true}, {text = "That", why = "No"}]
"""


@pytest.mark.parametrize(
    ("text", "value"), [("0.31", 0.3149), ("93%", 0.926), ("5,000", 5000.4), ("−0.2", -0.25)]
)
def test_says_accepts_what_rounds_to_the_text_and_nothing_else(text, value):
    lesson.says(text, value)
    for wrong in (1.02 * value, -value, math.nan):
        with pytest.raises(AssertionError, match=f"The text says {text}"):
            lesson.says(text, wrong)


def test_only_italics_and_code_are_markup():
    assert inline("*a* < 2 * 3 * `b`") == "<em>a</em> &lt; 2 * 3 * <code>b</code>"


def test_a_figure_leaves_the_users_settings_alone_and_takes_any_label():
    before = dict(mpl.rcParams)
    fig, ax = new_figure()
    ax.set_xlabel(plain(r"cost $\frac^$"))
    fig.savefig(io.BytesIO(), format="png")
    assert ax.xaxis.label.get_fontsize() == 12
    assert dict(mpl.rcParams) == before


@pytest.mark.parametrize(("points", "kind"), [(10, "svg+xml"), (5000, "png")])
def test_a_crowded_figure_becomes_a_bitmap(monkeypatch, points, kind):
    shown = []
    monkeypatch.setattr(pictures, "show_html", shown.append)
    fig, ax = new_figure()
    ax.plot(*np.random.default_rng(0).random((2, points)), "o")
    lesson.figure(fig, caption="Some <dots>", alt='A "cloud"')
    assert f'src="data:image/{kind};' in shown[0]
    assert 'alt="A &quot;cloud&quot;"' in shown[0]
    assert "Some &lt;dots&gt;" in shown[0]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (", right = true", "", "one right answer"),
        ('"No"', '"No", right = true', "one right answer"),
        ('"No"', '""', "a why for each"),
        ("right", "correct", "unknown key"),
        ("[[question]]", "[[question", "cannot be read"),
    ],
)
def test_a_quiz_that_cannot_be_marked_is_refused(tmp_path, old, new, cause):
    path = tmp_path / "quiz.toml"
    path.write_text(QUIZ)
    assert [answer.right for answer in read_quiz(path)[0].answers] == [True, False]
    path.write_text(QUIZ.replace(old, new))
    with pytest.raises(InputError, match=cause):
        read_quiz(path)
