"""When a calibration needs care: the flaws contradict the simulator, or do not probe it."""

from collections.abc import Mapping

import numpy as np
from scipy.special import chdtri, stdtrit

from ...arrays import Array
from ...errors import Caution, listing
from ...printing import quantity
from ...study import Runs
from .correction import USUAL_BEND, bow, weighted_lines
from .flaws import Flaws
from .simulators import Simulator

TOLERATED = 1.5  # an effect may be this many times too strong or too weak, and be corrected
LEVEL = 0.005  # of each one-sided test. There are seven, and false alarms add up.
USEFUL = 1 / 3  # recorded inputs that explain less of the variance do not pay for the slope
FLAWS_CONTRADICT = "The flaws contradict the simulator"
REMEDY = (
    "Check the columns and their units, and then the model. Do not sign the result until you "
    "know why."
)


# The tests


def least_squares(terms: list[Array], y: Array, weights: Array) -> tuple[Array, Array]:
    """The coefficient of each term, and how far chance may have moved it.

    A term that only repeats the others gets an enormous margin, and so proves nothing.
    """
    roots = np.sqrt(weights / weights.mean())
    columns = np.column_stack([np.ones(len(y)), *terms]) * roots[:, None]
    inverse = np.linalg.inv(columns.T @ columns + 1e-12 * np.eye(len(terms) + 1))
    coefficients = inverse @ columns.T @ (y * roots)
    freedom = len(y) - len(coefficients)
    sigma = np.sqrt(np.sum((y * roots - columns @ coefficients) ** 2) / freedom)
    sigma = max(sigma, 0.01 * y.std())  # a smaller difference is no contradiction
    margins = stdtrit(freedom, 1 - LEVEL) * sigma * np.sqrt(np.diag(inverse))
    return coefficients[1:], margins[1:]


def disagrees(measured: float, margin: float, simulated: float) -> bool:
    """Is a measured effect surely far from the simulated one?

    >>> disagrees(0.2, margin=0.1, simulated=1), disagrees(0.2, margin=0.6, simulated=1)
    (True, False)
    """
    least, most = sorted([simulated / TOLERATED, simulated * TOLERATED])
    return bool(measured + margin < least or measured - margin > most)


def contradictions(
    x: Array, y: Array, m: Array, v: Array, weights: Array, any_recorded: bool
) -> list[Caution]:
    """Tests that assume nothing of the slope. An offset alone is no contradiction."""
    x = (x - x.mean()) / x.std()
    line = weighted_lines(x, m, weights)
    unusual = m - line.height - line.drift * (x - line.centre)  # for a flaw of its size
    (rise, effect), (rise_margin, effect_margin) = least_squares([x, unusual], y, weights)
    curved = bow(x, (x.min(), x.max()))
    (*_, bend), (*_, bend_margin) = least_squares([x, unusual, curved], y, weights)
    found = []
    if disagrees(rise, rise_margin, float(line.drift)):
        found.append(f"the signal changes with size {_compared(rise, float(line.drift))}")
    if any_recorded and disagrees(effect, effect_margin, 1):
        found.append(f"the recorded inputs act {_compared(effect, 1)}")
    if abs(bend) - bend_margin > USUAL_BEND * y.std():
        found.append("their difference from it bends sharply with size")
    cautions = [Caution("misfit", f"{FLAWS_CONTRADICT}: {text}. {REMEDY}") for text in found]
    return cautions + _too_little_scatter(x, y - effect * unusual, v)


def _compared(measured: float, simulated: float) -> str:
    if measured * simulated <= 0:
        return "in another direction than simulated"
    return f"{measured / simulated:.2g} times as strongly as simulated"


def _too_little_scatter(x: Array, y: Array, v: Array) -> list[Caution]:
    freedom = len(y) - 3
    variance = np.sum(weighted_lines(x, y, np.ones(len(y))).residuals ** 2) / freedom
    least = v.mean() / TOLERATED**2 * chdtri(freedom, 1 - LEVEL) / freedom
    if variance >= least or v.mean() < 1e-4 * y.var():
        return []
    text = (
        f"{FLAWS_CONTRADICT}: they scatter much less than the unrecorded inputs should make them. "
        "If the specimens are more alike than flaws in the field, the bound is too hopeful. "
        "Record those inputs, or use specimens that are typical of the field."
    )
    return [Caution("misfit", text)]


# What the specimens cannot show


def adds_nothing(explained: float, unused: list[str], any_recorded: bool) -> list[Caution]:
    """`unused` are columns of the table that have the name of an input, and were not named."""
    if explained >= USEFUL:
        return []
    why = "no input of theirs was recorded"
    if any_recorded:
        why = f"their recorded inputs explain only {explained:.0%} of the variance of the signal"
    remedy = "Record the inputs that matter most, or measure more flaws."
    if unused:
        remedy = f"The table also has {listing(unused)}: to use them, list them in recorded=[...]."
    text = (
        f"The simulator adds little or nothing to these flaws: {why}. "
        f"The bound may well be wider than from the measured flaws alone. {remedy}"
    )
    return [Caution("adds-nothing", text)]


def outside_the_study(runs: Runs, flaws: Flaws, simulator: Simulator) -> list[Caution]:
    cautions = []
    low, high = simulator.size_range
    slack = 0.02 * (high - low)  # the runs of a metamodel stop a little short of their law's ends
    if (outside := (runs.sizes < low - slack) | (runs.sizes > high + slack)).any():
        text = (
            f"Some measured flaws ({runs.name_rows(outside)}) lie outside the simulated sizes "
            f"({low:.4g} to {quantity(high, simulator.size_unit)}), where the simulator may not "
            "hold. Widen the law of the size, or leave those flaws out."
        )
        cautions.append(Caution("extrapolation", text))
    least, most = simulator.limits(flaws.sizes, flaws.records)
    for name, values in flaws.records.items():
        room = 1e-3 * (most[name] - least[name])  # a value at the very end of its law is inside
        if (outside := (values < least[name] - room) | (values > most[name] + room)).any():
            text = (
                f"Some values of '{name}' ({runs.name_rows(flaws.as_in_runs(outside))}) lie "
                "outside its law in the simulation. Check their unit. If they are right, the law "
                "may be too narrow for the field."
            )
            cautions.append(Caution("inputs", text))
    return cautions


def too_alike(flaws: Flaws, simulator: Simulator) -> list[Caution]:
    """The flaws cannot check the effect of an input that hardly differs among them."""
    lower = simulator.quantiles(flaws.sizes, flaws.records, 0.25)
    upper = simulator.quantiles(flaws.sizes, flaws.records, 0.75)
    if not (names := _narrow(flaws.records, lower, upper)):
        return []
    text = (
        f"The specimens differ much less in {listing(names)} than the field does. For that, the "
        "curve and its bound rest on the simulator alone. Add specimens that differ in it."
    )
    return [Caution("weak-bound", text)]


def _narrow(
    records: Mapping[str, Array], lower: Mapping[str, Array], upper: Mapping[str, Array]
) -> list[str]:
    return [
        name
        for name, values in records.items()
        if not np.isnan(values).any() and np.ptp(values) < np.median(upper[name] - lower[name]) / 2
    ]
