"""Each inspector's own POD curve, beside that of the pool (chapter 17)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...arrays import ReadOnly
from ...curve import Curve
from ...errors import Caution, InputError, quietly, warn
from ...printing import Printable
from ...study import Runs
from ..methods import METHODS
from ..model import Model
from ..progressive import Choice
from .hit_miss import HitMiss, hit_miss
from .odd_inspectors import inspector_warnings, odd_inspectors

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def inspectors(model: Any, threshold: float | None = None) -> "Inspectors":
    """Fit each inspection alone, as the pooled `model` was fitted, and say who differs.

    Signals need a threshold, and hits take none.
    """
    if not isinstance(model, HitMiss | Model | Choice) or model.runs.repeats == 1:
        raise InputError(
            "inspectors takes a model of repeated inspections, or a progressive choice. "
            "Name one column of hits or signals for each inspector, and fit them together first."
        )
    runs, curves, refusals = model.runs, dict[str, Curve | None](), {}
    with quietly():
        pool = model.pod(threshold)  # type: ignore[arg-type]
        for number, name in enumerate(runs.signal_columns or runs.hit_columns):
            try:
                curves[name] = _fit_alone(model, _one_inspection(runs, number), threshold)
            except InputError as refusal:
                curves[name], refusals[name] = None, str(refusal)
    warn(*inspector_warnings(runs))
    return Inspectors(pool, ReadOnly(curves), tuple(odd_inspectors(runs)), ReadOnly(refusals))


def _one_inspection(runs: Runs, number: int) -> Runs:
    own, units = runs.inspections == number, {"size": runs.size_unit}
    table = pd.DataFrame({"size": runs.sizes[own], "reading": runs.signals[own]})
    group = None if runs.group is None else "group"
    if group:
        table[group] = runs.groups[own]
    if runs.hit_columns:
        return Runs(table, "size", hits="reading", units=units, group=group)
    marks = pd.DataFrame({"reading": runs.censoring[own]})
    return Runs(table, "size", "reading", censored=marks, units=units, group=group)


def _fit_alone(pool: Any, runs: Runs, threshold: Any) -> Curve:
    if isinstance(pool, Choice):  # one inspector's bound needs its guard as much as the pool's
        return pool.of_other_runs(runs, threshold).curve
    if isinstance(pool, HitMiss):
        return hit_miss(runs, pool.link, pool.log_size, bound=pool.bound, ends=pool.ends).pod()
    transform = "none" if pool.lam is None else pool.lam
    bound = {"bound": pool.bound} if hasattr(pool, "bound") else {}
    return METHODS[pool.method](runs, transform, pool.log_size, **bound).pod(threshold)


@dataclass(frozen=True, eq=False, repr=False)
class Inspectors(Printable):
    """The `pool`'s curve, each inspector's in `curves`, and the names of those who `differ`.

    An inspector whose readings give no curve has None, and the reason in `refusals`.
    """

    pool: Curve
    curves: Mapping[str, Curve | None]
    differ: tuple[str, ...]
    refusals: Mapping[str, str]

    @property
    def warnings(self) -> tuple[Caution, ...]:
        return self.pool.warnings

    def table(self) -> pd.DataFrame:
        """a50, a90 and a90/95 of each inspector, and whether that one differs from the others."""
        sizes = ["a50", "a90", "a90_95"]
        rows = [[getattr(curve, size, np.nan) for size in sizes] for curve in self.curves.values()]
        table = pd.DataFrame(rows, pd.Index(list(self.curves), name="inspector"), sizes)
        return table.assign(differs=table.index.isin(self.differ))

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Draw each inspector's curve beside the pool's. Those who differ are named."""
        from ...show.plots.measured import plot_inspectors

        return plot_inspectors(self, ax)

    def _facts(self) -> tuple[str, dict[str, str]]:
        def sizes(curve: Curve) -> str:
            return f"a90 {curve._size_text('a90')}, a90/95 {curve._size_text('a90_95')}"

        facts = {}
        for name, curve in self.curves.items():
            text = f"No curve. {self.refusals[name]}" if curve is None else sizes(curve)
            facts[str(name)] = f"{text} (differs from the others)" if name in self.differ else text
        return "Each inspector alone", facts | {"all, pooled": sizes(self.pool)}
