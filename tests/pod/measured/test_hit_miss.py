import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import mapod_teach as mt

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")
LINKS = {
    "logit": (sm.families.links.Logit, stats.logistic),
    "probit": (sm.families.links.Probit, stats.norm),
    "cloglog": (sm.families.links.CLogLog, stats.gumbel_l),
    "loglog": (sm.families.links.LogLog, stats.gumbel_r),
}


def trial(seed=0, n=100):
    rng = np.random.default_rng(seed)
    a = rng.uniform(0.1, 0.45, n)
    return pd.DataFrame({"a": a, "hit": 1 * (800 * a + rng.normal(0, 40, n) > 200)})


def fit(frame, *options, hits="hit", **named):
    return mt.hit_miss(mt.Runs(pd.DataFrame(frame), "a", hits=hits), *options, **named)


def sizes_of(model):
    curve = model.pod()
    return np.array([curve.a50, curve.a90, curve.a90_95])


def twice_the_fall(frame, model, size, pod):
    """From the best curve to the best one that passes through this POD at this size."""
    law = LINKS[model.link][1]

    def loss(slope):
        eta = law.ppf(pod) + slope * (frame["a"] - size) / np.ptp(frame["a"])
        return -np.where(frame["hit"], law.logcdf(eta), law.logsf(eta)).sum()

    with np.errstate(all="ignore"):
        return 2 * (model.log_likelihood + optimize.minimize_scalar(loss, (1, 2)).fun)


@pytest.mark.parametrize("link", LINKS)
def test_the_fit_agrees_with_statsmodels(link):
    frame = trial()
    family = sm.families.Binomial(LINKS[link][0]())
    theirs = sm.GLM(frame["hit"], sm.add_constant(np.log(frame["a"])), family).fit(tol=1e-12)
    model = fit(frame, link, log_size=True)
    assert [model.intercept, model.slope] == pytest.approx(list(theirs.params), rel=1e-5)
    assert model.log_likelihood == pytest.approx(theirs.llf)
    at = np.log(sizes_of(model)[:2])
    assert theirs.predict(sm.add_constant(at)) == pytest.approx([0.5, 0.9], abs=1e-5)


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize(("bound", "chi_square"), [("handbook", 3.841), ("one-sided", 2.706)])
def test_the_bound_is_the_profile_likelihood(link, bound, chi_square):
    frame = trial()
    model = fit(frame, link, bound=bound)
    curve = model.pod()
    assert twice_the_fall(frame, model, curve.a90_95, 0.9) == pytest.approx(chi_square, abs=0.003)
    assert twice_the_fall(frame, model, 0.25, curve.lower(0.25)) == pytest.approx(
        chi_square, abs=0.003
    )
    assert str(chi_square) in repr(model) and str(chi_square) in repr(curve)


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("overlap", [0.5, 1e-2, 1e-5])
def test_the_bound_holds_its_level_where_hits_and_misses_barely_overlap(link, overlap):
    a = np.r_[np.arange(1.0, 11), 10 - overlap, np.arange(11.0, 30)]
    frame = pd.DataFrame({"a": a, "hit": np.arange(30) >= 10})
    model = fit(frame, link)
    assert twice_the_fall(frame, model, model.pod().a90_95, 0.9) == pytest.approx(3.841, abs=0.03)


def test_the_handbooks_95_is_a_one_sided_97_and_a_half():
    one_sided = fit(trial(), bound="one-sided").pod()
    assert fit(trial()).pod().a90_95 == pytest.approx(one_sided.size_at(0.9, 0.975))


def test_a_large_trial_finds_the_truth():
    a50, a90, a90_95 = sizes_of(fit(trial(n=20_000), "probit"))
    assert [a50, a90] == pytest.approx([0.25, 0.25 + 0.05 * stats.norm.ppf(0.9)], rel=0.01)
    assert a90 < a90_95 < 1.01 * a90


def test_copies_of_one_inspection_add_nothing():
    thrice = fit(trial().eval("b = hit").eval("c = hit"), hits=["hit", "b", "c"])
    assert sizes_of(thrice) == pytest.approx(sizes_of(fit(trial())), rel=1e-5)


