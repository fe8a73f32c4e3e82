"""The one picture of the printed summary."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy import stats

from mapod_teach.show.style import BOUND, FIT, MUTED, new_figure


def three_sizes() -> Figure:
    """A sketch, with the bound drawn far from the curve so that the three sizes stand apart."""
    fig, ax = new_figure(height=2.9)
    sizes = np.linspace(0, 10, 200)
    estimate, bound = stats.norm(4, 1.2), stats.norm(5, 1.6)
    ax.plot(sizes, estimate.cdf(sizes), color=FIT, label="POD curve")
    lower = np.minimum(bound.cdf(sizes), estimate.cdf(sizes))
    ax.plot(sizes, lower, "--", color=BOUND, label="lower bound")
    marks = {"a50": (estimate, 0.5), "a90": (estimate, 0.9), "a90/95": (bound, 0.9)}
    for law, pod in marks.values():
        ax.plot([0, law.ppf(pod), law.ppf(pod)], [pod, pod, 0], ":", color=MUTED, linewidth=1.5)
        ax.plot(law.ppf(pod), pod, "o", color=FIT if law is estimate else BOUND, markersize=7)
    ax.set_xticks([law.ppf(pod) for law, pod in marks.values()], list(marks))
    ax.set(xlabel="Flaw size", ylabel="POD", xlim=(0, 11), ylim=(0, 1.03), yticks=[0, 0.5, 0.9])
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.grid(False)
    ax.legend(loc="center right", borderaxespad=0, handlelength=1.5)
    return fig
