"""Polynomial chaos (chapter 9): a polynomial in all the inputs, with normal scatter round it.

    y = c[0] + c[1] * psi_1(a, x) + c[2] * psi_2(a, x) + ... + residual

a is the size, x the other inputs, y the transformed signal and y_s the transformed threshold.
`psi` is a table of the terms: a row for each flaw, and a column for each term. The first column
is all 1. `polynomials.py` makes it, so that every other term has mean 0 and variance 1.
A term of degree 1 is (x - its mean) / its standard deviation. Where the runs are few, the
products of high degree are left out.

The POD at one size is the mean of `chances`, over many x drawn from their laws (inputs.py).
Its lower bound is the POD that 95% of the `plausible_fits` exceed (`_bound`, in metamodel.py),
and a90/95 is the size at which that bound reaches 90%.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.special import ndtr as Phi

from ..arrays import Array
from ..errors import InputError
from ..options import whole_number
from ..study import Runs
from . import polynomials as poly
from .inputs import sample_inputs
from .metamodel import DRAWS, Metamodel
from .refusals import require_distinct_inputs, require_plain_signals
from .transform import fit_transform, size_axis

# The mathematics


@dataclass(frozen=True)
class Fit:
    c: Array  # the coefficients. But for c[0], each one's square is its part of y's variance.
    residuals: Array
    sigma: float
    leverage: Array  # how hard each run pulls the fit towards itself, from 0 to 1
    root: Array  # R of psi = QR: the coefficients' covariance is sigma² / (R'R)


def least_squares(psi: Array, y: Array) -> Fit | None:
    """The coefficients with the smallest sum of squared residuals; None if there are no such.

    >>> psi = np.array([[1.0, -1], [1, -1], [1, 1], [1, 1]])
    >>> least_squares(psi, y=np.array([2.0, 4, 6, 8])).c.round(2)
    array([5., 2.])
    """
    q, r = linalg.qr(psi, mode="economic")
    leverage = np.sum(q**2, axis=1)
    pivots = np.abs(np.diag(r))
    if pivots.min() < 1e-9 * pivots.max() or leverage.max() > 1 - 1e-9:
        return None  # these runs cannot tell the terms apart
    c = linalg.solve_triangular(r, q.T @ y)  # the same as np.linalg.lstsq(psi, y)
    residuals = y - psi @ c
    sigma = np.sqrt(residuals @ residuals / (len(y) - len(c)))
    return Fit(c, residuals, max(sigma, 1e-12 * y.std()), leverage, r)


def leave_one_out_errors(fit: Fit) -> Array:
    """Each run's error under the fit without it. This equals fitting again, exactly."""
    return fit.residuals / (1 - fit.leverage)


def q2(fit: Fit, y: Array) -> float:
    """Q²: the share of the variance of y that the fit predicts for runs it has not seen.

    With the plain residuals in place of these errors, it would be R².

    >>> psi, y = np.array([[1.0, -1], [1, -1], [1, 1], [1, 1]]), np.array([2.0, 4, 6, 8])
    >>> round(q2(least_squares(psi, y), y), 2)
    0.2
    """
    return float(1 - np.mean(leave_one_out_errors(fit) ** 2) / y.var())


def chances(predicted: Array, sigma: float, y_s: float) -> Array:
    """For each flaw, the chance that its predicted y, psi @ c, plus a residual is above y_s.

    The POD at one size is the mean of these, over many flaws of that size.

    >>> print(chances(np.array([7.0, 8, 9, 12]), sigma=1, y_s=8).mean().round(3))
    0.625
    """
    return Phi((predicted - y_s) / sigma)


def plausible_fits(fit: Fit, chance: np.random.Generator) -> tuple[Array, Array]:
    """For the bound, as for Berens: draw sigma, and then the coefficients (a column each draw)."""
    freedom = len(fit.residuals) - len(fit.c)
    sigmas = fit.sigma * np.sqrt(freedom / chance.chisquare(freedom, DRAWS))
    # The sign of each row of R is arbitrary; fixing it makes the draws repeatable.
    root = np.sign(np.diag(fit.root))[:, None] * fit.root
    errors = linalg.solve_triangular(root, chance.standard_normal((len(fit.c), DRAWS)))
    return fit.c[:, None] + sigmas * errors, sigmas


# Choosing the degree

Candidate = tuple[Array, Fit]  # each term's degree in each variable, and the fit of those terms


def fits_of_degree(
    polynomials: list[poly.Polynomials], values: Array, y: Array, degree: int
) -> Iterator[Candidate]:
    """The fits of one degree that the runs can bear, from the most terms to the fewest."""
    for powers in poly.sets_of_terms(polynomials, degree, len(y)):
        fit = least_squares(poly.basis(polynomials, powers, values), y)
        if fit is not None:
            yield powers, fit


