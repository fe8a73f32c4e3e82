"""Each picture shows what its test measured."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.show.plots.checks import plot_check
from mapod_teach.show.style import FAIL, FIT, PASS

SIZES = np.linspace(1, 20, 120)
ERRORS = np.random.default_rng(0).normal(size=120)


def checks(a, y, name="a", **options):
    runs = mt.Runs(pd.DataFrame({name: a, "y": y}), name, "y")
    return mt.check(mt.berens(runs, "none", **options))


def drawn(result, key, colour):
    (line,) = (x for x in plot_check(result, key).axes[0].lines if x.get_color() == colour)
    return line.get_xydata().T


@pytest.mark.parametrize("sign", [1, -1])
def test_the_gap_drawn_is_the_kolmogorov_smirnov_statistic(sign):
    result = checks(SIZES, SIZES + sign * np.exp(ERRORS))
    _, ends = drawn(result, "ks", FAIL)
    assert np.ptp(ends) == pytest.approx(stats.kstest(result.residuals, "norm").statistic)


def test_the_tilt_drawn_is_the_correlation_of_neighbours():
    result = checks(SIZES, SIZES + np.sin(2 * SIZES) + ERRORS)
    x, y = drawn(result, "dw", FIT)
    correlation = np.corrcoef(result.residuals[:-1], result.residuals[1:])[0, 1]
    assert y[1] / x[1] == pytest.approx(correlation, abs=0.03)


def test_a_few_sizes_get_their_means_joined():
    a = np.repeat([1.0, 2, 3], 40)
    result = checks(a, a**2 + ERRORS)
    assert drawn(result, "linearity", FIT)[1] == pytest.approx(
        [result.residuals[a == size].mean() for size in (1, 2, 3)]
    )


def test_a_log_size_is_drawn_on_a_log_axis():
    result = checks(SIZES, 5 * np.log(SIZES) + ERRORS, log_size=True)
    assert plot_check(result, "bp").axes[0].get_xscale() == "log"
    assert drawn(result, "bp", FIT)[0][[0, -1]] == pytest.approx([1, 20])


def test_a_test_that_could_not_run_is_not_shown_as_passed():
    a = np.repeat([1.0, 2], 60)
    figure = checks(a, 5 * a + ERRORS, name=r"$\bad$").plot()
    (title,) = (x for x in figure.findobj(type(figure.axes[0].title)) if "Linearity" in str(x))
    assert title.get_text().endswith("not tested")
    assert title.get_color() not in (PASS, FAIL)
    figure.savefig(io.BytesIO(), format="svg")  # fails if the name is read as a formula


def test_an_unknown_test_is_refused():
    with pytest.raises(mt.InputError, match="linearity"):
        plot_check(checks(SIZES, SIZES + ERRORS), "shapiro")
