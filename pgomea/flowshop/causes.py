"""How busy a timetable keeps each machine, and why its late jobs are late."""

from typing import NamedTuple

import numpy as np

from pgomea.flowshop import evaluators
from pgomea.flowshop.criteria import MAKESPAN
from pgomea.flowshop.past import NEW, Past
from pgomea.flowshop.periods import time_within
from pgomea.flowshop.standstill import pauses_of_machine
from pgomea.flowshop.tables import tables_for
from pgomea.flowshop.times import Times
from pgomea.flowshop.timetable import Timetable, arrivals, past_of


class Load(NamedTuple):
    """From the plan's start, or from `now` if it was made again, to its end."""

    operations: int
    work: float
    setups: int
    setup_time: float
    open_time: float  # in which the machine does not pause

    @property
    def share(self) -> float:
        return min((self.work + self.setup_time) / self.open_time, 1) if self.open_time else 0


class Cause(NamedTuple):
    job: int
    is_hopeless: bool  # it would be late even in an empty shop
    stage: int  # at which it waits longest
    wait: float


def load_of(timetable: Timetable, stage: int, unit: int) -> Load:
    past, pauses = past_of(timetable), pauses_of_machine(timetable, stage, unit)
    since = 0 if past is None else past.now
    jobs = np.array(timetable.sequences[stage][unit], int)
    jobs = jobs if past is None else jobs[timetable.end[jobs, stage] > since]

    def running_time(start: Times | float, end: Times | float) -> float:
        spans = np.maximum(np.array([start, end]), since)
        return float(np.diff(spans - time_within(pauses, spans), axis=0).sum())

    setups = timetable.setup[jobs, stage][timetable.start[jobs, stage] >= since]
    work = running_time(timetable.start[jobs, stage], timetable.end[jobs, stage])
    open_time = running_time(since, timetable.makespan)
    return Load(len(jobs), work, int(np.count_nonzero(setups)), float(setups.sum()), open_time)


def causes_of(timetable: Timetable) -> list[Cause]:
    """Of the late jobs, the latest first."""
    late = np.flatnonzero(timetable.tardiness > 0)
    if not len(late):
        return []
    late = late[np.argsort(-timetable.tardiness[late], kind="stable")]
    shop, past = timetable.instance, past_of(timetable)
    ready = arrivals(timetable).astype(float)
    if shop.flow == "no-wait":  # the job waits before it starts
        ready[:, 0] = 0 if shop.release is None else shop.release
    is_new = np.zeros(shop.n_jobs, bool)
    if past is not None:  # such a job was not there before
        is_new = ((past.old_unit == NEW) & (past.state == 0)).all(axis=1)
        ready[is_new] = np.maximum(ready[is_new], past.now)
    waits = np.where(timetable.unit >= 0, timetable.start - ready, -1)
    # An empty shop would start now what has begun before the shop's start.
    hopeless = _late_alone(timetable, late[timetable.start[late].min(axis=1) >= 0], is_new, past)
    stages = waits.argmax(axis=1).tolist()
    return [
        Cause(job, job in hopeless, stages[job], max(waits[job, stages[job]].item(), 0))
        for job in late.tolist()
    ]


def _late_alone(timetable: Timetable, jobs: Times, is_new: Times, past: Past | None) -> set[int]:
    shop = timetable.instance
    assert shop.due is not None
    if past is not None and is_new.any():
        release = np.zeros(shop.n_jobs) if shop.release is None else shop.release
        shop_from_now = shop.replace(
            release=np.where(is_new, np.maximum(release, past.now), release)
        )
    else:
        shop_from_now = shop
    tables = tables_for(shop_from_now, MAKESPAN, for_sequences=True)
    simulator = evaluators.simulator(tables)
    ends = {job: simulator.value(simulator.time_order([job])) for job in jobs.tolist()}
    return {job for job, end in ends.items() if end - shop.due[job] > 1e-12 * end}
