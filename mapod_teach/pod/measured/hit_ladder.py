"""The ladder for hits and misses (chapter 17). Its one rung takes the ends that the tests find."""

from dataclasses import dataclass, replace

from ...errors import Caution, listing
from ..ladder import Ladder, Step
from .hit_miss import HitMiss, hit_miss


@dataclass(frozen=True, eq=False)
class HitLadder(Ladder):
    link: str = "logit"
    ends: str = "auto"

    @property
    def rungs(self) -> tuple[str, ...]:
        return (HitMiss.method,)

    @property
    def warnings(self) -> list[Caution]:
        text = f"The hit/miss method leaves out the other inputs ({listing(self.runs.inputs)})."
        return [Caution("inputs", text)] if self.runs.inputs else []

    def fit(self, method: str) -> HitMiss:
        return hit_miss(self.runs, self.link, self.log_size, ends=self.ends)

    def suits_the_runs(self) -> bool:
        return bool(self._with_no_ends().checks.passed)

    def beats(self, other: Ladder) -> bool:
        assert isinstance(other, HitLadder)
        closer = self._with_no_ends().log_likelihood > other._with_no_ends().log_likelihood
        return closer and self.suits_the_runs()

    def _with_no_ends(self) -> HitMiss:
        model = self.model(HitMiss.method)
        return model if model.ends == "none" else replace(model, ends="none", _ends_by_test=False)

    def step(self, method: str) -> Step:
        failed = [test.name for test in self.model(method).checks.failed]
        if failed:
            return Step(method, False, f"The tests reject its shape: {listing(failed)}.")
        return Step(method, True, "No test speaks against the shape of its curve.")
