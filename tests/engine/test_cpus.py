import os
import sys

import pytest

from pgomea.engine import cpus

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's /proc and /sys")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Eight cores, and a function that writes the files which describe them."""
    monkeypatch.setattr(cpus, "PROCESS", tmp_path)
    monkeypatch.setattr(cpus, "TOPOLOGY", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)))

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text.format(root=tmp_path) + "\n")

    return write


@pytest.mark.parametrize(
    ("outer", "inner", "count"),
    [("max", "max", 8), ("300", "max", 3), ("300", "500", 3), ("max", "250", 2), ("max", "10", 1)],
)
def test_the_strictest_of_nested_quotas_counts(machine, outer, inner, count):
    machine({"cgroup": "0::/job/step", "mountinfo": "1 0 0:1 / {root}/v2 rw - cgroup2 none rw"})
    machine({"v2/job/cpu.max": f"{outer} 100", "v2/job/step/cpu.max": f"{inner} 100"})
    assert cpus.usable_cores() == cpus.physical_cores() == list(range(count))


@pytest.mark.parametrize(("root", "folder"), [("/", "v 1/box"), ("/box", "v 1")])
@pytest.mark.parametrize(("quota", "count"), [("-1", 8), ("200", 2)])
def test_quotas_of_version_1(machine, root, folder, quota, count):
    mount = rf"1 0 0:1 {root} {{root}}/v\0401 rw shared:9 - cgroup cgroup rw,cpu,cpuacct"
    machine({"cgroup": "3:cpuset:/other\n2:cpu,cpuacct:/box", "mountinfo": mount})
    machine({f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": "100"})
    assert len(cpus.usable_cores()) == count


def test_hyperthreads_are_one_physical_core(machine, monkeypatch):
    siblings = ["0-1", "0-1", "2,4", "3,5", "2,4", "3,5", "6", "7"]
    machine({f"cpu{at}/topology/thread_siblings_list": x for at, x in enumerate(siblings)})
    assert (len(cpus.usable_cores()), cpus.physical_cores()) == (8, [0, 2, 3, 6, 7])
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {1, 4})
    assert cpus.physical_cores() == [0, 2]
