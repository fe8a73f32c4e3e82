import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mapod_teach.errors import InputError
from mapod_teach.show.lesson.controls import Choice, Slider


def test_a_live_slider_has_finer_steps_with_no_rounding_dust():
    slider = Slider("λ", np.arange(-0.5, 0.1, 0.5), start=0)
    assert list(slider.options) == ["−0.5", "0"]
    assert list(slider.live_options.values()) == [-0.5, -0.4, -0.3, -0.2, -0.1, 0]


@given(st.sets(st.integers(-999, 999), min_size=2, max_size=6), st.integers(1, 9))
def test_whole_numbers_stay_whole_and_the_sites_values_stay_reachable(values, finer):
    live = list(Slider("N", sorted(values), finer=finer).live_options.values())
    assert all(type(value) is int for value in live)
    assert values <= set(live)
    assert (live[0], live[-1]) == (min(values), max(values))


def test_a_choice_shows_texts_and_passes_values():
    choice = Choice("Design", {"Sobol'": "sobol", "Monte Carlo": "random"}, start="random")
    assert (choice.start, choice.start_index) == ("random", 1)
    assert Choice("Link", ["logit", "probit"]).start == "logit"


@pytest.mark.parametrize(
    ("values", "start", "cause"),
    [([1], None, "nothing to vary"), ([2, 1], None, "do not rise"), ([1, 2], 3, "cannot start")],
)
def test_a_slider_that_cannot_work_is_refused(values, start, cause):
    with pytest.raises(InputError, match=cause):
        Slider("N", values, start)
