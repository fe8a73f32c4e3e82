"""The four S-shaped curves of a hit/miss analysis (chapter 17): POD = F(intercept + slope * x)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from ...arrays import Array
from .newton import Point


@dataclass(frozen=True)
class Link:
    """F as logarithms, which keep their digits where a hit or a miss is very unlikely."""

    log_hit: Callable[[Array], Array]  # log F
    log_miss: Callable[[Array], Array]  # log (1 - F)
    log_density: Callable[[Array], Array]  # log F'
    bend: Callable[[Array], Array]  # F'' / F'

    def pod(self, eta: Array) -> Array:
        return np.exp(self.log_hit(eta))

    def mirrored(self) -> "Link":
        """The same curve turned upside down, and left to right."""
        return Link(
            lambda eta: self.log_miss(-eta),
            lambda eta: self.log_hit(-eta),
            lambda eta: self.log_density(-eta),
            lambda eta: -self.bend(-eta),
        )


def _exp(eta: Array) -> Array:
    return np.exp(np.clip(eta, -300, 300))


_CLOGLOG = Link(
    lambda eta: np.where(eta < -300, eta, np.log(-np.expm1(-_exp(eta)))),
    lambda eta: -_exp(eta),
    lambda eta: eta - _exp(eta),
    lambda eta: 1 - _exp(eta),
)
LINKS = {
    "logit": Link(
        special.log_expit,
        lambda eta: special.log_expit(-eta),
        lambda eta: special.log_expit(eta) + special.log_expit(-eta),
        lambda eta: -np.tanh(eta / 2),
    ),
    "probit": Link(
        special.log_ndtr,
        lambda eta: special.log_ndtr(-eta),
        lambda eta: -(eta**2 + np.log(2 * np.pi)) / 2,
        lambda eta: -eta,
    ),
    "cloglog": _CLOGLOG,
    "loglog": _CLOGLOG.mirrored(),
}


@dataclass(frozen=True)
class Outcomes:
    """The sizes x of the hits and of the misses, and their likelihood under one link."""

    link: str
    hits: Array
    misses: Array
    k: float  # so many readings count as one

    def log_likelihood(self, height: Any, slope: Any) -> Any:
        """For one curve, or for many at once."""
        link = LINKS[self.link]
        height, slope = np.expand_dims(height, -1), np.expand_dims(slope, -1)
        of_hits = link.log_hit(height + slope * self.hits).sum(axis=-1)
        return (of_hits + link.log_miss(height + slope * self.misses).sum(axis=-1)) / self.k

    def at(self, parameters: Array) -> Point:
        """The log-likelihood of one curve, with its slope and curvature."""
        link, n = LINKS[self.link], len(self.hits)
        terms = np.vander(np.r_[self.hits, self.misses], 2, increasing=True)
        eta = terms @ parameters
        logs = np.r_[link.log_hit(eta[:n]), link.log_miss(eta[n:])]
        pull = np.exp(link.log_density(eta) - logs)
        pull[n:] *= -1
        information = (terms.T * (pull * (pull - link.bend(eta)))) @ terms
        return Point(parameters, logs.sum() / self.k, pull @ terms / self.k, information / self.k)
