"""Polynomial chaos (chapter 9): a polynomial in all the inputs, with normal scatter round it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import linalg

from ..arrays import Array
from ..errors import InputError
from ..options import whole_number
from ..study import Runs
from . import polynomials as poly
from .input_checks import require_distinct_inputs
from .inputs import sample_inputs
from .metamodel import DRAWS, Metamodel
from .model import require_plain_signals
from .transform import fit_transform, size_axis

TRUNCATIONS = (1.0, 0.75, 0.5)
MOST_TERMS = 600
MOST_CELLS = 10_000_000  # runs times terms, to bound the memory


def chaos(
    runs: Runs,
    transform: str | float = "auto",
    log_size: bool = False,
    *,
    degree: int | None = None,
    points: int = 1024,
    seed: int = 0,
) -> "Chaos":
    """Fit a polynomial chaos by least squares.

    degree: the total degree. By default, the one with the best leave-one-out Q².
    points: how many values of the other inputs the POD is averaged over.
    The other options are those of `berens`.
    """
    require_plain_signals(runs, "Polynomial chaos")
    require_distinct_inputs(runs, "Polynomial chaos")
    fitted = fit_transform(runs, transform, log_size)
    polynomials = [poly.for_size(runs.size_law, runs.sizes, log_size)]
    polynomials += map(poly.for_input, runs.inputs.values(), runs.input_values.T)
    values = np.column_stack([size_axis(runs.sizes, log_size), runs.input_values])
    y = fitted.working(runs.signals)
    if degree is None:
        expansion = best_expansion(polynomials, values, y)
    else:
        expansion = expansion_of_degree(polynomials, values, y, degree)
    sample = sample_inputs(runs, whole_number("number of points", points, 16, 16_384), seed)
    return Chaos(runs, fitted, log_size, sample, seed, polynomials, expansion)


@dataclass(frozen=True)
class Expansion:
    """One least-squares fit, on the working scale."""

    powers: Array  # one row for each term, one column for each variable; the size is first
    coefficients: Array
    root: Array  # R of the basis matrix's QR: the coefficients' covariance is sigma² / (R'R)
    residuals: Array
    leverage: Array
    sigma: float

    @property
    def left_out_errors(self) -> Array:
        """Each run's error under the fit without it. Least squares needs no refit for this."""
        return self.residuals / (1 - self.leverage)

    @property
    def error(self) -> float:
        return float(np.mean(self.left_out_errors**2))


def least_squares(matrix: Array, powers: Array, y: Array) -> Expansion | None:
    """The fit, or None if the runs cannot tell its terms apart."""
    q, r = linalg.qr(matrix, mode="economic")
    leverage, pivots = np.einsum("ij,ij->i", q, q), np.abs(np.diag(r))
    if pivots.min() < 1e-9 * pivots.max() or leverage.max() > 1 - 1e-9:
        return None
    coefficients = linalg.solve_triangular(r, q.T @ y)
    residuals = y - matrix @ coefficients
    sigma = np.sqrt(residuals @ residuals / (len(y) - len(powers)))
    return Expansion(powers, coefficients, r, residuals, leverage, max(sigma, 1e-12 * y.std()))


