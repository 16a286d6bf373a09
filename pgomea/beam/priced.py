"""The beam for shops with features, whose guide has a price for each job that is left."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pgomea.beam.passes import Beams, window_for, with_window
from pgomea.beam.priced_guides import PricedGuides
from pgomea.beam.prices import Prices
from pgomea.beam.weights import Guide
from pgomea.engine._budget import Budget
from pgomea.engine.checks import Order
from pgomea.flowshop.evaluators import general_evaluator
from pgomea.flowshop.layout import Layout, lay_out
from pgomea.flowshop.run import ShopRun
from pgomea.flowshop.tables import Tables
from pgomea.simd import dispatch

MAX_HORIZON = 2**19  # which leaves 12 bits for the machines' weights
MAX_NOISE = 0.04  # of a mean operation: the rounding error for which 16-bit lanes are accepted


class PricedBeams(Beams):
    exact = False
    family: PricedGuides

    def __init__(self, run: ShopRun, max_memory: int) -> None:
        self.tables, self.lane = _quantised(run.problem.reduced)
        super().__init__(run, max_memory, 4 * (self.tables.times.shape[1] + 6))
        self.module = dispatch.kernel("priced", self.lane)
        self.prices = Prices(
            self.tables,
            general_evaluator(replace(self.tables, per_tardy=0 * self.tables.due)),
            run.budget,
        )
        self.family = PricedGuides(self.tables, self.prices, _has_job_costs(self.tables))
        self.reference: Order | None = None
        self.layout: Layout | None = None

    def renew(self) -> None:
        budget, tables = self.run.budget, self.tables
        if self.reference is budget.order:
            return
        self.reference = budget.order
        if tables.per_max_late and not (tables.per_late.any() or tables.per_tardy.any()):
            tables = self._with_deadlines(tables)
        if self.layout is None or self.layout.tables is not tables:
            self.layout = lay_out(tables, self.lane, self.module.PricedBeam.strip())
        shares = self.family.machine_shares(self.family.centre, np.arange(1, self.run.n + 1))
        wasteful = tables.flow != "buffered" or tables.setups is not None
        self.prices.refer_to(tables, budget.order, shares if wasteful else None)

    def _with_deadlines(self, tables: Tables) -> Tables:
        """The worst tardiness falls if no job is nearly as late as the latest is now."""
        order = self.run.budget.order
        ends = self.prices.evaluator.fronts(order)[1:, -1].astype(np.int64)
        allowed = max((ends - tables.due[order]).max() - int(tables.times.mean() / 2), 0)
        due = np.minimum(tables.due + allowed, tables.horizon)
        return replace(tables, due=due, per_late=np.full(len(due), tables.per_max_late))

    def kernels(self, guide: Guide) -> Callable[[int, Budget], Any]:
        if self.reference is None:
            self.renew()
        prices = np.ascontiguousarray(self.family.job_prices(guide), np.float32)
        make = partial(self.module.PricedBeam, self.layout, self.prices.exits, prices)
        return with_window(make, self.prices.order, window_for(self.run.n))


def _has_job_costs(tables: Tables) -> bool:
    factors = tables.per_flow, tables.per_late, tables.per_tardy
    return bool(tables.per_max_late) or any(x.any() for x in factors)


def _quantised(tables: Tables) -> tuple[Tables, str]:
    """Whole moments that fill the narrowest lane that resolves them; and that lane."""
    room = (2**16 - 2) / max(tables.horizon, 1e-300)
    # In 16 bits, weighing a front rounds once for each machine, with a variance of 1/12.
    noise = math.sqrt(tables.times.shape[1] / 12)
    operation = tables.times.mean() + (0 if tables.setups is None else tables.setups.mean())
    narrow = noise <= MAX_NOISE * room * operation
    scale = room if narrow else MAX_HORIZON / max(tables.horizon, 1e-300)
    if scale >= 1 and not tables.floating:
        scale = math.floor(scale)
    moments = ("times", "release", "available", "setups", "first_setups", "due", "flow_from")
    changes: dict[str, Any] = {
        name: (x * float(scale)).clip(0).astype(np.int64)
        for name in moments
        if (x := getattr(tables, name)) is not None
    }
    changes["horizon"], changes["origin"] = math.ceil(tables.horizon * scale), 0
    changes["per_tardy"] = tables.per_tardy * float(scale)
    return replace(tables, **changes), "u16" if narrow else "u32"
