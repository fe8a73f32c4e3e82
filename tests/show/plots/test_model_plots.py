"""`model.plot()` draws, for every method, a band whose lower edge meets the threshold at a90."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mapod_teach as mt

# y is normal at each size, with mean 800 a and a standard deviation of 50.
STUDY = mt.Study(
    lambda a, x, error: 800 * a + 40 * x + error,
    {"a": stats.uniform(0.2, 0.4), "x": stats.norm(0, 1)},
    noise={"error": stats.norm(0, 30)},
    vectorized=True,
)
METHODS = [mt.berens, mt.binomial_berens, mt.chaos, mt.kriging, mt.quantile, mt.robust]
pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")


def band(figure):
    """The lower and upper edge of the drawn band, by size."""
    corners = pd.DataFrame(figure.axes[0].collections[0].get_paths()[0].vertices)
    return corners.groupby(0)[1].agg(["min", "max"])


@pytest.mark.parametrize("method", METHODS)
def test_the_band_and_its_middle_are_those_of_the_true_law(method):
    figure = method(STUDY.run(256), "none").plot()
    edges, middle = band(figure), figure.axes[0].lines[1]
    drawn = [np.interp(0.4, edges.index, edges[edge]) for edge in edges]
    # Two standard errors of a 10% quantile from the 112 nearest runs, which `robust` uses.
    assert drawn == pytest.approx(stats.norm.interval(0.8, 320, 50), abs=16)
    assert np.interp(0.4, *middle.get_data()) == pytest.approx(320, abs=12)


@pytest.mark.parametrize("log_size", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_the_lower_edge_meets_the_threshold_at_a90(method, log_size):
    model = method(STUDY.run(100), 0.5, log_size)
    figure = model.plot(threshold=250)
    level, edges = figure.axes[0].lines[-1].get_ydata()[0], band(figure)
    assert level == pytest.approx(2 * (np.sqrt(250) - 1))
    assert np.interp(level, edges["min"], edges.index) == pytest.approx(
        model.pod(250).a90, rel=0.02
    )
    assert figure.axes[0].get_xscale() == ("log" if log_size else "linear")


@pytest.mark.parametrize("method", [mt.chaos, mt.kriging])
def test_a_model_with_no_scatter_is_drawn_through_its_runs(method):
    a = np.linspace(1, 2, 9)
    runs = mt.Runs(pd.DataFrame({"a": a, "S": a**2}), "a", "S")
    edges = band(method(runs, "none").plot())
    for edge in edges:
        assert np.interp(a, edges.index, edges[edge]) == pytest.approx(a**2, abs=1e-3)
