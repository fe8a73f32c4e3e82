"""Write a table in a random mix of forms, and read it back."""

import contextlib
import csv
import io

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from mapod_teach.errors import InputError
from mapod_teach.files.reader import read_runs

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

flaws = st.lists(
    st.tuples(st.integers(1, 99_999), st.integers(-999, 9_999_999)),
    min_size=5,
    max_size=14,
    unique_by=(lambda flaw: flaw[0], lambda flaw: flaw[1]),
)


@st.composite
def laid_out(draw, pairs):
    """Rows of cells: the pairs, with some of the things that people put around them."""
    size = draw(st.sampled_from(["size", " SIZE ", "Size (µm)", "size [mm]", "size_mm"]))
    rows = [[size, "Signal"], *map(list, pairs)]
    if draw(st.booleans()):
        rows.insert(1, ["mm", "mV"])
    if draw(st.booleans()):
        rows = [row[::-1] for row in rows]
    if (prefix := draw(st.sampled_from([None, "", "F-"]))) is not None:
        top = len(rows) - len(pairs)
        ids = ["ID", "-"][:top] + [f"{prefix}{i + 1}" for i in range(len(pairs))]
        rows = [[name, *row] for name, row in zip(ids, rows, strict=True)]
    for place in draw(st.lists(st.integers(0, len(rows)), max_size=2)):
        rows.insert(place, [])
    titles = [[], [["Bolt holes, trial 2"], []], [["Operator", "Zoë"], ["Gain", "40"]]]
    footers = [[], [["Total", "123"]], [[], ["Checked by Lee"]]]
    return draw(st.sampled_from(titles)) + rows + draw(st.sampled_from(footers))


@settings(max_examples=150, phases=[Phase.generate])  # shrinking a failure takes a minute
@given(flaws, st.data())
def test_text_is_read_right_or_the_mark_is_asked_for(flaws, data):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    decimal, group = pick((".", ""), (",", ""), (".", ","), (",", "."), (",", "\xa0"))
    separator, places = pick(",", ";", "\t", " ", "|"), (pick(0, 1, 2, 3, 4), pick(0, 1, 2, 3))
    marks = str.maketrans({".": decimal, ",": group})
    truth = [[n / 10**p for n, p in zip(flaw, places, strict=True)] for flaw in flaws]
    cells = [
        [f"{x:,.{p}f}".translate(marks) for x, p in zip(row, places, strict=True)] for row in truth
    ]
    style = {
        "lineterminator": pick("\n", "\r\n"),
        "quoting": pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    }
    writer = csv.writer(text := io.StringIO(), delimiter=separator, **style)
    writer.writerows(data.draw(laid_out(cells)))
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))

    runs = read_runs(content, "size", "signal", decimal=decimal)
    assert [list(pair) for pair in zip(runs.sizes, runs.signals, strict=True)] == truth
    try:
        unaided = read_runs(content, "size", "signal")
    except InputError as error:
        assert "--decimal" in str(error)
        return
    if not unaided.frame.equals(runs.frame):
        # Some files are, byte for byte, an ordinary file with the other mark: 1.234 throughout.
        assert group in (".", ",")
        assert any("--decimal" in note for note in unaided.warnings) or separator + group == ",."


@given(flaws, st.data())
def test_workbooks(workbook, flaws, data):
    pairs = [(a / 1000, s / 1000) for a, s in flaws]
    runs = read_runs(workbook(Empty=[], Data=data.draw(laid_out(pairs))), "size", "signal")
    assert list(zip(runs.sizes, runs.signals, strict=True)) == pairs


PIECES = [*'\n\n\n,,,;\t "#|<-', "1", "2", "0", "3.5", "1,234", "size", "ID", "mm", "NA", "yes"]


@settings(max_examples=150)
@given(st.one_of(st.binary(), st.lists(st.sampled_from(PIECES), max_size=80).map("".join)))
def test_any_content_gives_runs_or_a_refusal(content):
    with contextlib.suppress(InputError):
        runs = read_runs(content.encode() if isinstance(content, str) else content)
        assert len(runs) >= 5
