"""Running a study: resuming, failures, the local processes, and Dask."""

import json
import os
import pickle
import shlex
import socket
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from importlib import import_module
from unittest.mock import Mock

import psutil
import pytest

import pgomea
from pgomea import Construct, Gomea
from pgomea.cli import main
from pgomea.experiments import Budget, Study, cluster, cores, read_study, run

STUDY = """
instances = "ta031-ta034"
methods = ["gomea", "ig"]
seeds = 8
budget.evaluations = 100_000
"""
STABLE = "key, value, job_order, evaluations, stop_reason, seed, settings, fingerprint"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    (tmp_path / "study.toml").write_text(STUDY)


def rows(path, columns=STABLE):
    with closing(sqlite3.connect(path, timeout=30)) as connection:
        return connection.execute(f"SELECT {columns} FROM runs ORDER BY key").fetchall()


def in_threads(study, path="results.sqlite", **keywords):
    with ThreadPoolExecutor(4) as pool:
        return run(study, path, executor=pool, **keywords)


def undisturbed():
    in_threads(read_study("study.toml"), "undisturbed.sqlite")
    return rows("undisturbed.sqlite")


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def has_rows(path, count):
    return os.path.exists(path) and os.path.getsize(path) and len(rows(path)) >= count


def start(stack, *arguments, **keywords):
    process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *arguments], **keywords))
    stack.callback(process.kill)
    return process


def fail(search):
    raise RuntimeError("no luck")


def crash(search):
    os._exit(9)


def test_a_row_holds_the_run_that_solve_gives():
    in_threads(Study("ta001", "ig", Budget(evaluations=999), criterion="cmax", seeds=[7]))
    result = pgomea.solve("ta001", "cmax", method="ig", max_evaluations=999, seed=7)
    [(value, order, history, version, cpu)] = rows(
        "results.sqlite", "value, job_order, history, version, cpu"
    )
    assert (value, json.loads(order)) == (result.value, result.order.tolist())
    assert [x[1:] for x in json.loads(history)] == [list(x[1:]) for x in result.history]
    assert version == pgomea.__version__
    assert cpu.endswith(f"({pgomea.simd.dispatch.active})")


def test_only_missing_and_changed_runs_are_done():
    def counts(methods, seeds, evaluations=100):
        summary = in_threads(Study("ta001", methods, Budget(evaluations=evaluations), seeds=seeds))
        return summary.finished, summary.reused

    assert counts({"a": Gomea(), "same": "gomea"}, 2) == (2, 2)
    assert counts({"renamed": Gomea()}, 3) == (1, 2)
    assert counts({"a": Gomea(rescaling=0.5)}, 3) == (3, 0)
    assert counts({"a": Gomea()}, 3, evaluations=101) == (3, 0)


def test_failures_and_crashes_are_recorded_and_the_rest_goes_on():
    methods = {"fails": Construct(fail), "crashes": Construct(crash), "works": "neh"}
    study = Study("ta001", methods, Budget(evaluations=1000), seeds=2)
    summary = run(study, "results.sqlite", processes=2)
    assert (summary.finished, summary.failed) == (2, 4)
    assert "fails on ta001, seed 1: RuntimeError: no luck" in summary.errors
    failed = {method for method, error in rows("results.sqlite", "method, error") if error}
    assert failed == {"fails", "crashes"}
    del methods["crashes"]
    again = in_threads(Study("ta001", methods, Budget(evaluations=1000), seeds=2))
    assert (again.reused, again.failed) == (2, 2)


class ShutDownAfter(Executor):
    """Does so many runs, and leaves the others as `shutdown(cancel_futures=True)` does."""

    def __init__(self, runs):
        self.runs, self.calls = runs, []

    def submit(self, function, task):
        self.calls.append(pickle.dumps(function))
        future = Future()
        if len(self.calls) <= self.runs:
            future.set_result(function(task))
        else:
            future.cancel()
        return future


def test_a_shutdown_that_cancels_runs_raises_and_keeps_the_finished():
    study = Study("ta001", "neh", Budget(evaluations=1000), seeds=4)
    with pytest.raises(OSError, match="the executor has cancelled a run"):
        run(study, "results.sqlite", executor=ShutDownAfter(2), processes=4)
    assert in_threads(study).reused == 2


def test_equal_studies_send_distinct_calls():
    study, pool = Study("ta001", "neh", Budget(evaluations=1000), seeds=1), ShutDownAfter(2)
    run(study, "one.sqlite", executor=pool)
    run(study, "other.sqlite", executor=pool)
    assert len(set(pool.calls)) == 2


def test_a_method_that_cannot_be_sent_is_refused_at_once():
    study = Study("ta001", {"mine": Construct(lambda _: range(20))}, Budget(evaluations=9))
    with pytest.raises(TypeError, match="'mine' cannot be sent"):
        run(study, "results.sqlite")
    assert in_threads(study).finished == 5


