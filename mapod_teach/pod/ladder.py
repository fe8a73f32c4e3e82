"""The paper's ladder of methods (chapter 11): climb only as far as the tests demand.

The ladder fits and judges models. It never sees a threshold, so it cannot shop for a small a90/95.
"""

from dataclasses import dataclass, field

from ..errors import InputError, listing, quietly
from ..study import Runs
from .binomial_berens import FEWEST_RUNS
from .checks import Check, check
from .metamodel import GOOD_Q2, Metamodel
from .methods import METHODS, TITLES, takes
from .model import Model
from .refusals import require_varied_inputs

PASSED = {
    "berens": "No test speaks against a straight line with normal, equal, independent scatter.",
    "binomial-berens": "The line and the equal scatter hold, and it needs no normal scatter.",
    "chaos": "No test speaks against its residuals.",
    "kriging": "It assumes only a signal that is smooth in the inputs.",
    "robust": "It needs no straight line, no normal scatter and no equal scatter.",
}


@dataclass(frozen=True)
class Step:
    """One rung: whether the method's assumptions hold, and why."""

    method: str
    holds: bool
    reason: str

    def __str__(self) -> str:
        return f"{TITLES[self.method]}: {'kept' if self.holds else 'not kept'}. {self.reason}"


@dataclass(frozen=True, eq=False)
class Ladder:
    """The methods that one table of runs allows. Each is fitted once, when it is first needed."""

    runs: Runs
    transform: str | float
    log_size: bool
    level: float
    seed: int
    _models: dict[str, Model] = field(default_factory=dict)

    @property
    def rungs(self) -> tuple[str, ...]:
        if self.runs.censoring.any() or self.runs.repeats > 1:
            return ("berens",)
        higher = ("chaos", "kriging") if self.runs.inputs else ("robust",)
        return ("berens", "binomial-berens", *higher)

    def model(self, method: str) -> Model:
        if method not in self._models:
            fit = METHODS[method]
            seed = {"seed": self.seed} if takes(fit, "seed") else {}
            with quietly():  # only the chosen method's warnings concern the reader
                self._models[method] = fit(self.runs, self.transform, self.log_size, **seed)
        return self._models[method]

    def climb(self) -> tuple[Step, ...]:
        """Each rung in turn, up to the first that holds."""
        self.model("berens")  # what Berens refuses, every method refuses
        if self.runs.inputs:
            require_varied_inputs(self.runs)
        steps = []
        for method in self.rungs:
            steps.append(self.judge(method))
            if steps[-1].holds:
                break
        return tuple(steps)

    def chosen(self, steps: tuple[Step, ...]) -> Model:
        """The rung that holds, or else the highest that could be fitted."""
        for step in reversed(steps):
            if step.method == "binomial-berens" and not step.holds:
                continue  # it has nothing over Berens then, and may have no bound
            if self.can_fit(step.method):
                return self.model(step.method)
        return self.model("berens")

    def can_fit(self, method: str) -> bool:
        try:
            self.model(method)
        except InputError:
            return False
        return True

    def judge(self, method: str) -> Step:
        try:
            model = self.model(method)
        except InputError as refusal:
            return Step(method, False, str(refusal))
        quality = ""
        if isinstance(model, Metamodel):
            if model.q2 < GOOD_Q2:
                poor = f"It predicts new runs poorly: Q² is {model.q2:.1%}, under {GOOD_Q2:.0%}."
                return Step(method, False, poor)
            quality = f"It predicts new runs well: Q² is {model.q2:.1%}. "
        if failed := self.failed_tests(model):
            return Step(method, False, quality + _rejection(failed))
        if method == "binomial-berens" and len(self.runs) < FEWEST_RUNS:
            return Step(method, False, f"It gives no a90/95 from fewer than {FEWEST_RUNS} runs.")
        return Step(method, True, quality + PASSED[method])

    def failed_tests(self, model: Model) -> list[Check]:
        return check(model, self.level).against_the_model if model.assumes else []


def _rejection(failed: list[Check]) -> str:
    tests = (f"{test.assumption} ({test.name}, {test.p_text})" for test in failed)
    return f"The tests reject: {listing(tests)}."
