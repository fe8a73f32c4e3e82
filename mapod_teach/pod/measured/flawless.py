"""What a table's flawless sites say (chapters 16 and 17): the false-call rate."""

from typing import Any

import numpy as np
from scipy.special import betaincinv

from ...errors import Caution
from ...study import Runs


def false_call_facts(runs: Runs, threshold: float | None) -> dict[str, Any]:
    """The count, the rate and its 95% upper bound, as JSON keys. Hits need no threshold."""
    if not len(runs.flawless):
        return {}
    per_site = np.sum(~np.isnan(runs.flawless), axis=1)
    readings = int(per_site.sum())
    calls = int(np.sum(runs.flawless > (0.5 if threshold is None else threshold)))
    k = per_site @ per_site / readings  # as for flaws, a repeat is taken to add nothing
    upper = betaincinv(calls / k + 1, (readings - calls) / k, 0.95) if calls < readings else 1
    counts = {"sites": len(per_site), "readings": readings, "calls": calls}
    return {"false_calls": counts | {"rate": calls / readings, "upper": float(upper)}}


def false_call_warnings(runs: Runs, threshold: float | None) -> list[Caution]:
    facts = false_call_facts(runs, threshold).get("false_calls")
    if facts is None:
        return []
    what = "readings of flawless sites" if runs.repeats > 1 else "flawless sites"
    called = "were called" if threshold is None else "pass the threshold"
    text = (
        f"{facts['calls']} of {facts['readings']} {what} {called}. The false-call rate is "
        f"{facts['rate']:.1%}, and at most {facts['upper']:.1%} with 95% confidence. "
        "Report it beside the POD."
    )
    return [Caution("false-calls", text)]
