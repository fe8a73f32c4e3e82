import numpy as np
import pandas as pd
import pytest
from scipy.special import inv_boxcox


@pytest.fixture(scope="session")
def ideal_table():
    """A simulated table on which every Berens assumption holds, with lambda 0.3."""

    def make(seed=0, n=100):
        rng = np.random.default_rng(seed)
        a = rng.uniform(0.1, 0.6, n)
        y = 2.5 + 43 * a + rng.normal(0, 1.9, n)
        return pd.DataFrame({"a": a, "y": inv_boxcox(y, 0.3)})

    return make
