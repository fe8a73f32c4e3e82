"""Slow models: in parallel, on a cluster, killed and resumed, and failing."""

import json
import math
import os
import shutil
import subprocess
import sys
import threading
import time
from pathlib import Path

import joblib
import numpy as np
import pytest
from joblib.externals.loky import get_reusable_executor
from scipy import stats

import mapod_teach as mt
from mapod_teach.study.slow import progress
from mapod_teach.study.slow.progress import STATIC_FLAG

LAWS = {"a": stats.uniform(0, 1), "x": stats.norm(0, 1)}
SAMPLES = Path(__file__).parents[2] / "files" / "samples"


def counted(**options):
    """A study, and the list of the sizes that its model was asked for."""
    calls = []

    def model(a, x):
        calls.append(a)
        return 10 * a + x

    return mt.Study(model, LAWS, **options), calls


WHOLE = counted()[0].run(16).frame

STALLS_AT_RUN_8 = """
import itertools, sys, time
from scipy import stats
import mapod_teach as mt

calls = itertools.count(1)

def model(a, x):
    if next(calls) == 8:
        print("stalled", flush=True)
        time.sleep(600)
    return 10 * a + x

mt.Study(model, {"a": stats.uniform(0, 1), "x": stats.norm(0, 1)}).run(16, resume=sys.argv[1])
"""


def test_a_killed_study_loses_and_repeats_no_finished_run(tmp_path):
    path = tmp_path / "runs.jsonl"
    command = [sys.executable, "-c", STALLS_AT_RUN_8, path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "stalled\n"
        finally:
            child.kill()
    study, calls = counted()
    assert study.run(16, resume=path).frame.equals(WHOLE)
    assert calls == list(WHOLE["a"].loc[8:])
    assert study.run(16, resume=path).frame.equals(WHOLE) and len(calls) == 9


def test_a_file_cut_anywhere_resumes(tmp_path):
    path = tmp_path / "runs.jsonl"
    counted()[0].run(6, resume=path)
    content = path.read_bytes()
    ends = [i for i, byte in enumerate(content) if byte == ord("\n")]
    for cut in [0, 9, *(end + step for end in ends[:3] for step in (-4, -1, 0, 1, 5))]:
        path.write_bytes(content[:cut])
        study, calls = counted()
        for _ in range(2):
            assert study.run(6, resume=path).frame.equals(WHOLE.loc[:6])
            assert len(calls) == sum(end > cut for end in ends[1:])


def test_a_sobol_design_can_grow(tmp_path):
    study, calls = counted()
    study.run(8, resume=tmp_path / "r")
    assert study.run(16, resume=tmp_path / "r").frame.equals(WHOLE) and len(calls) == 16


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda s, path: s.run(8, "lhs", seed=1, resume=path), "seed 0, not 1"),
        (lambda s, path: s.run(8, "sobol", resume=path), "design 'lhs', not 'sobol'"),
        (lambda s, path: s.run(9, "lhs", resume=path), "run 1 has a ="),
        (lambda s, path: s.with_laws(x=stats.norm(0, 2)).run(8, "lhs", resume=path), "has x ="),
        (lambda s, path: counted(name="Probe 2")[0].run(8, "lhs", resume=path), "Probe 2"),
    ],
)
def test_a_file_from_another_design_is_refused_and_kept(tmp_path, change, cause):
    study, calls = counted()
    study.run(8, "lhs", resume=(path := tmp_path / "r"))
    before = path.read_bytes()
    with pytest.raises(mt.InputError, match=f"another design.*{cause}"):
        change(study, path)
    assert path.read_bytes() == before and len(calls) == 8


def test_mistakes_are_refused_before_any_run(tmp_path):
    study, calls = counted()
    (table := tmp_path / "mine.csv").write_text("a,signal")
    (later := tmp_path / "later").write_text('{"format": "mapod resume", "version": 2}\n')
    shutil.copy(SAMPLES / "resume-1.jsonl", longer := tmp_path / "longer")
    for options, cause in [
        ({"resume": table}, "not a resume file"),
        ({"resume": later}, "newer release"),
        ({"resume": longer}, "has a run 6, and 5 runs were asked for"),
        ({"resume": tmp_path / "no" / "r"}, "Cannot keep results"),
        ({"resume": True}, "path of a file"),
        ({"jobs": 0}, "-1 for all cores"),
        ({"jobs": 1.5}, "-1 for all cores"),
        ({"progress": "no"}, "True or False"),
    ]:
        with pytest.raises(mt.InputError, match=cause):
            study.run(5, **options)
    assert not calls and table.read_text() == "a,signal"


def test_version_1_of_the_file_still_resumes(tmp_path):
    """It holds runs 1 to 6, of which run 3 failed, and half of run 7."""
    study, calls = counted()
    runs = study.run(8, resume=shutil.copy(SAMPLES / "resume-1.jsonl", tmp_path))
    assert np.allclose(runs.frame, WHOLE.loc[:8]) and calls == list(WHOLE["a"][[3, 7, 8]])


