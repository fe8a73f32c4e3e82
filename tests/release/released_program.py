"""A user's program, written against the release: never change it to suit today's package.

`python released_program.py STORED` writes files into the current folder, reads those in STORED,
and puts all that it saw into results.json. It uses only what the release's reference lists.
"""

import contextlib
import inspect
import io
import json
import numbers
import re
import runpy
import shlex
import shutil
import sys
import traceback
import warnings
from collections.abc import Mapping
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import stats

import mapod_teach as mt

SIZES = [0.2, 0.27, 0.35]
LAWS = {"a": stats.uniform(0.1, 0.5), "gap": stats.norm(1, 0.1), "wall": stats.uniform(1, 0.4)}
UNITS = {"a": "mm", "y": "mV"}
DESCRIPTION = """format = 1
size = "a"
signal = { name = "y", unit = "mV" }

[inputs]
a = { law = "uniform", low = 0.1, high = 0.6, unit = "mm" }
gap = { law = "norm", mean = 1.0, sd = 0.1, unit = "µm" }
wall = { law = "lognorm", s = 0.1, scale = 1.2 }
"""
SAVED = ["plain", "tube", "adaptive", "censored", "repeated", "hits", "failed"]
signatures = {}


def signal(a, gap, wall, luck=0.0):
    return 40 + 800 * a * wall / (1.2 * gap) + 8 * luck


def fragile(a, gap, wall):
    if a > 0.55:
        raise RuntimeError("no mesh")
    return signal(a, gap, wall)


def own_study():
    return mt.Study(
        model=signal,
        laws=LAWS,
        size="a",
        signal="y",
        threshold=250,
        units=UNITS,
        name="Own",
        noise={"luck": stats.norm()},
        vectorized=True,
    )


def trial():
    """Signals and hits of two inspections."""
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"a": rng.uniform(0.1, 0.6, 80), "gap": rng.normal(1, 0.1, 80)})
    for reading, found in (("y", "found"), ("z", "seen")):
        table[reading] = 900 * table.a / table.gap * rng.lognormal(0, 0.15, 80)
        table[found] = 1 * (table[reading] > 250)
    return table


def members(owner, thing, names):
    """The values of a result's members. Of a method, the signature is noted."""
    values = {}
    for name in names.split():
        member = getattr(thing, name)
        if callable(member) and not isinstance(member, mt.Curve):
            signatures[f"{owner}.{name}"] = member
        else:
            values[name] = member
    assert repr(thing)
    return values


def axes():
    return Figure().subplots()


def studies():
    study = own_study()
    design = study.design(n=16, design="lhs", seed=1)
    table = design.assign(y=study.evaluate(table=design, seed=2))
    runs = study.run(n=16, design="random", seed=3, jobs=1, resume=None, progress=False)
    case = mt.capstone(number=2)
    return {
        "study": members("study", study, "run design evaluate runs_from with_laws true_pod inputs"),
        "runs": members("runs", runs, "frame failed repeats correlations plot sizes signals notes"),
        "plot": runs.plot(),
        "correlations": runs.correlations(),
        "from": study.runs_from(table=table, failed=None),
        "truth": study.with_laws(gap=stats.norm(1, 0.2)).true_pod(threshold=300, points=1024),
        "tube": mt.tube_wear(frequency=500, solver=False).run(8),
        "paper": mt.paper_case().run(8),
        "known": mt.known_case(name="curved").run(8),
        "capstone": [case.run(20), case.threshold, case.required_size, case.runs_left],
    }


def curves():
    curve = mt.kriging(own_study().run(30), points=128).pod(threshold=250)
    return {
        "curve": members("curve", curve, "lower size_at interval only plot studied warnings"),
        "kind": isinstance(curve, mt.Curve),
        "values": [curve(0.27), curve(SIZES), curve.lower(size=SIZES, confidence=0.9)],
        "size": curve.size_at(probability=0.8, confidence=0.9),
        "interval": curve.interval(size=SIZES, confidence=0.9, source="gaussian-process"),
        "only": curve.only(source="monte-carlo"),
        "plot": curve.plot(ax=axes(), truth=curve),
    }