def expansions(
    polynomials: list[poly.Polynomials], values: Array, y: Array, degree: int
) -> Iterator[Expansion]:
    """The fits of one degree that the runs can bear, from the fullest to the most truncated."""
    n, tried = len(y), set()
    most = max(min(int(0.75 * n), MOST_TERMS, MOST_CELLS // n), len(polynomials) + 1)
    for q in TRUNCATIONS:
        powers = poly.terms([p.degree for p in polynomials], degree, q, most)
        if powers is not None and len(powers) not in tried:
            tried.add(len(powers))
            if fit := least_squares(poly.basis(polynomials, powers, values), powers, y):
                yield fit


def expansion_of_degree(
    polynomials: list[poly.Polynomials], values: Array, y: Array, degree: int
) -> Expansion:
    whole_number("degree", degree, 1, poly.MAX_DEGREE)
    for fit in expansions(polynomials, values, y, degree):
        return fit
    raise InputError(
        f"These {len(y)} runs cannot fix a chaos of degree {degree}. Lower the degree, add runs, "
        "or leave out an input that differs in one run only."
    )


def best_expansion(polynomials: list[poly.Polynomials], values: Array, y: Array) -> Expansion:
    """Raise the degree until three in a row fail to predict left-out runs better."""
    best, best_degree = expansion_of_degree(polynomials, values, y, 1), 1
    for degree in range(2, poly.MAX_DEGREE + 1):
        if degree > best_degree + 3 or best.error < 1e-20 * y.var():
            break
        for fit in expansions(polynomials, values, y, degree):
            if fit.error < 0.99 * best.error:  # more terms must earn their place
                best, best_degree = fit, degree
    return best


@dataclass(frozen=True, eq=False, repr=False)
class Chaos(Metamodel):
    """A fitted chaos: `degree`, `coefficients`, `sigma`, `q2`, `predict` and `pod`."""

    method = "chaos"
    assumes = ("linearity", "ks", "ad", "bp", "dw")
    model_error = "coefficients"
    polynomials: list[poly.Polynomials]
    expansion: Expansion

    @property
    def degree(self) -> int:
        return int(self.expansion.powers.sum(axis=1).max())

    @property
    def sigma(self) -> float:
        return self.transform.gain * self.expansion.sigma

    @property
    def coefficients(self) -> pd.Series:
        """By term, on the scale of y. Each square is that term's part of the variance."""
        values = self.transform.gain * self.expansion.coefficients
        values[0] += self.transform.offset
        return pd.Series(values, list(map(self._name, self.expansion.powers)), name="coefficient")

    def _name(self, powers: Array) -> str:
        names = zip([self.runs.size, *self.runs.inputs], powers, strict=True)
        return " × ".join(f"{x}^{k}" if k > 1 else f"{x}" for x, k in names if k) or "mean"

    def _residuals(self) -> Array:
        return self.expansion.left_out_errors

    def _tested_residuals(self) -> Array:
        return self.expansion.residuals / np.sqrt(1 - self.expansion.leverage)

    def _predict(self, sizes: Array, inputs: Array) -> tuple[Array, Array]:
        values = np.column_stack([size_axis(sizes, self.log_size), inputs])
        mean = poly.basis(self.polynomials, self.expansion.powers, values)
        return mean @ self.expansion.coefficients, np.full(len(sizes), self.expansion.sigma)

    @cached_property
    def _input_part(self) -> Array:
        """Each term is a polynomial of size times one of the inputs; this is the second."""
        return poly.basis(self.polynomials[1:], self.expansion.powers[:, 1:], self.sample.points)

    def _size_part(self, size: float) -> Array:
        powers, x = self.expansion.powers[:, 0], size_axis(np.array([size]), self.log_size)
        return self.polynomials[0](x, powers.max())[0, powers]

    def _on_sample(self, size: float) -> tuple[Array, Array]:
        mean = self._input_part @ (self._size_part(size) * self.expansion.coefficients)
        return mean, np.array(self.expansion.sigma)

    def _plausible_margins(self, level: float, near: float) -> Callable[[float], Array]:
        """As for Berens: draw sigma, then the coefficients given sigma."""
        fit, rng = self.expansion, np.random.default_rng([self.seed, 1])
        freedom = len(self.runs) - len(fit.powers)
        sigma = fit.sigma * np.sqrt(freedom / rng.chisquare(freedom, DRAWS))
        # The sign of each row of R is arbitrary; fixing it makes the draws repeatable.
        root = np.sign(np.diag(fit.root))[:, None] * fit.root
        errors = linalg.solve_triangular(root, rng.standard_normal((len(fit.powers), DRAWS)))
        in_sigmas = fit.coefficients[:, None] / sigma + errors
        in_sigmas[0] -= level / sigma  # the first term is the constant 1
        inputs = self._input_part.astype(np.float32)
        return lambda size: inputs @ (self._size_part(size)[:, None] * in_sigmas).astype(np.float32)

    def _bounded_by(self) -> str:
        # Sobol' points of known laws add little error. A table's own rows are a real sample.
        return "total" if None in self.runs.inputs.values() else self.model_error

    def _facts(self) -> tuple[str, dict[str, str]]:
        return "Polynomial chaos model", self._common_facts() | {
            "degree": f"{self.degree}, with {len(self.expansion.powers)} terms",
            "sigma": f"{self.sigma:.4g}",
            "Q²": f"{self.q2:.1%}",
        }
