"""A metamodel or a fast study, seen in one way: a signal that depends on independent inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import ndtr, ndtri

from ...arrays import Array
from ...errors import InputError
from ...options import finite_number, one_of
from ...pod.chaos import Chaos
from ...pod.kriging import Kriging
from ...pod.transform import size_axis
from ...printing import quantity
from ...study import Study
from ...study.designs import unit_design
from ...study.laws import Law, draw, share_name
from .refits import chaos_predictor, kriging_predictor

KNOTS = 11  # sizes at which the signal is computed; a spline fills in the others
NOISE_POINTS = 32
CERTAIN = 1e-4


@dataclass(frozen=True, kw_only=True)
class Response:
    """`signals(sizes, points)` is by draw of a study's noise, version, point and size."""

    signals: Callable[[Array, Array], Array]
    scatter: float  # the standard deviation of a metamodel's normal noise
    level: Callable[[float], float]  # from a threshold to the scale of the signals
    laws: Mapping[str, Law]  # of the inputs other than size
    size: str
    size_law: Law
    size_unit: str
    studied: tuple[float, float]
    log_size: bool = False

    def sample(self, shares: Array) -> Array:
        """Values of the inputs, from one column of shares for each."""
        columns = zip(self.laws.values(), shares.T, strict=True)
        return np.column_stack([law.ppf(column) for law, column in columns]).astype(float)

    def name(self, name: Any) -> str:
        """An input's name. A dependent input may be called by its own, in place of its share's."""
        if name not in list(self.laws) and share_name(name) in self.laws:
            return share_name(name)
        return name if name in list(self.laws) else one_of("input", name, self.laws)

    def checked_size(self, size: Any) -> float:
        low, high = self.studied
        if not low <= finite_number("size", size) <= high:
            raise InputError(f"The size {size:g} is outside {self.sizes_text}. Give one inside.")
        return float(size)

    @property
    def sizes_text(self) -> str:
        low, high = self.studied
        return f"the sizes studied ({low:.4g} to {quantity(high, self.size_unit)})"

    def excess(self, sizes: Array, points: Array, level: float) -> Array:
        """By how much each signal passes the threshold, at each of some rising sizes."""
        if len(sizes) <= KNOTS:
            return self.signals(sizes[:, None], points) - level
        knots = (np.geomspace if self.log_size else np.linspace)(sizes[0], sizes[-1], KNOTS)
        spline = CubicSpline(size_axis(knots, self.log_size), np.eye(KNOTS))
        return self.excess(knots, points, level) @ spline(size_axis(sizes, self.log_size)).T

    def pods(self, sizes: Array, points: Array, level: float) -> Array:
        """The POD of a flaw whose inputs are known, by version, point and size."""
        excess = self.excess(sizes, points, level)
        hits = ndtr(excess / self.scatter) if self.scatter else excess > 0
        return hits.mean(axis=0, dtype=np.float32)

    def sizes_found(self, sizes: Array, points: Array, level: float, probability: float) -> Array:
        """The size from which that POD stays at `probability` or above, by version and point."""
        excess = self.excess(sizes, points, level)
        weakest = np.quantile(excess, 1 - probability, axis=0) if len(excess) > 1 else excess[0]
        return last_crossing(sizes, weakest - ndtri(probability) * self.scatter)

    def climb(self, level: float) -> tuple[float, float]:
        """The sizes between which the inputs matter. Outside, all flaws are missed or all found."""
        points = self.sample(unit_design("sobol", 256, len(self.laws)))
        low, high = self.studied
        for _ in range(4):  # close in on a steep curve
            sizes = np.linspace(low, high, 65)
            pods = self.pods(sizes, points, level)[0]
            first = max(int(np.argmax(pods.max(axis=0) > CERTAIN)) - 1, 0)
            last = min(65 - int(np.argmax(pods.min(axis=0)[::-1] < 1 - CERTAIN)), 64)
            low, high = sizes[first], sizes[last]
            if last - first > 16:
                break
        room = 0.2 * (high - low)  # for rarer flaws than these few
        return max(low - room, self.studied[0]), min(high + room, self.studied[1])


