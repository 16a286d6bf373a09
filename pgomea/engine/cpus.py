"""The cores that this process may use."""

import os
from contextlib import suppress

# A container's share of the CPU, as "quota period", or as "max period" if it has no limit.
CGROUP_LIMIT = "/sys/fs/cgroup/cpu.max"


def usable_cores() -> list[int]:
    cores = list(range(os.cpu_count() or 1))
    if hasattr(os, "sched_getaffinity"):
        cores = sorted(os.sched_getaffinity(0))
    with suppress(OSError, ValueError), open(CGROUP_LIMIT) as file:
        quota, period = map(int, file.read().split())
        cores = cores[: max(quota // period, 1)]
    return cores
