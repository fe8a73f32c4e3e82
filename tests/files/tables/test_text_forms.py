"""Each form of a text table gives the clean file's numbers, or a message with the cause."""

import io

import pytest

from mapod_teach.errors import InputError, PodWarning
from mapod_teach.files.reader import read_runs
from mapod_teach.files.tables import preview

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

SIZES = [0.5, 0.75, 1.0, 1.5, 2.0, 2.5, 3.25]
SIGNALS = [92.0, 166.5, 237.0, 480.0, 947.0, 1335.0, 2189.5]


def body(row="{a},{s}", comma=False):
    lines = [
        row.format(a=a, s=s, i=i) for i, (a, s) in enumerate(zip(SIZES, SIGNALS, strict=True), 1)
    ]
    text = "\n".join(lines) + "\n"
    return text.replace(".", ",") if comma else text


CLEAN = "size,signal\n" + body()
FORMS = {
    "clean": CLEAN,
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "DOS end mark": CLEAN + "\x1a",
    "ID first": "ID,size,signal\n" + body("{i},{a},{s}"),
    "text ID first": "flaw,size,signal\n" + body("Plate 2 no {i},{a},{s}"),
    "ID with a hash": "flaw,size,signal\n" + body("#{i},{a},{s}"),
    "unnamed index": ",size,signal\n" + body("{i},{a},{s}"),
    "row names from R": '"size" "signal"\n' + body('"{i}" {a} {s}'),
    "units in the header": "Size (mm),Signal [mV]\n" + body(),
    "units in wide brackets": "Size（mm）,Signal【mV】\n" + body(),
    "units after the name": "size_mm,signal / mV\n" + body(),
    "case and spaces": " SIZE , Sig nal \n" + body(" {a} , {s} "),
    "other order": "signal,size\n" + body("{s},{a}"),
    "semicolons": "size;signal\n" + body("{a};{s}"),
    "semicolons, decimal commas": "size;signal\n" + body("{a};{s}", comma=True),
    "commas in the names too": "size, mm;signal, mV\n" + body("{a};{s}", comma=True),
    "quoted decimal commas": "size,signal\n" + body('"{a}"|"{s}"', True).replace("|", ","),
    "tabs": "size\tsignal\n" + body("{a}\t{s}"),
    "tabs, decimal commas": "size\tsignal\n" + body("{a}\t{s}", comma=True),
    "tabs as padding": "size\t\tsignal\n" + body("{a}\t{s}"),
    "spaces": "size signal\n" + body("{a} {s}"),
    "spaces, decimal commas": "size signal\n" + body("{a} {s}", comma=True),
    "aligned": "  flaw no    size   signal\n" + body("{i:9} {a:7} {s:8}"),
    "spaces, units": "size (mm) signal (mV)\n" + body("{a} {s}"),
    "spaces, units row": "size signal\n(mm) (mV)\n" + body("{a} {s}"),
    "numpy.savetxt": "# size signal\n" + body("{a:.18e} {s:.18e}"),
    "numpy.savetxt, commas": "# made on 3 May\n# size,signal\n" + body("{a:.6e},{s:.6e}"),
    "Fortran": "size signal\n" + body("{a:.6E} {s:.6E}").replace("E", "D"),
    "Markdown": "```\n| size | signal |\n|---|--:|\n" + body("| {a} | {s} |") + "```\n",
    "declared separator": "sep=;\nsize;signal\n" + body("{a};{s}"),
    "all quoted": '"size","signal"\n' + body('"{a}","{s}"'),
    "separator at each end": "size,signal,\n" + body("{a},{s},") + ",,\n,,\n",
    "separator after data only": "size,signal\n" + body("{a},{s},"),
    "title": "Trial 4, bolt holes; probe 2\n\n" + CLEAN,
    "settings above": "Operator,Lee\nGain,40\nRange,10,100\nDate,2024-05-03\n" + CLEAN,
    "long preamble": "".join(f"setting {i},on\n" for i in range(40)) + CLEAN,
    "comments": '# design "x\n' + "# law,0,1\n" * 400 + "run,size,signal\n" + body("R{i},{a},{s}"),
    "comments saved by Excel": '"# a, b";\n# x;1\nsize;signal\n' + body("{a};{s}"),
    "comments under a title": "Trial\n# size,1,2,3,4,5,6\n# gap,0,1\n\n" + CLEAN,
    "header and units as comments": "# made today\n# size signal\n# mm mV\n" + body("{a} {s}"),
    "a column named #": "#,who,note,size,signal\n" + body("F{i},Ann,ok,{a},{s}") + "The end\n",
    "COMSOL": "% Model,x.mph\n% Dimension,2\n% size,signal\n" + body(),
    "space after each comma": "size, signal\n" + body("{a}, {s:.1f}"),
    "spaces, thousands": "size signal\n" + body("{a} {s:_}").replace("_", "\xa0"),
    "mean among the rows": "ID,size,signal\n" + body("F{i},{a},{s}").replace("F4", "Mean,1,2\nF4"),
    "remark among the rows": CLEAN.replace("1.5,", "# new probe, same gain\n1.5,"),
    "group names above": "Flaw,Measured\n" + CLEAN,
    "units row": "size,signal\nmm,mV\n" + body(),
    "units row with an ID": "ID,size,signal\n-,[mm],% FSH\n" + body("{i},{a},{s}"),
    "one unit in the row": "ID,size,signal\n,mm,\n" + body("{i},{a},{s}"),
    "units that we do not know": "size,signal\nfurlongs,divisions\n" + body(),
    "units in the cells": "size,signal\n" + body("{a} mm,{s}mV"),
    "blank rows": "size,signal\n\n" + body("{a},{s}\n  \n,"),
    "totals": CLEAN + "Total,5447\nMean,778.1\n",
    "statistics": "ID,size,signal\n" + body("{i},{a},{s}") + "Min,0.5,92\nMax,3.25,2189.5\n",
    "footnotes": CLEAN + "\nThreshold,200\nMeasured by Lee\n",
    "header again": CLEAN.replace("1.5,", "size,signal\n1.5,"),
    "row switched off": CLEAN.replace("1.5,", "# 1.2,333\n1.5,"),
    "remarks": "size,signal,remark\n" + body('{a},{s},"noisy, see\nlog"'),
    "remarks padded with NULs": "size,signal,remark\n" + body("{a},{s},ok\x00\x00"),
    "remark with no header": CLEAN.replace("480.0", "480.0,checked twice"),
    "dates": "date;size;signal\n" + body("0{i}.05.2024;{a};{s}"),
    "thousands commas": "size,signal\n" + body('{a},"{s:,}"'),
    "thousands points": "size;signal\n" + body("{a};{s:_}", comma=True).replace("_", "."),
    "thousands spaces": "size;signal\n" + body("{a};{s:_}", comma=True).replace("_", "\u202f"),
    "thousands apostrophes": "size;signal\n" + body("{a};{s:_}").replace("_", "'"),
    "full-width digits": CLEAN.replace("92.0", "９２"),
}