def last_crossing(sizes: Array, gaps: Array) -> Array:
    """Where each row of `gaps` last rises through zero; the first or last size if it never does."""
    short = gaps < 0
    last = np.minimum(len(sizes) - 1 - np.argmax(short[..., ::-1], axis=-1), len(sizes) - 2)
    left, right = (np.take_along_axis(gaps, last[..., None] + i, -1)[..., 0] for i in (0, 1))
    step = np.divide(left, left - right, out=np.zeros(left.shape), where=left < right)
    between = sizes[last] + step * np.diff(sizes)[last]
    return np.select([short[..., -1], short.any(axis=-1)], [sizes[-1], between], sizes[0])


@dataclass(frozen=True)
class TableLaw:
    """Stands in for a law that was not given: each value in the table is as likely as another."""

    values: Array

    def ppf(self, shares: Array) -> Array:
        return np.sort(self.values)[(shares * len(self.values)).astype(int)]


def response_of(source: Any) -> Response:
    if not isinstance(source, Study | Chaos | Kriging):
        raise InputError(
            f"This {type(source).__name__} does not say how the signal depends on each input. "
            "Give a model from mt.chaos(runs) or mt.kriging(runs), or a fast Study."
        )
    response = _of_study(source) if isinstance(source, Study) else _of_metamodel(source)
    if not response.laws:
        raise InputError(
            "There are no inputs other than the size, so there is nothing to compare. Name the "
            "others with mt.Runs(..., inputs=...), or give them laws in the study."
        )
    return response


def _of_metamodel(model: Chaos | Kriging) -> Response:
    runs = model.runs
    if isinstance(model, Chaos):
        predict, scatter = chaos_predictor(model), model.expansion.sigma
    else:
        # Only the noise belongs to the flaws. Kriging's own doubt goes into the intervals.
        predict, scatter = kriging_predictor(model), np.sqrt(model._noise_variance)
    columns = zip(runs.inputs.items(), runs.input_values.T, strict=True)
    return Response(
        signals=lambda sizes, points: predict(sizes, points)[None],
        scatter=float(scatter),
        level=model.transform.level,
        laws={name: law or TableLaw(values) for (name, law), values in columns},
        size=runs.size,
        size_law=runs.size_law or TableLaw(runs.sizes),
        size_unit=runs.size_unit,
        studied=runs.size_range,
        log_size=model.log_size,
    )


def _of_study(study: Study) -> Response:
    others = [name for name in study.laws if name != study.size]
    noises = (
        unit_design("sobol", NOISE_POINTS, len(study.noise)) if study.noise else np.ones((1, 0))
    )

    def run(sizes: Array, points: Array, noise: Array) -> Array:
        shares = dict(zip(study.noise, np.tile(noise, (len(points), 1)).T, strict=True))
        given = {study.size: np.broadcast_to(sizes, len(points)).copy()}
        for name, known_as, column in zip(others, study.inputs, points.T, strict=True):
            (given if name == known_as else shares)[name] = column.copy()
        signals = study.call(draw({**study.laws, **study.noise}, shares, given))
        if not np.isfinite(signals).all():
            raise InputError(
                "The model gave no finite signal for some inputs. Mend the model, or narrow the "
                "laws to where it works."
            )
        return signals

    def signals(sizes: Array, points: Array) -> Array:
        return np.array([[np.array([run(a, points, n) for a in sizes]).T] for n in noises])

    return Response(
        signals=signals,
        scatter=0.0,
        level=float,
        laws=study.inputs,
        size=study.size,
        size_law=study.laws[study.size],
        size_unit=study.units.get(study.size, ""),
        studied=study.size_range,
    )
