"""The true POD of a fast model, by brute force: run it many times at every size, and count."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator

from ..arrays import Array
from ..curve import PodFunction
from ..errors import InputError
from .designs import unit_design
from .laws import Law, draw, law_range

SIMULATED_SIZES = 31
COUNTED_SIZES = 241


@dataclass(frozen=True)
class SignalSurface:
    """The signals of many simulated flaws, each followed as it grows through all sizes."""

    sizes: Array
    signals: Array  # one sorted row for each size

    @classmethod
    def of(
        cls,
        model: Callable[[Mapping[str, Array]], Array],
        laws: Mapping[str, Law],
        size: str,
        points: int,
    ) -> "SignalSurface":
        others = [name for name in laws if name != size]
        # The same shares at every size, so that the curve comes out smooth.
        shares = dict(zip(others, unit_design("sobol", points, len(others) or 1).T, strict=False))
        sizes = np.linspace(*law_range(laws[size]), SIMULATED_SIZES)
        signals = np.array([model(draw(laws, shares, {size: np.full(points, a)})) for a in sizes])
        if not np.isfinite(signals).all():
            raise InputError(
                "The model gave no finite signal for some inputs, so the true POD is unknown. "
                "Mend the model, or narrow the laws to where it works."
            )
        # The k-th smallest signal changes smoothly with size, so it can be interpolated.
        fine = np.linspace(sizes[0], sizes[-1], COUNTED_SIZES)
        return cls(fine, PchipInterpolator(sizes, np.sort(signals, axis=1))(fine))

    def share_above(self, threshold: float) -> PodFunction:
        pod = (self.signals > threshold).mean(axis=1)
        return lambda sizes: np.interp(sizes, self.sizes, pod, left=np.nan, right=np.nan)
