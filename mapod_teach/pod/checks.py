"""Checking the assumptions (chapter 7): five tests on the residuals, each with a verdict."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.stats.diagnostic import het_breuschpagan, lilliefors, normal_ad

from ..arrays import Array, frozen
from ..errors import InputError
from ..options import fraction
from ..printing import Printable
from .durbin_watson import durbin_watson
from .measured.groups import of_each_flaw, shared_part
from .model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The mathematics. Each test gives its statistic and its p-value; Durbin-Watson has its own file.


def lack_of_fit(x: Array, residuals: Array) -> tuple[float, float]:
    """Does a term in size squared explain some of the residuals? The F statistic and its p.

    >>> a = np.linspace(-1, 1, 30)
    >>> lack_of_fit(a, residuals=a**2 + 0.2 * np.sin(40 * a))[1] < 0.001  # a clear bend
    True
    """
    if len(np.unique(x)) < 3:  # a line goes through any two points
        return math.nan, math.nan
    fit = OLS(residuals, np.vander(x, 3)).fit()
    with np.errstate(divide="ignore"):
        return float(fit.tvalues[0] ** 2), float(fit.pvalues[0])


def kolmogorov_smirnov(residuals: Array) -> tuple[float, float]:
    """Lilliefors' form, which allows for the mean and spread having been estimated."""
    statistic, p = lilliefors(residuals, dist="norm", pvalmethod="table")
    return float(statistic), float(p)


def anderson_darling(residuals: Array) -> tuple[float, float]:
    with np.errstate(divide="ignore"):  # a residual 9 sigmas out has probability 0 in floats
        statistic, p = normal_ad(residuals)
    return float(statistic), float(p)


def breusch_pagan(x: Array, residuals: Array) -> tuple[float, float]:
    """The studentised form, which does not itself assume normal residuals."""
    if np.ptp(residuals**2) < 1e-9:  # all equally far from the line
        return 0.0, 1.0
    statistic, p, *_ = het_breuschpagan(residuals, np.vander(x, 2), robust=True)
    return float(statistic), float(p)


# The verdicts

# For each test: its name, what it assumes, and what a rejection tells the reader.
TESTS = {
    "linearity": (
        "Linearity",
        "a straight line",
        "The residuals bend with size: the model has the wrong shape.",
    ),
    "ks": ("Kolmogorov-Smirnov", "normal scatter", "The scatter does not follow a normal law."),
    "ad": (
        "Anderson-Darling",
        "normal scatter in the tails",
        "The scatter does not follow a normal law. This test looks most at the tails.",
    ),
    "bp": ("Breusch-Pagan", "equal scatter", "The scatter changes with size."),
    "dw": (
        "Durbin-Watson",
        "independent residuals",
        "Residuals of neighbouring sizes are related: look for a bend, or for groups of flaws.",
    ),
}
BY_GROUP = (
    "By group",
    "groups that are alike",
    "The groups differ: flaws of one group read alike.",
)
ALTERNATING = (
    "Residuals of neighbouring sizes differ more than chance allows. A Sobol' design can cause "
    "this, since it gives such flaws unlike inputs on purpose."
)


@dataclass(frozen=True, repr=False)
class Check(Printable):
    """One test. It passes unless its p-value is below the level; passing proves nothing."""

    key: str
    statistic: float
    p: float  # nan if the test cannot be run on this table
    level: float
    plain_p: float | None = None  # Kolmogorov-Smirnov only: as if mean and spread were known

    @property
    def name(self) -> str:
        return TESTS.get(self.key, BY_GROUP)[0]

    @property
    def assumption(self) -> str:
        return TESTS.get(self.key, BY_GROUP)[1]

    @property
    def passed(self) -> bool:
        return not self.p < self.level

    @property
    def verdict(self) -> str:
        _, assumption, rejection = TESTS.get(self.key, BY_GROUP)
        if self.key == "dw" and self.statistic > 2:
            rejection = ALTERNATING
        if math.isnan(self.p):
            return f"Not tested: this table cannot show whether to assume {assumption}."
        return f"No evidence against {assumption}." if self.passed else f"Rejected. {rejection}"

    @property
    def p_text(self) -> str:
        if math.isnan(self.p):
            return "no p-value"
        return "p < 0.001" if self.p <= 0.001001 else f"p = {self.p:.3f}"

    def _facts(self) -> tuple[str, dict[str, str]]:
        facts = {"statistic": f"{self.statistic:.4g}", "p-value": self.p_text}
        if self.plain_p is not None:
            facts["plain p-value"] = f"p = {self.plain_p:.3f} (too lenient)"
        return f"{self.name} test", facts | {"verdict": self.verdict}


