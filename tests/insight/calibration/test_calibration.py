"""Calibration against closed forms, brute force and known truths."""

import pickle
from dataclasses import FrozenInstanceError, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mapod_teach as mt
from mapod_teach.insight.calibration import correction
from mapod_teach.insight.calibration.bells import as_bells

pytestmark = pytest.mark.filterwarnings("ignore::mapod_teach.PodWarning")
LAWS = {"a": stats.uniform(1, 4), "k": stats.norm(), "u": stats.norm()}
STUDY = mt.Study(
    lambda a, k, u: np.exp(a + 0.3 * k + 0.1 * u), LAWS, units={"a": "mm"}, vectorized=True
)
THRESHOLD = np.exp(2)
Z90 = stats.norm.ppf(0.9)


def table(n=20, seed=0, effect=0.3, rise=1.0, extra=0.08, hidden=0.1, k_spread=1.0):
    k, u, z = np.random.default_rng(seed).normal(size=(3, n))
    a = np.linspace(1.5, 4.5, n)
    y = -0.5 + rise * a + effect * k_spread * k + hidden * u + extra * z
    return pd.DataFrame({"a": a, "k": k_spread * k, "u": u, "y": np.exp(y)})


def true_a90(effect=0.3, extra=0.08):
    return 2.5 + Z90 * np.linalg.norm([effect, 0.1, extra])


def flaws(inputs=("k",), **options):
    return mt.Runs(table(**options), "a", "y", inputs)


@cache
def usual():
    return mt.calibrate(STUDY, flaws())


def sizes_of(calibration, threshold=THRESHOLD):
    curve = calibration.pod(threshold)
    return np.array([curve.a50, curve.a90, curve.a90_95])


def said(result, words):
    return [caution.kind for caution in result.warnings if words in caution]


# Independent answers


def test_with_every_input_known_the_correction_is_least_squares():
    """The slope's law is Student's, with one degree of freedom lost to the flat prior on extra."""
    data = table(30, hidden=0.1, extra=0.03)
    m = data.a + 0.3 * data.k + 0.1 * data.u
    terms = np.column_stack([np.ones(30), data.a, m, data.a**2])
    best, (misfit,), *_ = np.linalg.lstsq(terms, np.log(data.y))
    error = np.sqrt(misfit / 25 * np.linalg.inv(terms.T @ terms)[2, 2])

    fit = mt.calibrate(STUDY, mt.Runs(data, "a", "y", ["k", "u"]))
    assert fit.slope == pytest.approx(best[2], abs=0.003)
    assert fit.trend(data.a) + fit.slope * m.to_numpy() == pytest.approx(terms @ best, abs=0.003)
    assert np.log(fit.table().corrected).to_numpy() == pytest.approx(terms @ best, abs=0.003)
    assert fit.extra == pytest.approx(np.sqrt(misfit / stats.chi2.median(25)), rel=0.02)
    ends = np.quantile(fit._drawn.slope, [0.05, 0.95])
    assert ends == pytest.approx(stats.t.ppf([0.05, 0.95], 25, best[2], error), abs=0.1 * error)


@pytest.mark.parametrize("size", [1.5, 3.0])
def test_the_doubt_in_the_height_is_that_of_least_squares_and_the_local_error(size):
    data = table(10, extra=0.03)
    terms = np.column_stack([np.ones(10), data.a, data.a**2, data.eval("a + 0.3 * k + 0.1 * u")])
    flaw = np.array([1, size, size**2, size])
    leverage = flaw @ np.linalg.inv(terms.T @ terms) @ flaw

    fit = mt.calibrate(STUDY, mt.Runs(data, "a", "y", ["k", "u"]))
    drawn = fit._drawn
    heights = drawn.trend(np.array([size]))[:, 0]
    heights += drawn.slope * fit.transform.working(np.exp(size))
    in_extras = (heights - np.median(heights)) / drawn.extra
    half = np.ptp(data.a) / 2  # the bend is the parabola's height over this distance
    bend = half**2 * np.linalg.lstsq(terms, np.log(data.y))[0][2]
    doubt = half**4 * np.linalg.inv(terms.T @ terms)[2, 2] * np.mean(drawn.extra**2)
    local = (0.5 * fit.explained) ** 2 * np.mean(1 + (bend**2 + doubt) / drawn.extra**2)
    assert in_extras.var() == pytest.approx(leverage + local, rel=0.06)


