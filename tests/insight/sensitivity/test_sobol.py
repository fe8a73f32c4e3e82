"""Sobol' indices against closed forms, a reference and the tube's truth."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import mapod_teach as mt
from mapod_teach.errors import quietly
from mapod_teach.insight.sensitivity.refits import PARTS, chaos_coefficients
from mapod_teach.insight.sensitivity.response import response_of
from mapod_teach.pod import polynomials
from mapod_teach.pod.inputs import standard_order
from mapod_teach.show.plots.sensitivity import plot_sobol

NORMAL = stats.norm()
LAWS = {"a": stats.uniform(0, 2), "x1": NORMAL, "x2": NORMAL}
LINE = mt.Study(lambda a, x1, x2: 10 * a + 2 * x1 + x2, LAWS, threshold=10, vectorized=True)
NOISY = replace(LINE, model=lambda a, x1, x2, e: 10 * a + 2 * x1 + x2 + e, noise={"e": NORMAL})
SHARES = np.array([0.8, 0.2])  # of the variance of 2 x1 + x2


@cache
def fitted(method, study=LINE, n=60):
    return study if method == "study" else getattr(mt, method)(study.run(n), "none")


def both(table):
    return table[["first", "total"]].to_numpy().T


def at_a50(share, known=1.0):
    """Sheppard's formula for two normal signals that have this share of variance in common."""
    part = lambda r: np.arcsin(r * known) / np.arcsin(known)  # noqa: E731
    return [part(share), 1 - part(1 - share)]


def whole_curve(share):
    """Summed over all sizes, two steps differ by the distance between them."""
    return [1 - np.sqrt(1 - share), np.sqrt(share)]


@pytest.mark.parametrize("method", ["study", "chaos", "kriging"])
@pytest.mark.parametrize(
    ("options", "exact"),
    [
        ({"of": "size", "probability": 0.9}, [SHARES, SHARES]),
        ({"of": "signal", "size": 0.5}, [SHARES, SHARES]),
        ({"of": "signal"}, [np.array([100 / 3, 4, 1]) / (100 / 3 + 5)] * 2),
        ({"of": "pod", "size": 1.0}, at_a50(SHARES)),
        ({"of": "curve"}, whole_curve(SHARES)),
    ],
)
def test_the_closed_forms_of_a_straight_line(method, options, exact):
    table = mt.sobol_indices(fitted(method), threshold=10, **options)
    assert both(table) == pytest.approx(np.array(exact), abs=0.02)
    for kind, values in zip(("first", "total"), exact, strict=True):
        assert np.all(table[f"{kind}_low"] - 1e-4 <= values)
        assert np.all(values <= table[f"{kind}_high"] + 1e-4)
        assert np.all(table[f"{kind}_high"] - table[f"{kind}_low"] < 0.15)


@pytest.mark.parametrize("method", ["study", "chaos", "kriging"])
def test_noise_is_averaged_out(method):
    model = fitted(method, NOISY, 200)
    table = mt.sobol_indices(model, 10, "pod", size=1.0, points=1024)
    assert both(table) == pytest.approx(np.array(at_a50(SHARES, known=5 / 6)), abs=0.05)


def test_the_probability_picks_the_size_where_noise_depends_on_an_input():
    # The size found is 1 + (z x2 - x1) / 10, with z the normal quantile of the probability.
    laws = {"a": LAWS["a"], "x1": stats.uniform(), "x2": stats.uniform()}
    study = replace(NOISY, model=lambda a, x1, x2, e: 10 * a + x1 + x2 * e, laws=laws)
    for probability in (0.5, 0.9):
        z = NORMAL.ppf(probability)
        table = mt.sobol_indices(study, of="size", probability=probability, points=256)
        assert table.total["x2"] == pytest.approx(z**2 / (1 + z**2), abs=0.05)


def test_a_steep_curve_in_a_wide_range_and_a_log_size():
    wide = LINE.with_laws(a=stats.uniform(-500, 2000))
    assert both(mt.sobol_indices(wide)) == pytest.approx(np.array(whole_curve(SHARES)), abs=0.02)
    power = replace(LINE, model=lambda a, x1, x2: a**2 * np.exp((2 * x1 + x2) / 50))
    model = mt.chaos(power.with_laws(a=stats.uniform(0.2, 3)).run(60), "log", log_size=True)
    assert mt.sobol_indices(model, 1, "size").total.to_numpy() == pytest.approx(SHARES, abs=0.02)


