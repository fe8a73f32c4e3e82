"""Sobol' indices (chapter 12): the share of the variance that is due to each input."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError, warn
from ...options import fraction, one_of, threshold_of, whole_number
from ...pod.chaos import Chaos
from ...pod.model import Model
from ...pod.polynomials import has_polynomials
from ...study import Study
from ...study.designs import unit_design
from .cautions import with_cautions
from .index_table import IndexTable
from .outputs import pod_output, signal_output, size_output
from .refits import margin_of_error
from .response import Response, response_of
from .variance_shares import from_coefficients, pick_freeze

KINDS = ("curve", "signal", "pod", "size")


def sobol_indices(
    model: Model | Study,
    threshold: float | None = None,
    of: str = "curve",
    *,
    size: float | None = None,
    probability: float | None = None,
    groups: Mapping[str, Sequence[str]] | None = None,
    order: int = 1,
    points: int = 2048,
    seed: int = 0,
) -> pd.DataFrame:
    """Rank the inputs of a chaos, of a kriging model, or of a fast study, which gives the truth.

    For a model of the size alone, such as Berens, a chaos is fitted to its runs, with a warning.

    of:     "curve":  the whole POD curve, over the sizes studied.
            "pod":    the POD at one `size`.
            "size":   the size from which a flaw is found with `probability` (0.9 if not given).
            "signal": the signal, after a metamodel's transform; the same for every threshold.
                      The size counts as an input, unless `size` fixes it.
    groups: inputs to rank as one, such as {"heights": ["h1", "h2"]}.
    order:  2 gives the second-order indices: one row for each pair of inputs, where `second` is
            the share that the two make only together. Each pair costs as much as one more input.
    points: how many pairs of flaws are compared. A study is run up to 11 * points * (inputs + 2)
            times, and 32 times as often if it has noise.

    There is one row for each input. `first` is its share alone, and `total` its share with all
    that it does jointly. Noise is averaged out, and has no share. Columns that end in `_low` and
    `_high` are approximate 95% intervals. They allow for the limited points and runs, but not
    for an effect that the metamodel has taken for noise. Warnings are kept in `.attrs["warnings"]`.
    """
    _check_options(one_of("kind of index", of, KINDS), size, probability)
    order = whole_number("order", order, 1, 2)
    model, cautions = with_cautions(model)
    points, response = whole_number("number of points", points, 64, 16_384), response_of(model)
    size = None if size is None else response.checked_size(size)
    with_size = of == "signal" and size is None
    varied = response
    if with_size:
        varied = replace(response, laws={response.size: response.size_law, **response.laws})
    columns = _columns(varied, groups)
    sets = list(columns.values())
    if order == 2:
        if len(sets) < 2:
            raise InputError("order=2 needs two inputs or groups, and there is one. Leave it out.")
        sets += [left + right for left, right in combinations(sets, 2)]
    shares = unit_design("sobol", points, 2 * len(varied.laws), seed)
    one, other = varied.sample(shares[:, 0::2]), varied.sample(shares[:, 1::2])

    if of == "signal":
        output = signal_output(response, size)
    else:
        level = response.level(threshold_of(model, threshold))
        if of == "size":
            output = size_output(response, level, probability or 0.9, one)
        else:
            output = pod_output(response, level, size, one)
    if with_size and isinstance(model, Chaos) and _suits_size_law(model):
        first, total = from_coefficients(model, sets)
    else:
        first, total = pick_freeze(output.values, one, other, sets, output.if_constant)

    names = list(columns)
    table = _table(first, total, names) if order == 1 else _pair_table(first, names)
    table.attrs = {"of": output.title, "warnings": (*cautions, *output.warnings)}
    warn(*table.attrs["warnings"])
    return table


def _check_options(of: str, size: Any, probability: Any) -> None:
    if of == "pod" and size is None:
        raise InputError("of='pod' is the POD at one size. Give that size, such as size=0.3.")
    if size is not None and of in ("curve", "size"):
        raise InputError(f"of='{of}' takes no size. Leave it out, or use of='pod'.")
    if probability is not None:
        fraction("probability", probability)
        if of != "size":
            raise InputError(f"of='{of}' takes no probability. Leave it out, or use of='size'.")


def _suits_size_law(model: Chaos) -> bool:
    """The coefficients share out the variance only under the laws of their polynomials."""
    return model.runs.size_law is None or has_polynomials(model.runs.size_law)


def _columns(response: Response, groups: Any) -> dict[str, list[int]]:
    """The inputs behind each row of the result. An input in no group has a row of its own."""
    if groups is not None and not isinstance(groups, Mapping):
        raise InputError("Give each group a name, such as groups={'heights': ['h1', 'h2']}.")
    names, rows = list(response.laws), {}
    for group, members in (groups or {}).items():
        listed = list(members) if np.iterable(members) and not isinstance(members, str) else []
        if not listed:
            raise InputError(f"The group '{group}' is {members!r}. Give a list of inputs.")
        rows[group] = [names.index(response.name(member)) for member in listed]
    grouped = [column for columns in rows.values() for column in columns]
    for column, name in enumerate(names):
        if grouped.count(column) > 1:
            raise InputError(f"'{name}' is named twice in the groups. Put it in one group only.")
        if column not in grouped:
            if name in rows:
                raise InputError(f"The group '{name}' has the name of an input. Rename it.")
            rows[name] = [column]
    return dict(sorted(rows.items(), key=lambda row: min(row[1])))


def _table(first: Array, total: Array, names: list[str]) -> pd.DataFrame:
    # Chance can carry an estimate past what is possible: 0 <= first <= total <= 1.
    columns: dict[str, Array] = {}
    ceiling = np.ones(len(names))
    for kind, versions in (("total", total), ("first", first)):
        best, error = np.clip(versions[0], 0, ceiling), margin_of_error(versions)
        ends = {f"{kind}_low": best - error, f"{kind}_high": best + error}
        columns, ceiling = {kind: best, **ends, **columns}, best
    return IndexTable(columns, pd.Index(names, name="input")).clip(0, 1)


def _pair_table(first: Array, names: list[str]) -> pd.DataFrame:
    """`first` has a column for each input, and then one for each pair taken as one input."""
    left, right = np.array(list(combinations(range(len(names)), 2))).T
    second = first[:, len(names) :] - first[:, left] - first[:, right]
    best = np.clip(second[0], 0, 1)
    error = margin_of_error(second)
    columns = {"second": best, "second_low": best - error, "second_high": best + error}
    pairs = pd.MultiIndex.from_tuples(list(combinations(names, 2)), names=["input", "with"])
    return IndexTable(columns, pairs).clip(0, 1)
