"""How much a result depends on the runs at hand: fit again without some of them (a jackknife).

The runs are dealt into PARTS parts. Version 0 of a metamodel is the model itself, and version k
leaves out part k. Lambda, the degree, the length scales and the scatter stay as fitted.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import linalg, stats

from ...arrays import Array
from ...pod import polynomials as poly
from ...pod.chaos import Chaos
from ...pod.inputs import standard_order
from ...pod.kriging import BLOCK, Kriging, condition, distances, matern, trend_terms
from ...pod.transform import size_axis

PARTS = 16

# From rows of sizes and from points, the predictions by version, point and row of sizes.
# A row holds one size for all the points, or one for each.
Predictor = Callable[[Array, Array], Array]


def part_sums(values: Array) -> Array:
    """Sums by version: of all the points for version 0, and without part k for version k.

    `values` is by version, then point. A simulator has one version, which then serves for all.
    So one jackknife measures both errors: that of the runs, and that of the points.
    """
    parts = np.stack([p.sum(axis=1, dtype=float) for p in np.array_split(values, PARTS, axis=1)], 1)
    parts = np.broadcast_to(parts, (PARTS + 1, *parts.shape[1:]))
    sums = parts.sum(axis=1)
    sums[1:] -= parts[np.arange(1, PARTS + 1), np.arange(PARTS)]
    return sums


def margin_of_error(versions: Array) -> Array:
    """Half the width of a 95% interval, from a result by version."""
    return stats.t.ppf(0.975, PARTS - 1) * np.sqrt((PARTS - 1) * versions[1:].var(axis=0))


def chaos_coefficients(model: Chaos) -> Array:
    """One column for each version. Least squares can take runs out without starting again."""
    fit, order = model.expansion, standard_order(model.runs)
    values = np.column_stack([model.x, model.runs.input_values])
    columns = [fit.c]
    for part in range(PARTS):
        rows = order[part::PARTS]
        basis = poly.basis(model.polynomials, model.powers, values[rows])
        q = linalg.solve_triangular(fit.root, basis.T, trans="T")
        change = np.linalg.lstsq(np.eye(len(q)) - q @ q.T, q @ fit.residuals[rows], rcond=1e-9)[0]
        columns.append(fit.c - linalg.solve_triangular(fit.root, change))
    return np.column_stack(columns)


def chaos_predictor(model: Chaos) -> Predictor:
    coefficients, powers = chaos_coefficients(model), model.powers

    def predict(sizes: Array, points: Array) -> Array:
        of_inputs = poly.basis(model.polynomials[1:], powers[:, 1:], points)
        of_sizes = (
            poly.basis(model.polynomials[:1], powers[:, :1], row[:, None])
            for row in size_axis(sizes, model.log_size)
        )
        return np.array([(of_inputs * of_size) @ coefficients for of_size in of_sizes]).T

    return predict


def kriging_predictor(model: Kriging) -> Predictor:
    process = model.process
    y = model.transform.working(model.runs.signals)[standard_order(model.runs)]
    trends, weights = np.tile(process.trend, (PARTS + 1, 1)), np.zeros((PARTS + 1, len(y)))
    weights[0] = process.weights
    for part in range(PARTS):
        kept = np.arange(len(y)) % PARTS != part
        refit = condition(process.points[kept], y[kept], process.lengths, process.nugget)
        trends[part + 1], weights[part + 1, kept] = refit.trend, refit.weights

    def means(scaled: Array) -> Iterator[Array]:
        for block in np.array_split(scaled, 1 + 8 * len(scaled) // BLOCK):
            correlations = matern(distances(process.points, block, process.lengths))
            yield trends @ trend_terms(block).T + weights @ correlations

    def predict(sizes: Array, points: Array) -> Array:
        rows = np.broadcast_to(sizes, (len(sizes), len(points)))
        return np.stack([np.hstack([*means(model.scaled(row, points))]) for row in rows], axis=-1)

    return predict