@pytest.mark.parametrize(("method", "n"), [("study", 0), ("chaos", 400), ("kriging", 250)])
def test_ishigami(method, n):
    study = mt.Study(
        lambda a, x2, x3: np.sin(a) + 7 * np.sin(x2) ** 2 + 0.1 * x3**4 * np.sin(a),
        dict.fromkeys(["a", "x2", "x3"], stats.uniform(-np.pi, 2 * np.pi)),
        vectorized=True,
    )
    with quietly():  # about negative sizes
        model = fitted(method, study, n)
    known = [[0.3139, 0.4424, 0], [0.5576, 0.4424, 0.2437]]
    assert both(mt.sobol_indices(model, of="signal")) == pytest.approx(np.array(known), abs=0.02)
    grouped = mt.sobol_indices(model, of="signal", groups={"pair": ["x3", "a"]})
    assert list(grouped.index) == ["pair", "x2"]
    assert both(grouped) == pytest.approx(np.array([[0.5576, 0.4424]] * 2), abs=0.04)


@pytest.mark.parametrize("method", [mt.chaos, mt.kriging])
def test_the_multi25_reference(method, shared_data, expected):
    case = expected["multi25"]
    frame = pd.read_csv(shared_data / case["file"])
    laws = {x: stats.uniform(frame[x].min(), np.ptp(frame[x])) for x in case["inputs"]}
    with quietly():
        model = method(mt.Runs(frame, "size", "signal", laws), case["transform"])
    reference = [case["reference"]["curve_first"], case["reference"]["curve_total"]]
    table = mt.sobol_indices(model, threshold=case["threshold"], of="curve")
    assert both(table) == pytest.approx(np.array(reference), abs=0.04)


def test_both_metamodels_come_near_the_tubes_truth():
    study, options = mt.tube_wear(), {"groups": {"gaps": ["ebav1", "ebav2"]}, "points": 512}
    truth = mt.sobol_indices(study, of="size", **options)
    assert list(truth.index) == ["P2_share", "gaps", "E", "h1", "h2"]
    for method in (mt.chaos, mt.kriging):
        table = mt.sobol_indices(method(study.run(200)), study.threshold, "size", **options)
        assert both(table) == pytest.approx(both(truth), abs=0.1)


def test_the_refits_are_fits_without_a_part_of_the_runs():
    model = fitted("chaos", NOISY)
    kept = np.delete(standard_order(model.runs), np.s_[3::PARTS])
    values = np.column_stack([model.x, model.runs.input_values])[kept]
    basis = polynomials.basis(model.polynomials, model.powers, values)
    direct = np.linalg.lstsq(basis, model.transform.working(model.runs.signals)[kept])[0]
    assert chaos_coefficients(model)[:, 4] == pytest.approx(direct)


@pytest.mark.parametrize("method", ["chaos", "kriging"])
def test_version_zero_is_the_model_itself(method):
    model = fitted(method, NOISY)
    sizes, points = model.runs.sizes, model.runs.input_values
    signals = response_of(model).signals(sizes[None], points)[0, 0, :, 0]
    assert signals == pytest.approx(model._predict(sizes, points)[0])


def test_intervals_cover_the_truth_over_many_noisy_studies():
    models = [mt.chaos(NOISY.run(60, "random", seed), "none", degree=1) for seed in range(40)]
    rows = pd.DataFrame(
        [mt.sobol_indices(m, of="signal", size=1.0, points=512).loc["x1"] for m in models]
    )
    assert np.mean((rows.total_low <= 0.8) & (rows.total_high >= 0.8)) >= 0.85
    assert np.mean(rows.total_high - rows.total_low) < 2 * 3.92 * rows.total.std()


@settings(max_examples=5)
@given(st.floats(-6, 6), st.floats(-3, 3), st.integers(0, 99))
def test_units_and_row_order_change_nothing(signal_power, size_power, seed):
    def indices(frame, threshold):
        model = mt.chaos(mt.Runs(frame, "a", "signal", NOISY.inputs), "none")
        return mt.sobol_indices(model, threshold, points=128)

    frame, gain = NOISY.run(60).frame, 10**signal_power
    other = frame.assign(a=frame.a * 10**size_power, signal=frame.signal * gain)
    table = indices(other.sample(frac=1, random_state=seed), 10 * gain)
    assert table.to_numpy() == pytest.approx(indices(frame, 10).to_numpy(), abs=1e-4)
    assert np.all((table["first"] >= 0) & (table["first"] <= table.total) & (table.total <= 1))


