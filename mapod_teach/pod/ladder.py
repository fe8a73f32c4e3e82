"""The paper's ladder of methods (chapter 11): climb only as far as the tests demand.

The ladder fits and judges models. It never sees a threshold, so it cannot shop for a small a90/95.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ..arrays import Array
from ..errors import Caution, InputError, listing, quietly
from ..study import Runs
from .binomial_berens import FEWEST_RUNS
from .checks import Check, check
from .metamodel import GOOD_Q2, Metamodel
from .methods import METHODS, TITLES, takes
from .model import Model
from .refusals import require_varied_inputs
from .trust.input_doubts import following_the_size

LINES = ("berens", "binomial-berens")
METAMODELS = ("chaos", "kriging")
LAST_RUNG = 5  # it has no rung above it, so its test gets a level so many times smaller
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
    _models: dict[str, Any] = field(default_factory=dict, init=False)
    _steps: dict[str, Step] = field(default_factory=dict, init=False)

    @property
    def rungs(self) -> tuple[str, ...]:
        lines = LINES[:1] if self.runs.censoring.any() else LINES
        with_inputs = self.takes_inputs and self.for_metamodels.inputs
        return (*lines, *(METAMODELS if with_inputs else ()), "robust")

    @cached_property
    def following(self) -> dict[str, Array | None]:
        return following_the_size(self.runs) if self.takes_inputs else {}

    @property
    def takes_inputs(self) -> bool:
        runs = self.runs
        return not runs.censoring.any() and runs.repeats == 1 and runs.group is None

    @cached_property
    def for_metamodels(self) -> Runs:
        """The runs, with each input that goes with the size set free of it, or left out."""
        if not self.following:
            return self.runs
        free = {name: left for name, left in self.following.items() if left is not None}
        added = {f"{name} (less its trend)": left for name, left in free.items()}
        return self.runs.with_inputs(self.following, added)

    @property
    def warnings(self) -> list[Caution]:
        """About inputs that are not used as they were given."""
        texts = []
        if self.runs.inputs and not self.takes_inputs:
            texts.append(
                f"The other inputs ({listing(self.runs.inputs)}) count as scatter. Chaos and "
                "kriging take no censored, repeated or grouped readings."
            )
        for name, left in self.following.items():
            how = "get only its distance from its trend" if left is not None else "leave it out"
            texts.append(
                f"The input '{name}' goes with the size, so chaos and kriging {how}. "
                "The POD at each size is taken over the values that go with that size."
            )
        return [Caution("inputs", text) for text in texts]

    def model(self, method: str) -> Any:
        if method not in self._models:
            with quietly():  # only the chosen method's warnings concern the reader
                self._models[method] = self.fit(method)
        return self._models[method]

    def fit(self, method: str) -> Any:
        fit = METHODS[method]
        runs = self.for_metamodels if method in METAMODELS else self.runs
        seed = {"seed": self.seed} if takes(fit, "seed") else {}
        return fit(runs, self.transform, self.log_size, **seed)

    def on_the_better_scale(self) -> "Ladder":
        """This ladder; or that in log size, if the size fails and its logarithm fits better."""
        if self.suits_the_runs() or self.runs.sizes.min() <= 0:
            return self
        in_logs = replace(self, log_size=True)
        return in_logs if in_logs.can_fit(self.rungs[0]) and in_logs.beats(self) else self

    def suits_the_runs(self) -> bool:
        """Does a line hold, or a metamodel, which bends as it needs?"""
        self.refuse_bad_runs()
        return any(self.judge(method).holds for method in self.rungs[:-1])

    def beats(self, other: "Ladder") -> bool:
        """On the working scale, the sigmas of two lambdas compare directly."""
        return bool(self.model("berens").line.sigma < other.model("berens").line.sigma)

    def refuse_bad_runs(self) -> None:
        self.model(self.rungs[0])  # what the first rung refuses, every rung refuses
        if self.runs.inputs and self.runs.signal_columns:
            require_varied_inputs(self.runs)

    def climb(self) -> tuple[Step, ...]:
        """Each rung in turn, up to the first that holds."""
        self.refuse_bad_runs()
        steps = []
        for method in self.rungs:
            steps.append(self.judge(method))
            if steps[-1].holds:
                break
        return tuple(steps)

    def chosen(self, steps: tuple[Step, ...]) -> Any:
        """The rung that holds, or else the highest that could be fitted."""
        for step in reversed(steps):
            if step.method == "binomial-berens" and not step.holds:
                continue  # it has nothing over Berens then, and may have no bound
            if self.can_fit(step.method):
                return self.model(step.method)
        return self.model(self.rungs[0])

    def can_fit(self, method: str) -> bool:
        try:
            self.model(method)
        except InputError:
            return False
        return True

    def judge(self, method: str) -> Step:
        if method not in self._steps:
            self._steps[method] = self.step(method)
        return self._steps[method]

    def step(self, method: str) -> Step:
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
        if not model.assumes or (model.allows_for_groups and self.runs.group is not None):
            return []
        level = self.level / LAST_RUNG if model.method == "robust" else self.level
        return check(model, level).against_the_model


def _rejection(failed: list[Check]) -> str:
    tests = (f"{test.assumption} ({test.name}, {test.p_text})" for test in failed)
    return f"The tests reject: {listing(tests)}."