def fullest_fit(
    polynomials: list[poly.Polynomials], values: Array, y: Array, degree: int
) -> Candidate:
    whole_number("degree", degree, 1, poly.MAX_DEGREE)
    for candidate in fits_of_degree(polynomials, values, y, degree):
        return candidate
    raise InputError(
        f"These {len(y)} runs cannot fix a chaos of degree {degree}. Lower the degree, add runs, "
        "or leave out an input that differs in one run only."
    )


def best_fit(polynomials: list[poly.Polynomials], values: Array, y: Array) -> Candidate:
    """Raise the degree until three in a row fail to lower 1 - Q² by a hundredth or more."""
    best = fullest_fit(polynomials, values, y, 1)
    best_degree = 1
    for degree in range(2, poly.MAX_DEGREE + 1):
        if degree > best_degree + 3 or q2(best[1], y) == 1:
            break
        for powers, fit in fits_of_degree(polynomials, values, y, degree):
            if 1 - q2(fit, y) < 0.99 * (1 - q2(best[1], y)):  # more terms must earn their place
                best = powers, fit
                best_degree = degree
    return best


# The method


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
        powers, fit = best_fit(polynomials, values, y)
    else:
        powers, fit = fullest_fit(polynomials, values, y, degree)
    sample = sample_inputs(runs, whole_number("number of points", points, 16, 16_384), seed)
    return Chaos(runs, fitted, log_size, sample, seed, polynomials, powers, fit)


@dataclass(frozen=True, eq=False, repr=False)
class Chaos(Metamodel):
    """A fitted chaos: `degree`, `coefficients`, `sigma`, `q2`, `predict` and `pod`."""

    method = "chaos"
    title = "Polynomial chaos"
    about = (
        "It fits a polynomial in the size and the other inputs, and averages over the laws "
        "of the inputs. It assumes that what is left over is normal, equal and independent."
    )
    assumes = ("linearity", "ks", "ad", "bp", "dw")
    fit = staticmethod(chaos)
    model_error = "coefficients"

    polynomials: list[poly.Polynomials]
    powers: Array  # one row for each term, one column for each variable; the size is first
    expansion: Fit  # on the working scale

    @property
    def degree(self) -> int:
        return int(self.powers.sum(axis=1).max())

    @property
    def sigma(self) -> float:
        return self.transform.gain * self.expansion.sigma

    @property
    def coefficients(self) -> pd.Series:
        """By term, on the scale of y. Each square is that term's part of the variance."""
        values = self.transform.gain * self.expansion.c
        values[0] += self.transform.offset
        names = [poly.name_of(term, [self.runs.size, *self.runs.inputs]) for term in self.powers]
        return pd.Series(values, names, name="coefficient")

    def tested_residuals(self) -> tuple[Array, Array]:
        return self.runs.sizes, self.expansion.residuals / np.sqrt(1 - self.expansion.leverage)

    def _residuals(self) -> Array:
        return leave_one_out_errors(self.expansion)

    def _predict(self, sizes: Array, inputs: Array) -> tuple[Array, Array]:
        psi = poly.basis(self.polynomials, self.powers, np.column_stack([self.axis(sizes), inputs]))
        return psi @ self.expansion.c, np.full(len(sizes), self.expansion.sigma)

    @cached_property
    def _input_part(self) -> Array:
        """Each term is a polynomial of size times one of the inputs; this is the second."""
        return poly.basis(self.polynomials[1:], self.powers[:, 1:], self.sample.points)

    def _size_part(self, size: float) -> Array:
        powers = self.powers[:, 0]
        return self.polynomials[0](self.axis(np.array([size])), powers.max())[0, powers]

    def _on_sample(self, size: float) -> tuple[Array, Array]:
        predicted = self._input_part @ (self._size_part(size) * self.expansion.c)
        return predicted, np.array(self.expansion.sigma)

    def _chances(self, size: float, y_s: float) -> Array:
        return chances(self._on_sample(size)[0], self.expansion.sigma, y_s)

    def _plausible_margins(self, y_s: float, near: float) -> Callable[[float], Array]:
        c, sigmas = plausible_fits(self.expansion, np.random.default_rng([self.seed, 1]))
        c[0] -= y_s  # the first term is the constant 1
        in_sigmas = c / sigmas
        inputs = self._input_part.astype(np.float32)
        return lambda size: inputs @ (self._size_part(size)[:, None] * in_sigmas).astype(np.float32)

    def _bounded_by(self) -> str:
        # Sobol' points of known laws add little error. A table's own rows are a real sample.
        return "total" if None in self.runs.inputs.values() else self.model_error

    def _own_facts(self) -> dict[str, str]:
        return {
            "degree": f"{self.degree}, with {len(self.powers)} terms",
            "sigma": f"{self.sigma:.4g}",
            "Q²": f"{self.q2:.1%}",
        }


METHOD = Chaos
