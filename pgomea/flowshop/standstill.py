"""When the machines of a timetable stand still, and so when their setups must begin."""

import numpy as np

from pgomea.flowshop.instance import line_of, units_of
from pgomea.flowshop.periods import Periods, time_within
from pgomea.flowshop.times import Times
from pgomea.flowshop.timetable import Timetable


def pauses_of_machine(timetable: Timetable, stage: int, unit: int) -> Periods:
    """Its downtime and time off within the plan, in working time."""
    shop = timetable.instance
    if (pauses := line_of(shop).pauses) is None:
        return np.zeros((0, 2))
    listed = pauses.lists[pauses.of_unit[units_of(shop).firsts[stage] + unit]]
    periods = listed.until(timetable.makespan, pauses.week)
    return np.asarray(np.minimum(periods[periods[:, 0] < periods[:, 1]], timetable.makespan))


def setup_starts(timetable: Timetable) -> Times:
    """By job and stage, the last moment at which the setup can begin."""
    found = timetable.start - timetable.setup
    if line_of(timetable.instance).pauses is None:
        return found
    for stage, machines in enumerate(timetable.sequences):
        for unit, jobs in enumerate(machines):
            if len(periods := pauses_of_machine(timetable, stage, unit)):
                running = found[jobs, stage] - time_within(periods, timetable.start[jobs, stage])
                stood = np.append(0, np.diff(periods).cumsum())
                passed = np.searchsorted(periods[:, 0] - stood[:-1], running, "right")
                found[jobs, stage] = running + stood[passed]
    return found
