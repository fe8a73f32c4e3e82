import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.contingency_tables import mcnemar

import mapod_teach as mt
from mapod_teach.pod.measured.odd_inspectors import odd_inspectors, standings

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")
NAMES = ["Ann", "_Bo", "$x_$", "Di"]


def crew(weaker=0.0, seed=0, hits=True):
    rng = np.random.default_rng(seed)
    a = rng.uniform(0.05, 0.5, 70)
    signals = rng.normal(800 * a + rng.normal(0, 28, 70), 28, (4, 70))
    signals[1] -= weaker
    table = pd.DataFrame(dict(zip(NAMES, signals > 200 if hits else signals, strict=True)))
    table["a"] = a
    return mt.Runs(table, "a", hits=NAMES) if hits else mt.Runs(table, "a", NAMES)


def test_for_two_inspectors_it_is_mcnemars_test():
    pair = crew(40).frame[NAMES[:2]]
    theirs = mcnemar(pd.crosstab(pair["Ann"], pair["_Bo"]), exact=False, correction=False)
    assert standings(pair.to_numpy()) ** 2 == pytest.approx([theirs.statistic] * 2)


def test_the_weak_inspector_is_named_and_fitted_alone():
    runs = crew(weaker=80)
    with pytest.warns(mt.PodWarning, match="'_Bo' finds fewer flaws than the others"):
        model = mt.hit_miss(runs, "probit")
    result = mt.inspectors(model)
    alone = mt.hit_miss(mt.Runs(runs.frame, "a", hits="_Bo"), "probit").pod()
    assert result.differ == ("_Bo",) and list(result.table()["differs"]) == [0, 1, 0, 0]
    assert result.table().loc["_Bo", "a90_95"] == pytest.approx(alone.a90_95)
    assert alone.a90 > result.pool.a90
    figure = result.plot()
    assert any("_Bo (differs)" in text.get_text() for text in figure.axes[0].get_legend().texts)
    assert figure._repr_png_()[0].startswith(b"\x89PNG")


def test_signals_are_compared_too():
    model = mt.berens(crew(weaker=50, hits=False), "none")
    assert "'_Bo' reads lower" in model.pod(200).warnings[0]
    table = mt.inspectors(model, 200).table()
    assert table.loc["_Bo", "a50"] - table.loc["Ann", "a50"] == pytest.approx(50 / 800, rel=0.25)


@pytest.mark.parametrize("hits", [True, False])
def test_a_sound_crew_is_seldom_accused(hits):
    assert sum(bool(odd_inspectors(crew(seed=seed, hits=hits))) for seed in range(150)) <= 10


def test_a_floor_of_ones_own_is_no_difference():
    frame = crew(hits=False).frame
    marks = pd.DataFrame({"Ann": -1 * (frame["Ann"] < 250)})
    frame["Ann"] = frame["Ann"].clip(lower=250)
    assert not odd_inspectors(mt.Runs(frame, "a", NAMES, censored=marks))


def test_an_inspector_with_no_curve_is_listed_with_the_reason():
    frame = crew().frame.assign(Di=1)
    result = mt.inspectors(mt.hit_miss(mt.Runs(frame, "a", hits=NAMES)))
    assert result.curves["Di"] is None and "Every reading is a hit" in repr(result)
    assert result.differ == ("Di",)


def test_one_inspection_is_refused():
    with pytest.raises(mt.InputError, match="one column of hits or signals for each inspector"):
        mt.inspectors(mt.hit_miss(mt.Runs(crew().frame, "a", hits="Ann")))
