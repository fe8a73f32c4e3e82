"""The quantities whose variance the Sobol' indices share out: signal, POD, and size found."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array
from ...errors import Caution, InputError
from .response import Response

SIZES = 40  # at which the curve is compared
FEW_FLAWS = 20  # a variance that rests on fewer points than this is mostly luck


@dataclass(frozen=True)
class Output:
    """`values(points)` is by version, point and size. `if_constant` is the refusal's text."""

    title: str
    values: Callable[[Array], Array]
    if_constant: str
    warnings: list[Caution] = field(default_factory=list)


def signal_output(response: Response, size: float | None) -> Output:
    def values(points: Array) -> Array:
        if size is None:
            return response.signals(points[None, :, 0], points[:, 1:]).mean(axis=0)
        return response.signals(np.array([[size]]), points).mean(axis=0)

    title = "the signal" + ("" if size is None else f" at {size:g} {response.size_unit}".rstrip())
    constant = "The signal does not vary with the inputs, so they have no indices. Check the model."
    return Output(title, values, constant)


def pod_output(response: Response, level: float, size: float | None, sample: Array) -> Output:
    if size is None:
        sizes, where = np.linspace(*response.climb(level), SIZES), f"over {response.sizes_text}"
        remedy = "Check the threshold and its unit."
    else:
        sizes, where = np.array([size]), f"at {size:g} {response.size_unit}".rstrip()
        remedy = "Choose a size at which the curve climbs, or check the threshold."
    constant = f"The POD never varies with the inputs {where}, so they have no indices. {remedy}"
    values = _remembering(lambda points: response.pods(sizes, points, level), sample)
    pods = values(sample)[0]
    if np.ptp(pods, axis=0).max() < 1e-4:
        raise InputError(constant)
    rarer = np.minimum(pods.sum(axis=0), (1 - pods).sum(axis=0)).max()
    warnings = []
    if rarer < FEW_FLAWS:
        text = (
            f"Nearly all flaws are found, or nearly all missed, {where}. The indices rest on the "
            f"few others, and are rough. {remedy}"
        )
        warnings.append(Caution("rough", text))
    title = "the POD curve" if size is None else f"the POD {where}"
    return Output(title, values, constant, warnings)


def size_output(response: Response, level: float, probability: float, sample: Array) -> Output:
    def values_between(ends: Array) -> Callable[[Array], Array]:
        sizes = np.linspace(ends[0], ends[1], SIZES)
        return lambda points: response.sizes_found(sizes, points, level, probability)[..., None]

    ends = np.array(response.climb(level))
    values = _remembering(values_between(ends), sample)
    # Rare flaws weigh much in a variance, so none may be cut off while there is room.
    while np.isin(values(sample)[0], np.setdiff1d(ends, response.studied)).any():
        ends = np.clip(ends + np.ptp(ends) * np.array([-1, 1]), *response.studied)
        values = _remembering(values_between(ends), sample)

    title = f"each flaw's own a{100 * probability:g}"
    outside = np.isin(values(sample)[0], response.studied).mean()
    fact = (
        f"For {outside:.0%} of the flaws, the POD never crosses {100 * probability:g}% within "
        f"{response.sizes_text}"
    )
    remedy = "Study a wider range of sizes, or check the threshold and its unit."
    if outside > 0.5:
        raise InputError(f"{fact}, so there are no indices. {remedy}")
    warnings = []
    if outside > 0.02:
        cut = f"{fact}. They count as the nearest size studied, which distorts the indices."
        warnings.append(Caution("not-reached", f"{cut} {remedy}"))
    constant = "The size found never varies with the inputs, so they have no indices. Check them."
    return Output(title, values, constant, warnings)


def _remembering(function: Callable[[Array], Array], sample: Array) -> Callable[[Array], Array]:
    """The first sample is needed twice: to check that the question makes sense, and to answer."""
    known = function(sample)
    return lambda points: known if points is sample else function(points)
