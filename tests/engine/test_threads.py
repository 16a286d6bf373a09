"""A search's threads."""

import subprocess
import sys
import threading

import pytest

from pgomea import solve

AFTER_THE_MAIN_THREAD = """
import threading
import pgomea

def search():
    threading.main_thread().join()
    for method in "ig", "beam":
        print(pgomea.solve("ta051", method=method, workers=2, max_evaluations=50_000, seed=1).value)

threading.Thread(target=search).start()
"""


@pytest.mark.skipif((3, 12) <= sys.version_info < (3, 12, 3), reason="it starts no threads then")
def test_workers_go_on_after_the_main_thread_has_ended():
    how = {"workers": 2, "max_evaluations": 50_000, "seed": 1}
    expected = [str(solve("ta051", method=method, **how).value) for method in ("ig", "beam")]
    command = [sys.executable, "-c", AFTER_THE_MAIN_THREAD]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (expected, "")


@pytest.mark.parametrize("method", ["ig", "beam"])
def test_no_thread_outlives_its_run(method):
    solve("ta051", method=method, workers=3, max_evaluations=50_000, seed=1)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("pgomea")]
