"""Choose the lanes for a problem, and lay out its `Tables` for the `Shop` of kernel/shop.pxi."""

from typing import NamedTuple

import numpy as np

from pgomea.flowshop._codes import FACT_COLUMNS, FLOW_CODES
from pgomea.flowshop.tables import Tables
from pgomea.flowshop.times import Times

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


def lane_for(highest: float) -> str:
    """The narrowest lane that holds this number, with its largest left over for "no value"."""
    if isinstance(highest, float):
        return "f64"
    return "u16" if highest < 2**16 - 1 else "u32" if highest < 2**32 - 1 else "i64"


def narrowest_lane(tables: Tables) -> str:
    factors = tables.per_flow, tables.per_late, tables.per_tardy
    top = tables.horizon + tables.delivery.max().item()
    if tables.hybrid and tables.setups is not None:
        top += tables.setups.max().item()  # a stage looks this far ahead at most
    top = max(top, tables.per_makespan, tables.per_max_late, *(x.max().item() for x in factors))
    top = max(top, tables.per_setup * tables.times.shape[1])
    lane = "f64" if tables.floating else lane_for(top)
    sums_overflow = lane == "u16" and tables.highest_value >= 2**32
    return "u32" if sums_overflow else lane


def lay_out(tables: Tables, lane: str, strip: int, mirrored: bool = False) -> Layout:
    """The mirrored shop runs backwards in time: its fronts are the tails of the real one."""
    (n, m), dtype = tables.times.shape, DTYPES[lane]
    factors = tables.per_flow, tables.per_late, tables.per_tardy
    weighted = any(x.any() and (x != 1).any() for x in factors)
    facts = _facts(tables, weighted, mirrored)
    columns = np.zeros((n + 1, -(-(m + len(FACT_COLUMNS)) // strip) * strip), dtype)
    columns[:n, :m] = tables.times[:, ::-1] if mirrored else tables.times
    for name, values in facts.items():
        columns[:n, m + FACT_COLUMNS[name]] = values
    last = np.flatnonzero(columns.any(axis=0)).max(initial=m - 1)
    if last >= m:  # the mirrored shop swaps these two, and must load as many strips
        last = max(last, m + FACT_COLUMNS["release"], m + FACT_COLUMNS["delivery"])
    used = last // strip + 1
    strips = columns.reshape(n + 1, -1, strip).transpose(1, 0, 2)[:used]
    setups = _setup_rows(tables, dtype, strip, mirrored)
    families = np.append(tables.families, 0 if setups is None else len(setups) - 1)
    available = np.zeros(m, dtype) if mirrored else tables.available.astype(dtype)
    return Layout(
        tables,
        FLOW_CODES[tables.flow],
        weighted,
        columns,
        strips,
        setups,
        families.astype(np.int32),
        available,
    )


def _facts(tables: Tables, weighted: bool, mirrored: bool) -> dict[str, Times]:
    """Only those that the kernels will read, since strips of zeros are not loaded."""
    facts = {"release": tables.release, "delivery": tables.delivery}
    if mirrored:
        facts = {"release": tables.delivery, "delivery": tables.release}
    if tables.per_late.any() or tables.per_tardy.any() or tables.per_max_late:
        facts["due"] = tables.due
    if tables.per_flow.any():
        facts["flow_from"] = tables.flow_from
    if weighted:
        facts |= {name: getattr(tables, name) for name in ("per_flow", "per_late", "per_tardy")}
    return facts


def _setup_rows(tables: Tables, dtype: type, strip: int, mirrored: bool) -> Times | None:
    if tables.setups is None or tables.first_setups is None:
        return None
    layers, count = max(len(tables.setups), len(tables.first_setups)), tables.setups.shape[-1]
    # Blocking looks one machine ahead, and finds a zero past the last.
    needed = layers + 1 if tables.flow == "blocking" else layers
    width = 1 if layers == 1 else -(-needed // strip) * strip
    rows: Times = np.zeros((count + 1, count + 1, width), dtype)
    forward = rows[..., :layers]
    if mirrored:
        forward = forward.transpose(1, 0, 2)[..., ::-1]
    forward[:count, :count] = tables.setups.transpose(1, 2, 0)
    forward[count, :count] = tables.first_setups.T
    return rows
