"""The cores that this process may use."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path

PROCESS = Path("/proc/self")
TOPOLOGY = Path("/sys/devices/system/cpu")


def usable_cores() -> list[int]:
    """Each hyperthread counts as one."""
    return _allowed()[: _quota()]


def physical_cores() -> list[int]:
    """The usable cores that share no hardware, each by a number that all processes agree on."""
    if sys.platform == "linux":
        return sorted(set(map(_first_sibling, _allowed())))[: _quota()]
    return usable_cores()[: import_module("psutil").cpu_count(logical=False)]


def _allowed() -> list[int]:
    if hasattr(os, "sched_getaffinity"):
        return sorted(os.sched_getaffinity(0))
    return list(range(os.cpu_count() or 1))


def _first_sibling(core: int) -> int:
    with suppress(OSError, ValueError):
        siblings = (TOPOLOGY / f"cpu{core}/topology/thread_siblings_list").read_text()
        return int(re.split("[,-]", siblings)[0])
    return core


def _quota() -> int | None:
    """How many cores' worth of time the strictest control group grants, if any sets a limit."""
    shares = []
    with suppress(OSError, ValueError):
        for group in _control_groups():
            # Version 2 has "quota period" in one file, and version 1 a file for each.
            for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
                with suppress(OSError, ValueError):  # without a limit, the quota is "max" or -1
                    quota, period = map(int, " ".join(_text(group / x) for x in names).split())
                    if quota > 0:
                        shares.append(max(quota // period, 1))
    return min(shares, default=None)


def _control_groups() -> Iterator[Path]:
    """The folders of this process's groups and of those above them, whose limits bind it too."""
    entries = (line.split(":", 2) for line in _text(PROCESS / "cgroup").splitlines())
    groups = {name: Path(path) for _, names, path in entries for name in names.split(",")}
    for line in _text(PROCESS / "mountinfo").splitlines():
        mount, _, system = (part.split(" ") for part in line.partition(" - "))
        controller = {"cgroup": "cpu", "cgroup2": ""}.get(system[0])
        if controller in groups and (not controller or controller in system[-1].split(",")):
            root, folder = (Path(_unescaped(field)) for field in mount[3:5])
            # A container may be shown only a part of the tree.
            group = groups[controller]
            inner = group.relative_to(root) if group.is_relative_to(root) else Path()
            yield from (folder / level for level in (inner, *inner.parents))


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)


def _text(path: Path) -> str:
    return os.fsdecode(path.read_bytes())
