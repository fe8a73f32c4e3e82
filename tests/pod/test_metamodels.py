"""Chaos and kriging, against closed forms, brute force, scikit-learn and published answers."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats
from sklearn.gaussian_process import GaussianProcessRegressor, kernels

import mapod_teach as mt
from mapod_teach.pod import gaussian_process as gp
from mapod_teach.pod import polynomials

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")
both = pytest.mark.parametrize("method", [mt.chaos, mt.kriging])
LAWS = {"a": stats.uniform(0, 4), "u": stats.uniform(-1, 2), "z": stats.norm(0, 1)}


def study_of(model, **options):
    return mt.Study(model, LAWS, vectorized=True, **options)


def wavy(a, u, z, e):
    return 20 + 3 * a + np.sin(2 * u) * a / 2 + z + e


WAVY = study_of(wavy, noise={"e": stats.norm(0, 0.2)})


def table_of(runs):
    return pd.DataFrame(np.c_[runs.sizes, runs.input_values, runs.signals], columns=[*LAWS, "y"])


def runs_of(table):
    return mt.Runs(table, "a", "y", ["u", "z"])


@both
@pytest.mark.parametrize("name", ["multi25", "multi100"])
def test_the_published_a90(method, name, shared_data, expected):
    case = next(group[name] for group in [expected, *expected.values()] if name in group)
    table = pd.read_csv(shared_data / case["file"])
    laws = {x: stats.uniform(table[x].min(), np.ptp(table[x])) for x in case["inputs"]}
    curve = method(mt.Runs(table, "size", "signal", laws), "none").pod(case["threshold"])
    assert curve.a90 == pytest.approx(case["reference"]["a90"], abs=0.015)
    assert curve.a90 <= curve.a90_95 < curve.a90 + 0.1


@both
def test_a_gaussian_closed_form(method):
    laws = {"a": stats.uniform(0, 4), "x": stats.norm(), "z": stats.norm()}
    study = mt.Study(lambda a, x, z: 4 * a + 2 * x + z, laws, vectorized=True)
    curve = method(study.run(40), "none").pod(8)
    assert curve.a50 == pytest.approx(2, abs=0.01)
    assert curve.a90 == pytest.approx(2 + stats.norm.ppf(0.9) * np.sqrt(5) / 4, abs=0.02)


def test_chaos_is_exact_on_a_polynomial():
    study = study_of(lambda a, u, z: 1 + 2 * a + a * u - z**2 + u**3 / 2)
    model, fresh = mt.chaos(study.run(60), "none"), study.design(50, "random", 5)
    assert (model.degree, model.q2) == (3, pytest.approx(1))
    assert model.predict(fresh)["mean"].to_numpy() == pytest.approx(study.evaluate(fresh))


def test_chaos_coefficients_are_the_mean_and_the_standard_deviations():
    model = mt.chaos(study_of(lambda a, u, z: 1 + 2 * a + 3 * u - z).run(30), "none")
    wanted = {"mean": 5, "a": 8 / np.sqrt(12), "u": 6 / np.sqrt(12), "z": -1}
    assert model.coefficients.to_dict() == pytest.approx(wanted)


@pytest.mark.parametrize(
    "law", [stats.norm(3, 2), stats.uniform(1, 4), stats.gamma(3), stats.triang(0.3)]
)
def test_the_basis_is_orthonormal_for_its_law(law):
    x = law.ppf((np.arange(200_000) + 0.5) / 200_000)
    values = polynomials.for_input(law, x[::2000])(x, 2)
    assert values.T @ values / len(x) == pytest.approx(np.eye(3), abs=0.02)


def test_the_q2_of_chaos_equals_a_brute_force_leave_one_out():
    runs = WAVY.run(30)
    table, errors = table_of(runs), []
    for row in table.index:
        others = mt.Runs(table.drop(row), "a", "y", runs.inputs, size_law=LAWS["a"])
        errors.append(
            table.y[row] - mt.chaos(others, "none", degree=2).predict(table.loc[[row]])["mean"][row]
        )
    brute = 1 - np.mean(np.square(errors)) / np.var(table.y)
    assert mt.chaos(runs, "none", degree=2).q2 == pytest.approx(brute, rel=1e-9)


def test_the_q2_of_kriging_equals_a_brute_force_leave_one_out():
    runs = WAVY.run(30)
    model = mt.kriging(runs, "none")
    points, errors = model.scaled(runs.sizes, runs.input_values), []
    for i in range(30):
        others = np.delete(points, i, 0), np.delete(runs.signals, i)
        process = gp.condition(*others, model.process.lengths, model.process.nugget)
        errors.append(runs.signals[i] - process.predict(points[[i]])[0][0])
    assert model.q2 == pytest.approx(1 - np.mean(np.square(errors)) / runs.signals.var(), rel=1e-7)
    assert model.residuals == pytest.approx(errors, abs=1e-6)


def test_kriging_agrees_with_scikit_learn_at_fixed_parameters():
    rng = np.random.default_rng(0)
    points, new, lengths = rng.random((40, 3)), rng.random((20, 3)), np.array([0.4, 0.7, 2.0])
    y = 3 * points[:, 0] + np.sin(5 * points[:, 1])
    process = gp.condition(points, y, lengths, 1e-3)

    # An unknown line is the limit of a line with a very wide normal law on its coefficients.
    def size_alone(left, right, gamma=None):
        return 1 + left[0] * right[0]

    line = 1e6 * kernels.PairwiseKernel(metric=size_alone)
    peer = GaussianProcessRegressor(kernels.Matern(lengths, nu=2.5) + line, alpha=1e-3)
    mean, covariance = peer.set_params(optimizer=None).fit(points, y).predict(new, return_cov=True)
    assert process.predict(new)[0] == pytest.approx(mean, abs=1e-5)
    assert process.predict(new)[1] / process.variance == pytest.approx(
        np.diag(covariance), abs=1e-5
    )
    assert process.covariance(new) / process.variance == pytest.approx(covariance, abs=1e-5)


def test_the_gradient_of_the_likelihood_matches_finite_differences():
    rng = np.random.default_rng(1)
    points, y, logs = rng.random((25, 3)), rng.normal(size=25), np.log([0.3, 1, 2, 0.05])
    numeric = optimize.approx_fprime(logs, lambda at: gp.misfit(at, points, y)[0], 1e-6)
    assert gp.misfit(logs, points, y)[1] == pytest.approx(numeric, rel=1e-3, abs=1e-4)


@both
@settings(max_examples=3)
@given(st.integers(0, 99), st.integers(-6, 6), st.integers(-6, 6))
def test_units_and_row_order_of_a_table_with_inputs_do_not_matter(method, seed, power, other):
    table, scales = table_of(WAVY.run(40, seed=seed)), 10.0 ** np.array([power, other, 3, -other])
    first = method(runs_of(table)).pod(26)
    second = method(runs_of((table * scales).sample(frac=1, random_state=0))).pod(26 * scales[3])
    assert [second.a90, second.a90_95] == pytest.approx(
        [first.a90 * scales[0], first.a90_95 * scales[0]], rel=2e-3
    )
    assert first.a90 <= first.a90_95


def test_kriging_takes_repeated_rows():
    table = table_of(WAVY.run(30))
    twice = mt.kriging(runs_of(pd.concat([table, table], ignore_index=True))).pod(26)
    assert twice.a90 == pytest.approx(mt.kriging(runs_of(table)).pod(26).a90, rel=0.05)


def test_the_total_interval_of_kriging_is_about_the_widest():
    curve = mt.kriging(WAVY.run(30)).pod(26)
    sources = ("monte-carlo", "gaussian-process", "total")
    *parts, total = (np.ptp(curve.interval(curve.a50, source=name)) for name in sources)
    assert total == pytest.approx(np.hypot(*parts), rel=0.2)


@both
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda t: t.assign(u=1.0), "'u' is constant"),
        (lambda t: t.assign(z=2 * t.u + 1), "'z' duplicates 'u'"),
        (lambda t: t.assign(u=t.a * 1000), "'u' duplicates 'a'"),
        (lambda t: t.head(6), "at least 7 runs"),
    ],
)
def test_unusable_inputs_are_named(method, change, cause):
    with pytest.raises(mt.InputError, match=cause):
        method(runs_of(change(table_of(WAVY.run(40)))))


def test_kriging_refuses_too_many_runs():
    with pytest.raises(mt.InputError, match=r"up to 2,000 runs.*chaos"):
        mt.kriging(WAVY.run(2001))


@both
def test_warnings_for_no_laws_correlation_and_a_poor_q2(method):
    table = table_of(WAVY.run(60))
    table["u"] += table.a
    table["y"] += np.random.default_rng(0).normal(0, 4, 60)
    text = " ".join(method(runs_of(table)).warnings)
    assert all(part in text for part in ("own rows", "'u' is correlated with 'a'", "Q² is only"))


@pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")
@pytest.mark.parametrize("method", [mt.chaos, mt.kriging])
@pytest.mark.parametrize(("unit", "lam"), [(1e-9, 3), (1e7, -2)])
def test_q2_survives_units_in_which_box_cox_loses_its_digits(ideal_table, method, unit, lam):
    frame = ideal_table(n=40).assign(y=lambda f: f["y"] ** 0.2)
    plain, scaled = (method(mt.Runs(frame * [1, k], "a", "y"), lam) for k in (1, 100 * unit))
    assert scaled.q2 == pytest.approx(plain.q2, rel=1e-5)


@pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")
def test_kriging_with_a_transform_that_spans_forty_powers_of_ten(ideal_table):
    frame = ideal_table(n=40).assign(y=lambda f: np.exp(90 * f["a"]))
    curve = mt.kriging(mt.Runs(frame, "a", "y"), 5).pod(frame["y"].max() / 2)
    assert np.isfinite(curve.lower(np.linspace(0.2, 0.55, 8))).all()
