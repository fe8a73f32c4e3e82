"""Does the POD ever get there (chapter 15)? The largest flaws must show it, with no trend's help.

A trend that rises carries every run above the threshold in the end. But if the weakest signals
level off, the real POD does not follow. So a bound may never pass the limits that are set here.
"""

import numpy as np

from ...arrays import Array
from ..binomial_berens import clopper_pearson

RULED_OUT = 0.84  # after a stray miss, the count must rule out a POD as low as this
MAY_LEVEL_OFF = (
    "The largest flaws do not show that the POD ever reaches 90%: it may level off below that. "
    "Add flaws well above a90, and find why any large flaw was missed."
)


def proven_by_counting(found: Array, tried: Array, sizes: Array, confidence: float) -> float:
    """The best POD that the flaws from some size upwards prove, as 29 of 29 do. Sizes are sorted.

    >>> found = np.r_[np.zeros(11), np.ones(29)]
    >>> round(proven_by_counting(found, np.ones(40), np.arange(40.0), 0.95), 3)
    0.902
    """
    starts = np.unique(sizes, return_index=True)[1]
    hits = np.cumsum(found[::-1])[::-1][starts]
    trials = np.cumsum(tried[::-1])[::-1][starts]
    return float(np.max(clopper_pearson(hits, np.maximum(trials, hits), confidence)))


def left_by_strays(found: Array, tried: Array, confidence: float) -> float:
    """After a miss far below the trend, count all the flaws that the fit expects to be found.

    One miss in 28, or two in 37, may be bad luck. With more, only the count is believed.

    >>> [round(left_by_strays(np.arange(36) >= k, np.ones(36), 0.95), 2) for k in (1, 4)]
    [1.0, 0.76]
    """
    hits, trials = found.sum(), tried.sum()
    if clopper_pearson(hits, trials) >= RULED_OUT:
        return 1.0
    return float(clopper_pearson(hits, trials, confidence))
