"""The handbook's and otpod's files, as saved, against pandas reading the same columns."""

import numpy as np
import pandas as pd
import pytest

from mapod_teach.errors import InputError
from mapod_teach.files.reader import read_runs
from mapod_teach.files.tables.table import read_table

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.errors.PodWarning")


@pytest.mark.parametrize(
    ("name", "roles", "columns"),
    [
        ("handbook/EXAMPLE 1 a.hat vs a.csv", {}, [1, 2]),
        ("handbook/EXAMPLE 1 a.hat vs a.xlsx", {}, [1, 2]),
        (
            "handbook/EXAMPLE 2 a.hat vs a repeated measures.csv",
            {"signal": ["test a", "TestB", 5, "Test D"]},
            [1, 2, 3, 4, 5],
        ),
        ("handbook/EXAMPLE 3 hm.csv", {"size": "length.inch", "hits": "hit.miss"}, [1, 3]),
        ("handbook/EXAMPLE 3 hm.xlsx", {"size": "length"}, [1, 3]),
        *(
            (
                "handbook/EXAMPLE 5 hm repeated measures.csv",
                {"size": "CRACK LGTH", "hits": hits},
                [1, 3, 7, 11],
            )
            for hits in ("VERIFIED", ["VERIFIED"] * 3, [4, 8, 12])
        ),
        ("handbook/BAD a.hat.data.csv", {"signal": "case 1"}, [1, 2]),
        (
            "handbook/BAD a.hat.data.csv",
            {"signal": [f"case {i}" for i in range(1, 6)]},
            [1, 2, 3, 4, 5, 6],
        ),
        ("otpod/multi25.csv", {"inputs": ["x1", "x2", "x3"]}, [0, 4]),
        ("otpod/linear.csv", {}, [0, 1]),
        ("otpod/multi100.csv", {"inputs": ["x1", "x2", "x3"]}, [0, 4]),
    ],
)
def test_real_file(shared_data, name, roles, columns):
    path = shared_data / name
    frame = pd.read_csv(path) if path.suffix == ".csv" else pd.read_excel(path, engine="openpyxl")
    frame = frame.iloc[:, columns]
    runs = read_runs(path, **roles)
    assert (len(runs), runs.repeats) == (len(frame), len(columns) - 1)
    np.testing.assert_allclose(runs.sizes, np.tile(frame.iloc[:, 0], runs.repeats), rtol=1e-13)
    np.testing.assert_allclose(runs.signals, frame.iloc[:, 1:].T.to_numpy().ravel(), rtol=1e-13)


@pytest.mark.parametrize("name", ["EXAMPLE 1 a.hat vs a.xlsx", "EXAMPLE 3 hm.xlsx"])
def test_every_sheet(shared_data, name):
    path = shared_data / "handbook" / name
    for sheet, frame in pd.read_excel(path, sheet_name=None, engine="openpyxl").items():
        if frame.empty:
            with pytest.raises(InputError, match="is empty"):
                read_table(path, sheet=sheet)
        else:
            table = read_table(path, sheet=sheet)
            assert (table.columns, len(table)) == (tuple(frame.columns), len(frame))


def test_missing_depths_are_counted(shared_data):
    runs = read_runs(shared_data / "handbook/EXAMPLE 3 hm.csv", "depth", hits="hit.miss")
    assert "14 of 134" in runs.warnings[0]


def test_the_noise_file_has_one_column_and_so_no_runs(shared_data):
    path = shared_data / "handbook/example.noise with NAs.csv"
    assert read_table(path).columns == ("cga.noise",)
    with pytest.raises(InputError, match=r"cga\.noise"):
        read_runs(path)
