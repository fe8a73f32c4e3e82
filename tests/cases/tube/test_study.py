"""The study, in its own coordinates, against plain sampling of the paper's seven inputs."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from mapod_teach.cases.tube import projy, tube_wear
from mapod_teach.errors import InputError


@pytest.fixture(scope="module")
def tubes():
    """Drawn as the paper says, with nothing from the package's laws."""
    rng, n = np.random.default_rng(0), 200_000
    depths = rng.uniform(0.1, 0.6, (2, n))
    depths[1] *= rng.random(n) < 0.5
    return pd.DataFrame(
        {
            "E": rng.normal(1.27, 0.03, n),
            "h1": rng.uniform(8, 13, n),
            "h2": rng.uniform(8, 13, n),
            "P1": depths[0],
            "P2": depths[1],
            "ebav1": rng.uniform(0.4 - depths[0], 1.0),
            "ebav2": rng.uniform(0.4 - depths[1], 1.0),
        }
    )


def test_the_true_pod_agrees_with_plain_sampling(tubes):
    study = tube_wear()
    found = projy(tubes.P1, **tubes.drop(columns="P1")) > study.threshold
    sizes = np.maximum(tubes.P1, tubes.P2).to_numpy()
    expected = study.true_pod(points=4096)(sizes)
    for start in np.arange(0.1, 0.6, 0.02):
        band = (sizes >= start) & (sizes < start + 0.02)
        error = np.sqrt(np.sum(expected[band] * (1 - expected[band]))) / band.sum()
        assert found[band].mean() == pytest.approx(expected[band].mean(), abs=4 * error + 0.002)


def test_the_joint_law_is_the_papers(tubes):
    ours = tube_wear().design(2**16)
    swap = tubes.P2 > tubes.P1
    theirs = pd.DataFrame(
        {
            "a": tubes.P1.mask(swap, tubes.P2),
            "P2": tubes.P2.mask(swap, tubes.P1),
            "ebav1": tubes.ebav1.mask(swap, tubes.ebav2),
            "ebav2": tubes.ebav2.mask(swap, tubes.ebav1),
        }
    )
    for mix in ("a", "P2", "ebav1", "ebav2", "a - P2", "a + ebav1", "P2 + ebav2"):
        assert stats.ks_2samp(ours.eval(mix), theirs.eval(mix)).statistic < 0.005
    assert (ours.a >= ours.P2).all()
    assert (ours.P2 > 0).mean() == pytest.approx(0.5, abs=0.002)


def test_the_law_of_the_size_is_consistent():
    law, sizes = tube_wear().laws["a"], np.linspace(0.1, 0.6, 11)
    np.testing.assert_allclose(law.ppf(law.cdf(sizes)), sizes)
    assert integrate.quad(law.pdf, 0.1, 0.3)[0] == pytest.approx(law.cdf(0.3))
    assert law.mean() == pytest.approx(0.1 + 0.5 * (1 / 2 + 2 / 3) / 2)


@pytest.mark.parametrize("frequency", [100, 240, 500])
def test_the_default_threshold_puts_a90_near_three_tenths_of_a_millimetre(frequency):
    assert tube_wear(frequency).true_pod(points=512).a90 == pytest.approx(0.3, abs=0.02)


def test_the_study_is_shared_and_can_go_to_another_process():
    assert tube_wear() is tube_wear(frequency=500.0)
    study = tube_wear().with_laws()
    copy = pickle.loads(pickle.dumps(study))
    np.testing.assert_array_equal(copy.run(10).signals, study.run(10).signals)


def test_the_table_has_room_for_other_laws_and_refuses_beyond_it():
    assert len(tube_wear().with_laws(E=stats.norm(1.22, 0.04)).run(4096)) == 4096
    with pytest.raises(InputError, match=r"E = .* is outside the tube-wear table"):
        tube_wear().with_laws(E=stats.norm(1.27, 0.15)).run(100)
