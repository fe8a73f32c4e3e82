"""No file and no option ends in a traceback. Set FUZZ_CASES for a longer run."""

import datetime
import io
import os
import random
import zipfile

import numpy as np
import pytest

from mapod_teach.errors import InputError
from mapod_teach.files import read_study_table

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")

CASES = int(os.environ.get("FUZZ_CASES", "100"))
NAMES = ["size", "Size", "signal", "hit", "flaw", "inspector", "n", "a (mm)", "", "1", "plate"]
CELLS = [
    *NAMES, *"01XO+-#\"✓²", "ND", "NA", "yes", "mm", "Mean", "Total", "<5", "45%", "1,234", "0,5",
    "1e308", "-1e308", "1e-320", "9" * 400, "-999", "١٢",
    "# a", "a\nb", "void", "\x0b", "S1", 0, 1, 2.5,
]  # fmt: skip
CHOICES = [*NAMES, 1, 2, 3, 4, 0, -1, "*", "s*", "?", "[", "²", "none", ["size", "signal"], [2, 3]]
ODD = [1.5, True, b"a", [], {}, [[1]], [None], float("nan"), np.arange(2), object(), "\x00"]
OPTIONS = {
    **dict.fromkeys(["size", "signal", "hits", "tried", "inputs", "flaw"], CHOICES),
    "blanks": ["miss"],
    "decimal": ["point", "comma"],
    "encoding": ["utf-8", "utf-16", "cp1252", "hex", "idna", "unicode_escape", "utf-7"],
    "sheet": [1, 2, "Data", "²"],
    "floor": [0, 3],
    "saturation": [0, 30],
    "laws": [b"", b"[a]", "no such file"],
}


def rows(chance):
    count = chance.choice([0, 1, 6, 8, 8, 14, 14])
    table = [["flaw", "size", "signal", "hit", "n", "inspector"]]
    for who in chance.choice(["A", "A", "AB"]):
        table += [[f"S{i}", i, 3 * i + chance.random(), i % 2, 3, who] for i in range(count)]
    columns = chance.choice([range(6), range(6), range(1, 4), chance.choices(range(6), k=4)])
    table = [[row[j] for j in columns] for row in table]
    for _ in range(chance.choice([0, 1, 2, 8])):
        row, column = chance.choice(table), chance.randrange(len(columns))
        kind = chance.randrange(5)
        if kind == 0:
            table.insert(chance.randint(0, len(table)), chance.choices(CELLS, k=column))
        elif kind == 1:
            few = chance.choices(CELLS, k=2)
            for other in table[1:]:
                other[column : column + 1] = [chance.choice(few)]
        else:
            row[column : column + 1] = [chance.choice(CELLS)]
    return list(zip(*table, strict=False)) if chance.random() < 0.1 else table


def damaged(chance, data):
    data = bytearray(data)
    for _ in range(chance.choice([1, 3])):
        start = chance.randint(0, len(data))
        new = chance.choice([chance.randbytes(1), b"", b"9", b"9999999999", b'"'])
        data[start : start + chance.choice([0, 1, 1, 20])] = new
    return bytes(data)


def text(chance, _):
    separator = chance.choice(",,;\t |")
    lines = "\n".join(separator.join(map(str, row)) for row in rows(chance))
    data = lines.encode(chance.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace")
    return damaged(chance, data) if chance.random() < 0.3 else data


def book(chance, workbook):
    def edit(made):
        for _ in range(chance.choice([0, 1, 3])):
            cell = made["Data"].cell(chance.randint(1, 9), chance.randint(1, 4))
            cell.number_format = chance.choice(["0%", "0%", "d-mmm", "[h]:mm"])
            cell.value = chance.choice(
                [cell.value, 0.5, datetime.time(1), True, 1e308, -1e9, "=1/0"]
            )

    table = [[" " if cell == "\x0b" else cell for cell in row] for row in rows(chance)]
    data = workbook(edit, Data=table, Other=chance.choice([[], [], table[:3]]))
    if chance.random() < 0.5:
        return damaged(chance, data) if chance.random() < 0.4 else data
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        victim = chance.choice([name for name in old.namelist() if name.startswith("xl/")])
        for name in old.namelist():
            new.writestr(
                name, damaged(chance, old.read(name)) if name == victim else old.read(name)
            )
    return out.getvalue()


def options(chance):
    usual = [{}, {"signal": "signal"}, {"hits": "hit"}, {"hits": "hit", "tried": "n"}]
    chosen = {"size": "size", **chance.choice(usual)} if chance.random() < 0.8 else {}
    for name in chance.sample(list(OPTIONS), chance.choice([0, 0, 1, 2])):
        chosen[name] = chance.choice(ODD if chance.random() < 0.2 else OPTIONS[name])
    return chosen


@pytest.mark.parametrize("make", [text, book])
def test_runs_or_a_refusal(make, workbook):
    read = 0
    for seed in range(CASES if make is book else 4 * CASES):
        chance = random.Random(seed)
        content = make(chance, workbook)
        try:
            runs = read_study_table(content, **options(chance))
        except InputError:
            continue
        assert np.isfinite([runs.sizes, runs.signals]).all(), seed
        read += 1
    assert read > CASES / 50  # the cases do get past the first checks


def test_what_the_long_runs_found(workbook):
    def far_date(book):
        book["Data"]["A1"].number_format = "[h]:mm"

    closed = io.BytesIO()
    closed.close()
    for source, options, message in [
        (b"1,2", {"encoding": [None]}, "not an encoding"),
        (b"1,2", {"encoding": "\x00"}, "not an encoding"),
        ("a\x00b", {}, "no file"),
        (closed, {}, "Give its path"),
        (workbook(far_date, Data=[[-1e9]]), {}, "not a workbook that can be read"),
    ]:
        with pytest.raises(InputError, match=message):
            read_study_table(source, **options)
