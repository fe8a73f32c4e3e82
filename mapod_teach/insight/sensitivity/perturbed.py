"""Perturbed-law indices (chapter 13): how the POD and a90 move if one input's law is wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import Caution, InputError, listing, warn
from ...options import finite_number, one_of, threshold_of, whole_number
from ...pod.model import Model
from ...pod.polynomials import has_polynomials
from ...study import Study
from ...study.designs import unit_design
from .cautions import with_cautions
from .index_table import IndexTable
from .refits import margin_of_error, part_sums
from .response import Response, TableLaw, last_crossing, response_of
from .tilting import effective_points, tilted_weights

SHIFTS = {"mean": (-1.0, -0.5, 0.0, 0.5, 1.0), "spread": (-0.5, -0.25, 0.0, 0.25)}
SIZES = 80
FEW_POINTS = 400  # at a POD of 90%, that leaves 40 misses to count
HEAVY_POINT = 0.02


def perturbed_laws(
    model: Model | Study,
    threshold: float | None = None,
    *,
    change: str = "mean",
    shifts: float | Sequence[float] | None = None,
    inputs: str | Sequence[str] | None = None,
    size: float | None = None,
    points: int = 4096,
    seed: int = 0,
) -> pd.DataFrame:
    """Shift each input's law in turn, by giving new weights to one sample of flaws.

    model:  a chaos, a kriging model, or a fast study, which is run about 12 * points times.
            Other models go through a chaos, as in `sobol_indices`.
    change: "mean" moves the mean by each of `shifts`, in standard deviations. "spread" keeps the
            mean, and changes the standard deviation by that share: -0.5 halves it.
    inputs: those to shift; by default, all. A bounded law keeps its bounds.
    size:   where to read the POD; by default, at the a90 of the unchanged laws.

    There is one row for each input and shift. `mean` and `sd` describe the new law. `a90` and
    `pod` hold under it, and `pli` is the relative change in misses: 0.5 is 50% more of them.
    `a90_change` has an approximate 95% interval, `_low` to `_high`, as in `sobol_indices`.
    `effective_points` falls as the weights grow uneven. Warnings are kept in `.attrs["warnings"]`.
    """
    steps = _shifts(one_of("change", change, SHIFTS), shifts)
    model, messages = with_cautions(model)
    points, response = whole_number("number of points", points, 64, 16_384), response_of(model)
    names = list(dict.fromkeys(map(response.name, _listed("inputs", inputs, list(response.laws)))))
    level = response.level(threshold_of(model, threshold))
    if isinstance(model, Study) and model.noise:  # each flaw can simply draw its own noise
        response = response_of(replace(model, laws={**model.laws, **model.noise}, noise={}))
    sample = response.sample(unit_design("sobol", points, len(response.laws), seed))
    flaws = _follow(response, sample, level, size)

    rows: dict[tuple[str, float], dict[str, float]] = {}
    for name in names:
        values = sample[:, list(response.laws).index(name)]
        weights = {shift: tilted_weights(values, change, shift) for shift in steps}
        rows |= {(name, shift): flaws.reweighted(values, w) for shift, w in weights.items()}
        messages += _weight_warnings(name, change, weights) + _tail_warning(response, name)
    table = IndexTable.from_dict(rows, orient="index").rename_axis(["input", "shift"])
    messages += _gap_warnings(table, response)
    table.attrs = {"change": change, "size": flaws.size, "size_unit": response.size_unit}
    table.attrs["warnings"] = tuple(messages)
    warn(*messages)
    return table


def _listed(name: str, given: Any, default: Sequence[Any]) -> list[Any]:
    given = default if given is None else given
    items = list(given) if np.iterable(given) and not isinstance(given, str) else [given]
    if not items:
        raise InputError(f"The list of {name} is empty. Give one or more, or leave it out.")
    return items


def _shifts(change: str, shifts: Any) -> list[float]:
    steps = sorted({finite_number("shift", s) for s in _listed("shifts", shifts, SHIFTS[change])})
    if change == "spread" and steps[0] <= -1:
        raise InputError(
            f"A shift of {steps[0]:g} leaves no spread. Give more than -1: -0.5 halves the spread."
        )
    return steps


@dataclass(frozen=True)
class _Flaws:
    """One sample of flaws, each followed through the sizes. Only their weights will change."""

    sizes: Array
    pods: Array  # by version, flaw and size
    size: float
    pods_at_size: Array  # by flaw
    a90: Array  # under equal weights, by version

    def reweighted(self, values: Array, weights: Array) -> dict[str, float]:
        mean, a90 = weights @ values, _a90(self.sizes, self.pods, weights)
        moved, error = a90[0] - self.a90[0], float(margin_of_error(a90 - self.a90))
        misses = 1 - self.pods_at_size.astype(float)
        return {
            "mean": mean,
            "sd": np.sqrt(weights @ (values - mean) ** 2),
            "a90": a90[0],
            "a90_change": moved,
            "a90_change_low": moved - error,
            "a90_change_high": moved + error,
            "pod": 1 - weights @ misses,
            "pli": weights @ misses / misses.mean() - 1 if misses.mean() > 1e-6 else np.nan,
            "effective_points": effective_points(weights),
        }


def _follow(response: Response, sample: Array, level: float, size: float | None) -> _Flaws:
    size = None if size is None else response.checked_size(size)
    sizes = np.linspace(*response.climb(level), SIZES)
    blocks = np.array_split(sample, 1 + len(sample) // 2048)  # to bound the memory
    pods = np.concatenate([response.pods(sizes, block, level) for block in blocks], axis=1)
    a90 = _a90(sizes, pods, np.full(len(sample), 1 / len(sample)))
    size = float(a90[0]) if size is None else size
    if np.isnan(size):
        first, last = pods[0].mean(axis=0)[[0, -1]]
        raise InputError(
            f"There is no a90 to move: over {response.sizes_text}, the POD goes from {first:.1%} "
            f"to {last:.1%}. Check the threshold and its unit, or give a size to read the POD at."
        )
    return _Flaws(sizes, pods, size, response.pods(np.array([size]), sample, level)[0, :, 0], a90)


def _a90(sizes: Array, pods: Array, weights: Array) -> Array:
    """By version; nan where the weighted POD does not cross 90%."""
    found = part_sums(pods * weights.astype(np.float32)[:, None])
    a90 = last_crossing(sizes, found - 0.9 * part_sums(weights[None, :, None]))
    return np.where((sizes[0] < a90) & (a90 < sizes[-1]), a90, np.nan)


def _weight_warnings(name: str, change: str, weights: dict[float, Array]) -> list[Caution]:
    impossible = [f"{shift:+g}" for shift, w in weights.items() if np.isnan(w[0])]
    uneven = [
        f"{shift:+g}"
        for shift, w in weights.items()
        if effective_points(w) < FEW_POINTS or w.max() > HEAVY_POINT
    ]
    remedy = "Use a smaller shift, or run the study again with the new law (study.with_laws)."
    messages = []
    if impossible:
        messages.append(
            f"No weights on the sampled values of '{name}' can shift its {change} by "
            f"{listing(impossible)}, so those rows are blank. {remedy}"
        )
    if uneven:
        messages.append(
            f"The weights degenerate when the {change} of '{name}' shifts by {listing(uneven)}: "
            "too few points carry the result, so do not rely on it. More points may help. " + remedy
        )
    return [Caution("rough", text) for text in messages]


def _tail_warning(response: Response, name: str) -> list[Caution]:
    law = response.laws[name]
    if isinstance(law, TableLaw) or has_polynomials(law):
        return []
    text = (
        f"The law of '{name}' may have a long tail. A shift towards it then falls mostly on the "
        "rarest values, and says little. Check by running the study with a new law."
    )
    return [Caution("inputs", text)]


def _gap_warnings(table: pd.DataFrame, response: Response) -> list[Caution]:
    weighted = table.dropna(subset="mean")
    lost = [f"'{name}' {shift:+g}" for name, shift in weighted.index[weighted.a90.isna()]]
    messages = []
    if lost:
        messages.append(
            f"The POD does not cross 90% within {response.sizes_text} for {listing(lost)}, so a90 "
            "is blank there. Study a wider range of sizes."
        )
    if weighted.pli.isna().any():
        messages.append("No flaw of this size is missed, so pli is blank. Give a smaller size.")
    return [Caution("not-reached", text) for text in messages]