GUESSED = {"mean among the rows", "units that we do not know", "statistics"}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_numbers(form):
    runs = read_runs(io.BytesIO(FORMS[form].encode()), "size", "signal")
    assert (list(runs.sizes), list(runs.signals)) == (SIZES, SIGNALS)
    assert bool(runs.warnings) == (form in GUESSED)


@pytest.mark.parametrize(
    ("encoding", "size"),
    [
        ("utf-8-sig", "Größe"),
        ("utf-16", "Größe"),
        ("utf-16-le", "Größe"),
        ("utf-16-be", "Größe"),
        ("utf-32", "Größe"),
        ("cp1252", "Größe"),
        ("mac_roman", "Größe"),
        ("cp1250", "Głębokość"),
        ("cp1251", "Глубина"),
        ("cp932", "深さ"),
    ],
)
def test_encodings(encoding, size):
    runs = read_runs(CLEAN.replace("size", size).encode(encoding), size, "signal")
    assert (runs.size, list(runs.sizes)) == (size, SIZES)
    assert any("--encoding" in note for note in runs.notes) == (not encoding.startswith("utf"))


def test_a_code_page_is_named_in_the_notes_and_can_be_set():
    table = preview(CLEAN.replace("size", "size (µm)").encode("cp1252"))
    assert table.units == {"size": "µm"}
    assert "cp1252" in table.notes[1]
    polish = CLEAN.replace("size", "Głębokość").encode("cp1250")
    assert preview(polish, encoding="cp1250").columns[0] == "Głębokość"


@pytest.mark.parametrize("form", ["units in the header", "units row", "units in the cells"])
def test_units_are_kept(form):
    runs = read_runs(FORMS[form].encode(), "size", "signal")
    assert (runs.size_unit, runs.signal_unit) == ("mm", "mV")


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ("title", "above the header: line 1 ('Trial 4')"),
        ("totals", "line 9 ('Total'), line 10 ('Mean')"),
        ("header again", "a repeat of the header: line 5"),
        ("row switched off", "a comment: line 5"),
        ("comments", "comments (#): lines 1, 2, 3, 4 and 397 more"),
        ("blank rows", "skipped: 12"),
        ("semicolons, decimal commas", "decimal comma"),
        ("ID first", "left out of the fit: 'ID'"),
    ],
)
def test_notes_say_what_was_left_out(form, words):
    assert words in " ".join(read_runs(FORMS[form].encode(), "size", "signal").notes)


