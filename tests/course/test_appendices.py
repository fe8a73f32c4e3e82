"""The appendices agree with the chapters that they describe."""

import re
from itertools import pairwise

import mapod_teach as mt
from book_pages import ROOT


def page(name):
    return (ROOT / "book" / name).read_text("utf-8")


def test_each_session_starts_when_the_last_one_ends():
    rows = re.findall(r"^\| (\d\d):(\d\d) \| (\d*) ?\|", page("instructor.md"), re.MULTILINE)
    sessions = [(60 * int(hour) + int(minute), length) for hour, minute, length in rows]
    assert [length for _, length in sessions].count("") == 5, "the ends of five timetables"
    for (start, length), (following, _) in pairwise(sessions):
        assert not length or start + int(length) == following


def test_the_guide_gives_every_chapter_its_stated_time():
    planned = re.findall(r"\| (\d+) \| \[\d+\. [^]]+\]\((\w+\.md)\)", page("instructor.md"))
    stated = [
        (re.search(r"\*\*Time:\*\* about (\d+)", page(chapter.name))[1], chapter.name)
        for chapter in ROOT.glob("book/[0-9]*.md")
    ]
    assert set(planned) == set(stated)


def test_the_guide_names_the_right_capstone_cases():
    answers = [mt.capstone(number).answer() for number in range(1, 11)]
    room = {answer.name: answer.required_size / answer.true_a90 for answer in answers}
    assert [number for number in room if room[number] < 1] == [1, 5, 9]
    assert [number for number in room if 1 <= room[number] < 1.1] == [3, 7]
    assert "Numbers 1, 5 and 9 are not" in page("instructor.md")
    assert "Numbers 3 and 7 are only just" in page("instructor.md")


def test_each_glossary_term_stands_once_and_links_to_where_it_is_taught():
    entries = re.findall(r"^### (.+)\n\n((?:.+\n)+)", page("glossary.md"), re.MULTILINE)
    terms = [term.lower() for term, _ in entries]
    assert len(set(terms)) == len(terms) == page("glossary.md").count("\n### ")
    assert [term for term, text in entries if not re.search(r"\]\(\w+\.md\)", text)] == []


def test_the_contents_mark_the_chapters_of_the_one_day_timetable():
    one_day = page("instructor.md").split("## One day")[1].split("\n## ")[0]
    planned = [(name, title) for title, name in re.findall(r"\[(.+)\]\((\w+)\.md\)", one_day)]
    marked = re.findall(r'book/(\w+)\n +title: "(.+) ★"', (ROOT / "_toc.yml").read_text("utf-8"))
    assert marked == planned and len(marked) == 9
    assert all(f"\n# {title}\n" in page(f"{name}.md") for name, title in marked)