@settings(max_examples=10)
@given(st.integers(0, 999), st.integers(-6, 6), st.sampled_from(list(LINKS)), st.booleans())
def test_units_and_row_order_do_not_matter(seed, power, link, log_size):
    frame = trial(seed)
    model = fit(frame, link, log_size)
    other = fit(frame.sample(frac=1, random_state=seed) * [10.0**power, 1], link, log_size)
    assert sizes_of(other) / 10.0**power == pytest.approx(sizes_of(model), rel=1e-4)
    curve, sizes = model.pod(), np.linspace(0, 1, 30)
    assert np.all(curve.lower(sizes, 0.99) <= curve.lower(sizes))
    assert curve.a50 < curve.a90 < curve.a90_95


@pytest.mark.parametrize(
    ("hits", "cause"),
    [
        ([0, 0, 0, 1, 1, 1], r"separation.*above 3 was missed.*below 3 was found"),
        ([0, 0, 0, 0, 1, 1], r"separation.*above 3 was missed.*below 4 was found"),
        ([1, 1, 1, 1, 1, 1], "Every reading is a hit.*smaller flaws"),
        ([0, 0, 0, 0, 0, 0], "Every reading is a miss.*larger flaws"),
        ([1, 1, 1, 0, 0, 0], "falls"),
        ([1, 0, 1, 0, 1, 0], "falls"),
        ([0, 1, 1, 1, 1, 0], "does not rise"),
    ],
)
@pytest.mark.parametrize("link", LINKS)
def test_no_a90_without_a_rising_overlap(hits, cause, link):
    with pytest.raises(mt.InputError, match=cause):
        fit({"a": [1, 2, 3, 3, 4, 5], "hit": hits}, link).pod()


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("sizes", [[0.45], [0.43, 0.44, 0.45], [2.0], [1.0, 1.5, 2.0, 50.0]])
def test_very_large_flaws_missed(link, sizes):
    frame = pd.concat([trial(), pd.DataFrame({"a": sizes, "hit": 0})], ignore_index=True)
    (warning,) = fit(frame, link, log_size=True).warnings
    assert "Very large flaws were missed" in warning and f"row {len(frame) - 1}" in warning


def test_fewer_than_60_flaws_get_a_warning_however_often_inspected():
    assert fit(trial(n=60)).pod().warnings == ()
    with pytest.warns(mt.PodWarning, match="only 59 flaws.*at least 60"):
        fit(trial(n=59).eval("b = hit"), hits=["hit", "b"])


def test_a_size_that_is_not_reached_does_not_blame_a_threshold():
    frame = {"a": np.arange(1, 9), "hit": [0, 1, 0, 0, 1, 0, 1, 1]}
    curve = fit(frame).pod()
    assert np.isnan(curve.a90_95) and "a90/95 is not reached" in curve.warnings[-1]
    assert "threshold" not in repr(curve) + "".join(curve.warnings)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda runs: mt.hit_miss(runs, "linear"), "Unknown link"),
        (lambda runs: mt.hit_miss(runs, bound="exact"), "handbook, one-sided"),
        (lambda runs: mt.hit_miss(runs).pod(200), "not to hits"),
        (lambda runs: mt.hit_miss(runs).plot(200), "not to hits"),
        (lambda runs: mt.check(mt.hit_miss(runs)), "tests need signals"),
        (lambda runs: mt.berens(runs), "hit/miss"),
        (lambda runs: mt.progressive(runs, 0.5), "not to hits"),
        (lambda runs: mt.hit_miss(mt.Runs(runs.frame, "a", "hit")), "needs hits"),
        (lambda runs: fit(runs.frame - [runs.sizes.min() + 0.01, 0], log_size=True), "above zero"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(mt.InputError, match=cause):
        call(mt.Runs(trial(), "a", hits="hit"))


def test_the_plot_shows_every_outcome_and_keeps_names_as_text():
    name = r"$\oops{$"
    figure = mt.hit_miss(mt.Runs(trial().rename(columns={"a": name}), name, hits="hit")).plot()
    assert figure.axes[0].lines[0].get_ydata().sum() == trial()["hit"].sum()
    assert figure._repr_png_()[0].startswith(b"\x89PNG")
