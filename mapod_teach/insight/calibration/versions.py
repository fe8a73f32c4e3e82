"""A metamodel's own error, as many versions of it that all fit its runs.

Its errors at nearby flaws go together, so they do not average out as scatter does.
"""

from collections.abc import Callable

import numpy as np
from scipy import linalg

from ...arrays import Array
from ...errors import InputError
from ...pod import polynomials
from ...pod.chaos import Chaos, plausible_fits
from ...pod.kriging import Kriging
from ...pod.metamodel import Metamodel

VERSIONS = 64
BLOCK = 1024  # flaws predicted at once, to bound the memory
# From sizes and inputs to the mean and the scatter on the metamodel's working scale.
# Both have a row for each version.
Versions = Callable[[Array, Array], tuple[Array, Array]]


def versions_of(model: Metamodel, sizes: Array, inputs: Array, seed: int) -> Versions:
    """`sizes` and `inputs` are a few flaws that are spread over the whole field."""
    chance = np.random.default_rng([seed, 3])
    if isinstance(model, Chaos):
        return _of_chaos(model, chance)
    if isinstance(model, Kriging):
        return _of_kriging(model, model.scaled(sizes, inputs), chance)
    raise InputError(f"{model.title} cannot be calibrated. Use mt.chaos or mt.kriging.")


def _of_chaos(model: Chaos, chance: np.random.Generator) -> Versions:
    coefficients, sigmas = plausible_fits(model.expansion, chance)

    def versions(sizes: Array, inputs: Array) -> tuple[Array, Array]:
        values = np.column_stack([model.axis(sizes), inputs])
        psi = polynomials.basis(model.polynomials, model.powers, values)
        return (psi @ coefficients[:, :VERSIONS]).T, sigmas[:VERSIONS, None]

    return versions


def _of_kriging(model: Kriging, anchors: Array, chance: np.random.Generator) -> Versions:
    """Draw the errors at the anchors, and carry them to other flaws by their covariance.

    The part of a flaw's error that the anchors do not explain is taken as scatter.
    """
    process = model.process
    covariance = process.covariance(anchors)
    jitter = 1e-6 * np.diag(covariance).max() + 1e-10 * process.variance
    root = linalg.cholesky(covariance + jitter * np.eye(len(anchors)), lower=True)
    normals = chance.standard_normal((VERSIONS, len(anchors)))

    def of_block(points: Array) -> tuple[Array, Array]:
        mean, variance = process.predict(points)
        carried = linalg.solve_triangular(root, process.covariance(anchors, points), lower=True)
        unexplained = np.maximum(variance - np.sum(carried**2, axis=0), 0)
        return mean + normals @ carried, np.sqrt(unexplained + process.nugget * process.variance)

    def versions(sizes: Array, inputs: Array) -> tuple[Array, Array]:
        points = model.scaled(sizes, inputs)
        blocks = [of_block(points[i : i + BLOCK]) for i in range(0, len(points), BLOCK)]
        return np.hstack([means for means, _ in blocks]), np.hstack([sds for _, sds in blocks])

    return versions