@pytest.mark.parametrize("blank", ["", "NA", "n/a", "NaN", "-", "#DIV/0!", "#N/A"])
@pytest.mark.parametrize("cell", ["92.0", "0.5"])
def test_blanks_are_counted_by_their_line_in_the_file(blank, cell):
    with pytest.warns(PodWarning, match=r"1 of 7 rows.*line 4\b"):
        runs = read_runs(("Title\n\n" + CLEAN.replace(cell, blank)).encode(), "size", "signal")
    assert list(runs.sizes) == SIZES[1:]


def test_a_blank_first_row_is_not_the_header():
    with pytest.warns(PodWarning, match="1 of 8 rows"):
        runs = read_runs(("size,signal\nNA,NA\n" + body()).encode(), "size", "signal")
    assert list(runs.signals) == SIGNALS


def test_messages_spell_an_option_for_the_command_and_for_python():
    with pytest.raises(InputError, match="--size, or size= in Python"):
        read_runs(("u,v,w\n" + body("{a},{s},{s}")).encode())


def test_no_header_loses_no_row():
    runs = read_runs(body().encode())
    assert (list(runs.sizes), list(runs.signals)) == (SIZES, SIGNALS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("size,signal\n", "no rows of numbers"),
        ("%PDF-1.7 ...", "not a text table"),
        ("<html><table>", "not a text table"),
        ('[{"size": 1, "signal": 2}]', "not a text table"),
        ("\x89PNG\r\n\x00\x00\x00\rIHDR", "not a text table"),
        (CLEAN.replace("0.5,", "approx 0.5,"), "Line 2 has 'approx 0.5' under 'size'"),
        (CLEAN.replace("166.5", "ND"), "Line 3 has 'ND'.*<50"),
        (CLEAN.replace("2189.5", "inf"), "Line 8 has 'inf'"),
        (CLEAN.replace("480.0", "(480.0)"), "Line 5.*minus sign in front"),
        (CLEAN.replace("480.0", "480.0-"), "Line 5.*minus sign in front"),
        (CLEAN.replace("480.0", "4\x0080.0"), "Line 5 holds a NUL"),
        (CLEAN.replace("3.25", "big"), "Line 8 has 'big'"),
        (CLEAN.replace("480.0", "1e999"), "Line 5.*finite"),
        (CLEAN.replace("480.0", "10²"), "Line 5 has '10²'"),
        (CLEAN.replace("1335.0", "1,335"), "Line 7.*3 cells.*split at its comma"),
        ("size,signal\n" + body(comma=True), "Line 2.*4 cells.*split at its comma"),
        ("size,signal,note\n" + body("{a},{s},ok").replace("1335.0", "1,335"), "Line 7.*split"),
        ("ID size signal\n" + body("{i} {a} {s}").replace(" 1.5", ""), "Line 5.*Write NA"),
        ("ID size signal\n" + body("{i} {a} {s}").replace("1 0.5", "1"), "Line 2.*Write NA"),
        ("size,signal,note\n" + body('{a},{s},"'), "Line 2 opens a quote"),
        (FORMS["units in the cells"].replace("1.5 mm", "1500 µm"), "Line 5.*one unit"),
        (CLEAN + "\nsignal,size\n" + body("{s},{a}"), "second table.*line 10"),
        (CLEAN + "\nNoise\nspot,level\n1,20\n2,22\n3,19\n", "second table.*line 11"),
        (CLEAN + "11.5,5447\n", "Line 9.*totals"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(InputError, match=message):
        read_runs(text.encode(), "size", "signal")


def test_sources(tmp_path):
    path = tmp_path / "données (2).XLSX"  # the content decides, not the extension
    path.write_text(CLEAN)
    upload = io.BytesIO(CLEAN.encode())
    assert preview(upload).columns == ("size", "signal")
    for source in (path, str(path), upload, io.StringIO(CLEAN), memoryview(CLEAN.encode())):
        assert list(read_runs(source).signals) == SIGNALS
    for source, message in ((tmp_path, "folder"), (tmp_path / "no", "no file"), ([1], "use Runs")):
        with pytest.raises(InputError, match=message):
            read_runs(source)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"sheet": 1}, "no sheets"),
        ({"encoding": "klingon"}, "not an encoding"),
        ({"encoding": "ascii"}, "not valid ascii"),
        ({"decimal": ";"}, "point or comma"),
        ({"signal": 2, "hits": 2}, "not both"),
    ],
)
def test_an_option_that_cannot_act_is_refused(option, message):
    with pytest.raises(InputError, match=message):
        read_runs(("é" + CLEAN).encode(), **option)