def test_the_curve_is_that_of_a_plain_random_walk_over_all_five_parameters():
    data = table(10)
    x, y, m = data.a.to_numpy() - 3, np.log(data.y).to_numpy(), 0.3 * data.k.to_numpy()

    def log_belief(points):
        height, rise, bend, slope, extra = points.T[..., None]
        sd = np.hypot(0.1 * slope, extra)
        fit = -(((y - height - rise * x - bend * x**2 - slope * m) / sd) ** 2) / 2 - np.log(sd)
        prior = np.log(np.maximum(slope, 1e-300)) - slope**2 / 2
        prior -= (1.5**2 * bend / (0.5 * y.std())) ** 2 / 2
        return fit.sum(axis=1) + prior[:, 0]

    chance = np.random.default_rng(0)
    points = np.tile([2.5, 1, 0, 1, 0.1], (8000, 1))
    beliefs = log_belief(points)
    for _ in range(400):
        tried = points + chance.normal(size=points.shape) * [0.04, 0.04, 0.04, 0.15, 0.05]
        new = log_belief(tried)
        moves = np.log(chance.random(len(points))) < new - beliefs
        points[moves], beliefs[moves] = tried[moves], new[moves]
    height, rise, bend, slope, extra = points.T
    sigma = np.hypot(np.hypot(0.3, 0.1) * slope, extra)
    local_error = 0.5 * (0.3 * slope / sigma) ** 2 * extra * chance.normal(size=len(points))
    lack = 2 + Z90 * sigma - height - local_error
    a90s = 3 + 2 * lack / (rise + np.sqrt(np.maximum(rise**2 + 4 * bend * lack, 0)))

    expected = np.quantile(a90s, [0.5, 0.95])
    assert sizes_of(mt.calibrate(STUDY, flaws(n=10)))[1:] == pytest.approx(expected, abs=0.02)


def test_the_weights_turn_a_normal_likelihood_into_the_real_one():
    skewed = stats.gamma(4, loc=-4)
    unknown = as_bells(np.tile(skewed.ppf((np.arange(4096) + 0.5) / 4096), (2, 1)))
    residuals = np.array([[-2.0, 5.0], [-4.5, 1.0], [0.0, -1.0]])
    grid = np.linspace(-4, 30, 4000)
    real = stats.norm.pdf(residuals[..., None] - grid) @ skewed.pdf(grid)
    ratios = np.prod(real / stats.norm.pdf(residuals, scale=np.sqrt(5)), axis=1)
    weights = correction.shape_weights(residuals, np.ones(3), np.ones(3), unknown)
    assert weights == pytest.approx(ratios / ratios.sum(), rel=0.03)


def test_a_local_error_grows_with_the_trust_in_the_simulator():
    drawn = replace(usual()._drawn, offset=np.zeros(1024), extra=np.full(1024, 2.0))
    spreads = [correction.with_local_errors(drawn, share, 0).offset.std() for share in (0, 1)]
    assert spreads == pytest.approx([0, 1], abs=0.01)


def test_the_weights_can_only_lower_the_bound():
    pods = np.linspace(0, 1, 101)
    assert correction.lower_bound(pods, 1.0 * (pods == 0), 0.95) == 0
    assert correction.lower_bound(pods, 1.0 * (pods == 1), 0.95) == pytest.approx(0.05)


def test_flaws_that_show_no_rare_loss_do_not_rule_it_out(monkeypatch):
    spoilt = replace(STUDY, model=lambda a, k, u: np.exp(a + 0.1 * k - 1.5 * (u > 1.1)))
    runs = flaws(inputs=(), effect=0.1, hidden=0, extra=0.1)
    with_shape = mt.calibrate(spoilt, runs).pod(THRESHOLD)
    monkeypatch.setattr(correction, "shape_weights", lambda *_: np.full(1024, 1 / 1024))
    as_normal = mt.calibrate(spoilt, runs).pod(THRESHOLD)
    assert with_shape.a90_95 > as_normal.a90_95 + 0.1


