"""Choose the lanes for the search of sequences, and lay out a problem's `Tables` for them."""

from typing import NamedTuple

import numpy as np

from pgomea.flowshop.features import EXACT
from pgomea.flowshop.layout import DTYPES
from pgomea.flowshop.pauses import PauseList
from pgomea.flowshop.tables import Tables
from pgomea.flowshop.times import Times

# The bound on all schedules is far too high for narrow lanes. So the search only knows those that
# end within the first of these times its start's makespan, or the second if the lanes have room.
LEAST_ROOM, MOST_ROOM = 1.5, 8


class Layout(NamedTuple):
    """All moments and times are in the lanes' type, and at most `cap`."""

    tables: Tables
    lane: str
    cap: float  # a schedule that reaches it is refused
    # Both by [unit][job], with a last row for the stages that a job skips.
    times: Times
    usable: Times
    lags: Times  # [stage][job]
    families: Times  # [stage][job]
    setups: Times | None  # [stage, or one for all][after][before]
    first_families: Times  # by unit, the `before` of its first job; these follow the real families
    available: Times  # by unit
    pauses: list[Times]  # by unit
    breaks: Times  # rows of when the shop stops, and for how long
    release: Times
    due: Times
    # If moves have a price: by [unit][job], and the past's `near` and `far`.
    old_ends: Times | None
    shifts: Times
    old_places: Times | None  # [stage][job]: the operation before it, its unit and its turn


def lay_out(tables: Tables, makespan: float) -> Layout:
    """Tables that have a past must be those of its `waiting_work`."""
    lane, cap = _lane_and_cap(tables, makespan)
    setups, first_families = _setup_rows(tables)
    counts, (n, m) = tables.parallel, tables.times.shape

    def narrow(numbers: Times) -> Times:
        return np.ascontiguousarray(np.minimum(numbers, cap), DTYPES[lane])

    usable = np.ones((n, counts.sum()), bool) if tables.usable is None else tables.usable
    if tables.skips is not None:
        usable = usable & ~np.repeat(tables.skips, counts, axis=1)
    available, times = tables.unit_available, tables.unit_times
    if times is None:
        times = np.repeat(tables.times, counts, axis=1)
    lists, of_unit = [PauseList(np.zeros((0, 2)))] * 2, np.zeros(counts.sum(), int)
    if tables.pauses is not None:
        lists, of_unit = [*tables.pauses.lists, tables.pauses.breaks], tables.pauses.of_unit
    *pauses, breaks = (x.until(cap, tables.pauses.week if tables.pauses else 0) for x in lists)
    pauses = list(map(narrow, pauses))
    # A lag may be longer than the cap, since it runs on the clock.
    lengths = np.minimum(breaks[:, 1] - breaks[:, 0], tables.more["lags"].max())
    return Layout(
        tables,
        lane,
        cap,
        narrow(np.vstack([times.T, np.zeros(n, times.dtype)])),
        np.ascontiguousarray(np.vstack([usable.T, np.zeros(n, bool)])),
        np.ascontiguousarray(tables.more["lags"].T, DTYPES[lane]),
        np.array([tables.families_at(stage) for stage in range(m)], np.int32),
        None if setups is None else narrow(setups),
        first_families,
        narrow(np.repeat(tables.available, counts) if available is None else available),
        [pauses[at] for at in of_unit],
        np.column_stack([breaks[:, 0], lengths]).astype(DTYPES[lane]),
        narrow(tables.release),
        narrow(tables.due),
        narrow(_old_ends(tables, cap)) if tables.per_move else None,
        narrow(np.array([tables.past.near, tables.past.far] if tables.past else [0, 0])),
        _old_places(tables, usable) if tables.per_move else None,
    )


def _lane_and_cap(tables: Tables, makespan: float) -> tuple[str, float]:
    # To save setups, one machine may take all the work of its stage.
    spread = int(tables.parallel.max()) if tables.per_setup else 1
    longest = max(makespan, 1) * spread
    if tables.past is not None:  # an operation that has moved must end well before the cap
        longest = max(longest, tables.past.old_end.max()) + tables.past.far
    highest_end = max(2 * tables.horizon, longest)
    least, most = (min(x * longest, highest_end) + 1 for x in (LEAST_ROOM, MOST_ROOM))
    if tables.floating:
        return "f64", most
    factors = tables.per_flow, tables.per_late, tables.per_tardy
    per_time = sum(tables.per_flow.tolist()) + sum(tables.per_late.tolist())
    # 32-bit lanes do not saturate, so they must hold the sum of all capped times.
    for lane, bits, steps in ("u16", 16, 1), ("u32", 32, 4 * (tables.times.size + 1)):
        top = 2**bits - 2
        cap = int(min(most, top // steps - tables.more["lags"].max().item()))
        highest = per_time * (top if steps == 1 else cap) + sum(tables.per_tardy.tolist())
        fits = max(x.max() for x in factors) <= top and highest < min(2 ** (2 * bits), EXACT)
        if fits and cap >= least:
            return lane, cap
    return "f64", int(min(most, 2**62))


def _setup_rows(tables: Tables) -> tuple[Times | None, Times]:
    """After a past, each machine of a stage has first setups of its own."""
    counts, past = tables.parallel, tables.past
    if tables.setups is None or tables.first_setups is None:
        return None, np.zeros(counts.sum(), int)
    count = tables.setups.shape[-1]
    first, kinds = tables.first_setups[:, None], np.zeros(counts.sum(), int)
    if past is not None and past.setups_left is not None:
        stages = np.split(past.setups_left, counts.cumsum()[:-1])
        distinct = [np.unique(x, axis=0, return_inverse=True) for x in stages]
        most = max(len(rows) for rows, _ in distinct)
        first = np.array([np.resize(rows, (most, count)) for rows, _ in distinct])
        kinds = np.concatenate([of_unit.ravel() for _, of_unit in distinct])
    layers = max(len(tables.setups), len(first))
    rows = np.empty((layers, count, count + first.shape[1]), tables.setups.dtype)
    rows[..., :count], rows[..., count:] = (x.transpose(0, 2, 1) for x in (tables.setups, first))
    return rows, count + kinds


def _old_ends(tables: Tables, cap: float) -> Times:
    """New work is as far from its old end on every machine, so it adds the same to each plan."""
    past, counts = tables.past, tables.parallel
    assert past is not None
    units = np.concatenate([np.arange(count) for count in counts])
    is_own = np.repeat(past.old_unit, counts, axis=1) == units
    return np.where(is_own, np.repeat(past.old_end, counts, axis=1).clip(0), cap).T


def _old_places(tables: Tables, usable: Times) -> Times:
    """Operations count by stage and job, and after them comes a head for each machine."""
    past, counts, (n, m) = tables.past, tables.parallel, tables.times.shape
    assert past is not None
    found = np.full((m, n, 3), -1, np.int32)
    for unit, stage in enumerate(np.repeat(np.arange(m), counts).tolist()):
        was_there = past.old_unit[:, stage] == unit - counts[:stage].sum()
        jobs = np.flatnonzero(was_there & usable[:, unit])
        jobs = jobs[past.turn[jobs, stage].argsort()]
        found[stage, jobs, 0] = np.append(m * n + unit, stage * n + jobs)[:-1]
        found[stage, jobs, 1], found[stage, jobs, 2] = unit, np.arange(len(jobs))
    return found
