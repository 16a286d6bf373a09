"""A value that no order goes below, in a shop with features."""

from typing import Any

import numpy as np

from pgomea.flowshop.criteria import Term
from pgomea.flowshop.support import (
    COMPLETION_TERMS,
    PARALLEL_AND_SKIPS,
    RELEASES_AND_SETUPS,
    UNBUFFERED_FLOWS,
    Support,
)
from pgomea.flowshop.tables import Tables
from pgomea.flowshop.times import Times

# They only delay jobs, so a bound may leave them out, and take each stage's best machine.
RELAXED = "downtime", "unbroken", "hours", "overtime", "unit_times", "unit_available"
GENERAL_SUPPORT = Support(
    [
        *RELEASES_AND_SETUPS,
        *UNBUFFERED_FLOWS,
        *PARALLEL_AND_SKIPS,
        *RELAXED,
        "lags",
        "stage_families",
    ],
    [*COMPLETION_TERMS, Term.SETUP],
)


def _number(value: Any) -> float:
    number: float = np.asarray(value).item()
    return number


def _sure_lags(tables: Tables) -> Times:
    """One that runs on the clock may pass in a break."""
    lags = tables.more["lags"]
    if tables.pauses is not None and len(tables.pauses.breaks.periods):
        return np.zeros_like(lags)
    return lags if tables.skips is None else np.where(tables.skips, 0, lags)


def _tails(tables: Tables) -> Times:
    """Each job's own time after each machine."""
    lags = _sure_lags(tables)
    ends = (tables.times + lags).cumsum(axis=1)
    return np.asarray(ends[:, -1:] - ends + lags)


def general_bound(tables: Tables) -> float:
    """The sum of a bound on each term: by each job on its own, and by each stage on its own."""
    starts, earliest = _unhindered(tables)
    ranked = np.maximum(np.sort(earliest), _ranked_ends(tables, starts))
    late = np.maximum(earliest - tables.due, 0)
    # No pairing of ends with due dates has less tardiness than the sorted one.
    ranked_late = np.maximum(ranked - np.sort(tables.due), 0)
    by_rank = (np.sort(tables.per_flow)[::-1] * ranked).sum()
    ends = max(_weighted(tables.per_flow, earliest, ranked), by_rank)
    # The first i jobs by due date can be on time only as far as i ends come before that date.
    room = np.searchsorted(ranked, np.sort(tables.due), "right")
    tardy = (np.arange(1, len(ranked) + 1) - room).max()
    value = (
        (ends - (tables.per_flow * tables.flow_from).sum())
        + _weighted(tables.per_late, late, ranked_late)
        + _weighted(tables.per_tardy, late > 0, np.maximum(tardy, 0))
        + tables.per_makespan * (ranked[-1] - tables.origin)
        + tables.per_max_late * max(max(late.max(), ranked_late.max()) - tables.tolerated, 0)
    )
    if tables.per_setup:
        value += tables.per_setup * _least_setup_time(tables)
    # Sums of fractions round, and a bound that rounds up could pass for a proof.
    return _number(value * (1 - 1e-12) if tables.floating else value)


def _weighted(factors: Times, by_job: Times, in_all: Any) -> Any:
    """The least factor counts for the better of two bounds, and the rest for each job's own."""
    least = factors.min()
    return least * max(by_job.sum(), np.sum(in_all)) + ((factors - least) * by_job).sum()


def _unhindered(tables: Tables) -> tuple[Times, Times]:
    """Each job's starts and its end, if no other job were in its way."""
    starts, end = np.empty_like(tables.times), tables.release
    for k, column in enumerate((tables.times + _sure_lags(tables)).T):
        starts[:, k] = np.maximum(end, tables.available[k])
        skipped = False if tables.skips is None else tables.skips[:, k]
        end = np.where(skipped, end, starts[:, k] + column)
    return starts, end


def _ranked_ends(tables: Tables, starts: Times) -> Times:
    """For each i, a moment before which no i jobs have ended."""
    n = len(tables.times)
    ranked, tails = np.zeros(n, tables.times.dtype), _tails(tables)
    entries = _least_setups(tables)
    for k, units in enumerate(tables.parallel.tolist()):
        jobs = slice(None) if tables.skips is None else ~tables.skips[:, k]
        if not (count := len(times := tables.times[jobs, k])):
            continue
        heads, tail = np.sort(starts[jobs, k]), np.sort(tails[jobs, k])
        work = np.sort(times).cumsum()
        # Each machine's first setup may be over before a job arrives.
        setups = np.sort(entries[k % len(entries), jobs]).cumsum()
        setups = np.concatenate([np.zeros(min(units, count), setups.dtype), setups])[:count]
        ends = heads[0] + _divided(work + setups, units) + tail[0]
        # Each machine in use has a first job and a last, whichever number is in use.
        used = np.arange(1, min(units, count) + 1)
        whole = heads.cumsum()[used - 1] + work[-1] + setups[-1] + tail.cumsum()[used - 1]
        ends[-1] = max(ends[-1], _divided(whole, used).min())
        ranked[n - count :] = np.maximum(ranked[n - count :], ends)
    return ranked


def _least_setup_time(tables: Tables) -> Any:
    """Each job has its least setup, but for the first on each machine."""
    entries, total = _least_setups(tables), 0
    for k, units in enumerate(tables.parallel.tolist()):
        jobs = slice(None) if tables.skips is None else ~tables.skips[:, k]
        total += np.sort(entries[k % len(entries), jobs])[:-units].sum()
    return total


def _divided(total: Times, count: Any) -> Times:
    return np.asarray(total / count if total.dtype.kind == "f" else -(-total // count))


def _least_setups(tables: Tables) -> Times:
    """By machine and job. One job of each family must follow another family's, or be first."""
    n = len(tables.times)
    if tables.setups is None:
        return np.zeros((1, n), tables.times.dtype)
    layers = len(tables.setups) if tables.stage_families is None else tables.times.shape[1]
    least = np.zeros((layers, n), tables.times.dtype)
    for stage, row in enumerate(least):
        table, families = tables.setups[stage % len(tables.setups)], tables.families_at(stage)
        present, leaders, family_of = np.unique(families, return_index=True, return_inverse=True)
        between = table[np.ix_(present, present)]
        within = between.diagonal().copy()
        np.fill_diagonal(between, between.max())
        entering = between.min(axis=0)
        row[:] = np.minimum(within, entering)[family_of]
        if tables.skips is None:
            row[leaders] = entering
    return least
