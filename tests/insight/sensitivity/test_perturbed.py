"""Perturbed-law indices against closed forms, and against running the study again."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import mapod_teach as mt
from mapod_teach.errors import quietly
from mapod_teach.insight.sensitivity.tilting import effective_points, tilted_weights
from mapod_teach.show.plots.sensitivity import plot_perturbed

NORMAL = stats.norm()
LAWS = {"a": stats.uniform(0, 2), "x1": NORMAL, "x2": NORMAL}
LINE = mt.Study(lambda a, x1, x2: 10 * a + 2 * x1 + x2, LAWS, threshold=10, vectorized=True)
SHARES = (np.arange(2000) + 0.5) / 2000


@pytest.mark.parametrize("method", [None, mt.chaos, mt.kriging])
@pytest.mark.parametrize("change", ["mean", "spread"])
def test_the_closed_form_of_a_straight_line(method, change):
    model = method(LINE.run(60), "none") if method else LINE
    table = mt.perturbed_laws(model, 10, change=change, size=1.2)
    for (name, shift), row in table.iterrows():
        gain, other = (2, 1) if name == "x1" else (1, 2)
        mean, sd = (shift, 1) if change == "mean" else (0, 1 + shift)
        scatter = stats.norm(gain * mean, np.hypot(gain * sd, other))
        a90, before = 1 - scatter.ppf(0.1) / 10, stats.norm(0, np.sqrt(5))
        assert (row["mean"], row.sd) == pytest.approx((mean, sd), abs=0.02)
        assert row.a90 == pytest.approx(a90, abs=0.006)
        assert row.pod == pytest.approx(scatter.sf(-2), abs=0.006)
        assert row.pli == pytest.approx(scatter.cdf(-2) / before.cdf(-2) - 1, abs=0.04)
        moved = a90 - (1 - before.ppf(0.1) / 10)
        assert row.a90_change_low - 1e-3 <= moved <= row.a90_change_high + 1e-3
        assert row.a90_change_high - row.a90_change_low < 0.1


def test_a_studys_noise_counts_but_is_not_shifted():
    study = replace(LINE, laws={"a": LAWS["a"], "x1": NORMAL}, noise={"x2": NORMAL})
    table = mt.perturbed_laws(study, shifts=-1)
    assert list(table.index) == [("x1", -1)]
    assert table.a90.item() == pytest.approx(1.2 + NORMAL.ppf(0.9) * np.sqrt(5) / 10, abs=0.006)


def test_the_tube_run_again_with_the_new_laws():
    study = mt.tube_wear()
    table = mt.perturbed_laws(study, shifts=-1, inputs=["E", "h1"], size=0.3)
    # The nearest law to a uniform one, with a lower mean, is an exponential cut at the same ends.
    heights = lambda b: stats.truncexpon(b, 8, 5 / b)  # noqa: E731
    b = optimize.brentq(lambda b: heights(b).mean() - (10.5 - 5 / np.sqrt(12)), 0.1, 20)
    for name, law in (("E", stats.norm(1.24, 0.03)), ("h1", heights(b))):
        again, row = study.with_laws(**{name: law}).true_pod(points=1024), table.loc[name, -1]
        assert (row["mean"], row.sd) == pytest.approx((law.mean(), law.std()), rel=0.02)
        assert row.a90 == pytest.approx(again.a90, abs=0.005)
        assert row.pod == pytest.approx(again(0.3), abs=0.012)


def test_no_shift_changes_nothing_and_the_pod_is_read_at_a90():
    table = mt.perturbed_laws(LINE, shifts=0, inputs="x1")
    row = table.iloc[0]
    assert (row.a90, row.effective_points) == pytest.approx((table.attrs["size"], 4096))
    assert (row.pod, row.pli, row.a90_change) == pytest.approx((0.9, 0, 0), abs=2e-3)


@given(
    st.sampled_from([NORMAL, stats.uniform(), stats.beta(2, 5), stats.binom(6, 0.4)]),
    st.sampled_from(["mean", "spread"]),
    st.floats(-0.5, 0.5),
    st.floats(-8, 8),
)
def test_weights_make_the_change_in_any_unit(law, change, shift, power):
    values = law.ppf(SHARES) * 10**power
    weights, z = tilted_weights(values, change, shift), stats.zscore(values)
    assert weights.sum() == pytest.approx(1)
    assert weights @ z == pytest.approx(shift if change == "mean" else 0, abs=1e-4)
    if change == "spread":
        assert np.sqrt(weights @ z**2) == pytest.approx(1 + shift, abs=1e-4)


def test_effective_points_follow_the_closed_form_for_a_normal_law():
    weights = tilted_weights(NORMAL.ppf(SHARES), "mean", 0.7)
    assert effective_points(weights) == pytest.approx(2000 * np.exp(-(0.7**2)), rel=0.02)


@pytest.mark.parametrize(("change", "shift"), [("mean", 2.0), ("spread", 1.0), ("spread", -0.97)])
def test_degenerate_weights_are_named(change, shift):
    with pytest.warns(mt.PodWarning, match="weights degenerate.*'x2'"):
        table = mt.perturbed_laws(LINE, change=change, shifts=[0.1, shift], inputs="x2")
    assert "+0.1" not in table.attrs["warnings"][0]


@pytest.mark.parametrize("change", ["mean", "spread"])
def test_a_bounded_law_cannot_pass_its_bounds(change):
    with pytest.warns(mt.PodWarning, match=r"by \+2, so those rows are blank"):
        table = mt.perturbed_laws(
            LINE.with_laws(x1=stats.uniform()), change=change, shifts=[0.2, 2], inputs="x1"
        )
    assert table.isna().all(axis=1).tolist() == [False, True]


def test_long_tails_lost_sizes_and_poor_fits_are_named():
    with pytest.warns(mt.PodWarning, match="long tail"):
        mt.perturbed_laws(LINE.with_laws(x2=stats.lognorm(0.5)), shifts=-0.1, inputs="x2")
    with pytest.warns(mt.PodWarning, match="does not cross 90%.*'x1' -1"):
        table = mt.perturbed_laws(LINE.with_laws(a=stats.uniform(0, 1.4)), inputs="x1")
    assert table.a90.isna().tolist() == [True, False, False, False, False]
    with pytest.warns(mt.PodWarning, match="pli is blank"):
        mt.perturbed_laws(LINE, 5, shifts=0.5, size=2)
    runs = replace(LINE, laws={"a": LAWS["a"], "x1": NORMAL}, noise={"x2": stats.norm(0, 5)}).run(
        80
    )
    with quietly():
        table = mt.perturbed_laws(mt.chaos(runs, "none"), 5, shifts=0.5)
    assert "Q² is only" in table.attrs["warnings"][0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"change": "variance"}, "Choose one of"),
        ({"change": "spread", "shifts": -1}, "leaves no spread"),
        ({"shifts": []}, "is empty"),
        ({"shifts": ["1"]}, "finite number"),
        ({"inputs": "a"}, "Unknown input"),
        ({"size": 3}, "outside the sizes studied"),
        ({"threshold": 1e3}, "no a90 to move"),
        ({"threshold": -1e3}, "no a90 to move"),
        ({"model": mt.known_case()}, "no inputs other than the size"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(mt.InputError, match=message):
        mt.perturbed_laws(**{"model": LINE, "points": 64, **options})


def test_the_plot_has_a_line_for_each_input():
    table = mt.perturbed_laws(LINE, change="spread")
    ax = plot_perturbed(table, of="pli").axes[0]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["x1", "x2"]
    assert list(ax.lines[1].get_ydata()) == list(table.pli["x2"])
