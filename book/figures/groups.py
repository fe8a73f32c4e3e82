"""Chapter 17: simulated trials whose flaws share the error of their test block."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

import mapod_teach as mt
from mapod_teach.arrays import Array
from mapod_teach.pod.measured.groups import flaws_worth_one
from mapod_teach.show import lesson
from mapod_teach.show.style import BOUND, FIT, PALETTE, TRUTH, new_figure

from .measured import LARGEST, SMALLEST, SPAN, TRUE_A90
from .pod_curve import GAIN, LEVEL, SIZE_LABEL

OF_THE_BLOCK, OF_THE_FLAW = 32.0, 24.0  # mV; together they make the usual scatter of 40 mV
SHARED = OF_THE_BLOCK**2 / (OF_THE_BLOCK**2 + OF_THE_FLAW**2)
BLOCKS, EACH = 6, 10


def trial(seed: int = 0, blocks: int = BLOCKS, each: int = EACH) -> pd.DataFrame:
    chance, n = np.random.default_rng(seed), blocks * each
    a, block = chance.uniform(SMALLEST, LARGEST, n), np.arange(n) % blocks
    errors = chance.normal(0, OF_THE_BLOCK, blocks)[block] + chance.normal(0, OF_THE_FLAW, n)
    return pd.DataFrame({"a": a, "block": block, "signal": GAIN * a + errors})


def worth(blocks: int, each: int) -> float:
    """So many independent flaws would fix the height of the line equally well."""
    return blocks * each / flaws_worth_one(SHARED, np.repeat(np.arange(blocks), each))


def berens_too_small(trials: int = 100) -> int:
    """How often Berens's own a90/95, which knows no blocks, lies below the true a90."""
    with lesson.quiet():
        models = (mt.berens(mt.Runs(trial(seed), "a", "signal"), "none") for seed in range(trials))
        return sum(model.pod(LEVEL).a90_95 < TRUE_A90 for model in models)


def guarded_bounds(blocks: int, each: int, trials: int = 21) -> Array:
    """The guarded a90/95 of each trial. One with no bound counts as infinite."""
    with lesson.quiet():
        tables = (
            mt.Runs(trial(seed, blocks, each), "a", "signal", group="block")
            for seed in range(trials)
        )
        bounds = [mt.progressive(runs, LEVEL, "none", False).a90_95 for runs in tables]
    return np.nan_to_num(bounds, nan=np.inf)


def blocks_and_their_worth() -> Figure:
    fig, (left, right) = new_figure(columns=2, height=3.8)
    ends = np.array(SPAN)
    for (_, flaws), marker, colour in zip(
        trial().groupby("block"), "os^DvP", PALETTE, strict=False
    ):
        left.plot(flaws["a"], flaws["signal"], marker, color=colour, ms=5, mew=0)
        shift = np.mean(flaws["signal"] - GAIN * flaws["a"])
        left.plot(ends, GAIN * ends + shift, color=colour, lw=0.9)
    left.plot(ends, GAIN * ends, ":", color=TRUTH, label="true line")
    left.set(xlabel=SIZE_LABEL, ylabel="Signal (mV)", xlim=SPAN, title="Six blocks of ten flaws")
    left.legend(loc="upper left", borderaxespad=0)

    times = range(1, 5)
    flaws_in_all = [BLOCKS * EACH * k for k in times]
    right.plot(flaws_in_all, [worth(BLOCKS * k, EACH) for k in times], "o-", color=FIT)
    right.plot(flaws_in_all, [worth(BLOCKS, EACH * k) for k in times], "s--", color=BOUND)
    right.text(175, 30, "more blocks", color=FIT, ha="right")
    right.text(245, 7, "more flaws in\nthe same six", color=BOUND, ha="right", va="top")
    right.set(xlabel="Flaws in the trial", ylabel="Worth (independent flaws)", ylim=(0, 38))
    right.set(xticks=flaws_in_all, title="What the flaws are worth")
    return fig
