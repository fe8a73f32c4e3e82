"""A colleague's short report of a study, which the trainee must judge."""

from dataclasses import dataclass

from ....curve import Curve
from ....pod.checks import Checks
from ....pod.model import Model
from .inspection import Inspection


@dataclass(frozen=True)
class Report:
    inspection: Inspection
    model: Model  # the Berens line, whatever the method
    checks: Checks
    method: str
    guarded: bool
    curve: Curve
    required: float  # mm
    notes: str
    conclusion: str

    @property
    def rejected(self) -> list[str]:
        """The assumptions that the tests reject. Both tests of normal scatter count as one."""
        keys = ("ks" if test.key == "ad" else test.key for test in self.checks.failed)
        return [self.checks[key].assumption for key in dict.fromkeys(keys)]


def mm(size: float) -> str:
    return f"{size:.2f} mm"


def verdict(a90_95: float, required: float) -> str:
    """The conclusion that follows from these two sizes."""
    if a90_95 <= required:
        return "a90/95 is below the required size. The inspection is qualified."
    return "a90/95 is above the required size. The inspection is not qualified."
