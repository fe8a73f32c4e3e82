"""Chapter 23: the qualification without code. Every path is analysed beforehand."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from matplotlib.axes import Axes

import mapod_teach as mt
from mapod_teach.cases.capstone.field_feedback import FieldFeedback
from mapod_teach.cases.capstone.field_task import TRUTH_POINTS, Qualification
from mapod_teach.insight.calibration import Calibration
from mapod_teach.pod.metamodel import Metamodel
from mapod_teach.pod.progressive import Choice
from mapod_teach.show import lesson
from mapod_teach.show.lesson.decisions import Mark, Option, Picture, Stage
from mapod_teach.show.plots.curves import pod_axes
from mapod_teach.show.style import BOUND, DATA, FIT, MUTED, THRESHOLD, TRUTH, new_figure

Sizes = tuple[float, float]

NUMBERS = range(1, 7)
SIMULATED, MEASURED, JOINED = "Simulation alone", "Measured flaws alone", "Both, joined"
EVIDENCE = (SIMULATED, MEASURED, JOINED)
# The kinds of warning that forbid a signature, in short.
WARNINGS = {
    "extrapolation": "The result reaches outside the sizes that were run or measured.",
    "misfit": "The data contradict the model.",
    "threshold": "The signals do not cross the threshold.",
    "weak-bound": "There are too few flaws to guard the bound.",
}
REFUSALS = {
    "false calls": "Refuse: too many false calls",
    "size": "Refuse: a90/95 does not meet the size",
    "evidence": "Refuse: the evidence is not sound",
}


@dataclass(frozen=True)
class Menu:
    """What a trainee may choose for one procedure."""

    example: int  # a case with this procedure
    unit: str
    designs: tuple[Sizes, ...]
    thresholds: tuple[float, ...]

    def text(self, threshold: float) -> str:
        return f"{threshold:g} {self.unit}".replace("-", "−")


ULTRASOUND = Menu(0, "dB", ((0.5, 2.5), (1, 4), (2, 6)), (-18, -15, -12, -9))
EDDY_CURRENTS = Menu(1, "mV", ((0.1, 0.4), (0.2, 0.5), (0.3, 0.6)), (160, 200, 250, 300))


@cache
def case(number: int) -> Qualification:
    """For its brief and its truth. The runs that count are those of `runs`."""
    task = mt.qualification(number)
    task.run(10)
    return task


@cache
def flaws(number: int) -> mt.Runs:
    return case(number).measured


def menu(number: int) -> Menu:
    return ULTRASOUND if flaws(number).signal_unit == "dB" else EDDY_CURRENTS


# The analyses. Cases with one procedure have the same simulator, and so share their runs.


@cache
def runs(choices: Menu, sizes: Sizes) -> mt.Runs:
    task = mt.qualification(choices.example)
    return task.run(task.budget, sizes=sizes)


@cache
def _metamodel(choices: Menu, sizes: Sizes) -> Metamodel:
    return mt.kriging(runs(choices, sizes), **case(choices.example).scales)


@cache
def _ladder(choices: Menu, sizes: Sizes) -> Choice:
    scales = case(choices.example).scales
    return mt.progressive(runs(choices, sizes), choices.thresholds[0], **scales)


@cache
def _simulated(choices: Menu, sizes: Sizes, threshold: float) -> mt.Curve:
    return _ladder(choices, sizes).pod(threshold)


@cache
def _measured(number: int, threshold: float) -> mt.Curve:
    table = flaws(number)
    bare = mt.Runs(table.frame, table.size, table.signal_columns[0], units=table.units)
    return mt.progressive(bare, threshold, **case(number).scales).curve


@cache
def calibration(number: int, sizes: Sizes) -> Calibration:
    return mt.calibrate(_metamodel(menu(number), sizes), flaws(number), **case(number).scales)


@dataclass(frozen=True)
class Path:
    """One trainee's decisions."""

    number: int
    sizes: Sizes
    threshold: float
    evidence: str = JOINED

    def curve(self) -> mt.Curve:
        if self.evidence == SIMULATED:
            return _simulated(menu(self.number), self.sizes, self.threshold)
        if self.evidence == MEASURED:
            return _measured(self.number, self.threshold)
        return calibration(self.number, self.sizes).pod(self.threshold)


def sound_path(number: int) -> Path:
    choices = menu(number)
    sizes = next(each for each in choices.designs if _covers(number, each))
    return Path(number, sizes, min(each for each in choices.thresholds if _quiet(number, each)))


def _covers(number: int, sizes: Sizes) -> bool:
    smallest, largest = flaws(number).size_range
    return sizes[0] <= smallest and largest <= sizes[1]


def false_calls(number: int, threshold: float) -> tuple[int, float]:
    calls = mt.false_calls(case(number).unflawed, threshold)
    return calls.count, calls.upper


def _quiet(number: int, threshold: float) -> bool:
    return false_calls(number, threshold)[1] <= case(number).false_call_limit


