"""Running a study: resuming, failures, the results file, and Dask."""

import json
import os
import socket
import sqlite3
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psutil
import pytest

import pgomea
from pgomea import Construct, Gomea
from pgomea.cli import main
from pgomea.experiments import Budget, Study, cores, read_study, run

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


def start(stack, *arguments):
    process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *arguments]))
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
    assert cpu.endswith(f"({pgomea._simd.active})")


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


def test_dask_gives_the_same_rows_though_a_worker_is_killed():
    distributed = pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        start(stack, "dask", "scheduler", "--port", port, *local)
        worker = ["dask", "worker", address, "--nthreads", "1", "--no-nanny", *local]
        doomed, _ = start(stack, *worker), start(stack, *worker)
        with distributed.Client(address, timeout=120) as client:
            client.wait_for_workers(2, 120)
        runner = start(stack, "pgomea", "experiment", "run", "study.toml", "--scheduler", address)
        wait_for(lambda: has_rows("study.sqlite", 3))
        doomed.kill()
        assert len(rows("study.sqlite")) < 64
        assert runner.wait(120) == 0
    assert rows("study.sqlite") == undisturbed()


@pytest.mark.parametrize("n_cores", [1, 2])
def test_timed_runs_never_outnumber_the_cores(monkeypatch, n_cores):
    monkeypatch.setattr(cores, "usable_cores", lambda: range(n_cores))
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


@pytest.mark.parametrize(
    ("script", "message"),
    [
        (None, "not a results file"),
        ("CREATE TABLE runs (key)", "not a results file"),
        ("PRAGMA application_id = 1883721549; PRAGMA user_version = 2", "format 2"),
    ],
)
def test_another_file_is_refused_untouched(tmp_path, script, message):
    path = tmp_path / "other.sqlite"
    if script is None:
        path.write_text("my notes")
    else:
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(script)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        in_threads(read_study("study.toml"), path)
    assert path.read_bytes() == before
