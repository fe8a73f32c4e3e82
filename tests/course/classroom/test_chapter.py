"""The slides take a chapter's parts by the skeleton alone."""

import pytest
from bs4 import BeautifulSoup

from mapod_teach.course.classroom.chapter import read_chapter
from mapod_teach.course.classroom.site import add_classroom
from mapod_teach.errors import InputError


def figure(name):
    return (
        f'<div class="cell"><figure class="lesson-figure"><img src="{name}.svg" alt="A plot">'
        f"<figcaption>{name}</figcaption></figure></div>"
    )


EXPLORER = '<div class="cell"><figure class="explorer"><img src="e.svg" alt="It"></figure></div>'
PROMPTS = "<ol><li>Up?</li><li>Down?</li></ol>"
ANSWERS = "<details><summary>What you should see</summary><div>{}</div></details>"
PAGE = f"""<nav><img src="logo.png"></nav><article><section id="top">
<h1>1. A &lt;b&gt; title<a class="headerlink">#</a></h1>
<blockquote>Why a <a href="glossary.html">POD</a>?</blockquote>
<div class="admonition-in-this-chapter"><ul><li>do this</li></ul></div>
<section id="idea"><h2>An idea</h2>{figure("shown")}
  <details><summary>Going deeper</summary>{figure("folded")}</details>
  <div class="cell"><pre>code</pre><img src="plot.png" alt="A &quot;plain&quot; plot"></div>
  <p>An argument.</p>{EXPLORER}
</section>
<section id="try"><h2>Try it: this</h2><p>Predict.</p>{PROMPTS}
  <div class="cell"><pre>threshold = 200</pre></div>{EXPLORER}@ANSWERS
</section>
<section><h2>What to remember</h2><ul><li>One.</li><li>Two.</li></ul></section>
<section><h2>Quiz</h2><form class="quiz"><fieldset></fieldset><fieldset></fieldset></form></section>
<section><h2>Exercises</h2>{figure("exercise")}</section>
</section></article>"""


@pytest.fixture
def page(tmp_path):
    def write(text=PAGE, answers="<ol><li>Yes.</li><li>No.</li></ol><p>So.</p>"):
        path = tmp_path / "book" / "01_first.html"
        path.parent.mkdir(exist_ok=True)
        path.write_text(text.replace("@ANSWERS", ANSWERS.format(answers)), "utf-8")
        return path

    return write


def test_it_finds_each_part_and_leaves_out_folds_and_exercises(page):
    chapter = read_chapter(page())
    assert (chapter.title, chapter.question) == ("1. A <b> title", "Why a POD?")
    assert (chapter.goals, chapter.take_away) == (("do this",), ("One.", "Two."))
    assert len(chapter.quiz) == 2
    shown, plain, alone, task = chapter.exhibits
    assert (shown.title, shown.anchor, shown.caption) == ("An idea", "idea", "shown")
    assert plain.caption.unescape() == 'A "plain" plot'
    assert (alone.lead, alone.prompts, alone.answers) == ("", (), ())
    assert (task.lead, task.prompts) == ("<p>Predict.</p>", ("Up?", "Down?"))
    assert task.answers == ("Yes.", "No.<p>So.</p>")
    assert chapter.predictions == [task]


@pytest.mark.parametrize("answers", ["<p>In words.</p>", "<ol><li>Only one.</li></ol>"])
def test_answers_that_do_not_match_the_prompts_stay_whole(page, answers):
    assert read_chapter(page(answers=answers)).exhibits[-1].answers == (answers,)


def test_text_stays_text_and_the_worksheet_holds_no_answer(page, tmp_path):
    page()
    folder = add_classroom(tmp_path).parent
    slides, sheet, index = (
        BeautifulSoup((folder / f"{name}.html").read_text("utf-8"), "html.parser")
        for name in ("01_first", "01_first_worksheet", "index")
    )
    assert all("1. A <b> title" in each.main.get_text() for each in (slides, sheet, index))
    assert "Down?" in sheet.get_text() and "Yes." not in sheet.get_text()
    assert "Yes." in slides.get_text()


def test_a_readers_own_chapter_with_no_skeleton_does_not_fail_the_build(page, tmp_path):
    page("<article><section><h1>My notes</h1><img src='mine.png'></section></article>")
    written = {path.name for path in add_classroom(tmp_path).parent.iterdir()}
    assert written == {"01_first.html", "index.html", "report_form.html"}


def test_it_needs_a_built_site(tmp_path):
    with pytest.raises(InputError, match="Build the book first"):
        add_classroom(tmp_path)
