import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mapod_teach as mt


def table(**changes):
    return pd.DataFrame({"a": np.arange(1.0, 9), "y": [2.0, 3, 5, 4, 7, 9, 8, 12]} | changes)


@pytest.mark.parametrize(
    ("frame", "cause"),
    [
        (table(y=3.0), "constant"),
        (table(a=3.0), "same size"),
        (table()[:4], "only 4 complete rows"),
        (table(y=[1, 2, "x", 4, 5, 6, 7, 8]), r"'x'.*row 2"),
        (table(y=[1, 2, np.inf, 4, 5, 6, 7, 8]), "not a finite number"),
        (table().rename(columns={"y": "z"}), "Choose from: a, z"),
        (pd.DataFrame({"a": np.arange(200_001), "y": 1}), "limit is 200,000"),
    ],
)
def test_unusable_tables_are_refused_with_the_cause(frame, cause):
    with pytest.raises(mt.InputError, match=cause):
        mt.Runs(frame, "a", "y")


def test_blank_rows_are_left_out_and_counted():
    with pytest.warns(mt.PodWarning, match=r"2 of 8 rows.*rows 1, 4"):
        runs = mt.Runs(table(y=[2, None, 5, 4, None, 9, 8, 12]), "a", "y")
    assert list(runs.sizes) == [1, 3, 4, 6, 7, 8]


def test_readings_piled_at_an_end_look_censored():
    with pytest.warns(mt.PodWarning, match="3 readings are exactly 4095"):
        mt.Runs(table(y=[2, 3, 5, 4, 7, 4095, 4095, 4095]), "a", "y")


def test_censoring_is_inclusive():
    runs = mt.Runs(table(), "a", "y", floor=3, saturation=9)
    assert list(runs.censoring) == [-1, -1, 0, 0, 0, 1, 0, 1]
    assert list(runs.signals) == [3, 3, 5, 4, 7, 9, 8, 9]


def test_runs_cannot_be_changed():
    frame = table()
    runs = mt.Runs(frame, "a", "y")
    frame.loc[0, "y"] = 99
    copy = runs.frame
    copy.loc[0, "y"] = 99
    assert runs.frame.loc[0, "y"] == 2
    with pytest.raises(ValueError, match="read-only"):
        runs.signals[0] = 99
    with pytest.raises(AttributeError):
        runs.size = "y"


def test_correlations_agree_with_scipy():
    frame = table()
    row = mt.Runs(frame, "a", "y").correlations().loc["a"]
    assert row["pearson"] == pytest.approx(stats.pearsonr(frame["a"], frame["y"])[0])
    assert row["spearman"] == pytest.approx(stats.spearmanr(frame["a"], frame["y"])[0])


def test_column_names_stay_text():
    name = r"<b>$\oops{$</b>"
    runs = mt.Runs(table().rename(columns={"y": name}), "a", name)
    assert "<b>" not in runs._repr_html_()
    assert runs.plot()._repr_png_()[0].startswith(b"\x89PNG")  # mathtext would raise


def test_importing_the_package_loads_nothing_heavy():
    code = "from mapod_teach import *; import sys; "
    code += "print({'matplotlib', 'ipywidgets', 'skfem'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
