"""A run that hangs, and clusters of any size."""

import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager

import joblib
import pytest
from joblib.externals.loky import get_reusable_executor
from scipy import stats

import mapod_teach as mt

LAWS = {"a": stats.uniform(0, 1), "x": stats.norm(0, 1)}
WHOLE = mt.Study(lambda a, x: 10 * a + x, LAWS).run(8).frame
THIRD = WHOLE["a"][3]
TIMED_OUT = r"1 of 8 runs failed \(run 3\).*time limit of 2 s"


def hangs_once():
    def model(a, x):
        while a == THIRD:
            pass
        return 10 * a + x

    return mt.Study(model, LAWS)


@contextmanager
def cluster_of(workers, folder, processes=False):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},  # where its health check listens
        local_directory=folder,
    )
    with cluster, distributed.Client(cluster), joblib.parallel_config(backend="dask"):
        yield cluster


@pytest.mark.parametrize("jobs", [None, 2])
def test_a_run_that_hangs_is_named_and_fails(tmp_path, jobs):
    try:
        with pytest.warns(mt.PodWarning, match=TIMED_OUT):
            runs = hangs_once().run(8, timeout=2, jobs=jobs, resume=tmp_path / "r")
    finally:
        get_reusable_executor().shutdown(kill_workers=True)
    assert runs.frame.equals(WHOLE.drop(3)) and list(runs.failed.index) == [3]


def test_the_time_limit_stops_an_outside_simulator_too(tmp_path):
    psutil = pytest.importorskip("psutil")

    def model(a, x):
        if a == THIRD:
            simulator = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
            (tmp_path / "pid").write_text(str(simulator.pid))
            simulator.wait()
        return 10 * a + x

    with pytest.warns(mt.PodWarning, match=TIMED_OUT):
        mt.Study(model, LAWS).run(8, timeout=2)
    pid = int((tmp_path / "pid").read_text())
    assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_crash_under_a_time_limit_is_a_failed_run():
    study = mt.Study(lambda a, x: os._exit(1) if a == THIRD else 10 * a + x, LAWS)
    with pytest.warns(mt.PodWarning, match=r"\(run 3\).*process died"):
        assert study.run(8, timeout=600).frame.equals(WHOLE.drop(3))


@pytest.mark.parametrize("timeout", [0, -1, "60", True, float("nan"), 1e300])
def test_a_bad_time_limit_is_refused(timeout):
    with pytest.raises(mt.InputError, match="The timeout is"):
        hangs_once().run(8, timeout=timeout)


def test_the_time_limit_holds_on_a_cluster(tmp_path):
    with cluster_of(1, tmp_path, processes=True), pytest.warns(mt.PodWarning, match=TIMED_OUT):
        runs = hangs_once().run(8, timeout=2)
    assert runs.frame.equals(WHOLE.drop(3))


@pytest.mark.parametrize("options", [{}, {"jobs": -1}, {"jobs": 3}])
@pytest.mark.parametrize("vectorized", [False, True])
def test_a_cluster_of_one_thread_is_used(tmp_path, options, vectorized):
    def model(a, x):
        from distributed import get_worker

        get_worker()  # fails anywhere but on the cluster
        return 10 * a + x

    with cluster_of(1, tmp_path):
        assert mt.Study(model, LAWS, vectorized=vectorized).run(8, **options).frame.equals(WHOLE)


def test_a_worker_that_joins_later_gets_runs(tmp_path):
    (seen := tmp_path / "seen").mkdir()

    def model(a, x):
        """No run ends before two workers have each begun one."""
        from distributed import get_worker

        (seen / str(get_worker().name)).touch()
        for _ in range(300):
            if len(list(seen.iterdir())) == 2:
                return 10 * a + x
            time.sleep(0.05)
        raise TimeoutError

    def grow(cluster):
        for _ in range(600):
            if any(seen.iterdir()):
                return cluster.scale(2)
            time.sleep(0.05)

    with cluster_of(1, tmp_path) as cluster:
        threading.Thread(target=grow, args=[cluster], daemon=True).start()
        assert mt.Study(model, LAWS).run(8).frame.equals(WHOLE)


def test_a_model_that_cannot_travel_is_refused(tmp_path):
    lock = threading.Lock()
    study = mt.Study(lambda a, x: a + lock.locked(), LAWS)
    with pytest.raises(mt.InputError, match="cannot be sent"):
        study.run(8, timeout=60)
    with cluster_of(1, tmp_path), pytest.raises(mt.InputError, match="cannot be sent"):
        study.run(8)