@pytest.mark.parametrize("study", [mt.tube_wear(), mt.tilted_crack()], ids=["tube", "crack"])
def test_a_perfect_simulator_gives_back_its_true_pod(study):
    """Only the doubt about the simulated sample is left in the bound."""
    curve = mt.calibrate(study, study.run(12)).pod(study.threshold)
    truth = study.true_pod(points=2048)
    sizes = np.linspace(*study.size_range, 23)
    assert curve(sizes) == pytest.approx(truth(sizes), abs=0.02)
    assert 0.003 < 0.9 - curve.lower(curve.a90) < 0.02
    assert not said(curve, "contradict")


@pytest.mark.parametrize("field", [{}, {"effect": 0.45, "extra": 0.2}])
def test_the_bound_holds_and_is_not_idle(field):
    fits = (mt.calibrate(STUDY, flaws(n=10, seed=seed, **field)) for seed in range(60))
    a90, a90_95 = np.array([sizes_of(fit)[1:] for fit in fits]).T / true_a90(**field)
    assert np.sum(a90_95 < 1) <= 6  # a sound bound fails this three times in a hundred
    assert np.median(a90) == pytest.approx(1, abs=0.03)
    assert np.median(a90_95) < 1.15


@pytest.mark.parametrize("method", [mt.chaos, mt.kriging])
def test_a_good_metamodel_agrees_with_its_study(method):
    fit = mt.calibrate(method(STUDY.run(60)), flaws())
    assert sizes_of(fit) == pytest.approx(sizes_of(usual()), abs=0.025)


@pytest.mark.parametrize("method", [mt.chaos, mt.kriging])
def test_a_metamodel_of_few_runs_has_versions_that_differ_as_it_may_err(method):
    noisy = replace(STUDY, laws={"a": LAWS["a"], "k": LAWS["k"]}, noise={"u": LAWS["u"]})

    def doubt(runs):
        bells = mt.calibrate(method(noisy.run(runs), "log"), flaws())._field.at(3.0)
        return (bells.means @ correction.WEIGHTS).std()

    sampling = np.hypot(0.3, 0.1) / np.sqrt(1024)
    assert doubt(10) > 2 * sampling
    assert doubt(200) == pytest.approx(np.hypot(0.1 / np.sqrt(200), sampling), rel=0.4)


def test_rows_that_stand_for_a_law_widen_the_bound():
    runs = STUDY.run(30)
    lawless = mt.Runs(runs.frame, "a", "signal", ["k", "u"])
    with_laws, without = (mt.calibrate(mt.chaos(each, "log"), flaws()) for each in (runs, lawless))
    assert np.diff(sizes_of(without))[1] > 1.15 * np.diff(sizes_of(with_laws))[1]
    assert said(without.pod(THRESHOLD), "No law was given") == ["inputs"]


def test_a_dependent_input_may_be_recorded_as_its_value_or_as_its_share():
    tube = mt.tube_wear()
    data = tube.run(10).frame
    fits = [mt.calibrate(tube, mt.Runs(data, "a", "ProjY", [name])) for name in ("P2", "P2_share")]
    assert sizes_of(fits[0], 200) == pytest.approx(sizes_of(fits[1], 200))
    with pytest.raises(mt.InputError, match="Record P2 too"):
        mt.calibrate(tube, mt.Runs(data, "a", "ProjY", ["ebav2"]))


def test_a_blank_record_is_simulated_and_its_flaw_is_kept():
    data = table()
    data.loc[::2, "k"] = np.nan
    fit = mt.calibrate(STUDY, mt.Runs(data, "a", "y"), recorded=["k"])
    rows = np.log(fit.table())
    assert rows.simulated.to_numpy() == pytest.approx(data.a + 0.3 * data.k.fillna(0), abs=0.01)
    sds = np.where(data.k.isna(), np.hypot(0.3, 0.1), 0.1)
    assert (rows.high - rows.simulated).to_numpy() == pytest.approx(Z90 * sds, rel=0.1)


# The same answer


def test_the_order_of_rows_and_columns_does_not_matter():
    data = table().round({"a": 0})
    fit = mt.calibrate(STUDY, mt.Runs(data, "a", "y", ["k", "u"]))
    other = mt.calibrate(STUDY, mt.Runs(data.sample(frac=1, random_state=1), "a", "y", ["u", "k"]))
    assert list(sizes_of(other)) == list(sizes_of(fit))
    pd.testing.assert_frame_equal(other.table().sort_index(), fit.table())


