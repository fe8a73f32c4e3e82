"""What a curve promises, whichever method made it."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

import mapod_teach as mt
from mapod_teach.curve import Recipe

pytestmark = pytest.mark.filterwarnings("error", "ignore::mapod_teach.PodWarning")


@pytest.mark.parametrize("method", [mt.chaos, mt.kriging])
@pytest.mark.parametrize("threshold", [17, 20, 23])
def test_rounding_never_puts_the_bound_before_a_jump(method, threshold):
    rng = np.random.default_rng(0)
    a = rng.uniform(0.1, 1, 40)
    frame = pd.DataFrame({"a": a, "x": rng.normal(size=40), "y": 10 + 20 * a})
    curve = method(mt.Runs(frame, "a", "y", ["x"])).pod(threshold)
    assert curve.a90 == pytest.approx((threshold - 10) / 20)
    assert curve.a50 <= curve.a90 <= curve.a90_95
    assert curve.size_at(0.95, 0.99) >= curve.size_at(0.95)


@pytest.mark.parametrize(("middle", "remedy"), [(0.5, "cannot prove it"), (1.5, "Add larger")])
def test_the_remedy_for_a_missing_bound_depends_on_whether_the_pod_gets_there(middle, remedy):
    def pod(sizes):
        return ndtr((sizes - middle) / 0.1)

    recipe = Recipe(pod, bound=lambda a, _: 0.8 * pod(a))
    curve = mt.Curve(method="test", threshold=1, studied=(0, 1), _recipe=recipe)
    assert curve.warnings[-1].startswith("a90/95 is not reached") and remedy in curve.warnings[-1]