@dataclass(frozen=True, eq=False, repr=False)
class Checks(Printable, Mapping[str, Check]):
    """The five tests of a model, as `checks.ad` or `checks["ad"]`."""

    model: Model
    sizes: Array
    residuals: Array  # as tested, divided by their standard deviation
    linearity: Check
    ks: Check
    ad: Check
    bp: Check
    dw: Check

    def __getitem__(self, key: str) -> Check:
        if key not in TESTS:
            raise KeyError(key)
        return getattr(self, key)

    def __iter__(self) -> Iterator[str]:
        return iter(TESTS)

    def __len__(self) -> int:
        return len(TESTS)

    @property
    def failed(self) -> list[Check]:
        return [test for test in self.values() if not test.passed]

    @property
    def against_the_model(self) -> list[Check]:
        """The tests that reject something which this model's method assumes."""
        assumed = [test for test in self.failed if test.key in self.model.assumes]
        # Neighbours that differ more than by chance do a bound no harm. Only alike ones do.
        return [test for test in assumed if test.key != "dw" or test.statistic < 2]

    @property
    def passed(self) -> bool:
        return not self.failed

    @property
    def groups(self) -> Check | None:
        """Do the flaws of one group read alike? The statistic is their part of the variance."""
        runs = self.model.runs
        if runs.group is None:
            return None
        part, p = shared_part(*of_each_flaw(runs, self.model.residuals, runs.groups))
        return Check("groups", part, p, self.ks.level)

    @property
    def note(self) -> str:
        """How censored or repeated readings were tested; empty for plain runs."""
        notes = []
        if self.model.runs.repeats > 1:
            notes.append("One reading of each flaw, drawn by lot, was tested.")
        if self.model.runs.censoring.any():
            notes.append("Each censored residual was drawn from the fitted law, beyond its limit.")
        return " ".join(notes)

    def plot(self) -> "Figure":
        """One picture for each test, with its p-value."""
        from ..show.plots.checks import plot_checks

        return plot_checks(self)

    def _facts(self) -> tuple[str, dict[str, str]]:
        facts = {test.name: f"{test.p_text}. {test.verdict}" for test in self.values()}
        facts[self.ks.name] += f" (The plain test gives p = {self.ks.plain_p:.3f}.)"
        if hasattr(self.model, "r2"):
            facts[self.linearity.name] += f" (R² = {self.model.r2:.1%}.)"
        if test := self.groups:
            share = f"{test.statistic:.0%} of the variance belongs to the group"
            facts[test.name] = f"{test.p_text}. {test.verdict} ({share}.)"
        if self.note:
            facts["note"] = self.note
        return f"Tests of the assumptions, at the {100 * self.ks.level:g}% level", facts


def check(model: Model, level: float = 0.10) -> Checks:
    """Test a model's residuals for a bend, normality, equal scatter and independence."""
    if not isinstance(model, Model):
        raise InputError(
            "The tests need signals: check takes a model such as berens(runs). To judge a "
            "hit/miss model, look at its model.checks and model.plot()."
        )
    level = fraction("level", level)
    sizes, residuals = map(frozen, model.tested_residuals())
    x = stats.zscore(model.axis(sizes))
    if model.residuals.std() < 1e-7 * model._centred_y.std():  # an exact fit: nothing to test
        untested = (Check(key, math.nan, math.nan, level, math.nan) for key in TESTS)
        return Checks(model, sizes, frozen(np.zeros(len(sizes))), *untested)
    residuals = (residuals - residuals.mean()) / residuals.std(ddof=1)
    return Checks(
        model,
        sizes,
        frozen(residuals),
        linearity=Check("linearity", *lack_of_fit(x, residuals), level),
        ks=Check("ks", *kolmogorov_smirnov(residuals), level, stats.kstest(residuals, "norm")[1]),
        ad=Check("ad", *anderson_darling(residuals), level),
        bp=Check("bp", *breusch_pagan(x, residuals), level),
        dw=Check("dw", *durbin_watson(x, residuals), level),
    )