@pytest.mark.parametrize(
    ("fail", "reason"),
    [
        (lambda: 1 / 0, "ZeroDivisionError: division by zero .test_running.py, line"),
        (lambda: sys.exit("no licence"), "SystemExit: no licence"),
        (lambda: math.inf, "returned inf"),
        (lambda: None, "one real number"),
    ],
)
def test_a_failed_run_is_recorded_reported_and_tried_again(tmp_path, fail, reason):
    study = mt.Study(lambda a, x: fail() if a > 0.75 else 10 * a + x, LAWS)
    with pytest.warns(mt.PodWarning, match=f"4 of 16 runs failed.*{reason}"):
        runs = study.run(16, resume=(path := tmp_path / "r"))
    assert runs.frame.equals(WHOLE.query("a <= 0.75"))
    assert runs.failed[["a", "x"]].equals(WHOLE.query("a > 0.75")[["a", "x"]])
    assert sum("error" in json.loads(line) for line in path.read_text().splitlines()) == 4
    mended, calls = counted()
    assert mended.run(16, resume=path).frame.equals(WHOLE) and len(calls) == 4


def test_a_vectorized_model_may_fail_some_runs():
    study = mt.Study(lambda a, x: np.where(a > 0.75, np.nan, 10 * a + x), LAWS, vectorized=True)
    with pytest.warns(mt.PodWarning, match="4 of 16 runs failed.*returned nan"):
        assert study.run(16).frame.equals(WHOLE.query("a <= 0.75"))


def test_a_model_that_never_works_is_refused_with_its_error():
    with pytest.raises(mt.InputError, match=r"9 of 9 runs failed.*KeyError: 'gap'"):
        mt.Study(lambda a, x: {}["gap"], LAWS).run(9)


def test_ctrl_c_stops_the_study_and_keeps_its_results(tmp_path):
    def model(a, x):
        if a == WHOLE["a"][4]:
            raise KeyboardInterrupt
        return 10 * a + x

    with pytest.raises(KeyboardInterrupt):
        mt.Study(model, LAWS).run(16, resume=tmp_path / "r")
    study, calls = counted()
    assert study.run(16, resume=tmp_path / "r").frame.equals(WHOLE) and len(calls) == 13


def test_run_by_run_draws_the_same_noise(tmp_path):
    study = mt.known_case()
    assert np.allclose(study.run(9, resume=tmp_path / "r").frame, study.run(9).frame, rtol=1e-13)


def test_worker_processes_give_the_same_table_though_one_crashes():
    parent, fatal = os.getpid(), WHOLE["a"][14]

    def model(a, x):
        assert os.getpid() != parent
        return os._exit(1) if a == fatal else 10 * a + x

    try:
        with pytest.warns(mt.PodWarning, match=r"1 of 16 runs failed \(run 14\).*process died"):
            runs = mt.Study(model, LAWS).run(16, jobs=2)
    finally:
        get_reusable_executor().shutdown()
    assert runs.frame.equals(WHOLE.drop(14))


def test_a_model_that_cannot_travel_is_refused():
    lock = threading.Lock()
    with pytest.raises(mt.InputError, match="cannot be sent to another process"):
        mt.Study(lambda a, x: a + lock.locked(), LAWS).run(8, jobs=2)


def test_a_dask_cluster_gives_the_same_table_as_one_process(tmp_path):
    distributed = pytest.importorskip("distributed")

    def model(a, x):
        distributed.get_worker()  # fails anywhere but on the cluster
        return 10 * a + x

    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # where its health check listens
        local_directory=tmp_path,
    )
    with cluster, distributed.Client(cluster), joblib.parallel_config(backend="dask"):
        runs = mt.Study(model, LAWS).run(16, resume=tmp_path / "r")
    assert runs.frame.equals(WHOLE)
    study, calls = counted()
    assert study.run(16, resume=tmp_path / "r").frame.equals(WHOLE) and not calls


def test_the_bar_shows_only_when_there_is_something_to_wait_for(capsys, monkeypatch):
    def shown(study, **options):
        study.run(5, **options)
        return capsys.readouterr().err

    fast = counted()[0]
    slow = mt.Study(lambda a, x: time.sleep(0.03) or a, LAWS)
    monkeypatch.setattr(progress, "PATIENCE", 600)
    assert shown(fast) == "" and "5/5" in shown(fast, progress=True)
    monkeypatch.setattr(progress, "PATIENCE", 0.01)
    assert "5/5" in shown(slow) and shown(slow, progress=False) == ""
    monkeypatch.setenv(STATIC_FLAG, "1")
    assert shown(slow) == shown(slow, progress=True) == ""


def test_the_bar_does_not_wait_for_the_first_run_to_end(capsys, monkeypatch):
    monkeypatch.setattr(progress, "PATIENCE", 0.2)
    with progress.progress_bar(9, 4, None):
        for _ in range(600):
            if "4/9" in capsys.readouterr().err:
                return
            time.sleep(0.05)
    pytest.fail("no bar appeared")
