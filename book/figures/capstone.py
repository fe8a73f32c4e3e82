"""Chapter 19: the capstone without code. Each number's whole budget is spent in one design."""

import random
from dataclasses import replace
from functools import cache

import numpy as np

import mapod_teach as mt
from mapod_teach.cases.capstone.feedback import BY_CHANCE, Feedback
from mapod_teach.cases.capstone.task import Capstone
from mapod_teach.pod.checks import Check
from mapod_teach.pod.metamodel import Metamodel
from mapod_teach.pod.methods import TITLES
from mapod_teach.pod.progressive import Choice
from mapod_teach.pod.trust.guard import guards_of
from mapod_teach.show import lesson
from mapod_teach.show.lesson.decisions import Mark, Option, Picture, Stage
from mapod_teach.show.plots.checks import plot_check
from mapod_teach.show.plots.curves import plot_curve
from mapod_teach.show.plots.models import plot_model
from mapod_teach.show.style import BOUND, DATA, FAIL, FIT, PASS, THRESHOLD, TRUTH, new_figure

NUMBERS = range(1, 11)
# For each verdict, the last sentences of a report: (text, is it right, why).
CLAIMS = {
    True: [
        (
            "In simulation, 9 in 10 such flaws are found.",
            True,
            "It claims only what a simulated study can show.",
        ),
        (
            "In the plant, 9 in 10 such flaws are found.",
            False,
            "The runs were simulated. The field was not studied.",
        ),
        (
            "In simulation, 95 in 100 such flaws are found.",
            False,
            "The 95 counts studies, and not flaws. The POD that you showed is 90%.",
        ),
    ],
    False: [
        (
            "We have not shown that the POD there is 90% or more.",
            True,
            "From your study alone, nobody can tell whether the inspection is good enough.",
        ),
        (
            "We have shown that the POD there is less than 90%.",
            False,
            "a90/95 is a bound on one side only. It cannot prove that an inspection is poor.",
        ),
        (
            "We will try other methods until the POD there is 90%.",
            False,
            "The smallest of several bounds is no longer a 95% bound.",
        ),
    ],
}


@cache
def solved(number: int) -> tuple[Capstone, Choice]:
    case = mt.capstone(number)
    with lesson.quiet():
        return case, mt.progressive(case.run(case.budget), case.threshold)


def three_outcomes(required: float) -> lesson.View:
    """A sketch, with no data behind it."""
    fig, ax = new_figure(height=2.8)
    studies = {"A": (1.4, 2.1), "B": (2.6, 3.4), "C": (3.6, 4.3)}
    for row, (a90, bound) in enumerate(studies.values()):
        ax.plot([a90, bound], [row, row], color=DATA, lw=1.5)
        ax.plot(a90, row, "o", color=FIT, ms=10, label="a90" if row == 0 else None)
        ax.plot(bound, row, "s", color=BOUND, ms=10, label="a90/95" if row == 0 else None)
        words, colour = ("Qualified", PASS) if bound <= required else ("Not qualified", FAIL)
        ax.text(4.65, row, words, color=colour, weight="bold", va="center")
    ax.axvline(required, color=THRESHOLD, ls="--", label="required size")
    ax.set(xlim=(1, 6), ylim=(2.5, -0.5), xlabel="Flaw size (mm)", xticks=[1, 2, 3, 4])
    ax.set_yticks(range(3), [f"Study {name}" for name in studies])
    ax.grid(False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, handletextpad=0.3)
    passed = [name for name, (_, bound) in studies.items() if bound <= required]
    return fig, {"Qualified": ", ".join(passed) or "none"}


# The decisions


def task() -> Stage:
    with lesson.quiet():
        options = [Option(str(number), rung(number, 0)) for number in NUMBERS]
    return Stage("Take a case", question="What is your number?", options=options)


def rung(number: int, height: int) -> Stage:
    case, choice = solved(number)
    method, above = choice.ladder.rungs[height : height + 2]
    climb = f"Climb to {_name(above)}"
    options = [
        _keep(number, method, f"Keep {_name(method)}"),
        _keep(number, above, climb)
        if above == "robust"
        else Option(climb, rung(number, height + 1)),
    ]
    # Binomial-Berens has the line and the residuals of Berens.
    picture = None if method == "binomial-berens" else _fit(number, method)
    facts = (_brief(case) if height == 0 else {}) | _tests(choice, method)
    title = f"Case {number}, rung {height + 1}: {TITLES[method]}"
    return Stage(title, facts, picture, "Does this method hold?", options)


def _name(method: str) -> str:
    names = {"robust": "the robust method", "chaos": "polynomial chaos", "kriging": "kriging"}
    return names.get(method, TITLES[method])


def _brief(case: Capstone) -> dict[str, str]:
    low, high = case.runs.size_law.support()
    return {
        "Inspection": case.inspection,
        "Brief": f"Required size {case.required_size:.2f} mm, threshold {case.threshold:g} mV, "
        f"{case.budget} simulated runs, from {low:.2f} to {high:.2f} mm",
        "Other inputs": ", ".join(case.runs.inputs).replace("_", "-") or "none",
    }


def _tests(choice: Choice, method: str) -> dict[str, str]:
    model = choice.ladder.model(method)
    rejections = [_rejection(test) for test in mt.check(model).failed if _counts(test)]
    quality = {"Q²": f"{model.q2:.1%}"} if isinstance(model, Metamodel) else {}
    return {"Tests that reject": "; ".join(rejections) or "none"} | quality


def _counts(test: Check) -> bool:
    """Durbin-Watson counts only where neighbours are alike."""
    return test.key != "dw" or test.statistic < 2


def _rejection(test: Check) -> str:
    return f"{test.name} ({test.p_text})"


