"""What a plan that is made again must keep, and the earlier plan that it is compared with."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pgomea.flowshop.times import Times

WAITING, FROZEN, STARTED = 0, 1, 2
NEXT = -1
NEAR_SHIFTS = 4  # cost as much as a whole change
NEW, LOST = -1, -2  # for an old unit: the operation had none, or one that the shop has lost


@dataclass(frozen=True)
class Past:
    """Work that is not WAITING is *kept*: it has its machine, start and end for good.

    On each machine and in each job's route, it comes before all other work. That and its setups
    begin at `now` or later. Arrays are by job and stage, unless they say otherwise.
    """

    now: float
    state: Times
    unit: Times
    turn: Times  # the order on its machine; for waiting work, that of the earlier plan
    start: Times
    end: Times
    lag_end: Times  # when the job can go on
    setup: Times
    work: Times  # the working time that it really takes, or nan if that is the shop's time
    # By unit and family, the setup before the first job that is not kept, and what is left of it.
    next_setups: Times | None
    setups_left: Times | None
    # The earlier plan.
    old_unit: Times
    old_start: Times
    old_end: Times  # in this shop, if it kept its start
    near: float  # the longest shift that is less than a whole change
    gone: tuple[str, ...]  # the jobs that it had, and this shop has not
    # The family and end of such a job's work, by its stage and unit and by the kept job that came
    # next, or NEXT if none did.
    gone_work: Mapping[tuple[int, int, int], tuple[str, float]]
    notes: tuple[str, ...]  # the warnings

    @property
    def far(self) -> float:
        """The shift that a whole change counts as."""
        return NEAR_SHIFTS * self.near

    def exact_times(self) -> dict[str, Times]:
        """Those that must stay exact when times are scaled to whole numbers."""
        found = {"now": self.now, "start": self.start, "end": self.end, "setup": self.setup}
        found |= {"lag_end": self.lag_end}
        found |= {"next_setups": self.next_setups, "setups_left": self.setups_left}
        return {f"past_{name}": np.asarray(x) for name, x in found.items() if x is not None}

    def in_units(self, numbers: dict[str, Times], scale: int, origin: float) -> "Past":
        """It takes its `exact_times` back from these scaled numbers."""
        found = {name.removeprefix("past_"): numbers.pop(name) for name in self.exact_times()}
        kind = found["now"].dtype
        targets = self.old_end * scale + origin, np.array(self.near * scale)
        old_end, near = (np.asarray(x if kind.kind == "f" else np.rint(x), kind) for x in targets)
        return replace(
            self,
            now=found["now"].item() + origin,
            start=found["start"] + origin,
            end=found["end"] + origin,
            lag_end=found["lag_end"] + origin,
            setup=found["setup"],
            next_setups=found.get("next_setups"),
            setups_left=found.get("setups_left"),
            old_end=old_end,
            near=near.item() or 1,
        )

    def kept_turns(self, stage: int) -> Times:
        """The jobs whose work there is kept, each machine's in its order."""
        jobs = np.flatnonzero(self.state[:, stage])
        return np.asarray(jobs[self.turn[jobs, stage].argsort(kind="stable")])


class Change(NamedTuple):
    """An operation whose machine or start is not that of the previous plan.

    `old_unit` and `old_start` are None for new work, and `old_unit` also if that machine is gone.
    """

    job: int
    stage: int
    old_unit: int | None
    old_start: float | None
    unit: int
    start: float


def changes_of(past: Past, unit: Times, start: Times) -> tuple[Change, ...]:
    """In the order of their new starts."""
    has_moved = ~np.isclose(start, past.old_start, 1e-12, 1e-9) | (unit != past.old_unit)
    has_old_plan = (past.old_unit != NEW).any()
    found = [
        Change(
            job,
            stage,
            int(past.old_unit[job, stage]) if past.old_unit[job, stage] >= 0 else None,
            None if past.old_unit[job, stage] == NEW else _plain(past.old_start[job, stage].item()),
            int(unit[job, stage]),
            start[job, stage].item(),
        )
        for job, stage in np.argwhere(has_moved & (unit >= 0) & has_old_plan).tolist()
    ]
    return tuple(sorted(found, key=lambda change: change.start))


def _plain(number: float) -> float:
    return int(number) if number % 1 == 0 else number
