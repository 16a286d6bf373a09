"""The compiled code that values orders, and the problems that each kind is right for."""

from functools import partial
from typing import TYPE_CHECKING

from pgomea.engine._objective import Objective
from pgomea.flowshop.criteria import Term
from pgomea.flowshop.dispatching import rule_for
from pgomea.flowshop.layout import lay_out, narrowest_lane
from pgomea.flowshop.support import (
    COMPLETION_TERMS,
    PARALLEL_AND_SKIPS,
    RELEASES_AND_SETUPS,
    UNBUFFERED_FLOWS,
    Support,
)
from pgomea.flowshop.tables import Tables
from pgomea.simd import dispatch

if TYPE_CHECKING:
    from pgomea.flowshop._simulator import Simulator

KERNEL_TERMS = (*COMPLETION_TERMS, Term.SETUP)
GENERAL_KERNEL = Support([*RELEASES_AND_SETUPS, *UNBUFFERED_FLOWS], KERNEL_TERMS)
HYBRID_KERNEL = Support([*RELEASES_AND_SETUPS, *PARALLEL_AND_SKIPS], KERNEL_TERMS)


def simulator(tables: Tables) -> "Simulator":
    module = dispatch.kernel("simulator", "f64" if tables.floating else "i64")
    found: Simulator = module.Simulator(tables, rule_for(tables))
    found.divisor = tables.divisor
    return found


def general_evaluator(tables: Tables, summed: bool = True) -> Objective:
    lane = narrowest_lane(tables)
    kind = dispatch.kernel("general", lane).GeneralEvaluator
    found: Objective = kind(partial(lay_out, tables, lane), summed)
    found.divisor = tables.divisor
    return found


def hybrid_evaluator(tables: Tables) -> Objective:
    lane = narrowest_lane(tables)
    kind = dispatch.kernel("hybrid", lane).HybridEvaluator
    found: Objective = kind(partial(lay_out, tables, lane), rule_for(tables))
    found.divisor = tables.divisor
    return found