def test_a_killed_study_goes_on_and_leaves_no_workers():
    with ExitStack() as stack:
        runner = start(stack, "pgomea", "experiment", "run", "study.toml")
        wait_for(lambda: has_rows("study.sqlite", 3))
        workers = psutil.Process(runner.pid).children()
    wait_for(lambda: not any(x.is_running() and x.status() != "zombie" for x in workers))
    before = rows("study.sqlite", "*")
    assert 3 <= len(before) < 64
    assert main(["experiment", "run", "study.toml"]) == 0
    assert set(before) < set(rows("study.sqlite", "*"))
    assert rows("study.sqlite") == undisturbed()


def test_dask_waits_for_workers_outlives_one_and_names_its_faults(tmp_path, monkeypatch):
    """One cluster serves for all of it, since a cluster takes seconds to start."""
    distributed = pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    worker = ["dask", "worker", address, "--nthreads", "1", "--no-nanny", *local]
    command = ["pgomea", "experiment", "run", "study.toml", "--scheduler", address]
    (tmp_path / "bare").mkdir()
    (tmp_path / "bare" / "pgomea.py").write_text("raise ImportError('not installed')")
    (tmp_path / "bare" / "only_here.py").write_text("def mine(search): return range(search.n)")
    with ExitStack() as stack:
        scheduler = start(stack, "dask", "scheduler", "--port", port, *local, cwd="bare")
        distributed.Client(address, timeout=120).close()
        runner = start(stack, *command, stderr=subprocess.PIPE, text=True)
        assert f"start one with `dask worker {address}" in runner.stderr.readline()
        doomed, _ = start(stack, *worker), start(stack, *worker)
        with distributed.Client(address) as client:
            client.wait_for_workers(2, 120)
        wait_for(lambda: has_rows("study.sqlite", 3))
        doomed.kill()
        assert len(rows("study.sqlite")) < 64
        assert (runner.wait(120), runner.stderr.read()) == (0, "")

        monkeypatch.syspath_prepend("bare")
        study = Study("ta001", {"x": Construct(import_module("only_here").mine)}, Budget(seconds=1))
        with pytest.raises(ImportError, match=r"cannot load method 'x'.*only_here.*install its"):
            run(study, "refused.sqlite", scheduler=address)
        monkeypatch.setattr(cluster, "__version__", "0.0.1")
        with pytest.raises(ImportError, match=r"has pgomea .*; install pgomea 0\.0\.1"):
            run(study, "refused.sqlite", scheduler=address)
        assert rows("refused.sqlite") == []

        (tmp_path / "long.toml").write_text(STUDY.replace("seeds = 8", "seeds = 8000"))
        command[3] = "long.toml"
        runner = start(stack, *command, stderr=subprocess.PIPE, text=True)
        wait_for(lambda: has_rows("long.sqlite", 1))
        scheduler.kill()
        [line] = runner.stderr.readlines()
        assert f"scheduler at {address} was lost" in line
        assert runner.wait(120) == 2
        assert set(rows("long.sqlite", "error")) == {(None,)}
    assert rows("study.sqlite") == undisturbed()


def test_a_run_whose_result_cannot_be_fetched_is_not_to_blame():
    pytest.importorskip("distributed")
    remote = Mock(status="finished", cancelled=bool, result=Mock(side_effect=ConnectionResetError))
    remote.add_done_callback = lambda deliver: deliver(remote)
    client = Mock(status="running", submit=Mock(return_value=remote))
    executor = cluster.Cluster(client, "nowhere", [])
    assert executor.submit(int).cancelled()
    with pytest.raises(ConnectionError, match="was lost"):
        executor.check_connection()


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on open files")
@pytest.mark.parametrize(("hard", "warned"), [(200, False), (24, True)])
def test_processes_do_not_run_out_of_descriptors(tmp_path, hard, warned):
    (tmp_path / "study.toml").write_text(STUDY.replace("100_000", "9"))
    run_it = f"{shlex.quote(sys.executable)} -m pgomea experiment run study.toml --processes 3"
    script = f"ulimit -n {hard}; ulimit -Sn 24; {run_it}"
    output = subprocess.run(["sh", "-c", script], capture_output=True, text=True)
    assert "64 done" in output.stdout
    assert ("room for 1 of 3 processes" in output.stderr) == warned


@pytest.mark.parametrize("n_cores", [1, 2])
def test_timed_runs_never_outnumber_the_cores(monkeypatch, n_cores):
    monkeypatch.setattr(cores, "physical_cores", lambda: range(n_cores))
    running, counts = set(), []

    def dawdle(search):
        running.add(threading.get_ident())
        time.sleep(0.01)
        counts.append(len(running))
        running.remove(threading.get_ident())
        return range(search.n)

    study = Study("ta001", {"x": Construct(dawdle)}, Budget(seconds=9), seeds=12)
    assert in_threads(study, processes=4).finished == 12
    assert max(counts) <= n_cores