def signal_methods():
    runs, common = own_study().run(50), {"transform": "box-cox", "log_size": True}
    line = "r2 intercept slope sigma"
    fits = {
        "berens": (mt.berens(runs=runs, bound="exact", seed=1, **common), line),
        "binomial": (mt.binomial_berens(runs=runs, **common), line),
        "chaos": (
            mt.chaos(runs=runs, degree=2, points=128, seed=1, **common),
            "q2 predict coefficients degree",
        ),
        "kriging": (
            mt.kriging(runs=runs, length_scale=2, nugget=0.01, points=128, seed=1, **common),
            "q2 predict length_scales noise",
        ),
        "robust": (mt.robust(runs=runs, seed=1, **common), "quantiles scatter_ratio"),
        "quantile": (mt.quantile(runs=runs, **common), "quantiles"),
    }
    seen = {}
    for name, (model, own) in fits.items():
        seen[name] = members(name, model, f"pod lam y residuals plot warnings {own}")
        seen[name]["curve"] = model.pod(threshold=250)
        seen[name]["plot"] = model.plot(threshold=250, ax=axes())
        if "predict" in own:
            seen[name]["predicted"] = model.predict(table=runs.frame.head(3))
        if "quantiles" in own:
            seen[name]["quantiles"] = model.quantiles(sizes=SIZES, shares=[0.1, 0.5])
    for bound in ("simulated", "handbook", "lambda", "bootstrap"):
        seen[bound] = mt.berens(runs, bound=bound).pod(250)
    for transform in ("log", "none", 0.5):
        seen[f"transform {transform}"] = mt.berens(runs, transform, False).pod(250)
    return seen


def measured():
    table = trial()
    marks = -(table[["y"]] < 130).astype(int)
    runs = mt.Runs(
        frame=table,
        size="a",
        signal="y",
        inputs=["gap"],
        hits=None,
        floor=100,
        saturation=500,
        censored=marks,
        size_law=LAWS["a"],
        units=UNITS,
        notes=("From a trial.",),
        failed=None,
    )
    hits = mt.Runs(table, "a", hits=["found", "seen"])
    seen = {
        "censored": [runs, mt.berens(runs).pod(250), mt.berens(runs, bound="handbook").pod(250)],
        "repeated": mt.berens(mt.Runs(table, "a", ["y", "z"])).pod(250),
    }
    for link in ("logit", "probit", "cloglog", "loglog"):
        model = mt.hit_miss(runs=hits, link=link, log_size=True, bound="one-sided")
        seen[link] = [members("hit_miss", model, "pod log_likelihood plot"), model.pod()]
    model = mt.hit_miss(hits)
    return seen | {"hits": [model.pod(threshold=None), model.plot(threshold=None, ax=axes())]}


def checks_and_choice():
    runs = mt.Runs(trial(), "a", "y")
    checks = mt.check(model=mt.berens(runs), level=0.05)
    choice = mt.progressive(
        runs=runs, threshold=250, transform="log", log_size=False, level=0.05, seed=1
    )
    offered = "holds at curves table plot curve own_curve method guards"
    tests = [checks.linearity, checks.ks, checks.ad, checks.bp, checks.dw]
    return {
        "tests": [members("test", test, "statistic p verdict passed") for test in tests],
        "checks": [members("checks", checks, "plot"), len(checks.failed), checks.plot()],
        "choice": members("choice", choice, offered),
        "model": choice.model.pod(250),
        "steps": list(map(str, choice.steps)),
        "calls": [choice.at(threshold=300).curve, choice.curves(), choice.table(), choice.plot()],
    }


def insight():
    study = own_study()
    model, few = mt.kriging(study.run(24), points=128), {"points": 256, "seed": 1}
    table = mt.next_runs(model=model, threshold=250, n=2, study=study, seed=1)
    covered = mt.coverage(
        study=mt.known_case(),
        method="berens",
        n=40,
        studies=10,
        design="lhs",
        threshold=200,
        seed=1,
        jobs=1,
        bound="handbook",
    )
    groups = {"both": ["gap", "wall"]}
    return {
        "sobol": [
            mt.sobol_indices(model=model, threshold=250, of="curve", groups=groups, **few),
            mt.sobol_indices(model, 250, "pod", size=0.27, **few),
            mt.sobol_indices(model, 250, "size", probability=0.9, **few),
        ],
        "perturbed": mt.perturbed_laws(
            model=model, threshold=250, change="mean", shifts=[0.5], inputs="gap", size=0.3, **few
        ),
        "next": table,
        "added": mt.add_runs(model=model, table=table.assign(y=study.evaluate(table))).pod(250),
        "coverage": members("coverage", covered, "coverage interval bias margin true_a90 a90_95"),
    }


