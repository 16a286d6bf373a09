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
    setups: Times | None  # [stage, or one for all][after][before], with a last `before` for no job
    available: Times  # by unit
    pauses: list[Times]  # by unit
    breaks: Times  # rows of when the shop stops, and for how long
    release: Times
    due: Times


def lay_out(tables: Tables, makespan: float) -> Layout:
    lane, cap = _lane_and_cap(tables, makespan)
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
        None if tables.setups is None else narrow(_setup_rows(tables)),
        narrow(np.repeat(tables.available, counts) if available is None else available),
        [pauses[at] for at in of_unit],
        np.column_stack([breaks[:, 0], lengths]).astype(DTYPES[lane]),
        narrow(tables.release),
        narrow(tables.due),
    )


def _lane_and_cap(tables: Tables, makespan: float) -> tuple[str, float]:
    # To save setups, one machine may take all the work of its stage.
    spread = int(tables.parallel.max()) if tables.per_setup else 1
    longest = max(makespan, 1) * spread
    least, most = (min(x * longest, 2 * tables.horizon) + 1 for x in (LEAST_ROOM, MOST_ROOM))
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


def _setup_rows(tables: Tables) -> Times:
    assert tables.setups is not None
    assert tables.first_setups is not None
    layers, count = max(len(tables.setups), len(tables.first_setups)), tables.setups.shape[-1]
    rows = np.empty((layers, count, count + 1), tables.setups.dtype)
    rows[..., :count], rows[..., count] = tables.setups.transpose(0, 2, 1), tables.first_setups
    return rows
