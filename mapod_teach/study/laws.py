"""Laws of the inputs (chapter 3), and how a share between 0 and 1 becomes a value.

A law is a frozen SciPy distribution. The law of a dependent input is a function of
earlier inputs, named as its parameters, that returns such a distribution.
"""

import inspect
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from ..arrays import Array
from ..errors import InputError, listing

Law: TypeAlias = Any  # SciPy gives its frozen distributions no public type

REMEDIES = {
    "uniform": "Give it a spread above zero: SciPy's uniform takes (low, width), not (low, high).",
    "norm": "Give it a spread above zero: SciPy's norm takes (mean, sd).",
    "triang": "SciPy's triangular law is triang(c, low, width), where c = (peak - low) / width "
    "lies between 0 and 1. It does not take (low, peak, high).",
    "truncnorm": "SciPy's truncnorm takes (first, last, mean, sd), where first and last are the "
    "limits, counted in standard deviations from the mean.",
    "lognorm": "SciPy's lognorm takes (s, scale=median), where s, the standard deviation of the "
    "logarithm, is above zero.",
}


def is_dependent(law: Law) -> bool:
    return callable(law) and not hasattr(law, "ppf")


def parents(law: Law) -> list[str]:
    """The inputs on which a dependent law depends."""
    parameters = inspect.signature(law).parameters.values()
    return [parameter.name for parameter in parameters if parameter.default is parameter.empty]


def share_name(name: str) -> str:
    """The column that says where a dependent input lies in its own law, from 0 to 1."""
    return f"{name}_share"


def check_law(name: str, law: Law) -> None:
    if not hasattr(law, "ppf"):
        raise InputError(
            f"The law of '{name}' is {law!r}, which is not a SciPy distribution with a ppf. "
            "Give one such as scipy.stats.norm(mean, sd) or scipy.stats.uniform(low, width)."
        )
    try:
        possible = np.all(np.isfinite(law.ppf(0.5)))
    except TypeError:  # a parameter is missing, or is text
        raise InputError(
            f"The law of '{name}' needs a number for each of its parameters. {_remedy(law)}"
        ) from None
    if not possible:
        raise InputError(f"The law of '{name}' has impossible parameters. {_remedy(law)}")


def _remedy(law: Law) -> str:
    """How SciPy wants this kind of law written."""
    if family(law) in REMEDIES:
        return REMEDIES[family(law)]
    return f"Give it a spread above zero, and see scipy.stats.{family(law)} for what each means."


def check_laws(laws: Mapping[str, Law]) -> None:
    earlier: list[str] = []
    for name, law in laws.items():
        if not is_dependent(law):
            check_law(name, law)
            if np.size(law.ppf(0.5)) != 1:
                raise InputError(
                    f"The law of '{name}' has a list as a parameter. Give one number for each. "
                    + _remedy(law)
                )
        elif unknown := [parent for parent in parents(law) if parent not in earlier]:
            raise InputError(
                f"The law of '{name}' depends on {listing(unknown)}, which does not come "
                f"before it. List each input after those on which it depends."
            )
        elif share_name(name) in laws:
            raise InputError(f"The name '{share_name(name)}' is taken. Rename that input.")
        earlier.append(name)


def draw(
    laws: Mapping[str, Law], shares: Mapping[str, Array], given: Mapping[str, Array] | None = None
) -> dict[str, Array]:
    """Each input's values: those `given`, or else its law's quantiles at its `shares`."""
    values = dict(given or {})
    for name, law in laws.items():
        if name in values:
            continue
        if is_dependent(law):
            law = law(**{parent: values[parent] for parent in parents(law)})
            if not hasattr(law, "ppf"):
                raise InputError(f"The function for '{name}' must return a SciPy distribution.")
        values[name] = np.asarray(law.ppf(shares[name]), dtype=float)
        if not np.isfinite(values[name]).all():
            raise InputError(
                f"The law of '{name}' is impossible for some values of the earlier inputs. "
                + _remedy(law)
            )
    return {name: values[name] for name in laws}


def law_range(law: Law) -> tuple[float, float]:
    """The ends of a law; where it has none, all but one value in a thousand."""
    ends = law.ppf([0.0, 1.0])
    low, high = np.where(np.isfinite(ends), ends, law.ppf([0.001, 0.999]))
    return float(low), float(high)


def family(law: Law) -> str:
    """SciPy's name for the law, such as 'norm' or 'uniform'."""
    return str(getattr(getattr(law, "dist", law), "name", "") or "")


def describe(law: Law) -> str:
    if law is None:
        return "as in the table"
    if is_dependent(law):
        return f"depends on {listing(parents(law))}"
    if family(law) == "norm":
        return f"normal, mean {law.mean():.4g}, sd {law.std():.4g}"
    low, high = law_range(law)
    if family(law) == "uniform":
        return f"uniform from {low:.4g} to {high:.4g}"
    return f"median {law.ppf(0.5):.4g}, from {low:.4g} to {high:.4g}"
