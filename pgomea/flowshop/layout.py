"""Lay out times in memory for the kernels, and `Tables` for the `Shop` of kernel/shop.pxi."""

from typing import NamedTuple

import numpy as np

from pgomea.flowshop.features import FLOWS
from pgomea.flowshop.instance import Times
from pgomea.flowshop.tables import Tables

DTYPES = {"u16": np.uint16, "u32": np.uint32, "i64": np.int64, "f64": np.float64}


class Layout(NamedTuple):
    tables: Tables
    flow: int
    weighted: bool  # whether any job's factor is neither 0 nor 1
    columns: Times  # [job][its times, then its facts], with a last row for no job
    strips: Times  # the columns in use, as [strip][job][machine of the strip]
    setups: Times | None  # [before][after][machine, or one for all], with a last family for no job
    families: Times
    available: Times
    factors: Times  # per_makespan, per_max_late and origin


def narrowest_lane(tables: Tables) -> str:
    if tables.floating:
        return "f64"
    factors = tables.per_flow, tables.per_late, tables.per_tardy
    top = tables.horizon + tables.delivery.max().item()
    if tables.hybrid and tables.setups is not None:
        top += tables.setups.max().item()  # a stage looks this far ahead at most
    top = max(top, tables.per_makespan, tables.per_max_late, *(x.max() for x in factors))
    if top < 2**16 - 1 and tables.highest_value < 2**32:
        return "u16"
    return "u32" if top < 2**32 - 1 else "i64"


def in_strips(times: Times, strip: int) -> Times:
    """[strip][job][machine of the strip], padded with machines of no time."""
    n, m = times.shape
    padded = np.zeros((n, -(-m // strip) * strip), times.dtype)
    padded[:, :m] = times
    return padded.reshape(n, -1, strip).transpose(1, 0, 2)


def in_paired_strips(times: Times, strip: int) -> Times:
    """Each two strips as one, with two machines in a number. Empty if a time needs over half."""
    count, half = (times.shape[1] + strip - 1) // strip // 2, 1 << 4 * times.itemsize
    if times.dtype.kind == "f" or not count or times.max() > np.iinfo(times.dtype).max // half:
        return times[:0]
    paired = times[:, ::2].copy()
    paired[:, : times.shape[1] // 2] += times[:, 1::2] * half
    return in_strips(paired, strip)[:count]


def lay_out(tables: Tables, lane: str, strip: int, mirrored: bool = False) -> Layout:
    """The mirrored shop runs backwards in time: its fronts are the tails of the real one."""
    (n, m), dtype = tables.times.shape, DTYPES[lane]
    factors = tables.per_flow, tables.per_late, tables.per_tardy
    weighted = any(x.any() and (x != 1).any() for x in factors)
    # In the order of the kernel's enum.
    facts = [tables.release, tables.delivery][:: -1 if mirrored else 1]
    facts += [tables.due, tables.per_late * weighted, tables.per_flow * weighted]
    facts += [tables.flow_from * tables.per_flow.any(), tables.per_tardy * weighted]
    columns = np.zeros((n + 1, -(-(m + len(facts)) // strip) * strip), dtype)
    columns[:n, :m] = tables.times[:, ::-1] if mirrored else tables.times
    columns[:n, m : m + len(facts)] = np.transpose(facts)
    if not (tables.per_late.any() or tables.per_tardy.any() or tables.per_max_late):
        columns[:, m + 2] = 0
    last = np.flatnonzero(columns.any(axis=0)).max(initial=m - 1)
    used = (max(last, m + 1) if last >= m else m - 1) // strip + 1  # the same when mirrored
    strips = columns.reshape(n + 1, -1, strip).transpose(1, 0, 2)[:used]
    setups = _setup_rows(tables, dtype, strip, mirrored)
    families = np.append(tables.families, 0 if setups is None else len(setups) - 1)
    available = np.zeros(m, dtype) if mirrored else tables.available.astype(dtype)
    return Layout(
        tables,
        FLOWS.index(tables.flow),
        weighted,
        columns,
        strips,
        setups,
        families.astype(np.int32),
        available,
        np.array([tables.per_makespan, tables.per_max_late, tables.origin], dtype),
    )


def _setup_rows(tables: Tables, dtype: type, strip: int, mirrored: bool) -> Times | None:
    if tables.setups is None or tables.first_setups is None:
        return None
    layers, count = max(len(tables.setups), len(tables.first_setups)), tables.setups.shape[-1]
    # Blocking looks one machine ahead, and finds a zero past the last.
    width = 1 if layers == 1 else -(-(layers + (tables.flow == "blocking")) // strip) * strip
    rows: Times = np.zeros((count + 1, count + 1, width), dtype)
    forward = rows[..., :layers]
    if mirrored:
        forward = forward.transpose(1, 0, 2)[..., ::-1]
    forward[:count, :count] = tables.setups.transpose(1, 2, 0)
    forward[count, :count] = tables.first_setups.T
    return rows