def _keep(number: int, method: str, text: str) -> Option:
    return Option(text, which_number(number, method), method_mark(solved(number)[1], method))


def method_mark(choice: Choice, method: str) -> Mark:
    rungs, best = choice.ladder.rungs, _name(choice.method)
    if method == choice.method:
        return Mark("Method", True, f"You stopped at the lowest rung that holds: {best}.")
    if rungs.index(method) < rungs.index(choice.method):
        reason = choice.ladder.judge(method).reason
        return Mark("Method", False, f"You stopped too low. {reason} The ladder goes to {best}.")
    reason = choice.steps[-1].reason
    return Mark("Method", False, f"You climbed past {best}, which holds. {reason}")


def which_number(number: int, method: str) -> Stage:
    case, choice = solved(number)
    model = choice.ladder.model(method)
    if method != choice.method:
        guards = guards_of(model, choice.ladder)
        choice = replace(choice, model=model, guards=guards).at(case.threshold)
    own, guarded = choice.own_curve.a90_95, choice.a90_95
    numbers = [("a90", choice.a90, "a90 is too small in about half of all studies.")]
    if _mm(own) != _mm(guarded):
        numbers.append(("Its own a90/95", own, "A method's own bound trusts all its assumptions."))
    options = [
        Option(
            f"{name}: {_mm(size)}",
            verdict(number, size),
            Mark("Number", False, f"{fault} Report the guarded a90/95: {_mm(guarded)}."),
        )
        for name, size, fault in numbers
    ]
    right = Mark("Number", True, "The guarded a90/95 allows for luck, and for wrong assumptions.")
    options.append(Option(f"Guarded a90/95: {_mm(guarded)}", verdict(number, guarded), right))
    question = "Which number do you compare with the required size?"
    return Stage(f"The result of {_name(method)}", question=question, options=options)


def _mm(size: float) -> str:
    return "not reached" if np.isnan(size) else f"{size:.2f} mm"


def verdict(number: int, size: float) -> Stage:
    case, _ = solved(number)
    size = round(size, 2)  # as the trainee sees it
    side = "meets" if size <= case.required_size else "does not meet"
    why = f"Your number ({_mm(size)}) {side} the required size ({_mm(case.required_size)})."
    options = []
    for text, qualified in (("Qualified", True), ("Not qualified", False)):
        feedback = case.check(size, qualified)
        mark = Mark("Verdict", feedback.verdict_follows, why)
        options.append(Option(text, claim(number, feedback), mark))
    facts = {"Your number": _mm(size), "Required size": _mm(case.required_size)}
    return Stage("The verdict", facts, question="What is your verdict?", options=options)


def claim(number: int, feedback: Feedback) -> Stage:
    end = the_truth(number, feedback)
    claims = random.Random(number).sample(CLAIMS[feedback.qualified], 3)
    options = [Option(text, end, Mark("Report", right, why)) for text, right, why in claims]
    question = "What do you write about flaws of the required size?"
    return Stage("The report", question=question, options=options)


def the_truth(number: int, feedback: Feedback) -> Stage:
    facts = {
        "Your number": _against_the_truth(feedback),
        "The outcome": feedback.on_the_outcome,
        "What was hidden": feedback.secret,
    }
    if why := why_higher(number):
        facts["Why the ladder went higher"] = why
    return Stage("Your marks, and the truth", facts, _curves(number))


def _against_the_truth(feedback: Feedback) -> str:
    if np.isnan(feedback.a90_95):
        return feedback.on_the_bound
    result = "is on the safe side" if feedback.bound_holds else "claims too much"
    return f"{_mm(feedback.a90_95)} {result}. The true a90 is {feedback.truth.a90:.3f} mm."


@cache
def why_higher(number: int) -> str:
    """Nothing, if the ladder stops at the method that the case was built for."""
    case, choice = solved(number)
    suits = case.answer().suits
    if suits == choice.method:
        return ""
    tests = " and ".join(map(_rejection, choice.ladder.failed_tests(choice.ladder.model(suits))))
    return f"In these runs {tests} rejected {_name(suits)}, by chance. {BY_CHANCE}"


# Their pictures


def _fit(number: int, method: str) -> Picture:
    case, choice = solved(number)
    model = choice.ladder.model(method)
    fig, (left, right) = new_figure(columns=2, height=3.0)
    plot_model(model, case.threshold, left, legend=False)
    plot_check(mt.check(model), "linearity", right)
    left.set(title="Runs and model", ylabel="signal, transformed")
    left.tick_params(labelleft=False)  # the scale of y differs for each number, and tells nothing
    right.set_title("Residuals", color=TRUTH)
    return Picture.of(
        fig,
        caption="Left: the runs, the model and the threshold (dashed). "
        "Right: the residuals, with their local average.",
        alt="On the left, signals rise with size across the threshold. "
        "On the right, the residuals scatter about zero.",
    )


@cache
def _curves(number: int) -> Picture:
    case, choice = solved(number)
    curve, required = choice.curve, case.required_size
    fig, ax = new_figure(height=4.0)
    span = (0.85 * curve.a50, 1.1 * max(required, np.nanmax([curve.a90, curve.a90_95])))
    ax.axvline(required, color=THRESHOLD, ls="-.", label=f"required: {required:.2f} mm")
    plot_curve(curve, ax, truth=case.check(curve.a90_95, False).truth, span=span, legend=False)
    ax.legend(loc="lower left", bbox_to_anchor=(-0.1, 1), ncols=2, handlelength=1.6)
    return Picture.of(
        fig,
        caption=f"The sound study of this case: {_name(choice.method)}, with the guarded bound.",
        alt="A POD curve, its lower bound and the true curve, with the required size marked.",
    )
