"""A stand-in for the paper's study, whose runs are not public. All its data is simulated.

It is made from the Berens figures that the paper prints, and holds no physics.
"""

from functools import cache

import numpy as np
from scipy import stats
from scipy.special import inv_boxcox

from ..arrays import Array
from ..study import Study

LAMBDA, INTERCEPT, SLOPE, SIGMA, THRESHOLD = 0.3, 2.52, 43.48, 1.95, 200.0

# The paper gives no ranges. Sizes of this spread give its R² of 88%; the rest is our choice.
LAWS = {
    "a": stats.uniform(0.1, 0.42),
    "E": stats.norm(1.27, 0.03),
    "h1": stats.uniform(8, 5),
    "h2": stats.uniform(8, 5),
    "ebav1": stats.uniform(0, 0.5),
    "ebav2": stats.uniform(0, 0.5),
}
# The change in y for one standard deviation of each input, as in the paper's chaos.
EFFECTS = {"E": -0.5, "h1": 0.4, "h2": 1.0, "ebav1": 0.7, "ebav2": 0.3}
MOMENTS = {name: (LAWS[name].mean(), LAWS[name].std()) for name in EFFECTS}
UNEXPLAINED = np.sqrt(SIGMA**2 - sum(effect**2 for effect in EFFECTS.values()))


def signal(a: Array, rest: Array, **inputs: Array) -> Array:
    y = INTERCEPT + SLOPE * a + rest
    for name, (mean, sd) in MOMENTS.items():
        y = y + EFFECTS[name] * (inputs[name] - mean) / sd
    return inv_boxcox(np.maximum(y, -3), LAMBDA)  # below -1 / lambda there is no signal


@cache
def paper_case() -> Study:
    """A simulated stand-in for the study of Le Gratiet and others. It is not their data.

    Its Berens line is theirs. About half of its scatter's variance comes from their five
    named inputs, and the rest is normal noise.
    """
    return Study(
        signal,
        LAWS,
        "a",
        "ProjY",
        threshold=THRESHOLD,
        units={**dict.fromkeys(LAWS, "mm"), "ProjY": "mV"},
        name="Simulated stand-in for the paper's study",
        noise={"rest": stats.norm(0, UNEXPLAINED)},
        vectorized=True,
    )
