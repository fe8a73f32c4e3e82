"""Two ways to share a variance among inputs. Both give (first, total), by version and group."""

from collections.abc import Callable, Iterable

import numpy as np

from ...arrays import Array
from ...errors import InputError
from ...pod.chaos import Chaos
from .refits import chaos_coefficients, part_sums


def pick_freeze(
    output: Callable[[Array], Array],
    one: Array,
    other: Array,
    groups: Iterable[list[int]],
    if_constant: str,
) -> tuple[Array, Array]:
    """Take two samples of flaws. Give the first a group's inputs from the second, and compare.

    `output` is by version, point and size. The variances are added over the sizes before they
    are divided, so a size at which nothing varies weighs nothing.
    """
    a, b = output(one), output(other)
    largest = np.abs(a[0]).max()
    centre = (a + b).mean(axis=1, keepdims=True, dtype=float).astype(a.dtype) / 2
    a, b = a - centre, b - centre
    variance = part_sums(_product(a, a) + _product(b, b)) / 2
    if not variance.min() > one.shape[0] * max(1e-7 * largest, 1e-150) ** 2:
        raise InputError(if_constant)
    first, total = [], []
    for columns in groups:
        mixed = one.copy()
        mixed[:, columns] = other[:, columns]
        change = output(mixed) - centre - a
        first.append(part_sums(_product(b, change)) / variance)  # Saltelli's estimator
        total.append(part_sums(_product(change, change)) / 2 / variance)  # Jansen's
    return np.column_stack(first), np.column_stack(total)


def _product(left: Array, right: Array) -> Array:
    return np.einsum("vps,vps->vp", left, right)


def from_coefficients(model: Chaos, groups: Iterable[list[int]]) -> tuple[Array, Array]:
    """Each term's squared coefficient is its part of the variance. The size is column 0."""
    squares, used = chaos_coefficients(model)[1:].T ** 2, model.powers[1:] > 0
    shares = squares / squares.sum(axis=1, keepdims=True)
    first, total = [], []
    for columns in groups:
        inside, outside = used[:, columns].any(axis=1), np.delete(used, columns, 1).any(axis=1)
        first.append(shares @ (inside & ~outside))
        total.append(shares @ inside)
    return np.column_stack(first), np.column_stack(total)