# The decisions


def task() -> Stage:
    with lesson.quiet():
        options = [Option(str(number), design(number)) for number in NUMBERS]
    return Stage("Take a case", question="What is your number?", options=options)


def design(number: int) -> Stage:
    options = [
        Option(_span(sizes), threshold(number, sizes), _design_mark(number, sizes))
        for sizes in menu(number).designs
    ]
    brief = {name.capitalize(): text for name, text in case(number)._facts()[1].items()}
    brief["Budget"] = f"{case(number).budget} runs, on a Sobol' design"
    question = "Over which sizes do you spend the runs?"
    return Stage(f"Case {number}: the brief (all simulated)", brief, None, question, options)


def _span(sizes: Sizes) -> str:
    return f"{sizes[0]:g} to {sizes[1]:g} mm"


def _design_mark(number: int, sizes: Sizes) -> Mark:
    if _covers(number, sizes):
        return Mark("Design", True, "Your runs cover the required size and every measured flaw.")
    why = (
        f"The measured flaws go from {_span(flaws(number).size_range)}. Outside your runs, the "
        f"metamodel can only guess. Runs from {_span(sound_path(number).sizes)} cover them all."
    )
    return Mark("Design", False, why)


def threshold(number: int, sizes: Sizes) -> Stage:
    choices = menu(number)
    facts, options = {}, []
    for level in choices.thresholds:
        count, upper = false_calls(number, level)
        facts[choices.text(level)] = f"False calls: {count}. Upper bound: {upper:.1%}."
        then = evidence(Path(number, sizes, level))
        options.append(Option(choices.text(level), then, _threshold_mark(number, level)))
    return Stage("The noise", facts, _noise(number), "Which threshold do you set?", options)


def _threshold_mark(number: int, level: float) -> Mark:
    best = sound_path(number).threshold
    if level == best:
        return Mark("Threshold", True, "It is the lowest one that meets the limit on false calls.")
    lowest = f"{menu(number).text(best)} is the lowest one that meets the limit on false calls."
    fault = "It lies in the noise." if level < best else "It misses flaws for no need."
    return Mark("Threshold", False, f"{fault} {lowest}")


def evidence(path: Path) -> Stage:
    options = [
        Option(each, verdict(replace(path, evidence=each)), _evidence_mark(path.number, each))
        for each in EVIDENCE
    ]
    question = "Choose before you see a result. What will your a90/95 rest on?"
    return Stage("The evidence", question=question, options=options)


def _evidence_mark(number: int, kind: str) -> Mark:
    if kind == SIMULATED:
        return Mark("Evidence", False, "No run can show how the field differs from the simulator.")
    if not flaws(number).inputs:
        why = "It rests on measured flaws. With no input recorded, joining adds little to them."
        return Mark("Evidence", True, why)
    if kind == JOINED:
        why = "The flaws correct the simulator, and the recorded inputs explain their scatter."
        return Mark("Evidence", True, why)
    why = "So few flaws give a weak bound alone. Their inputs were recorded, so join them."
    return Mark("Evidence", False, why)


def verdict(path: Path) -> Stage:
    task, curve = case(path.number), path.curve()
    bound = float(f"{curve.a90_95:.3g}")  # as the trainee sees it
    signed = task.check(path.threshold, bound, True)
    warnings = list(dict.fromkeys(WARNINGS[w.kind] for w in curve.warnings if w.kind in WARNINGS))
    reasons = objections(path, signed, bool(warnings))
    why = " ".join(reasons.values()) or "All three conditions were met, so you could sign."
    refused = the_truth(path, replace(signed, qualified=False))
    options = [Option("Sign", the_truth(path, signed), Mark("Verdict", not reasons, why))]
    for reason, text in REFUSALS.items():
        lead = "Right to refuse, but not for that reason. " if reasons else ""
        mark = Mark("Verdict", reason in reasons, why if reason in reasons else lead + why)
        options.append(Option(text, refused, mark))
    facts = {
        "False calls": f"Upper bound {signed.false_call_bound:.1%}. "
        f"The limit is {task.false_call_limit:.0%}.",
        "a90/95": f"{_mm(bound)}. The required size is {task.required_size:g} mm.",
        "Warnings": " ".join(warnings) or "None.",
    }
    picture = _agreement(path.number, path.sizes) if path.evidence == JOINED else None
    return Stage("Your result", facts, picture, "Do you sign for the field?", options)


def objections(path: Path, feedback: FieldFeedback, warned: bool) -> dict[str, str]:
    """The package's reasons not to sign, and those that only the path can tell."""
    found = feedback.objections
    if path.evidence == SIMULATED:
        found["evidence"] = "No measured flaw supports the result."
    elif warned:
        found["evidence"] = f"{found.get('evidence', '')} A warning speaks against the result."
    return found


