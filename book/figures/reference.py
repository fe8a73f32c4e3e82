"""The reference page: its entries are read from the code, so that they cannot drift."""

import argparse
import inspect
import re
from collections.abc import Iterable, Mapping
from typing import Any

import mapod_teach as mt
from mapod_teach import cli, limits
from mapod_teach.pod.trust.robust import MOST_RUNS
from mapod_teach.show.markup import inline, show_html

GROUPS = {
    "studies": "Study tube_wear tilted_crack paper_case known_case capstone qualification",
    "tables": "Runs read_runs save_runs load_runs report",
    "methods": (
        "progressive berens binomial_berens chaos kriging robust quantile "
        "hit_miss inspectors demonstration check"
    ),
    "insight": "sobol_indices perturbed_laws next_runs add_runs adaptive_design coverage",
    "field": "field_pod model_bias calibrate false_calls runs_needed",
    "trouble": "InputError PodWarning",
    "curve": "Curve",
}

JSON_KEYS = {
    "method": "The method that was used.",
    "n": "The number of flaws.",
    "log_size": "True if the logarithm of the size was used, by your choice or by the ladder's.",
    "a50, a90": "The sizes with a POD of 50% and of 90%.",
    "a90_95": "The one to report. With the progressive choice it is the guarded one.",
    "warnings": "A list of texts. Read them all.",
    "notes": "A list of texts on how the table was read and tested.",
    "own_a90_95": "Progressive choice only: a90/95 from the chosen method's own bound.",
    "steps": "Progressive choice only: why each rung was kept or left.",
    "groups": (
        "With a group: its `column` and the `count` of groups. For signals, also the `shared` part "
        "of the variance, and the `p` of the test by group."
    ),
    "lambda": "The Box-Cox λ, if the signal was transformed.",
    "intercept, slope": "The line, for a method that has one.",
    "sigma": "The scatter σ of the transformed signal, for a method that has one.",
    "r2, q2": "R² of a line, or Q² of a metamodel, with 1 for 100%.",
    "tests": "Signals only: `linearity`, `ks`, `ad`, `bp` and `dw`, each with `statistic` and `p`.",
    "link, bound": "Hits only: the link, and the kind of bound.",
    "ends, pod_floor, pod_ceiling": "Hits only: the ends that were fitted, and the POD at each.",
    "shape_tests": "Hits only: `floor`, `ceiling` and `lack_of_fit`, with `statistic` and `p`.",
    "inspectors": "Several inspectors: each one's `name`, sizes, and whether that one `differs`.",
    "false_calls": "Flawless sites: `sites`, `readings`, `calls`, `rate` and its `upper` bound.",
    "size, found, tried": "A demonstration at one size only: that size, and the counts.",
    "pod, pod_lower": "A demonstration only: the share found, and its 95% lower bound.",
}

WARNING_KINDS = {
    "guess": "The package made a choice that changes the numbers.",
    "left-out": "Some rows or runs are not in the fit.",
    "data": "The table may not mean what it seems to say.",
    "few-flaws": "There are too few flaws.",
    "not-typical": "The runs were chosen, so they are no sample of the field.",
    "inputs": "The inputs and their laws may not describe the field.",
    "misfit": "The model does not fit the runs.",
    "inspectors": "The inspectors differ.",
    "groups": "There are few groups, so the bound assumes a law for their differences.",
    "forgotten-group": "Flaws with the same label read alike, and that column is not the group.",
    "own-bound": "A doubt about a method's own bound. It does not apply to the guarded one.",
    "threshold": "All the readings lie on one side of the threshold.",
    "false-calls": "The false calls need care.",
    "extrapolation": "A result lies outside what was studied.",
    "not-reached": "A size, or its bound, does not exist.",
    "weak-bound": "There is an a90/95, but it may be too small.",
    "adds-nothing": "The simulator does not tighten the bound of the measured flaws.",
    "rough": "A result rests on few points.",
    "stopped": "A study ended early.",
    "other": "Any other warning.",
}

# In a docstring, a line such as "floor, saturation: text" describes arguments.
_ARGUMENT = re.compile(r"^([a-z_]+(?:, [a-z_]+)*): +(.*(?:\n +.*)*)\n?", re.MULTILINE)


