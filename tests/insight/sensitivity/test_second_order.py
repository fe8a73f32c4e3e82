"""Second-order Sobol' indices against closed forms."""

import numpy as np
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.show.plots.sensitivity import plot_sobol

ANGLE = stats.uniform(-np.pi, 2 * np.pi)
ISHIGAMI = mt.Study(
    lambda a, x2, x3: np.sin(a) + 7 * np.sin(x2) ** 2 + 0.1 * x3**4 * np.sin(a),
    {"a": ANGLE, "x2": ANGLE, "x3": ANGLE},
    vectorized=True,
)
LAWS = {"a": stats.uniform(0, 2), "x": stats.norm(), "y": stats.norm(), "z": stats.norm()}
PRODUCTS = mt.Study(lambda a, x, y, z: 10 * a + x + 2 * x * y + y * z, LAWS, vectorized=True)


def test_ishigami():
    variance = 7**2 / 8 + 0.1 * np.pi**4 / 5 + 0.1**2 * np.pi**8 / 18 + 1 / 2
    exact = np.array([0, 8 * 0.1**2 * np.pi**8 / 225 / variance, 0])
    table = mt.sobol_indices(ISHIGAMI, of="signal", order=2, points=8192)
    assert list(table.index) == [("a", "x2"), ("a", "x3"), ("x2", "x3")]
    assert table.second.to_numpy() == pytest.approx(exact, abs=0.01)
    assert np.all((table.second_low <= exact + 1e-9) & (exact <= table.second_high))
    assert np.all(table.second_high - table.second_low < 0.06)


def test_a_chaos_gives_them_from_its_coefficients():
    table = mt.sobol_indices(mt.chaos(PRODUCTS.run(128), "none"), of="signal", order=2)
    exact = np.array([0, 0, 0, 4, 0, 1]) / (100 / 3 + 6)
    assert table.second.to_numpy() == pytest.approx(exact, abs=1e-4)


def test_a_group_counts_as_one_input():
    options = {"of": "signal", "size": 1, "order": 2}
    table = mt.sobol_indices(PRODUCTS, groups={"xz": ["x", "z"]}, **options)
    assert table.second["xz", "y"] == pytest.approx(5 / 6, abs=0.03)
    with pytest.raises(mt.InputError, match="needs two inputs or groups"):
        mt.sobol_indices(PRODUCTS, groups={"all": ["x", "y", "z"]}, **options)
    with pytest.raises(mt.InputError, match="order is 3"):
        mt.sobol_indices(PRODUCTS, of="signal", order=3)


def test_the_threshold_alone_makes_a_pair_share():
    study = mt.Study(lambda a, x, y, z: 10 * a + 2 * x + y, LAWS, vectorized=True)
    alone = 2 / np.pi * np.arcsin([0.8, 0.2])  # Sheppard's formula
    table = mt.sobol_indices(study, 10, "pod", size=1, order=2)
    assert table.second.to_numpy() == pytest.approx([1 - alone.sum(), 0, 0], abs=0.02)
    ax = plot_sobol(table).axes[0]
    assert ax.get_yticklabels()[0].get_text() == "x with y"
    assert [bar.get_width() for bar in ax.patches] == list(table.second)