def _mm(size: float) -> str:
    return "Not reached" if np.isnan(size) else f"{size:#.3g} mm"


def the_truth(path: Path, feedback: FieldFeedback) -> Stage:
    facts = {
        "The outcome": feedback.on_the_outcome,
        "The truth": feedback.on_the_truth,
        "Your a90/95": feedback.on_the_bound,
        "What was hidden": feedback.secret,
    }
    return Stage("Your marks, and the truth", facts, _field(path.number))


# Their pictures


def _histogram(ax: Axes, number: int) -> None:
    counts, edges = np.histogram(case(number).unflawed, 25)
    ax.stairs(counts, edges, fill=True, color=MUTED)
    ax.set(xlabel=f"Signal with no flaw ({menu(number).unit})", ylabel="Places")


@cache
def _noise(number: int) -> Picture:
    fig, ax = new_figure(height=2.4)
    _histogram(ax, number)
    for level in menu(number).thresholds:
        ax.axvline(level, color=THRESHOLD, ls="--", lw=1.5)
    return Picture.of(
        fig,
        caption="The 500 places with no flaw. The dashed lines are the four thresholds on offer.",
        alt="A heap of weak signals. Its right tail reaches past some of four thresholds.",
    )


@cache
def _agreement(number: int, sizes: Sizes) -> Picture:
    table, unit = calibration(number, sizes).table(), menu(number).unit
    fig, ax = new_figure(height=3.0)
    fig.set_layout_engine(None)  # there are many of these, and a fixed layout is drawn sooner
    fig.subplots_adjust(left=0.14, right=0.97, bottom=0.18, top=0.95)
    ends = [table.measured.min(), table.measured.max()]
    ax.plot(ends, ends, color=MUTED, ls="--", lw=1.5, label="equal")
    ax.plot(table.simulated, table.measured, "o", color=DATA, mfc="white", label="as simulated")
    ax.plot(table.corrected, table.measured, "s", color=FIT, mew=0, label="corrected")
    ax.set(xlabel=f"Simulated signal ({unit})", ylabel=f"Measured signal ({unit})")
    ax.legend(loc="upper left")
    return Picture.of(
        fig,
        caption="Each measured flaw, before and after the correction.",
        alt="Measured against simulated signals, as circles. Corrected, as squares, they lie "
        "along the line of equal signals.",
    )


def _truths(ax: Axes, number: int, level: float) -> None:
    task = case(number)
    study = mt.tilted_crack() if menu(number) is ULTRASOUND else mt.tube_wear()
    span = (study.size_range[0], min(study.size_range[1], 2 * task.required_size))
    sizes = np.linspace(*span, 80)
    simulator = study.true_pod(level, points=TRUTH_POINTS)
    ax.plot(sizes, simulator(sizes), color=FIT, ls="--", label="simulator")
    ax.plot(sizes, task.check(level, np.nan, False).truth(sizes), color=TRUTH, label="field")
    ax.axvline(task.required_size, color=THRESHOLD, ls="-.", label="required size")
    pod_axes(ax, span, "Flaw size (mm)")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3)


@cache
def _field(number: int) -> Picture:
    level = sound_path(number).threshold
    fig, ax = new_figure(height=3.0)
    _truths(ax, number, level)
    return Picture.of(
        fig,
        caption=f"The true POD at the sound threshold, {menu(number).text(level)}. The field's "
        "curve must reach 90% by the required size.",
        alt="Two POD curves, of the simulator and of the field, and the required size.",
    )


# The explorer


def practice(level: float) -> mt.Curve:
    """Case 0, with the design of the chapter's code."""
    return Path(0, flaws(0).size_range, level).curve()


def two_demands(level: float) -> lesson.View:
    task, curve = case(0), practice(level)
    fig, (left, right) = new_figure(columns=2, height=3.0)
    _noise_panel(left, level)
    _bound_panel(right, curve, task.required_size)
    upper = false_calls(0, level)[1]
    return fig, {
        "False calls, upper bound": f"{upper:.1%}, {_met(upper <= task.false_call_limit)}",
        "a90/95": f"{curve.a90_95:.2f} mm, {_met(curve.a90_95 <= task.required_size)}",
    }


def _noise_panel(ax: Axes, level: float) -> None:
    _histogram(ax, 0)
    ax.axvline(level, color=THRESHOLD, ls="--")
    ax.set(title="False calls", xlim=(-31, -10))


def _bound_panel(ax: Axes, curve: mt.Curve, required: float) -> None:
    sizes = np.linspace(0.7, 2.4, 80)
    ax.plot(sizes, curve.lower(sizes), color=BOUND, ls="--")
    ax.plot(required, 0.9, "*", color=TRUTH, ms=15)
    pod_axes(ax, (0.7, 2.4), "Crack diameter (mm)")
    ax.set_title("Lower bound on the POD")


def _met(met: bool) -> str:
    return "meets the demand" if met else "fails the demand"
