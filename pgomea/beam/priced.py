"""The beam for shops with features, whose guide has a price for each job that is left."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pgomea.beam.guides import Family, Guide
from pgomea.beam.passes import Beams, window_for, with_window
from pgomea.beam.prices import Floats, Prices
from pgomea.engine._budget import Budget
from pgomea.engine.checks import Order
from pgomea.flowshop.evaluators import general_evaluator
from pgomea.flowshop.layout import Layout, lay_out
from pgomea.flowshop.run import ShopRun
from pgomea.flowshop.tables import Tables
from pgomea.simd import dispatch

MAX_HORIZON = 2**19  # which leaves 12 bits for the machines' weights
MAX_NOISE = 0.04  # of a mean operation
# Fitted on generated shops: for sums, for the makespan with buffers, and for it without. The last
# figure is how far tuning varies each.
PARAMETERS = {
    "level": (0, 0.34, 0.42, 0.12),  # log of the fronts' weight
    "trend": (0.03, 0.3, 0.53, 0.12),
    "tilt": (0.2, 0, 0.16, 0.1),  # towards the first machines
    "tilt_trend": (0.72, 0.64, 0.05, 0.15),
    "bow": (0.38, 0.12, 0.03, 0.15),  # towards the outer machines
    "focus": (6, 4.2, 3.3, 1.5),  # on busy machines
    "closing": (-1.6, -1.4, -1.35, 0.3),  # log of the last levels per machine, for the last one
    "work": (0.22, -0.12, 0.13, 0.1),  # what work weighs beside waste
    "work_tilt": (-0.03, 0, 0.12, 0.05),
    "filling": (0.35, 0.85, 0.15, 0.12),  # that tilt while the line fills
    "draining": (0.06, 0.55, 0.62, 0.12),  # and while it drains
    "length": (0.03, 0, 0, 0.05),  # what work weighs in the prices, beyond that
    "waste": (0.6, 0.66, 1.1, 0.1),  # what a job's least waste weighs
    "waste_length": (-0.4, 0, 0, 0.1),
    "blur": (1.4, 1, 1, 0.3),  # log of the blur of due dates, in jobs if there are 100
    "delay": (0.025, 0, 0, 0.015),  # the share by which ends count as later
}


class PricedGuides(Family):
    def __init__(self, tables: Tables, prices: Prices, summed: bool) -> None:
        super().__init__(tables.times)
        self.prices, self.summed = prices, summed
        *centres, self.spread = np.transpose(list(PARAMETERS.values()))
        self.centre = centres[0 if summed else 1 if tables.flow == "buffered" else 2]
        # A bias in these adds up over the jobs, so a long order takes less of it.
        summing = np.isin(list(PARAMETERS), ["work_tilt", "length"])
        self.spread[summing] *= min(math.sqrt(50 / self.n), 1)
        self.centre[summing] *= min(200 / self.n, 1) if summed else 1

    def machine_shares(self, guide: Guide, placed: NDArray[np.int64]) -> Floats:
        own, young = _named(guide), (1 - 2 * placed / self.n)[:, None]
        shape = 1 + (own["tilt"] + own["tilt_trend"] * young) * self.early + own["bow"] * self.outer
        shares = shape.clip(min=0.01) * np.exp(np.clip(own["focus"], -5, 50) * self.busy)
        to_come = (self.n - placed)[:, None] / (self.m * math.exp(own["closing"]))
        closing = (1 - to_come).clip(0) ** 2
        shares *= (1 - closing) / shares.sum(axis=1, keepdims=True)
        shares[:, -1:] += closing
        return np.asarray(shares)

    def _smoothing(self, own: dict[str, float]) -> tuple[float, float]:
        """The blur and the delay, as `Prices` takes them."""
        return math.exp(own["blur"]) * (self.n / 100) ** 0.6, own["delay"]

    def job_prices(self, guide: Guide) -> Floats:
        """The prices for a pass, by place and job."""
        own, prices = _named(guide), self.prices
        slopes, expected = prices.slopes(*self._smoothing(own)), own["waste"] * prices.wastes
        if not self.summed:
            return np.asarray(slopes[0] * expected[None])
        lengths = (own["work"] + own["length"]) * prices.mean_times
        lengths += (1 - own["waste"] + own["waste_length"]) * prices.wastes
        table = prices.table(*self._smoothing(own), slopes, lengths)
        return np.asarray(table + slopes[prices.places, None] * expected)

    def weights(self, guide: Guide, placed: NDArray[np.int64]) -> Floats:
        own, young = _named(guide), (1 - 2 * placed / self.n)[:, None]
        slopes = self.prices.slopes(*self._smoothing(own))
        shares = slopes[placed, None] * self.machine_shares(guide, placed)
        fronts = shares * np.exp(own["level"] + own["trend"] * young)
        filling, draining = (self.m / (self.m + x[:, None]) for x in (placed, self.n - placed))
        tilt = own["work_tilt"] + own["filling"] * filling + own["draining"] * draining
        work = shares * (own["work"] + tilt * self.early)
        places = self.prices.places
        place = np.interp(placed, places, np.arange(len(places))) * self.summed
        return np.column_stack(
            [fronts, fronts - work, place, own["waste"] * slopes[placed] * (placed < self.n)]
        )


def _named(guide: Guide) -> dict[str, float]:
    return dict(zip(PARAMETERS, np.clip(guide, -50, 50).tolist(), strict=True))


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
        own = self.tables
        summed = bool(own.per_max_late) or any(x.any() for x in _factors(own))
        self.family = PricedGuides(own, self.prices, summed)
        self.reference: Order | None = None
        self.layout: Layout | None = None

    def renew(self) -> None:
        budget, own = self.run.budget, self.tables
        if self.reference is budget.order:
            return
        self.reference = budget.order
        if own.per_max_late and not (own.per_late.any() or own.per_tardy.any()):
            own = self._with_deadlines(own)
        if self.layout is None or self.layout.tables is not own:
            self.layout = lay_out(own, self.lane, self.module.PricedBeam.strip())
        shares = self.family.machine_shares(self.family.centre, np.arange(1, self.run.n + 1))
        wasteful = own.flow != "buffered" or own.setups is not None
        self.prices.refer_to(own, budget.order, shares if wasteful else None)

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
        own, prices = self.prices.tables, self.family.job_prices(guide)
        costs = np.transpose([*_factors(own), self.prices.exits])
        prices = np.ascontiguousarray(prices, np.float32)
        make = partial(self.module.PricedBeam, self.layout, costs, own.per_makespan, prices)
        return with_window(make, self.prices.order, window_for(self.run.n))


def _factors(tables: Tables) -> tuple[Floats, ...]:
    return tables.per_flow, tables.per_late, tables.per_tardy


def _quantised(tables: Tables) -> tuple[Tables, str]:
    """Whole moments that fill the narrowest lane that resolves them; and that lane."""
    room = (2**16 - 2) / max(tables.horizon, 1e-300)
    # In 16 bits, weighing a front rounds once for each machine.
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