@pytest.mark.parametrize("transform", ["log", "none", 0.3])
@pytest.mark.parametrize("gain", [1e-9, 1e7])
def test_units_do_not_matter(transform, gain):
    scaled = replace(
        STUDY.with_laws(a=stats.uniform(1e-3, 4e-3)),
        model=lambda a, k, u: gain * STUDY.model(1000 * a, k, u),
    )
    data = table()
    runs = mt.Runs(data.assign(a=data.a / 1000, y=gain * data.y), "a", "y", ["k"])
    found = 1000 * sizes_of(mt.calibrate(scaled, runs, transform), gain * THRESHOLD)
    expected = sizes_of(mt.calibrate(STUDY, flaws(), transform))
    assert found == pytest.approx(expected, rel=1e-5, nan_ok=True)


def test_after_a_logarithm_the_instrument_may_have_its_own_unit():
    runs = mt.Runs(table().eval("y = 1000 * y"), "a", "y", ["k"], units={"y": "%"})
    fit = mt.calibrate(replace(STUDY, units={"signal": "V"}), runs)
    assert sizes_of(fit, 1000 * THRESHOLD) == pytest.approx(sizes_of(usual()))


def test_decibels_get_no_logarithm():
    in_db = replace(STUDY, model=lambda a, k, u: a + 0.3 * k + 0.1 * u - 3, units={"signal": "dB"})
    fit = mt.calibrate(in_db, mt.Runs(table().eval("y = log(y) - 3"), "a", "y", ["k"]))
    assert sizes_of(fit, -1) == pytest.approx(sizes_of(usual()), rel=1e-6)
    assert said(fit, "decibels") == ["guess"]


def test_a_seed_repeats_and_another_changes_little():
    assert list(sizes_of(mt.calibrate(replace(STUDY), flaws()))) == list(sizes_of(usual()))
    other = sizes_of(mt.calibrate(STUDY, flaws(), seed=1))
    assert 0 < np.abs(other - sizes_of(usual())).max() < 0.015


# The result


def test_it_prints_plots_and_cannot_be_changed():
    fit = usual()
    assert fit.warnings == fit.pod(THRESHOLD).warnings == ()
    assert "scatter that the specimens lack" in repr(fit)
    assert "scatter that the specimens lack" in fit._repr_html_()
    dots = fit.plot().axes[0].lines[0]
    assert dots.get_ydata() == pytest.approx(table().y)
    assert dots.get_xdata() == pytest.approx(np.exp(table().eval("a + 0.3 * k")), rel=0.01)
    assert fit.pod(THRESHOLD).plot().axes
    assert list(sizes_of(pickle.loads(pickle.dumps(fit)))) == list(sizes_of(fit))
    with pytest.raises(FrozenInstanceError):
        fit.explained = 1


def test_more_confidence_lowers_the_bound_and_nothing_is_said_of_other_sizes():
    curve = usual().pod(THRESHOLD)
    assert curve.lower(3, 0.99) < curve.lower(3) < curve.lower(3, 0.8) < curve(3)
    assert np.isnan(curve([0.5, 6])).all()


@pytest.mark.parametrize(
    ("options", "words", "kind"),
    [
        ({"effect": -0.3}, "inputs act in another direction", "misfit"),
        ({"effect": 0.9}, "times as strongly", "misfit"),
        ({"rise": 0.4}, "changes with size", "misfit"),
        ({"hidden": 0.01, "extra": 0.01}, "scatter much less", "misfit"),
        ({"inputs": ()}, "list them in recorded", "adds-nothing"),
        ({"extra": 1.0}, "adds little or nothing", "adds-nothing"),
        ({"k_spread": 0.05}, "differ much less in k", "weak-bound"),
        ({"k_spread": 5}, "outside its law", "inputs"),
    ],
)
def test_a_doubt_is_issued_and_reaches_the_curve(options, words, kind):
    with pytest.warns(mt.PodWarning, match=words):
        fit = mt.calibrate(STUDY, flaws(**options))
    assert said(fit.pod(THRESHOLD), words) == [kind]
    assert fit.contradicted == (kind == "misfit") or "k_spread" in options