def test_the_seed_acts_and_repeats():
    one, again, other = (mt.sobol_indices(LINE, points=64, seed=seed) for seed in (1, 1, 2))
    assert one.equals(again) and not one.equals(other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"of": "a90"}, "Choose one of"),
        ({"of": "pod"}, "Give that size"),
        ({"size": 1.0}, "takes no size"),
        ({"probability": 0.9}, "takes no probability"),
        ({"of": "size", "probability": 90}, "written 0.9"),
        ({"of": "pod", "size": 7}, "outside the sizes studied"),
        ({"threshold": 1e3}, "POD never varies"),
        ({"threshold": -1e3}, "POD never varies"),
        ({"threshold": 1e3, "of": "size"}, "never crosses 90%"),
        ({"threshold": 1e3, "of": "pod", "size": 1.0}, "POD never varies"),
        ({"threshold": None}, "depends on the threshold"),
        ({"groups": ["x1", "x2"]}, "Give each group a name"),
        ({"groups": {"g": "x1"}}, "list of inputs"),
        ({"groups": {"g": ["x9"]}}, "Unknown input"),
        ({"groups": {"g": ["x1"], "h": ["x1"]}}, "named twice"),
        ({"groups": {"x2": ["x1"]}}, "name of an input"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(mt.InputError, match=message):
        mt.sobol_indices(fitted("chaos"), **{"threshold": 10, "points": 64, **options})


def test_an_ordinary_table_goes_through_a_metamodel():
    """Estimators that expect a special design gave 0.07 here, where the truth is 1."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"a": rng.uniform(0, 2, 80), "x1": rng.normal(size=80)})
    frame = frame.assign(x2=rng.normal(size=80), y=10 * frame.a + 2 * frame.x1)
    runs = mt.Runs(frame, "a", "y", ["x1", "x2"])
    with pytest.raises(mt.InputError, match=r"mt\.chaos"):
        mt.sobol_indices(runs, 10)
    with quietly():
        for method in (mt.chaos, mt.kriging, mt.berens):
            table = mt.sobol_indices(method(runs, "none"), 10, points=256)
            assert both(table) == pytest.approx(np.array([[1, 0], [1, 0]]), abs=0.02)


@pytest.mark.parametrize("indices", [mt.sobol_indices, mt.perturbed_laws])
def test_a_chaos_stands_in_aloud_for_a_model_of_the_size_alone(indices):
    with pytest.warns(mt.PodWarning, match="'berens' uses the size alone"):
        table = indices(fitted("berens"), 10)
    pd.testing.assert_frame_equal(table, indices(fitted("chaos"), 10))
    assert "polynomial chaos" in table.attrs["warnings"][0]


def test_models_with_nothing_to_rank_are_refused():
    with pytest.raises(mt.InputError, match=r"mt\.chaos"):
        mt.sobol_indices(mt.berens(mt.known_case().run(60)), 200)
    for model in (mt.known_case(), mt.chaos(mt.known_case().run(60))):
        with pytest.raises(mt.InputError, match="no inputs other than the size"):
            mt.sobol_indices(model, 200)
    deaf = replace(LINE, model=lambda a, x1, x2: 10 * a)
    for model in (deaf, fitted("chaos", deaf)):
        for of in ("curve", "size"):
            with pytest.raises(mt.InputError, match="never varies"):
                mt.sobol_indices(model, 10.3, of, points=64)


@pytest.mark.parametrize(("noise", "message"), [(8, "Q² is only"), (2.5, "thanks to the size")])
def test_a_poor_fit_is_named(noise, message):
    study = replace(NOISY, noise={"e": stats.norm(0, noise)}).with_laws(a=stats.uniform(-1, 4))
    with quietly():
        model = mt.chaos(study.with_laws(x1=stats.norm(0, 0.5)).run(100), "none")
    with pytest.warns(mt.PodWarning, match=message):
        table = mt.sobol_indices(model, 10, points=128)
    assert message in table.attrs["warnings"][0]


def test_rare_misses_and_a_short_range_of_sizes_are_named():
    with pytest.warns(mt.PodWarning, match="Nearly all flaws"):
        mt.sobol_indices(LINE, of="pod", size=1.6)
    with pytest.warns(mt.PodWarning, match="nearest size studied"):
        mt.sobol_indices(LINE.with_laws(a=stats.uniform(0, 1.2)), of="size", points=128)


def test_inputs_without_laws_take_the_tables_values_and_must_be_independent():
    frame = LINE.run(256).frame
    with quietly():
        free, linked = (
            mt.sobol_indices(mt.chaos(mt.Runs(f, "a", "signal", ["x1", "x2"]), "none"), 10, "size")
            for f in (frame, frame.assign(x2=frame.x1 + frame.x2))
        )
    assert free.total.to_numpy() == pytest.approx(SHARES, abs=0.02)
    assert ["No law" in text for text in free.attrs["warnings"]] == [True]
    assert "'x2' is correlated with 'x1'" in linked.attrs["warnings"][-1]


def test_the_plot_draws_the_table_and_keeps_names_as_text():
    table = mt.sobol_indices(LINE, groups={"$x^$": ["x1"]}, points=64)
    figure = plot_sobol(table, truth=table)
    figure.draw_without_rendering()
    assert [bar.get_width() for bar in figure.axes[0].patches] == list(both(table).ravel())