def field():
    table = trial()
    model = mt.berens(mt.Runs(table, "a", "y"))
    bias = mt.model_bias(simulated=table.y[:20], measured=0.9 * table.z[:20])
    calls = mt.false_calls(unflawed=table.y / 3, threshold=180, method="normal", confidence=0.9)
    return {
        "bias": members("bias", bias, "ratio error scatter interval"),
        "field": mt.field_pod(model=model, threshold=250, noise=(10, 20), ratio=bias, seed=1),
        "false calls": members("calls", calls, "count rate upper"),
        "plan": mt.runs_needed(source=model, margin=0.01, threshold=250).runs,
    }


def trouble():
    with warnings.catch_warnings(record=True) as issued:
        warnings.simplefilter("always")
        curve = mt.berens(mt.Runs(trial(), "a", "y")).pod(1e6)
    assert any(issubclass(each.category, mt.PodWarning) for each in issued)
    assert issubclass(mt.InputError, ValueError)
    try:
        mt.Runs(trial(), "a", "absent")
    except mt.InputError as refusal:
        return {"refusal": str(refusal), "not reached": curve}


def mapod(command):
    """The exit status, and what was printed."""
    out, err = io.StringIO(), io.StringIO()
    with (
        mock.patch("sys.argv", ["mapod", *shlex.split(command)]),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            runpy.run_module("mapod_teach", run_name="__main__")
        except SystemExit as end:
            return end.code or 0, out.getvalue(), err.getvalue()
    return 0, out.getvalue(), err.getvalue()


def pod_json(options):
    status, out, err = mapod(f"pod {options} --json")
    assert status == 0, err
    return json.loads(out)


def commands():
    table = trial()
    table.to_csv("trial.csv", index=False)
    table.to_csv("comma.csv", index=False, sep=";", decimal=",", encoding="cp1252")
    table.to_excel("trial.xlsx", sheet_name="Trial", index=False)
    long = table.assign(name=[f"F{i}" for i in table.index]).melt(["name", "a"], ["y", "z"])
    long[["name", "a", "value"]].to_csv("long.csv", index=False)
    roles = "--size a --signal y --threshold 250"
    analyses = [
        f"trial.csv {roles} --report report.html",
        f"trial.csv {roles} --method chaos --input gap",
        f"trial.csv {roles} --method kriging --transform none",
        f"trial.csv {roles} --method binomial-berens --transform 0.5",
        f"trial.csv {roles} --method robust",
        f"trial.csv {roles} --method quantile",
        f"trial.csv {roles} --signal z --floor 120 --saturation 500",
        f"trial.csv {roles} --bound handbook --transform log --log-size",
        f"comma.csv {roles} --method berens --decimal comma --encoding cp1252",
        f"trial.xlsx {roles} --method berens --sheet Trial",
        "trial.csv --size a --signal y --threshold 1e6 --method berens",
        "long.csv --size a --signal value --threshold 250 --flaw name",
        "trial.csv --size a --hits found",
        "trial.csv --size a --hits found --hits seen --link probit --bound one-sided",
    ]
    seen = {options: pod_json(options) for options in analyses}
    for command in (f"pod trial.csv {roles}", "pod absent.csv", "pod", "design x", "guess"):
        status, out, err = mapod(command)
        seen[command] = [status, bool(out), bool(err)]
    for command in ("pod", "design", "course"):
        usage = mapod(f"{command} --help")[1]
        words = re.findall(r"(?<![\w-])--?[a-z][\w-]*", usage)
        words += ",".join(re.findall(r"\{(.*?)\}", usage)).split(",")
        seen[f"options of {command}"] = dict.fromkeys(words, True)
    runs = mt.read_runs(
        source="comma.csv",
        size="a",
        signal="y",
        inputs=["gap"],
        hits=None,
        floor=None,
        saturation=None,
        laws=None,
        sheet=None,
        decimal="comma",
        encoding="cp1252",
        flaw=None,
    )
    path = mt.report(runs=runs, path="own.html", threshold=250, method="berens", title="Own title")
    return seen | {"read": runs, "report": "Own title" in path.read_text("utf-8")}


def writing():
    Path("inputs.toml").write_text(DESCRIPTION, "utf-8")
    designs = [
        "-n 40 -o design.csv",
        "--runs 40 --output comma-design.csv --design lhs --seed 1 --decimal comma",
        "-n 40 -o plain.csv --plain --overwrite",
    ]
    statuses = [mapod(f"design inputs.toml {options}")[0] for options in designs]
    adaptive = mt.adaptive_design(
        study=own_study(),
        threshold=250,
        budget=22,
        width=1e-6,
        start=20,
        batch=2,
        seed=1,
        progress=False,
    )
    tables = {
        "plain": own_study().run(40),
        "tube": mt.tube_wear().run(40),
        "adaptive": adaptive.runs,
        "censored": mt.Runs(trial(), "a", "y", floor=120, saturation=500),
        "repeated": mt.Runs(trial(), "a", ["y", "z"]),
        "hits": mt.Runs(trial(), "a", hits=["found", "seen"]),
        "failed": mt.Study(fragile, LAWS).run(40, resume="resume.jsonl"),
    }
    for name in SAVED:
        mt.save_runs(runs=tables[name], path=f"{name}.json", overwrite=True)
    return {"statuses": statuses, "adaptive": [adaptive.curve, adaptive.runs]}


def stored_runs():
    seen = {}
    for name in SAVED:
        path = Path(sys.argv[1], f"{name}.json")
        runs = mt.load_runs(source=path)
        curve = mt.hit_miss(runs).pod() if name == "hits" else mt.berens(runs).pod(250)
        seen[name] = [runs, runs.frame, runs.failed, curve]
    seen["laws"] = mt.chaos(mt.load_runs(Path(sys.argv[1], "tube.json")), points=128).pod(200)
    shutil.copy(Path(sys.argv[1], "adaptive.json"), "kept.json")
    seen["command"] = pod_json("kept.json --threshold 250 --method berens")
    seen["not typical"] = any("not typical" in text for text in seen["command"]["warnings"])
    return seen


def stored_designs():
    shutil.copy(Path(sys.argv[1], "inputs.toml"), "kept.toml")
    seen = {}
    for name, separator, mark, laws in [
        ("design", ",", ".", ""),
        ("comma-design", ";", ",", ""),
        ("plain", ",", ".", "--laws kept.toml"),
    ]:
        path = Path(sys.argv[1], f"{name}.csv")
        table = pd.read_csv(path, comment="#", sep=separator, decimal=mark)
        column = ["y", *(f"{y:.3f}" for y in signal(table.a, table.gap, table.wall))]
        lines = path.read_text("utf-8").splitlines()
        for row, cell in enumerate(column, len(lines) - len(column)):
            lines[row] += separator + cell.replace(".", mark)
        Path("filled.csv").write_text("\n".join(lines), "utf-8")
        seen[name] = pod_json(f"filled.csv --threshold 250 --method chaos {laws}")
    assert mapod("design kept.toml -n 8 -o again.csv")[0] == 0
    return seen | {"again": pd.read_csv("again.csv", comment="#")}


def stored_resume():
    shutil.copy(Path(sys.argv[1], "resume.jsonl"), "kept.jsonl")
    calls = []

    def mended(a, gap, wall):
        calls.append(a)
        return signal(a, gap, wall)

    return {"runs": mt.Study(mended, LAWS).run(44, resume="kept.jsonl"), "run again": calls}


PARTS = [
    studies,
    curves,
    signal_methods,
    measured,
    checks_and_choice,
    insight,
    field,
    trouble,
    commands,
    writing,
    stored_runs,
    stored_designs,
    stored_resume,
]


def plain(value):
    """As JSON. A sentence may be reworded, so it counts only as being text."""
    if isinstance(value, mt.Curve):
        sizes = {"a50": value.a50, "a90": value.a90, "a90_95": value.a90_95}
        return plain(sizes | {"warnings": value.warnings})
    if isinstance(value, mt.Runs):
        names = ["sizes", "signals", "censoring", "repeats", "warnings"]
        return plain({name: getattr(value, name) for name in names})
    if isinstance(value, Figure):
        return "figure"
    if isinstance(value, Mapping | pd.DataFrame | pd.Series):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(each) for each in value]
    if isinstance(value, str):
        return "some text" if " " in value else value
    if isinstance(value, numbers.Real | np.bool_):
        return float(value)
    return None if value is None else "an object"


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found]


def main():
    warnings.simplefilter("ignore", mt.PodWarning)
    results = {"package": mt.__file__, "errors": {}}
    for part in PARTS:
        try:
            results[part.__name__] = plain(part())
        except Exception:
            results["errors"][part.__name__] = traceback.format_exc()
    for name in set(mt.__all__) - {"Curve", "InputError", "PodWarning"}:
        signatures[f"mt.{name}"] = getattr(mt, name)
    results["signatures"] = {name: parameters(each) for name, each in signatures.items()}
    Path("results.json").write_text(json.dumps(results), "utf-8")


if __name__ == "__main__":
    main()