def test_a_bend_is_corrected():
    data = table(extra=0.02, hidden=0.1).eval("y = y * exp(0.15 * ((a - 3) ** 2 - 1))")
    fit = mt.calibrate(STUDY, mt.Runs(data, "a", "y", ["k", "u"]))
    lack = true_a90(extra=0.02) - 3 + 0.15
    assert sizes_of(fit)[1] == pytest.approx(3 + np.roots([0.15, 1, -lack]).max(), abs=0.03)
    assert not fit.contradicted


def test_a_sharp_bend_is_a_contradiction():
    runs = mt.Runs(table().eval("y = y * exp(-0.5 * (a - 3) ** 2)"), "a", "y", ["k"])
    assert said(mt.calibrate(STUDY, runs), "bends sharply") == ["misfit"]


def test_sizes_outside_the_study_or_the_specimens_are_named():
    narrow = STUDY.with_laws(a=stats.uniform(1, 3.2))
    assert said(mt.calibrate(narrow, flaws()), "(rows 18, 19)") == ["extrapolation"]
    small = mt.calibrate(STUDY, mt.Runs(table().head(8), "a", "y", ["k"]))
    assert "extrapolation" in said(small.pod(THRESHOLD), "lies outside the sizes studied")
    assert said(usual().pod(1000), "above every measured signal") == ["threshold"]


def test_a_pod_that_falls_past_the_specimens_is_named():
    peaked = replace(STUDY, model=lambda a, k, u: STUDY.model(np.minimum(a, 40 - 7.6 * a), k, u))
    assert said(mt.calibrate(peaked, flaws()).pod(THRESHOLD), "falls again") == ["weak-bound"]


def runs_of(data=None, **options):
    return mt.Runs(table() if data is None else data, "a", **{"signal": "y", **options})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: (mt.berens(flaws()), flaws()), "study or a metamodel"),
        (lambda: (STUDY, table()), "must be runs"),
        (lambda: (STUDY, flaws(n=7)), "at least 8"),
        (lambda: (STUDY, flaws(n=201)), "up to 200"),
        (lambda: (STUDY, runs_of(floor=4)), "censored"),
        (lambda: (STUDY, runs_of(table().eval("y2 = 1.1 * y"), signal=["y", "y2"])), "repeated"),
        (lambda: (STUDY, runs_of(table().assign(day=[1, 2, 3, 4] * 5), group="day")), "groups"),
        (lambda: (STUDY, runs_of(table().eval("y = 1 * (y > 9)"), signal=None, hits="y")), "hits"),
        (lambda: (STUDY, runs_of(table().eval("K = k"), inputs=["K"])), "no input 'K'"),
        (lambda: (STUDY, runs_of(units={"a": "in"})), "measured in in, but simulated in mm"),
        (lambda: (STUDY, runs_of(table().eval("a = 1000 * a"))), "Check the unit of 'a'"),
        (lambda: (STUDY, runs_of(table().eval("y = 1000 * y")), "none"), "20 times"),
        (lambda: (STUDY, runs_of(table().eval("y = y - 9"))), "above zero"),
        (lambda: (replace(STUDY, model=lambda a, k, u: a + k), flaws()), "above zero"),
        (lambda: (replace(STUDY, model=lambda a, k, u: a * np.nan), flaws()), "no finite"),
        (lambda: (replace(STUDY, units={"signal": "mV"}), runs_of(units={"y": "dB"})), "in dB"),
        (lambda: (STUDY.with_laws(a=stats.uniform(0, 5)), flaws(), "log", True), "log of size"),
        (lambda: (STUDY, flaws(), "box-cox"), "beforehand"),
        (lambda: (STUDY, flaws(), "ln"), "Unknown transform"),
        (lambda: (STUDY, flaws(rise=-0.5)), "does not rise"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(mt.InputError, match=words):
        mt.calibrate(*call()).pod(THRESHOLD)


def test_a_slow_study_is_sent_to_a_metamodel(monkeypatch):
    monkeypatch.setattr("mapod_teach.insight.calibration.simulators.SLOWEST_RUN", 0)
    with pytest.raises(mt.InputError, match="Fit a metamodel first"):
        mt.calibrate(replace(STUDY, vectorized=False), flaws())
