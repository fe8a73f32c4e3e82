"""Rows that sum up a table are left out aloud, in any language, and flaws never are."""

import re

import numpy as np
import pandas as pd
import pytest

from mapod_teach.errors import InputError
from mapod_teach.files.reader import read_runs

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")


def flaws(seed=0, n=40, places=2):
    chance = np.random.default_rng(seed)
    size = np.sort(chance.uniform(1, 5, n)).round(places)
    return pd.DataFrame({"size": size, "signal": (40 * size + chance.normal(0, 9, n)).round(1)})


FLAWS = flaws()
STATISTICS = {
    "Media": FLAWS.mean(),
    "Écart-type": FLAWS.std(),
    "Streuung": FLAWS.std(ddof=0),
    "Range": FLAWS.max() - FLAWS.min(),
    "Std error": FLAWS.sem(),
    "Mean value": FLAWS.mean(),
    "合計": FLAWS.sum(),
    "Largest": FLAWS.max(),
    "Q3": FLAWS.quantile(0.75),
    "n": FLAWS.count(),
    "": FLAWS.mean(),
}


def row(values):
    return ",".join(f"{value:.4g}" for value in values) + "\n"


def text(frame=FLAWS, ids="S{}"):
    if ids:
        frame = frame.set_axis([ids.format(i + 1) for i in range(len(frame))]).rename_axis("ID")
    return frame.to_csv(index=bool(ids))


def read(content):
    return read_runs(content.encode(), "size", "signal")


@pytest.mark.parametrize("ids", ["S{}", "{}"])
@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("label", STATISTICS)
def test_a_statistic_with_any_label(label, gap, ids):
    runs = read(f"{text(ids=ids)}{gap}{label},{row(STATISTICS[label])}")
    assert list(runs.signals) == list(FLAWS.signal)
    assert re.match(f"Left out as a summary .*: line {42 + len(gap)}", runs.warnings[0])


@pytest.mark.parametrize("drift", [1, 0.99], ids=["exact", "stale"])
@pytest.mark.parametrize("gap", ["", "\n"])
def test_a_mean_and_a_deviation_with_no_label(gap, drift):
    runs = read(text(ids="") + gap + row(FLAWS.mean() * [1, drift]) + row(FLAWS.std()))
    assert list(runs.signals) == list(FLAWS.signal)
    assert "summary" in runs.warnings[0]


def test_a_mean_under_each_block_and_one_on_top():
    lines = text().splitlines(keepends=True)
    first, second = (f"Media,{row(part.mean())}" for part in (FLAWS[:20], FLAWS[20:]))
    top = f"Insgesamt,{row(FLAWS.mean())}"
    runs = read("".join([lines[0], top, *lines[1:21], first, *lines[21:], second]))
    assert list(runs.signals) == list(FLAWS.signal)


@pytest.mark.parametrize(
    "content",
    [
        text(ids="") + row(FLAWS.mean()),
        text(ids="") + "\n1.5,60\n" + row(FLAWS.std()),
        text(ids="") + row(FLAWS.mean()) + row(FLAWS.median()),
        text() + "\nSchwelle,1.5,60\n",
        text() + f"Media,{row(FLAWS.mean())}Skew,0.1,0.3\n",
    ],
)
def test_a_row_in_doubt_is_asked_about(content):
    with pytest.raises(InputError, match=r"Line 4[23] .*If it is a summary"):
        read(content)


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("label", ["Media", "Largest"])
def test_a_flaw_with_an_id_stays_whatever_its_numbers(label, gap):
    runs = read(f"{text()}{gap}S41,{row(STATISTICS[label])}")
    assert (len(runs), runs.warnings) == (41, ())


@pytest.mark.parametrize("content", [text() + "spare,2.2,91\n", text(ids="") + "\n2.2,91\n"])
def test_a_flaw_that_stands_a_little_apart_stays_with_a_warning(content):
    runs = read(content)
    assert len(runs) == 41
    assert "Taken for flaws, though set apart" in runs.warnings[0]


def test_flawless_sites_below_the_table_are_no_summary():
    runs = read(text() + "\nblank,0,4\n,0,6\n")
    assert runs.flawless.tolist() == [[4], [6]]


def test_coarse_tables_lose_no_flaw():
    for seed in range(60):
        frame = flaws(seed, n=12, places=0).round(-1 * (seed % 2)).assign(size=[1, 2, 3, 2] * 3)
        assert len(read(text(frame, ids=""))) == 12
