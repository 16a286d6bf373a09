"""When an exact search over sets of jobs is in reach."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pgomea.flowshop.layout import lay_out
from pgomea.flowshop.run import ShopRun
from pgomea.flowshop.support import COMPLETION_TERMS, RELEASES_AND_SETUPS, UNBUFFERED_FLOWS, Support
from pgomea.flowshop.tables import Tables
from pgomea.simd import dispatch

SUBSETS_SUPPORT = Support([*RELEASES_AND_SETUPS, *UNBUFFERED_FLOWS], COMPLETION_TERMS)
MAX_JOBS, MAX_STATES = 20, 2**21
BYTES_PER_STATE = 8


def n_states(run: ShopRun) -> int | None:
    """None if there are too many, or if the kernel's 31 bits do not hold the shop."""
    if run.n > MAX_JOBS or (tables := run.problem.reduced).floating:
        return None
    states = tables.n_families << run.n
    fits = max(tables.highest_value, run.n * tables.horizon) < 2**30
    return states if fits and states <= MAX_STATES else None


def subset_search(run: ShopRun, memory: float) -> Any:
    tables = _with_present_families(run.problem.reduced)
    for_nodes = int(max(memory - BYTES_PER_STATE * (tables.n_families << run.n), 0))
    kind = dispatch.kernel("subsets", "u32").Subsets
    return kind(partial(lay_out, tables, "u32"), tables.n_families, for_nodes, run.budget)


def _with_present_families(tables: Tables) -> Tables:
    if tables.setups is None or tables.first_setups is None:
        return tables
    present, families = np.unique(tables.families, return_inverse=True)
    setups, first = tables.setups[:, present][:, :, present], tables.first_setups[:, present]
    return replace(tables, families=families, setups=setups, first_setups=first)
