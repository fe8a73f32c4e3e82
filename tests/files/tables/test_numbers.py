"""Decimal marks, thousands, censored readings and hits."""

import pytest

from mapod_teach.errors import InputError
from mapod_teach.files.reader import read_runs

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

WHOLE, HALVES = "1 2 3 4 5", "0,5 1 1,5 2 2,5"


def table(separator, sizes, readings):
    rows = zip(["size", *sizes.split()], ["reading", *readings.split()], strict=True)
    return "\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows).encode()


@pytest.mark.parametrize(
    ("separator", "sizes", "signals", "last", "noted"),
    [
        (",", WHOLE, "1.111 1.222 1.333 1.444 1.555", 1.555, False),
        (",", WHOLE, "200 400 800 1.444 1.555", 1.555, False),
        (",", WHOLE, "200 400 800 1,444 1,555", 1555, True),
        (",", WHOLE, "200.5 400 800 1,444 1,555", 1555, True),
        (",", HALVES, "1,111 1,222 1,333 1,444 1,555", 1.555, True),
        (";", WHOLE, "1,111 1,222 1,333 1,444 1,555", 1.555, True),
        (";", WHOLE, "0,111 1,222 1,333 1,444 1,555", 1.555, False),
        (";", WHOLE, "200 400 800 1.444 1.555", 1555, True),
        (";", HALVES, "1.111 1.222 1.333 1.444 1.555", 1555, True),
        (";", WHOLE, "900 1.222 1.333 1.444 1.234.567", 1234567, True),
        ("\t", WHOLE, "1.111 1.222 1.333 1.444 1.555", 1.555, True),
        ("\t", HALVES, "200 400 800 1.444 1.555", 1555, True),
    ],
)
def test_evidence_settles_the_decimal_mark(separator, sizes, signals, last, noted):
    runs = read_runs(table(separator, sizes, signals))
    assert runs.signals[-1] == last
    assert any("--decimal" in note for note in runs.warnings) == noted


@pytest.mark.parametrize(
    ("separator", "signals"),
    [
        (",", "1,111 1,222 1,333 1,444 1,555"),
        ("\t", "1,111 1,222 1,333 1,444 1,555"),
        (";", "1.111 1.222 1.333 1.444 1.555"),
        (";", "200 400 800 1,444 1,555"),
        ("\t", "200 400 800 1.444 1.555"),
    ],
)
def test_without_evidence_the_user_is_asked(separator, signals):
    data = table(separator, WHOLE, signals)
    with pytest.raises(InputError, match=r"Line \d has '1[.,]\d{3}' under 'reading'.*--decimal"):
        read_runs(data)
    both = [read_runs(data, decimal=mark).signals[-1] for mark in ("point", ",")]
    assert both == ([1.555, 1555] if "." in signals else [1555, 1.555])


@pytest.mark.parametrize("slip", ["1,2", "1,234", "1.2.3", "12,34.5"])
def test_a_slip_among_decimal_points_is_named(slip):
    with pytest.raises(InputError, match=f"Line 5 has '{slip}'"):
        read_runs(table(";", WHOLE, f"0.2 0.5 0.9 {slip} 1.6"), 1, 2)


def test_a_wrong_decimal_option_is_not_obeyed_blindly():
    with pytest.raises(InputError, match=r"Line 2 has '0,5'.*--decimal"):
        read_runs(table(";", HALVES, WHOLE), decimal=".")


def test_censored_readings_keep_their_limit():
    runs = read_runs("a;S\n1;<50\n2;≤ 40,5\n3;−3\n4;900\n5;>4095\n6;>= 4 000\n".encode())
    assert list(runs.signals) == [50, 40.5, -3, 900, 4095, 4000]
    assert list(runs.censoring) == [-1, -1, 0, 0, 1, 1]


def test_floor_and_saturation_act():
    runs = read_runs(table(",", WHOLE, "10 60 70 80 500"), floor=50, saturation=100)
    assert list(runs.censoring) == [-1, 0, 0, 0, 1]


def test_a_size_cannot_be_censored():
    with pytest.raises(InputError, match=r"Line 2 has '<1'.*Only a signal"):
        read_runs(table(",", "<1 2 3 4 5", WHOLE))


@pytest.mark.parametrize(
    "words", ["1 0", "1.0 0.0", "yes no", "Y N", "Hit MISS", "TRUE FALSE", "VRAI FAUX"]
)
@pytest.mark.parametrize("named", [{"hits": "reading"}, {}])
def test_hits(words, named):
    hit, miss = words.split()
    runs = read_runs(table(",", WHOLE, f"{miss} {hit} {miss} {hit} {hit}"), **named)
    assert runs.hit_columns == ("reading",)
    assert list(runs.signals) == [0, 1, 0, 1, 1]


@pytest.mark.parametrize("cell", ["2", "pass", "-", "x"])
def test_an_unclear_hit_is_refused(cell):
    with pytest.raises(InputError, match=f"Line 2 has '{cell}'.*hit or a miss"):
        read_runs(table(",", WHOLE, f"{cell} 1 0 1 1"), "size", hits="reading")


def test_hits_named_as_a_signal():
    with pytest.raises(InputError, match="--hits"):
        read_runs(table(",", WHOLE, "no no yes no yes"), "size", "reading")
