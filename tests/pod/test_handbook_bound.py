"""The handbook's bound alone does not make a handbook report."""

import pytest

import mapod_teach as mt


@pytest.mark.parametrize("floor", [None, 60])
def test_it_warns_of_an_estimated_lambda_only(floor):
    runs = mt.Runs(mt.known_case().run(60).frame, "a", "signal", floor=floor)
    with pytest.warns(mt.PodWarning, match="lambda was estimated.*'none' or 'log'") as caught:
        model = mt.berens(runs, bound="handbook")
    assert str(caught[0].message) in model.pod(200).warnings
    assert mt.berens(runs).warnings == ()
    for transform in ("none", "log", 0.3):
        assert mt.berens(runs, transform, bound="handbook").warnings == ()
