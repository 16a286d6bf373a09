"""The results file: its locks, its journal, and the files that are not ours."""

import os
import shutil
import sqlite3
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from pgomea import Construct
from pgomea.cli import main
from pgomea.experiments import Budget, Report, Study, read_study, run, store

RESULTS = "odd #%20 name.sqlite" if os.name == "nt" else "odd #?%20 name.sqlite"
STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture(autouse=True)
def _folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def perform(method="palmer", path=RESULTS, seeds=2):
    with ThreadPoolExecutor(1) as pool:
        study = Study("ta001", {"x": method}, Budget(evaluations=9), seeds=seeds)
        return run(study, path, executor=pool)


def from_outside(script, path=RESULTS):
    code = f"import os, sqlite3; db = sqlite3.connect({path!r}, timeout=0); {script}"
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_no_look_at_a_live_file_drops_its_locks():
    perform()
    with closing(sqlite3.connect(RESULTS)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        Report(RESULTS)
        assert main(["experiment", "report", RESULTS]) == 0
        for mistake in (
            lambda: read_study(RESULTS),
            lambda: Report(RESULTS, reference=RESULTS),
            lambda: Study("*", "neh", Budget(evaluations=9)),
        ):
            with pytest.raises(ValueError, match="is an SQLite database"):
                mistake()
        assert "database is locked" in from_outside("db.execute('BEGIN IMMEDIATE')").stderr


def test_a_running_study_has_no_write_ahead_log():
    def look(search):
        assert os.listdir() == [RESULTS]
        return range(search.n)

    assert perform(Construct(look), seeds=1).finished == 1


def test_the_log_of_a_killed_study_of_format_1_is_taken_in():
    shutil.copy(STORED / "results-1.db", RESULTS)
    from_outside(
        "db.execute('PRAGMA journal_mode = WAL'); db.execute('UPDATE runs SET cpu = 7'); "
        "db.commit(); os._exit(9)"
    )
    assert os.path.getsize(f"{RESULTS}-wal")
    perform()
    with closing(sqlite3.connect(RESULTS)) as connection:
        assert connection.execute("PRAGMA journal_mode").fetchall() == [("delete",)]
        assert connection.execute("SELECT cpu FROM runs ORDER BY rowid").fetchone() == ("7",)


def test_a_file_in_the_middle_of_a_commit_is_still_ours():
    perform()
    os.truncate(RESULTS, 4096)  # its header counts pages that are yet to be written
    assert store.holds_results(RESULTS)


def test_a_study_waits_for_a_program_that_holds_its_file(monkeypatch):
    perform()
    monkeypatch.setattr(store, "LOCK_SECONDS", 0.01)
    said = []
    with closing(sqlite3.connect(RESULTS)) as browser, warnings.catch_warnings(action="always"):
        browser.executescript("BEGIN; SELECT * FROM runs")
        warnings.showwarning = lambda message, *_: (said.append(message), browser.rollback())
        assert perform(seeds=3).finished == 1
    assert "another program has locked" in str(*said)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("x", "not a results file"),
        ("my notes" * 99, "not a results file"),
        ("CREATE TABLE runs (key);", "not a results file"),
        ("PRAGMA journal_mode = WAL; CREATE TABLE runs (key);", "not a results file"),
        ("PRAGMA application_id = 1883721549; PRAGMA user_version = 2;", "format 2"),
    ],
    ids=["a letter", "text", "database", "logging database", "newer"],
)
def test_another_file_is_refused_untouched(script, message):
    path = Path(RESULTS)
    if script.endswith(";"):
        with closing(sqlite3.connect(path)) as connection:
            connection.executescript(script)
    else:
        path.write_text(script)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        perform()
    assert (path.read_bytes(), os.listdir()) == (before, [RESULTS])
