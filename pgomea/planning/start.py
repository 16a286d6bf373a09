"""The plan from which planning again starts: the previous one, with the new work put in."""

import numpy as np

from pgomea.flowshop.past import NEW
from pgomea.flowshop.times import Times
from pgomea.planning.run import PlanRun

MOST_TRIES = 400  # for all new jobs together; each times the whole plan
MOST_MOMENTS = 24  # at which one new job is tried
MOST_OPERATIONS = 2_000_000  # that those tries may time in all


def previous_plan(run: PlanRun) -> Times:
    """Each machine does its work in the order of the old starts. New work gets such a start too."""
    problem, tables = run.problem, run.problem.tables
    assert problem.past is not None
    past, waiting = problem.past, ~np.asarray(problem.chain_tables.skips)
    starts = np.where(past.old_unit == NEW, np.inf, past.old_start)
    if not problem.has_chains:
        return np.argsort(starts.min(axis=1), kind="stable")
    usable = _usable_units(run)
    units = np.where(waiting, past.old_unit, -1)
    for job, stage in np.argwhere(waiting).tolist():
        if units[job, stage] < 0 or not usable[stage][job, units[job, stage]]:
            units[job, stage] = _nth(usable[stage][job], job)
    new_jobs = np.flatnonzero((waiting & (starts == np.inf)).any(axis=1))
    tries = min(MOST_TRIES, MOST_OPERATIONS // tables.times.size, run.budget.left // 2)
    count = min(tries // max(len(new_jobs), 1), MOST_MOMENTS)
    moments = np.linspace(past.now, max(past.old_start.max(), past.now), max(count, 1))
    for job in new_jobs.tolist() if count else ():
        _put_in(run, job, moments, starts, units, usable)
    return _plan(run, starts, units)


def _usable_units(run: PlanRun) -> list[Times]:
    """By stage, as [job][unit]."""
    tables = run.problem.tables
    every = np.ones((run.n, tables.parallel.sum()), bool)
    return np.split(
        every if tables.usable is None else tables.usable, tables.parallel.cumsum()[:-1], 1
    )


def _nth(usable: Times, number: int) -> int:
    units = np.flatnonzero(usable)
    return int(units[number % len(units)])


def _put_in(
    run: PlanRun, job: int, moments: Times, starts: Times, units: Times, usable: list[Times]
) -> None:
    """At the best of these moments, or at the end. It changes `starts` and `units`."""
    stages = np.flatnonzero((starts[job] == np.inf) & (units[job] >= 0))
    times = run.problem.instance.times[job, stages]
    run.budget.count(len(moments))

    def score_at(attempt: int) -> int:
        moment = moments[attempt] if attempt < len(moments) else np.inf
        starts[job, stages] = moment + times.cumsum() - times
        units[job, stages] = [_nth(usable[stage][job], attempt) for stage in stages]
        return run.simulator.time_sequences(*_plan(run, starts, units))

    score_at(min(range(len(moments) + 1), key=score_at))


def _plan(run: PlanRun, starts: Times, units: Times) -> Times:
    """Work of no length shares its start with other work, so the old turn breaks ties."""
    assert run.problem.past is not None
    jobs = np.lexsort((run.problem.past.turn.T, starts.T, units.T < 0))
    return run.problem.from_chain(np.array([jobs, units.T], np.int32))