def group(key: str) -> None:
    """Show each public name of a group, with its arguments and its docstring."""
    entries = []
    for name in GROUPS[key].split():
        thing = getattr(mt, name)
        called = thing not in (mt.Curve, mt.InputError, mt.PodWarning)
        entries.append(_entry(f"mt.{name}", thing, called))
    _show(*entries)


def offers(kind: type, owner: str, names: str, **notes: str) -> None:
    """Show what a result offers. `notes` describe the members that have no docstring."""
    fields = {name for base in kind.__mro__ for name in inspect.get_annotations(base)}
    entries = []
    for name in [*notes, *names.split()]:
        if name not in fields and not hasattr(kind, name):
            raise AttributeError(f"{kind.__name__} no longer has '{name}'.")
        member = getattr(kind, name, None)
        called = inspect.isfunction(member)
        entries.append(_entry(f"{owner}.{name}", member, called, notes.get(name, "")))
    _show(*entries)


def command(name: str) -> None:
    """Show the arguments of one subcommand of `mapod`, as its parser knows them."""
    commands = argparse.ArgumentParser(prog="mapod").add_subparsers()
    for subcommand in cli.SUBCOMMANDS:
        subcommand.add_parser(commands)
    actions = commands.choices[name]._actions
    _show(_terms({_usage(a): (a.help or "") % vars(a) for a in actions if a.dest != "help"}))


def json_keys() -> None:
    _show(_terms(JSON_KEYS))


def warning_kinds() -> None:
    _show(_terms(WARNING_KINDS))


def size_limits() -> None:
    rows = {
        "Rows of a table": f"{limits.MIN_ROWS} to {limits.MAX_ROWS:,}",
        "A file": f"{limits.MAX_FILE_BYTES // 10**6} MB",
        "A workbook, unpacked": f"{limits.MAX_UNPACKED_BYTES // 10**6} MB",
        "Inputs": f"{limits.MAX_INPUTS}",
        "Runs for kriging": f"{limits.MAX_KRIGING_RUNS:,}",
        "Runs for the robust method": f"it uses {MOST_RUNS:,} at most, and says so",
    }
    items = "".join(f"<li>{name}: {limit}</li>" for name, limit in rows.items())
    _show(f"<ul>{items}</ul>")


def _entry(name: str, thing: Any, called: bool, note: str = "") -> str:
    title = f"<b>{name}</b>{inline(_signature(thing)) if called else ''}"
    body = "".join(map(_paragraph, (note or inspect.getdoc(thing) or "").split("\n\n")))
    return f"<dl><dt><code>{title}</code></dt><dd>{body}</dd></dl>"


def _signature(thing: Any) -> str:
    """As a user types it: no types, and no `self`."""
    signature = inspect.signature(thing)
    plain = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    text = str(inspect.Signature([p for p in plain if p.name != "self"]))
    return text.replace("<factory>", "{}").replace("'", '"')


def _paragraph(text: str) -> str:
    arguments = dict(_ARGUMENT.findall(text))
    rest = _ARGUMENT.sub("", text).strip()
    return (_terms(arguments) if arguments else "") + (f"<p>{inline(rest)}</p>" if rest else "")


def _terms(texts: Mapping[str, str]) -> str:
    rows = (
        f"<dt><code>{inline(term)}</code></dt><dd>{_lines(text)}</dd>"
        for term, text in texts.items()
    )
    return f"<dl>{''.join(rows)}</dl>"


def _lines(text: str) -> str:
    """Reflow the text, but start a new line for each value that is explained, as `"pod": ...`."""
    return "<br>".join(map(inline, re.split(r'\n(?= +"\w+":)', text)))


def _usage(action: argparse.Action) -> str:
    choices: Iterable[str] = action.choices or []
    value = (
        "" if action.nargs == 0 else action.metavar or " | ".join(choices) or action.dest.upper()
    )
    return f"{', '.join(action.option_strings)} {value}"


def _show(*parts: str) -> None:
    show_html(f'<div class="lesson-reference tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>')
