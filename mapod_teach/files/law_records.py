"""A law as plain names and numbers, and back again. No file can make us run its code."""

from collections.abc import Mapping
from difflib import get_close_matches
from numbers import Real
from typing import Any

import numpy as np
from scipy import stats
from scipy.interpolate import PchipInterpolator
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..errors import InputError, listing
from ..options import finite_number
from ..study.laws import Law, check_law, family

_FAMILIES = {
    name: found
    for name, found in vars(stats).items()
    if isinstance(found, stats.rv_continuous | stats.rv_discrete)
}
_SHARES = ndtr(np.linspace(-6, 6, 601))  # close together in the tails, where quantiles move fast


def named_law(name: str, record: Mapping[str, Any]) -> Law:
    """{"law": "norm", "loc": 1, "scale": 2} gives `scipy.stats.norm(loc=1, scale=2)`."""
    given = dict(record)
    kind = str(given.pop("law", ""))
    if kind not in _FAMILIES:
        close = get_close_matches(kind.lower(), _FAMILIES) or ["uniform", "norm", "lognorm"]
        raise InputError(
            f"The law of '{name}' is {kind!r}, which SciPy does not have. "
            f"Give a name from scipy.stats, such as {listing(close)}."
        )
    known = _parameters(_FAMILIES[kind])
    needed = set(known) - {"loc", "scale"}
    if not needed <= set(given) <= set(known):
        raise InputError(
            f"The {kind} law of '{name}' takes {listing(known)}, but was given "
            f"{listing(given) or 'nothing'}. See scipy.stats.{kind} for what they mean."
        )
    for key, value in given.items():
        # A law cut at one end only has inf at the other.
        cut = key in needed and value in (np.inf, -np.inf, "inf", "-inf")
        given[key] = float(value) if cut else finite_number(f"{key} of '{name}'", value)
    law = _FAMILIES[kind](**given)
    with np.errstate(invalid="ignore"):
        check_law(name, law)
    return law


def _parameters(kind: Any) -> list[str]:
    shapes = (kind.shapes or "").replace(",", " ").split()
    return [*shapes, "loc", *(["scale"] if isinstance(kind, stats.rv_continuous) else [])]


def to_record(name: str, law: Law) -> dict[str, Any]:
    """SciPy's own laws go by name. Any other is written as a table."""
    kind = getattr(law, "dist", law)
    if type(kind) is type(_FAMILIES.get(family(law))):
        given = dict(zip(_parameters(kind), getattr(law, "args", ()), strict=False))
        given |= getattr(law, "kwds", {})
        if all(isinstance(value, Real) for value in given.values()):
            return {"law": family(law), **{key: _plain(value) for key, value in given.items()}}
    if isinstance(law, QuantileTable):
        return law.record
    values = np.asarray(law.ppf(_SHARES), dtype=float)
    if hasattr(law, "pmf"):
        values = np.unique(getattr(law, "xk", values))
        if abs((chances := law.pmf(values)).sum() - 1) < 1e-8:
            return {"law": "list", "values": values.tolist(), "probabilities": chances.tolist()}
    elif np.isfinite(values).all() and np.ptp(values) > 0:
        ends = [_plain(end) for end in law.ppf([0.0, 1.0])]
        table = {"shares": _SHARES.tolist(), "values": np.maximum.accumulate(values).tolist()}
        return {"law": "quantiles", "ends": ends, **table}
    raise InputError(f"The law of '{name}' cannot be written down. Use one from scipy.stats.")


def from_record(name: str, record: Mapping[str, Any]) -> Law:
    match record["law"]:
        case "quantiles":
            return QuantileTable(dict(record))
        case "list":
            return stats.rv_discrete(values=(record["values"], record["probabilities"]))
    return named_law(name, record)


def _plain(value: Any) -> float | str:
    return float(value) if np.isfinite(value) else str(float(value))  # JSON has no infinity


class QuantileTable(stats.rv_continuous):
    """A law that passes smoothly through stored quantiles."""

    def __init__(self, record: dict[str, Any], **_: Any) -> None:
        self.record = record
        scores, values = ndtri(record["shares"]), np.array(record["values"], dtype=float)
        self._value_at = PchipInterpolator(scores, values)
        distinct, first = np.unique(values, return_index=True)
        self._score_at = PchipInterpolator(distinct, scores[first])
        low, high = map(float, record["ends"])
        super().__init__(a=low, b=high, name="quantiles")

    def _updated_ctor_param(self) -> dict[str, Any]:
        return {"record": self.record}  # SciPy copies a law this way

    def _ppf(self, q: Array) -> Array:
        return self._value_at(np.clip(ndtri(q), *self._value_at.x[[0, -1]]))

    def _cdf(self, x: Array) -> Array:
        return ndtr(self._score_at(np.clip(x, *self._score_at.x[[0, -1]])))

    def _pdf(self, x: Array) -> Array:
        inside = np.clip(x, *self._score_at.x[[0, -1]])
        return (x == inside) * stats.norm.pdf(self._score_at(inside)) * self._score_at(inside, 1)
