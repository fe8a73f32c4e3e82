import inspect
import re
import textwrap
from pathlib import Path

import pytest
from bs4 import BeautifulSoup

import mapod_teach
from book_pages import CHAPTERS, ROOT
from mapod_teach.errors import InputError
from mapod_teach.pod import berens, kriging
from mapod_teach.show import lesson
from mapod_teach.show.lesson import old_copies, source

METHODS = ["05", "06", "07", "08", "09", "10", "17"]


@pytest.fixture
def shown(monkeypatch):
    pages = []
    for module in (source, old_copies):
        monkeypatch.setattr(
            module, "show_html", lambda text: pages.append(BeautifulSoup(text, "html.parser"))
        )
    return pages


def test_a_closed_fold_holds_the_source_letter_for_letter(shown):
    names = ["pod.berens.pod", "pod.berens.plausible_lines", "pod.kriging.Process.predict"]
    lesson.in_the_package(*names, note="`a` <b>is</b> the size")
    fold = shown[0].details
    assert not fold.has_attr("open")
    assert fold.summary.text.startswith("In the package")
    assert fold.p.text == "a <b>is</b> the size"
    files = [file.text for file in fold.select(".lesson-file b")]
    assert files == ["mapod_teach/pod/berens.py", "mapod_teach/pod/kriging.py"]
    functions = [berens.pod, berens.plausible_lines, kriging.Process.predict]
    sources = [textwrap.dedent(inspect.getsource(function)) for function in functions]
    assert [code.text for code in fold.select("pre")] == sources
    assert fold.select_one(".code-nf").text == "pod"


def test_markup_in_the_code_stays_text(shown):
    lesson.in_the_package("show.lesson.source.in_the_package", note="It holds tags.")
    assert len(shown[0].select("details")) == 1
    assert shown[0].pre.text == inspect.getsource(lesson.in_the_package)


@pytest.mark.parametrize("name", ["pod.berens.gone", "pod.gone.pod"])
def test_a_function_that_has_moved_fails_the_book_but_not_a_copy(shown, monkeypatch, name):
    with pytest.raises(InputError, match=name):
        lesson.in_the_package(name, note="")
    monkeypatch.setattr(source, "in_a_copy", lambda: True)
    lesson.in_the_package(name, note="")
    assert name in shown[0].select_one(f".{old_copies.DISAGREES}").text


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapters_notes_name_only_what_its_folds_show(shown, chapter):
    text = (ROOT / "book" / f"{chapter}.md").read_text("utf-8")
    for call in re.findall(r"^lesson\.in_the_package\(.*?(?=^```)", text, re.MULTILINE | re.DOTALL):
        exec(call, {"lesson": lesson})
    assert shown or chapter[:2] not in METHODS
    files = {file.name for file in Path(mapod_teach.__file__).parent.rglob("*.py")}
    for fold in shown:
        code = "".join(each.text for each in fold.select("pre"))
        for name in {each.text for each in fold.p.select("code")} - files:
            assert re.search(rf"(?<!\w){re.escape(name)}(?!\w)", code), name
