"""A limit on the size of files stands in for a full disk."""

import errno
import gc
import os
import tempfile
from contextlib import contextmanager

import pytest

import pgomea

resource = pytest.importorskip("resource")


@contextmanager
def room_for(size):
    soft, hard = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, (soft, hard))


def write_in_vain(schedule, path):
    with pytest.raises(OSError, match="cannot write it: File too large") as caught:
        schedule.write(path)
    return caught.value.errno, caught.value.filename


# A small sheet fails as it is closed, and a large one in the middle of its rows.
@pytest.mark.parametrize("n_jobs", [2, 200])
@pytest.mark.parametrize("suffix", [".csv", ".json", ".xlsx"])
def test_the_error_names_the_file_and_the_old_one_stays(tmp_path, monkeypatch, suffix, n_jobs):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "plans").mkdir()
    path = tmp_path / "plans" / f"plan{suffix}"
    path.write_text("old")
    schedule = pgomea.Schedule(pgomea.generate(n_jobs, 5, seed=1), range(n_jobs))
    with room_for(100):
        failure = write_in_vain(schedule, path)
        gc.collect()  # a sheet that was left open would fail again here
    assert failure == (errno.EFBIG, str(path))
    assert (path.read_text(), os.listdir(path.parent)) == ("old", [path.name])
