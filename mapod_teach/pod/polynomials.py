"""The building blocks of polynomial chaos (chapter 9): polynomials that suit each input's law."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Array
from ..study.laws import Law, family

MAX_DEGREE = 10
TRUNCATIONS = (1.0, 0.75, 0.5)
MOST_TERMS = 600
MOST_CELLS = 10_000_000  # runs times terms, to bound the memory
LIGHT_TAILED = ("norm", "expon", "gamma", "erlang", "chi2")
SCORES = np.linspace(-12, 12, 241)  # any law is an image of the normal one: integrate there


@dataclass(frozen=True)
class Polynomials:
    """Polynomials of degree 0, 1, 2... that are orthonormal for one law.

    They are Legendre's for a uniform law and Hermite's for a normal one. Each follows from
    the two before it: b[k+1] p[k+1] = (x - a[k]) p[k] - b[k] p[k-1].
    """

    a: Array
    b: Array
    through: Law = None  # if set, x is the input's normal score under this law

    @property
    def degree(self) -> int:
        return len(self.a)

    def __call__(self, values: Array, degree: int) -> Array:
        """One row for each value, one column for each degree."""
        if self.through is not None:
            values = ndtri(np.clip(self.through.cdf(values), 1e-12, 1 - 1e-12))
        p = [np.zeros_like(values), np.ones_like(values)]
        for k in range(min(degree, self.degree)):
            p.append(((values - self.a[k]) * p[-1] - self.b[k] * p[-2]) / self.b[k + 1])
        return np.column_stack(p[1:])


def orthonormal(nodes: Array, weights: Array, through: Law = None) -> Polynomials:
    """Stieltjes' procedure, for a law given as values with their probabilities."""
    weights = weights / weights.sum()
    a = []
    b = [0.0]
    before = np.zeros_like(nodes)
    p = np.ones_like(nodes)
    # An input with three distinct values cannot show more than a parabola.
    for _ in range(min(MAX_DEGREE, len(np.unique(nodes)) - 1)):
        a.append(weights @ (nodes * p**2))
        following = (nodes - a[-1]) * p - b[-1] * before
        b.append(np.sqrt(weights @ following**2))
        before = p
        p = following / b[-1]
    return Polynomials(np.array(a), np.array(b), through)


def has_polynomials(law: Law) -> bool:
    """A law with long tails has none of its own: its high powers have no mean."""
    return family(law) in LIGHT_TAILED or bool(np.isfinite(law.ppf([0.0, 1.0])).all())


def quadrature(law: Law) -> tuple[Array, Array]:
    """Values and probabilities that stand for a law."""
    if hasattr(law, "pmf"):
        values = np.unique(law.ppf(np.linspace(1e-9, 1 - 1e-9, 10_000)))
        return values, law.pmf(values)
    tail = ndtr(-np.abs(SCORES))
    return np.where(SCORES < 0, law.ppf(tail), law.isf(tail)), np.exp(-(SCORES**2) / 2)


def for_input(law: Law, values: Array) -> Polynomials:
    if law is None:
        return orthonormal(values, np.ones(len(values)))
    if has_polynomials(law) or hasattr(law, "pmf"):
        return orthonormal(*quadrature(law))
    return orthonormal(SCORES, np.exp(-(SCORES**2) / 2), through=law)


def for_size(law: Law, sizes: Array, log_size: bool) -> Polynomials:
    """Never through the law's CDF, which would bend a straight response."""
    if law is None or not has_polynomials(law):
        nodes, weights = sizes, np.ones(len(sizes))
    else:
        nodes, weights = quadrature(law)
    if log_size:
        nodes, weights = np.log(nodes[nodes > 0]), weights[nodes > 0]
    return orthonormal(nodes, weights)


def terms(limits: list[int], degree: int, q: float, most: int) -> Array | None:
    """Each term's degree in each variable, or None if there are more than `most` terms.

    q = 1 keeps all terms up to the total degree. A smaller q drops products of high degree
    first (hyperbolic truncation), since they are many and seldom matter.
    """

    def fill(variable: int, budget: float) -> Iterator[tuple[int, ...]]:
        if variable == len(limits):
            yield ()
            return
        for power in range(min(degree, limits[variable]) + 1):
            if power**q <= budget + 1e-9:
                yield from ((power, *rest) for rest in fill(variable + 1, budget - power**q))

    found = list(islice(fill(0, degree**q), most + 1))
    if len(found) > most:
        return None
    return np.array(sorted(found, key=lambda term: (sum(term), [-power for power in term])))


def sets_of_terms(polynomials: list[Polynomials], degree: int, runs: int) -> Iterator[Array]:
    """The sets of terms of one degree that so many runs can bear, the fullest first."""
    most = max(min(int(0.75 * runs), MOST_TERMS, MOST_CELLS // runs), len(polynomials) + 1)
    counts = set()
    for q in TRUNCATIONS:
        powers = terms([of_input.degree for of_input in polynomials], degree, q, most)
        if powers is not None and len(powers) not in counts:
            counts.add(len(powers))
            yield powers


def name_of(term: Array, variables: list[str]) -> str:
    """Such as 'a × gap^2'."""
    factors = []
    for name, power in zip(variables, term, strict=True):
        if power > 0:
            factors.append(f"{name}^{power}" if power > 1 else f"{name}")
    return " × ".join(factors) or "mean"


def basis(polynomials: list[Polynomials], powers: Array, values: Array) -> Array:
    """One row for each point, one column for each term: a product of one-input polynomials."""
    matrix = np.ones((len(values), len(powers)))
    for of_input, power, column in zip(polynomials, powers.T, values.T, strict=True):
        matrix *= of_input(column, power.max())[:, power]
    return matrix
